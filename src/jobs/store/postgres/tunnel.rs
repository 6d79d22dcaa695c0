//! TLS of our own, for `sslmode=verify-ca`. The driver always trusts the public authorities too, and where no name is
//! checked, that is to trust anyone with a domain. It takes no other verifier, so it connects through this, on loopback.

use std::io;
use std::net::Ipv4Addr;
use std::sync::Arc;

use rustls::ClientConfig;
use rustls::pki_types::ServerName;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use subtle::ConstantTimeEq;
use tokio::io::{AsyncReadExt, AsyncWriteExt, copy_bidirectional};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsConnector;
use tokio_rustls::client::TlsStream;

use super::STATEMENT_TIMEOUT;
use crate::jobs::signals::POLL;

/// The message `SSLRequest` of PostgreSQL's protocol.
const TLS_REQUEST: [u8; 8] = [0, 0, 0, 8, 0x04, 0xd2, 0x16, 0x2f];
/// The server's own limit.
const MOST_STARTUP_BYTES: u32 = 10_000;

pub struct Tunnel {
    address: (String, u16),
    name: ServerName<'static>,
    tls: TlsConnector,
    /// The driver sends it before its `application_name`. Without it, any local process could use our `sslcert`.
    token: String,
}

impl Tunnel {
    pub fn to(server: &PgConnectOptions, hostaddr: Option<String>, tls: ClientConfig) -> io::Result<Self> {
        let host = server.get_host().trim_matches(['[', ']']).to_owned();
        let mut random = [0; 16];
        tls.crypto_provider().secure_random.fill(&mut random).map_err(|_| io::Error::other("no random numbers"))?;
        Ok(Self {
            name: ServerName::try_from(host.clone()).map_err(io::Error::other)?,
            address: (hostaddr.unwrap_or(host), server.get_port()),
            tls: Arc::new(tls).into(),
            token: format!("{:032x}", u128::from_be_bytes(random)),
        })
    }

    /// Returns the options that lead through it. It stays open for as long as the runtime does.
    pub async fn open(self, options: PgConnectOptions) -> io::Result<PgConnectOptions> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        let entrance = listener.local_addr()?;
        let name = format!("{}{}", self.token, options.get_application_name().unwrap_or_default());
        let tunnel = Arc::new(self);
        tokio::spawn(async move {
            loop {
                match listener.accept().await {
                    Ok((driver, _)) => drop(tokio::spawn(Arc::clone(&tunnel).carry(driver))),
                    Err(_) => sleep(POLL).await,
                }
            }
        });
        Ok(options.hostaddr(entrance.ip()).port(entrance.port()).ssl_mode(PgSslMode::Disable).application_name(&name))
    }

    async fn carry(self: Arc<Self>, mut driver: TcpStream) -> io::Result<()> {
        driver.set_nodelay(true)?;
        let startup = timeout(STATEMENT_TIMEOUT, self.read_startup(&mut driver)).await??;
        match timeout(STATEMENT_TIMEOUT, self.connect()).await? {
            Ok(mut server) => {
                server.write_all(&startup).await?;
                server.flush().await?;
                copy_bidirectional(&mut driver, &mut server).await.map(drop)
            }
            Err(cause) => driver.write_all(&error_response(&cause)).await,
        }
    }

    /// The driver's first message, less the token.
    async fn read_startup(&self, driver: &mut TcpStream) -> io::Result<Vec<u8>> {
        let mut body = vec![0; driver.read_u32().await?.min(MOST_STARTUP_BYTES).saturating_sub(4) as usize];
        driver.read_exact(&mut body).await?;
        let token = self.token.as_bytes();
        let start = body.windows(token.len()).position(|bytes| bytes.ct_eq(token).into());
        let start = start.ok_or(io::ErrorKind::PermissionDenied)?;
        body.drain(start..start + token.len());
        Ok(with_length(&body))
    }

    async fn connect(&self) -> io::Result<TlsStream<TcpStream>> {
        let mut server = TcpStream::connect(&self.address).await?;
        server.set_nodelay(true)?;
        server.write_all(&TLS_REQUEST).await?;
        if server.read_u8().await? != b'S' {
            return Err(io::Error::other("the server does not support TLS"));
        }
        self.tls.connect(self.name.clone(), server).await
    }
}

/// The message `ErrorResponse`, so that the cause reaches whoever asked the driver. 08001 is "unable to connect".
fn error_response(cause: &io::Error) -> Vec<u8> {
    [b"E".to_vec(), with_length(format!("SFATAL\0VFATAL\0C08001\0M{cause}\0\0").as_bytes())].concat()
}

fn with_length(body: &[u8]) -> Vec<u8> {
    [&(body.len() as u32 + 4).to_be_bytes(), body].concat()
}

#[cfg(test)]
mod tests {
    use sqlx::ConnectOptions;

    use super::*;
    use crate::jobs::tls::tls_provider;

    #[tokio::test]
    async fn only_the_driver_is_let_through() {
        let server = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.unwrap();
        let options =
            PgConnectOptions::new_without_pgpass().host("127.0.0.1").port(server.local_addr().unwrap().port());
        tokio::spawn(async move {
            while let Ok((mut client, _)) = server.accept().await {
                client.read_u64().await.unwrap();
                client.write_u8(b'N').await.unwrap();
            }
        });
        let tls = ClientConfig::builder_with_provider(tls_provider()).with_safe_default_protocol_versions().unwrap();
        let tls = tls.with_root_certificates(rustls::RootCertStore::empty()).with_no_client_auth();
        let options = Tunnel::to(&options, None, tls).unwrap().open(options).await.unwrap();
        let reaches_server =
            async |options: &PgConnectOptions| options.connect().await.unwrap_err().to_string().contains("support TLS");
        assert!(reaches_server(&options).await);
        assert!(!reaches_server(&options.application_name(&"0".repeat(32))).await);
    }
}
