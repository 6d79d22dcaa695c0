//! One URL of the settings, and a POST to it.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use sha2::{Digest, Sha256};
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::{Agent, Proxy};
use url::{Host, Url};

use super::message::{JobEnded, signatures};
use crate::settings::Settings;

pub const TIMEOUT: Duration = Duration::from_secs(15);

/// A URL may hold a token, so only its digest is stored, and only its origin is logged.
pub struct Endpoint {
    pub id: String,
    pub origin: String,
    url: Url,
    keys: Vec<Vec<u8>>,
    agent: Agent,
}

impl Endpoint {
    /// The error is a sentence that names the setting.
    pub fn all(settings: &Settings) -> Result<Vec<Self>, String> {
        let (urls, keys) = settings.webhooks()?;
        let roots = match settings.webhook_ca_file.as_str() {
            "" => RootCerts::WebPki,
            file => read_roots(Path::new(file)).map_err(|cause| format!("webhook_ca_file cannot be used: {cause}."))?,
        };
        #[expect(deprecated, reason = "the database's driver uses ring, and the binary needs no second provider")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder().root_certs(roots);
        let tls = tls.unversioned_rustls_crypto_provider(provider).build();
        let endpoint = |url: Url| {
            let config = Agent::config_builder()
                .user_agent(concat!("forebay/", env!("CARGO_PKG_VERSION")))
                .proxy(Proxy::try_from_env().filter(|_| !is_loopback(&url)))
                .tls_config(tls.clone())
                .timeout_global(Some(TIMEOUT))
                .http_status_as_error(false)
                // A redirect would lead to a URL that is not in the settings.
                .max_redirects(0);
            Self {
                id: BASE64_STANDARD.encode(&Sha256::digest(url.as_str())[..18]),
                origin: url.origin().ascii_serialization(),
                url,
                keys: keys.clone(),
                agent: config.build().new_agent(),
            }
        };
        Ok(urls.into_iter().map(endpoint).collect())
    }

    /// Blocks. The error is the cause, without the URL.
    pub fn post(&self, message: &JobEnded) -> Result<(), String> {
        let (id, timestamp_s) = (message.id(), jiff::Timestamp::now().as_second());
        let body = serde_json::to_string(message).map_err(|error| error.to_string())?;
        let request = (self.agent.post(self.url.as_str()).content_type("application/json"))
            .header("webhook-signature", signatures(&self.keys, &id, timestamp_s, &body))
            .header("webhook-timestamp", timestamp_s)
            .header("webhook-id", id);
        match request.send(body).map(|answer| answer.status()) {
            Ok(status) if status.is_success() => Ok(()),
            Ok(status) => Err(format!("it answered {}", status.as_u16())),
            Err(error) => Err(error.to_string().replace(self.url.as_str(), &self.origin)),
        }
    }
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

fn is_loopback(url: &Url) -> bool {
    url.host().is_some_and(|host| match host {
        Host::Domain(name) => name == "localhost",
        Host::Ipv4(address) => address.is_loopback(),
        Host::Ipv6(address) => address.is_loopback(),
    })
}
