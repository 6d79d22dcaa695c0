//! `forebay health`: a container's health check, in an image that has no curl.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpStream, ToSocketAddrs};
use std::time::Duration;

use super::ServeError;
use crate::settings::{ServeArgs, Settings};

const TIMEOUT: Duration = Duration::from_secs(5);

/// Asks `/readyz` of the node that these settings would start.
pub fn probe(args: &ServeArgs) -> Result<(), ServeError> {
    let listen = Settings::load(args)?.listen;
    match status_line(&listen) {
        Ok(line) if line.split(' ').nth(1) == Some("200") => Ok(()),
        Ok(line) => Err(ServeError::NotReady(listen, format!("it answered {:?}", line.trim()))),
        Err(error) => Err(ServeError::NotReady(listen, error.to_string())),
    }
}

fn status_line(listen: &str) -> io::Result<String> {
    let addresses: Vec<_> = listen.to_socket_addrs()?.map(reachable).collect();
    let mut stream = TcpStream::connect(addresses.as_slice())?;
    stream.set_read_timeout(Some(TIMEOUT))?;
    stream.write_all(b"GET /readyz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")?;
    let mut line = String::new();
    BufReader::new(stream).read_line(&mut line)?;
    Ok(line)
}

/// A node that listens on every address listens on loopback.
fn reachable(address: SocketAddr) -> SocketAddr {
    match address {
        _ if !address.ip().is_unspecified() => address,
        SocketAddr::V4(_) => (Ipv4Addr::LOCALHOST, address.port()).into(),
        SocketAddr::V6(_) => (Ipv6Addr::LOCALHOST, address.port()).into(),
    }
}
