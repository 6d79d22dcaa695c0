//! A PostgreSQL URL, read strictly: the driver would pass over `sslmdoe=require`, and connect without TLS.

use std::error::Error;

use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use tracing::warn;
use url::Url;

use super::authority::{PemFiles, client_config};
use super::tunnel::Tunnel;
use crate::case::suggestion;
use crate::jobs::store::OpenError;

const ROOT_CERTIFICATE: [&str; 3] = ["sslrootcert", "ssl-root-cert", "ssl-ca"];
const CLIENT_CERTIFICATE: [&str; 2] = ["sslcert", "ssl-cert"];
const CLIENT_KEY: [&str; 2] = ["sslkey", "ssl-key"];
const OTHERS: [&str; 11] = [
    "sslmode",
    "ssl-mode",
    "host",
    "hostaddr",
    "port",
    "dbname",
    "user",
    "password",
    "application_name",
    "options",
    "statement-cache-capacity",
];
/// libpq's parameters that the driver lacks, and without which a connection is no less safe.
const PASSED_OVER: [&str; 8] = [
    "connect_timeout",
    "client_encoding",
    "fallback_application_name",
    "keepalives",
    "keepalives_idle",
    "keepalives_interval",
    "keepalives_count",
    "tcp_user_timeout",
];

/// No message quotes a value, or the parser's own words: either may hold the password.
pub fn options_of(text: &str) -> Result<(PgConnectOptions, Option<Tunnel>), OpenError> {
    let url = Url::parse(text).ok().filter(|url| url.fragment().is_none()).ok_or(OpenError::Url)?;
    for (name, value) in url.query_pairs() {
        check_parameter(&name, &value).map_err(OpenError::Other)?;
    }
    let options = PgConnectOptions::from_url(&url).map_err(|_| OpenError::Url)?;
    let verifies = matches!(options.get_ssl_mode(), PgSslMode::VerifyCa | PgSslMode::VerifyFull);
    if !verifies && url.query_pairs().any(|(name, _)| ROOT_CERTIFICATE.contains(&&*name)) {
        warn!("the server's certificate is not checked against sslrootcert without sslmode=verify-ca or verify-full");
    }
    let tunnel = tunnel_for(&url, &options).map_err(|cause| OpenError::Other(cause.to_string()))?;
    // Numbers travel in binary, and PgBouncer turns away a client that sets their digits.
    Ok((options.extra_float_digits(None).disable_statement_logging(), tunnel))
}

/// The driver shows none of these settings, so they are read again as it reads them.
fn tunnel_for(url: &Url, options: &PgConnectOptions) -> Result<Option<Tunnel>, Box<dyn Error>> {
    let is_tcp = options.get_socket().is_none() && !options.get_host().starts_with('/');
    if !(is_tcp && matches!(options.get_ssl_mode(), PgSslMode::VerifyCa)) {
        return Ok(None);
    }
    let setting = |names: &[&str], variable: &str| {
        let given = url.query_pairs().filter(|(name, _)| names.contains(&&**name)).last();
        given.map(|(_, value)| value.into_owned()).or_else(|| std::env::var(variable).ok())
    };
    let file = |names: &[&str], variable| setting(names, variable).map(|value| read_pem(names[0], &value)).transpose();
    let Some(roots) = file(&ROOT_CERTIFICATE, "PGSSLROOTCERT")? else {
        warn!("without sslrootcert, sslmode=verify-ca takes any public authority's certificate for any name");
        return Ok(None);
    };
    let (certificate, key) = (file(&CLIENT_CERTIFICATE, "PGSSLCERT")?, file(&CLIENT_KEY, "PGSSLKEY")?);
    let tls = client_config(&PemFiles { roots, certificate, key })?;
    Ok(Some(Tunnel::to(options, setting(&["hostaddr"], "PGHOSTADDR"), tls)?))
}

/// `value` is a path, or the PEM text itself.
fn read_pem(name: &str, value: &str) -> Result<Vec<u8>, String> {
    if value.trim_start().starts_with("-----BEGIN") {
        return Ok(value.into());
    }
    std::fs::read(value).map_err(|error| format!("the file of {name} cannot be read: {error}"))
}

fn check_parameter(name: &str, value: &str) -> Result<(), String> {
    let is_file = ROOT_CERTIFICATE.contains(&name) || CLIENT_CERTIFICATE.contains(&name) || CLIENT_KEY.contains(&name);
    if is_file {
        return read_pem(name, value).map(drop);
    }
    if matches!(name, "sslmode" | "ssl-mode") && value.parse::<PgSslMode>().is_err() {
        return Err("sslmode must be disable, allow, prefer, require, verify-ca or verify-full".to_owned());
    }
    if PASSED_OVER.contains(&name) {
        warn!(parameter = name, "this parameter of the database's URL has no effect");
    } else if !(OTHERS.contains(&name) || (name.starts_with("options[") && name.ends_with(']'))) {
        let is_a_word =
            name.len() <= 40 && name.bytes().all(|byte| byte.is_ascii_alphabetic() || b"_-".contains(&byte));
        let nearest =
            suggestion(name, OTHERS.into_iter().chain(ROOT_CERTIFICATE).chain(CLIENT_CERTIFICATE).chain(CLIENT_KEY));
        let name = if is_a_word { name } else { "a parameter" };
        return Err(format!("its URL has {name}, which Forebay does not know.{nearest} Correct it, or leave it out"));
    }
    Ok(())
}
