//! PostgreSQL over TLS, with throwaway certificates made by OpenSSL.

use crate::client::eventually;
use crate::connecting::{assert_refused, assert_solves};
use crate::node::{Node, command};
use crate::postgres::Postgres;

const NEW_KEY: &str = "req -new -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256";
/// What Forebay's refusals advise.
const REMEDY: &str = "-addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1";

/// A server that takes only TLS, and the authority `ca`.
struct Server(Postgres);

impl Server {
    fn new() -> Self {
        let server = Self(Postgres::new());
        server.admit("password");
        server.make("ca", "/CN=ca", "-x509");
        server
    }

    fn admit(&self, method: &str) {
        std::fs::write(self.path("data/pg_hba.conf"), format!("hostssl all all 127.0.0.1/32 {method}\n")).unwrap();
    }

    fn path(&self, file: &str) -> String {
        self.0.folder.path().join(file).display().to_string()
    }

    fn openssl(&self, arguments: &str, more: &[&str]) {
        let made = self.0.command("openssl").args(arguments.split_whitespace()).args(more).output();
        let made = made.expect("OpenSSL is needed");
        assert!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));
    }

    /// Writes `NAME.pem` and `NAME.key`.
    fn make(&self, name: &str, subject: &str, options: &str) {
        self.openssl(&format!("{NEW_KEY} -keyout {name}.key -out {name}.pem {options}"), &["-subj", subject]);
    }

    fn make_signed(&self, name: &str, authority: &str) {
        self.make(name, &format!("/CN={name}"), &format!("-x509 -CA {authority}.pem -CAkey {authority}.key {REMEDY}"));
    }

    fn present(&mut self, name: &str) {
        let settings = format!(
            "ssl = on\nssl_cert_file = '../{name}.pem'\nssl_key_file = '../{name}.key'\nssl_ca_file = '../ca.pem'\n"
        );
        std::fs::write(self.path("data/postgresql.auto.conf"), settings).unwrap();
        self.0.stop();
        self.0.start();
    }

    fn url(&self, mode: &str, root: &str) -> String {
        format!("{}?sslmode={mode}&sslrootcert={}.pem", self.0.url(), self.path(root))
    }
}

#[test]
fn verify_full_checks_the_servers_certificate_and_name() {
    let mut server = Server::new();
    server.make("other", "/CN=other", "-x509");
    server.make_signed("server", "ca");
    server.present("server");
    assert_solves(&server.url("verify-full", "ca"));
    assert_refused(&server.url("verify-full", "other"), "UnknownIssuer");
    assert_refused(&server.url("verify-full", "ca").replace("127.0.0.1", "localhost"), "not valid for name");
    assert_refused(&format!("{}?sslmode=disable", server.0.url()), "no encryption");
}

#[test]
fn verify_ca_trusts_sslrootcert_alone() {
    let mut server = Server::new();
    assert_refused(&server.url("verify-ca", "ca"), "does not support TLS");
    // No test has a public authority's key. But where that authority is trusted, a certificate in its name gets as far
    // as the check of its signature.
    std::fs::write(server.path("printable.cnf"), "[req]\ndistinguished_name = name\nstring_mask = default\n[name]\n")
        .unwrap();
    server.make(
        "public",
        "/C=US/O=Internet Security Research Group/CN=ISRG Root X2",
        "-x509 -config printable.cnf -addext subjectKeyIdentifier=hash",
    );
    server.make_signed("stranger", "public");
    server.present("stranger");
    assert_refused(&format!("{}?sslmode=verify-ca", server.0.url()), "Signature");
    assert_refused(&server.url("verify-ca", "ca"), "UnknownIssuer");
    let mut by_variables = command("serve", &server.0.url(), &[]);
    by_variables.env("PGSSLMODE", "verify-ca").env("PGSSLROOTCERT", server.path("public.pem"));
    let node = Node::run(&mut by_variables);
    node.get("/readyz").expect(200);

    server.make_signed("server", "ca");
    server.present("server");
    node.get("/v1/jobs").expect(503);
    node.until_logged("UnknownIssuer");
    server.present("stranger");
    eventually("the node recovers", || node.get("/readyz").status == 200);
}

#[test]
fn verify_ca_takes_any_name_and_passes_on_the_clients_certificate_and_name() {
    let mut server = Server::new();
    server.make_signed("server", "ca");
    server.make_signed("forebay", "ca");
    server.admit("cert");
    server.present("server");
    let url = server.url("verify-ca", "ca").replace("127.0.0.1", "localhost") + "&hostaddr=127.0.0.1";
    assert_refused(&url, "client certificate");
    let url = format!("{url}&sslcert={0}.pem&sslkey={0}.key", server.path("forebay"));
    assert_solves(&url);
    let _node = Node::start(&format!("{url}&application_name=planner"), &[]);
    server.0.run_sql(&url, "SELECT 1 / count(*) FROM pg_stat_activity WHERE application_name = 'planner'");
}

#[test]
fn a_self_signed_certificate_is_its_own_authority_while_it_is_valid() {
    let mut server = Server::new();
    server.make("server", "/CN=localhost", "-x509 -text");
    server.make("twin", "/CN=localhost", "-x509");
    server.present("server");
    assert_solves(&server.url("require", "server"));
    assert_solves(&server.url("verify-ca", "server"));
    assert_refused(&server.url("verify-ca", "twin"), "UnknownIssuer");
    assert_refused(&server.url("verify-full", "server"), "-addext basicConstraints=CA:FALSE");

    server.openssl("x509 -in twin.pem -signkey twin.key -days -1 -out twin.pem", &[]);
    server.present("twin");
    assert_refused(&server.url("verify-ca", "twin"), "xpired");

    server.make("remade", "/CN=localhost", &format!("-x509 {REMEDY}"));
    server.present("remade");
    assert_solves(&server.url("verify-full", "remade"));
}

#[test]
fn a_certificate_of_version_1_is_refused_with_the_remedy() {
    let mut server = Server::new();
    // As PostgreSQL's manual makes it. OpenSSL writes version 1 for this up to 3.1, and from 3.2 only if it is asked to.
    server.make("old", "/CN=localhost", "");
    let help = server.0.command("openssl").args(["req", "-help"]).output().unwrap();
    let can_be_asked = String::from_utf8_lossy(&[help.stdout, help.stderr].concat()).contains("-x509v1");
    let sign = if can_be_asked { "req -x509v1 -config /dev/null" } else { "x509 -req" };
    server.openssl(&format!("{sign} -in old.pem -CA ca.pem -CAkey ca.key -out signed.pem"), &[]);
    std::fs::rename(server.path("signed.pem"), server.path("old.pem")).unwrap();
    server.present("old");
    for mode in ["prefer", "require", "verify-ca", "verify-full"] {
        assert_refused(&server.url(mode, "ca"), "version 1, which Forebay cannot read. Make it again");
    }

    server.openssl(
        &format!("req -x509 -days 365 -key old.key -out old.pem -subj /CN=db {REMEDY} -CA ca.pem -CAkey ca.key"),
        &[],
    );
    server.present("old");
    assert_solves(&server.url("verify-full", "ca"));
}
