//! One URL of the settings, and a POST to it.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, SystemTime};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use percent_encoding::percent_decode_str;
use sha2::{Digest, Sha256};
use ureq::Agent;
use ureq::http::StatusCode;
use ureq::http::header::{AUTHORIZATION, RETRY_AFTER};
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use url::Url;

use super::message::{JobEnded, signatures};
use super::proxy::proxy_for;
use crate::jobs::tls::{tls_provider, with_remedy};
use crate::settings::Settings;

pub const TIMEOUT: Duration = Duration::from_secs(15);
/// So that one mistaken Retry-After does not silence a webhook for good.
const LONGEST_PAUSE: Duration = Duration::from_hours(24);

/// A URL may hold a token, so only its digest is stored, and only its origin is logged.
pub struct Endpoint {
    pub id: String,
    pub origin: String,
    /// It has answered 410.
    pub is_gone: AtomicBool,
    /// Without its user and password, which the HTTP client would send still percent-encoded.
    url: Url,
    authorization: Option<String>,
    keys: Vec<Vec<u8>>,
    agent: Agent,
}

pub struct Failure {
    /// Without the URL.
    pub cause: String,
    pub pause: Pause,
}

/// For how long the receiver wants no messages.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pause {
    For(Duration),
    ForGood,
}

impl Pause {
    pub const NONE: Self = Self::For(Duration::ZERO);
}

impl Failure {
    pub fn of(cause: impl std::fmt::Display) -> Self {
        Self { cause: cause.to_string(), pause: Pause::NONE }
    }
}

impl Endpoint {
    /// The error is a sentence that names the setting.
    pub fn all(settings: &Settings) -> Result<Vec<Self>, String> {
        let (urls, keys) = settings.webhooks()?;
        let roots = match settings.webhook_ca_file.as_str() {
            "" => RootCerts::WebPki,
            file => read_roots(Path::new(file)).map_err(|cause| format!("webhook_ca_file cannot be used: {cause}."))?,
        };
        let tls = TlsConfig::builder().root_certs(roots);
        let tls = tls.unversioned_rustls_crypto_provider(tls_provider()).build();
        let endpoint = |mut url: Url| {
            let id = BASE64_STANDARD.encode(&Sha256::digest(url.as_str())[..18]);
            let authorization = take_credentials(&mut url);
            let config = Agent::config_builder()
                .user_agent(concat!("forebay/", env!("CARGO_PKG_VERSION")))
                .proxy(proxy_for(&url, |name| std::env::var(name).ok())?)
                .tls_config(tls.clone())
                .timeout_global(Some(TIMEOUT))
                .http_status_as_error(false)
                // A redirect would lead to a URL that is not in the settings.
                .max_redirects(0);
            Ok(Self {
                id,
                origin: url.origin().ascii_serialization(),
                is_gone: AtomicBool::new(false),
                url,
                authorization,
                keys: keys.clone(),
                agent: config.build().new_agent(),
            })
        };
        urls.into_iter().map(endpoint).collect()
    }

    /// Its host and port, for the log.
    pub fn proxy(&self) -> String {
        self.agent.config().proxy().map_or("none".to_owned(), |proxy| format!("{}:{}", proxy.host(), proxy.port()))
    }

    /// Blocks.
    pub fn post(&self, message: &JobEnded) -> Result<(), Failure> {
        let (id, timestamp_s) = (message.id(), jiff::Timestamp::now().as_second());
        let body = serde_json::to_string(message).map_err(Failure::of)?;
        let mut request = (self.agent.post(self.url.as_str()).content_type("application/json"))
            .header("webhook-signature", signatures(&self.keys, &id, timestamp_s, &body))
            .header("webhook-timestamp", timestamp_s)
            .header("webhook-id", id);
        if let Some(credentials) = &self.authorization {
            request = request.header(AUTHORIZATION, credentials);
        }
        let without_url = |error: ureq::Error| error.to_string().replace(self.url.as_str(), &self.origin);
        let answer = request.send(body).map_err(|error| Failure::of(with_remedy(without_url(error))))?;
        let pause = match answer.status() {
            status if status.is_success() => return Ok(()),
            StatusCode::GONE => Pause::ForGood,
            _ => {
                let retry_after = answer.headers().get(RETRY_AFTER).and_then(|value| value.to_str().ok());
                retry_after.and_then(|text| asked_delay(text, SystemTime::now())).map_or(Pause::NONE, Pause::For)
            }
        };
        Err(Failure { cause: format!("it answered {}", answer.status().as_u16()), pause })
    }
}

/// Takes the user and password out of a URL, as the value of an `Authorization` header.
fn take_credentials(url: &mut Url) -> Option<String> {
    let encoded = format!("{}:{}", url.username(), url.password().unwrap_or_default());
    url.set_password(None).and_then(|()| url.set_username("")).expect("an HTTP URL has a host");
    let decoded: Vec<u8> = percent_decode_str(&encoded).collect();
    (encoded != ":").then(|| format!("Basic {}", BASE64_STANDARD.encode(decoded)))
}

/// `Retry-After` is a number of seconds, or a date (RFC 9110, 10.2.3).
fn asked_delay(text: &str, now: SystemTime) -> Option<Duration> {
    let delay = if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
        text.parse().map_or(Duration::MAX, Duration::from_secs)
    } else {
        httpdate::parse_http_date(text).ok()?.duration_since(now).ok()?
    };
    Some(delay.min(LONGEST_PAUSE))
}

fn read_roots(file: &Path) -> Result<RootCerts, Box<dyn std::error::Error>> {
    let mut certificates = Vec::new();
    for item in parse_pem(&std::fs::read(file)?) {
        if let PemItem::Certificate(certificate) = item? {
            certificates.push(certificate);
        }
    }
    if certificates.is_empty() {
        return Err("it has no certificate in PEM form".into());
    }
    Ok(RootCerts::new_with_certs(&certificates))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date_and_a_day_at_most() {
        let new_year_2000 = SystemTime::UNIX_EPOCH + Duration::from_hours(24 * (30 * 365 + 7));
        for (text, delay_s) in [
            ("120", Some(120)),
            ("Sat, 01 Jan 2000 02:00:05 GMT", Some(7205)),
            ("Saturday, 01-Jan-00 00:01:00 GMT", Some(60)),
            ("99999999999999999999999", Some(86_400)),
            ("Fri, 31 Dec 1999 23:59:59 GMT", None),
            ("-5", None),
            ("", None),
        ] {
            assert_eq!(asked_delay(text, new_year_2000), delay_s.map(Duration::from_secs), "{text}");
        }
    }
}
