//! `sslmode=verify-ca`: a server is trusted if `sslrootcert` vouches for it, whatever its name.

use std::error::Error;
use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::verify_server_cert_signed_by_trust_anchor;
use rustls::crypto::{WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{CertificateError, ClientConfig, DigitallySignedStruct, OtherError, RootCertStore, SignatureScheme};

use crate::jobs::tls::tls_provider;

/// The contents of `sslrootcert`, `sslcert` and `sslkey`.
pub struct PemFiles {
    pub roots: Vec<u8>,
    pub certificate: Option<Vec<u8>>,
    pub key: Option<Vec<u8>>,
}

#[derive(Debug)]
struct Authority {
    certificates: Vec<CertificateDer<'static>>,
    roots: RootCertStore,
    algorithms: WebPkiSupportedAlgorithms,
}

pub fn client_config(files: &PemFiles) -> Result<ClientConfig, Box<dyn Error>> {
    let read = |name: &str, pem: &[u8]| {
        let certificates = CertificateDer::pem_slice_iter(pem).collect::<Result<Vec<_>, _>>().ok();
        certificates.filter(|it| !it.is_empty()).ok_or(format!("{name} has no certificate in PEM form"))
    };
    let (certificates, mut roots) = (read("sslrootcert", &files.roots)?, RootCertStore::empty());
    for certificate in &certificates {
        roots.add(certificate.clone())?;
    }
    let provider = tls_provider();
    let authority = Authority { certificates, roots, algorithms: provider.signature_verification_algorithms };
    let config = ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions()?;
    let config = config.dangerous().with_custom_certificate_verifier(Arc::new(authority));
    match (&files.certificate, &files.key) {
        (Some(certificate), Some(key)) => {
            let key = PrivateKeyDer::from_pem_slice(key).map_err(|_| "sslkey has no unencrypted key in PEM form")?;
            Ok(config.with_client_auth_cert(read("sslcert", certificate)?, key)?)
        }
        (None, None) => Ok(config.with_no_client_auth()),
        _ => Err("sslcert and sslkey must be given together".into()),
    }
}

impl ServerCertVerifier for Authority {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        _: &ServerName<'_>,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        let parsed = ParsedCertificate::try_from(certificate)?;
        match verify_server_cert_signed_by_trust_anchor(&parsed, &self.roots, intermediates, now, self.algorithms.all) {
            // A self-signed certificate that is itself in sslrootcert. Its dates are checked before this fault is found.
            Err(rustls::Error::InvalidCertificate(CertificateError::Other(OtherError(fault))))
                if fault.downcast_ref() == Some(&webpki::Error::CaUsedAsEndEntity) =>
            {
                self.certificates.contains(certificate).then_some(()).ok_or(CertificateError::UnknownIssuer)?;
            }
            verdict => verdict?,
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        verify_tls12_signature(message, certificate, signature, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        verify_tls13_signature(message, certificate, signature, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
