//! A throwaway certificate authority, made by OpenSSL.

use std::process::Command;

const NEW_KEY: &str = "req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256";

/// Writes `ca.pem`, and `server.pem` and `server.key` for the address 127.0.0.1 alone. `other.pem` has signed nothing.
pub fn make(openssl: impl Fn() -> Command) {
    for arguments in [
        "-subj /CN=ca -keyout ca.key -out ca.pem",
        "-subj /CN=other -keyout other.key -out other.pem",
        "-subj /CN=server -keyout server.key -out server.pem -CA ca.pem -CAkey ca.key \
         -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1",
    ] {
        let made = openssl().args(NEW_KEY.split(' ')).args(arguments.split(' ')).output().expect("OpenSSL is needed");
        assert!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));
    }
}
