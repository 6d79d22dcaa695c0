//! A PostgreSQL URL, read strictly: the driver would pass over `sslmdoe=require`, and connect without TLS.

use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use tracing::warn;
use url::Url;

use crate::case::suggestion;
use crate::jobs::store::OpenError;

const ROOT_CERTIFICATE: [&str; 3] = ["sslrootcert", "ssl-root-cert", "ssl-ca"];
const CLIENT_FILES: [&str; 4] = ["sslcert", "ssl-cert", "sslkey", "ssl-key"];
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
pub fn options_of(text: &str) -> Result<PgConnectOptions, OpenError> {
    let url = Url::parse(text).ok().filter(|url| url.fragment().is_none()).ok_or(OpenError::Url)?;
    for (name, value) in url.query_pairs() {
        check_parameter(&name, &value).map_err(OpenError::Other)?;
    }
    let options = PgConnectOptions::from_url(&url).map_err(|_| OpenError::Url)?;
    let verifies = matches!(options.get_ssl_mode(), PgSslMode::VerifyCa | PgSslMode::VerifyFull);
    if !verifies && url.query_pairs().any(|(name, _)| ROOT_CERTIFICATE.contains(&&*name)) {
        warn!("the server's certificate is not checked against sslrootcert without sslmode=verify-full");
    }
    // Numbers travel in binary, and PgBouncer turns away a client that sets their digits.
    Ok(options.extra_float_digits(None).disable_statement_logging())
}

fn check_parameter(name: &str, value: &str) -> Result<(), String> {
    let is_file = ROOT_CERTIFICATE.contains(&name) || CLIENT_FILES.contains(&name);
    if is_file && !value.trim_start().starts_with("-----BEGIN") {
        return std::fs::read(value).map(drop).map_err(|error| format!("the file of {name} cannot be read: {error}"));
    }
    if matches!(name, "sslmode" | "ssl-mode") && value.parse::<PgSslMode>().is_err() {
        return Err("sslmode must be disable, allow, prefer, require, verify-ca or verify-full".to_owned());
    }
    if PASSED_OVER.contains(&name) {
        warn!(parameter = name, "this parameter of the database's URL has no effect");
    } else if !(is_file || OTHERS.contains(&name) || (name.starts_with("options[") && name.ends_with(']'))) {
        let is_a_word =
            name.len() <= 40 && name.bytes().all(|byte| byte.is_ascii_alphabetic() || b"_-".contains(&byte));
        let nearest = suggestion(name, OTHERS.into_iter().chain(ROOT_CERTIFICATE).chain(CLIENT_FILES));
        let name = if is_a_word { name } else { "a parameter" };
        return Err(format!("its URL has {name}, which Forebay does not know.{nearest} Correct it, or leave it out"));
    }
    Ok(())
}
