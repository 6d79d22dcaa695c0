//! Which proxy a URL goes through, by curl's rules. The HTTP client's own would take any variable for any scheme.

use std::net::IpAddr;

use ureq::{Proxy, ProxyProtocol};
use url::{Host, Url};

/// `read` gives a variable of the environment. The error is a sentence without its value, which may hold a password.
pub fn proxy_for(url: &Url, read: impl Fn(&str) -> Option<String>) -> Result<Option<Proxy>, String> {
    let first_set = |names: &[&'static str]| {
        names.iter().find_map(|&name| Some((name, read(name).filter(|value| !value.is_empty())?)))
    };
    let names: &[_] = match url.scheme() {
        "https" => &["https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY"],
        _ => &["http_proxy", "all_proxy", "ALL_PROXY"],
    };
    let (Some(host), Some((name, value))) = (url.host(), first_set(names)) else { return Ok(None) };
    let (_, exceptions) = first_set(&["no_proxy", "NO_PROXY"]).unwrap_or_default();
    if is_loopback(&host) || exceptions.split([',', ' ', '\t']).any(|exception| covers(exception, &host)) {
        return Ok(None);
    }
    match Proxy::new(value.trim()) {
        Ok(proxy) if matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https) => Ok(Some(proxy)),
        _ => Err(format!(
            "{name} is no proxy that webhooks can use. Give it as http://HOST:PORT, or add {host} to NO_PROXY."
        )),
    }
}

fn address(host: &Host<&str>) -> Option<IpAddr> {
    match *host {
        Host::Domain(_) => None,
        Host::Ipv4(address) => Some(address.into()),
        Host::Ipv6(address) => Some(address.into()),
    }
}

fn is_loopback(host: &Host<&str>) -> bool {
    *host == Host::Domain("localhost") || address(host).is_some_and(|address| address.to_canonical().is_loopback())
}

/// Beyond curl's rules, a `*` at either end stands for anything, as such lists often have it.
fn covers(exception: &str, host: &Host<&str>) -> bool {
    let (exception, name) = (exception.to_ascii_lowercase(), host.to_string());
    let (exception, name) = (exception.trim_matches('.'), name.trim_end_matches('.'));
    match (exception.strip_prefix('*'), exception.strip_suffix('*'), address(host)) {
        (Some(end), _, _) => name.ends_with(end),
        (_, Some(start), _) => name.starts_with(start),
        (_, _, Some(address)) => is_in_network(address, exception).unwrap_or(false),
        _ => name == exception || name.ends_with(&format!(".{exception}")),
    }
}

/// `network` is an address, or a range like `10.0.0.0/8`. None if it is neither, or is of the other family.
fn is_in_network(address: IpAddr, network: &str) -> Option<bool> {
    let (base, prefix) = network.split_once('/').map_or((network, None), |(base, prefix)| (base, Some(prefix)));
    let (shared_bits, all_bits) = match (address, base.trim_matches(['[', ']']).parse().ok()?) {
        (IpAddr::V4(one), IpAddr::V4(other)) => ((one.to_bits() ^ other.to_bits()).leading_zeros(), 32),
        (IpAddr::V6(one), IpAddr::V6(other)) => ((one.to_bits() ^ other.to_bits()).leading_zeros(), 128),
        _ => return None,
    };
    Some(shared_bits >= prefix.map_or(Some(all_bits), |prefix| prefix.parse().ok())?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(url: &str, variables: &[(&str, &str)]) -> Result<Option<String>, String> {
        let read = |name: &str| variables.iter().find(|it| it.0 == name).map(|it| it.1.to_owned());
        Ok(proxy_for(&url.parse().unwrap(), read)?.map(|proxy| proxy.host().to_owned()))
    }

    #[test]
    fn each_scheme_has_its_own_variables() {
        for (variables, for_http, for_https) in [
            (&[("HTTPS_PROXY", "a")][..], None, Some("a")),
            (&[("http_proxy", "a")], Some("a"), None),
            (&[("HTTP_PROXY", "a")], None, None),
            (&[("HTTPS_PROXY", "a"), ("https_proxy", "b"), ("ALL_PROXY", "c")], Some("c"), Some("b")),
            (&[("HTTPS_PROXY", "a"), ("https_proxy", ""), ("http_proxy", "")], None, Some("a")),
            (&[("ALL_PROXY", "a"), ("no_proxy", "other"), ("NO_PROXY", "*")], Some("a"), Some("a")),
        ] {
            let both = ["http://plant.example", "https://plant.example"].map(|url| chosen(url, variables).unwrap());
            assert_eq!(both.each_ref().map(Option::as_deref), [for_http, for_https], "{variables:?}");
        }
    }

    #[test]
    fn no_proxy_takes_domains_addresses_and_ranges() {
        for (host, no_proxy, is_direct) in [
            ("scada.plant.example", "plant.example", true),
            ("scada.plant.example:8443", "other.example, PLANT.example", true),
            ("plant.example", "a b,,.plant.example.", true),
            ("plant.example.", "plant.example", true),
            ("powerplant.example", "plant.example,", false),
            ("plant.example", "scada.plant.example", false),
            ("plant.example", "*", true),
            ("scada.plant.example", "*.plant.example", true),
            ("192.0.2.7", "192.0.2.*", true),
            ("192.0.2.7", "192.0.2.7", true),
            ("192.0.2.7", "2.7,192.0.2.70,192.0.2.0/33,::/0", false),
            ("192.0.2.127", "192.0.2.0/25", true),
            ("192.0.2.128", "192.0.2.0/25", false),
            ("[2001:db8::1]", "2001:DB8:0::1", true),
            ("[2001:db8::1]", "2001:db8::/32", true),
            ("[2001:db8::1]", "2001:db8::2", false),
            ("localhost", "", true),
            ("127.0.0.2", "", true),
        ] {
            let proxy = chosen(&format!("https://{host}/"), &[("HTTPS_PROXY", "a"), ("NO_PROXY", no_proxy)]);
            assert_eq!(proxy.unwrap().is_none(), is_direct, "{host} under {no_proxy}");
        }
    }

    #[test]
    fn a_proxy_that_cannot_be_used_is_not_passed_by() {
        for proxy in ["socks5://user:secret@a", "http://user:secret@a b"] {
            let error = chosen("https://plant.example", &[("ALL_PROXY", proxy)]).unwrap_err();
            assert!(error.starts_with("ALL_PROXY") && !error.contains("secret"), "{error}");
        }
    }
}
