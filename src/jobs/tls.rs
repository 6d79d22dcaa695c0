//! What the TLS of the database and of webhooks have in common.

use std::sync::Arc;

use rustls::crypto::CryptoProvider;

/// Certificates that OpenSSL's clients take and rustls does not: how it names the fault, and what that means.
const FAULTS: [(&str, &str); 3] = [
    ("UnsupportedCertVersion", "is of X.509 version 1, which Forebay cannot read"),
    ("CaUsedAsEndEntity", "is marked as an authority's, as OpenSSL marks a self-signed one"),
    ("not valid for name", "does not have this host in its subjectAltName, and its CN does not count"),
];

pub fn tls_provider() -> Arc<CryptoProvider> {
    #[expect(deprecated, reason = "the database's driver uses ring, and the binary needs no second provider")]
    Arc::new(rustls::crypto::ring::default_provider())
}

/// The cause of a failed connection, with the remedy if there is one. The libraries pass these faults on only as text.
pub fn with_remedy(cause: String) -> String {
    match FAULTS.iter().find(|(name, _)| cause.contains(name)) {
        Some((_, fault)) => format!(
            "{cause}. The server's certificate {fault}. Make it again with `openssl req -x509 -days 365 -key server.key \
             -out server.crt -subj /CN=HOST -addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:HOST` (or \
             IP:ADDRESS), and add `-CA root.crt -CAkey root.key` if an authority signs it"
        ),
        None => cause,
    }
}
