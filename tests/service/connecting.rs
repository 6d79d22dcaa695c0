//! Reaching PostgreSQL: by its URL, in its encoding, and through PgBouncer.

use std::net::TcpStream;
use std::process::{Child, Stdio};

use crate::client::eventually;
use crate::node::{Node, refusal};
use crate::postgres::{PASSWORD, Postgres, free_port};
use crate::requests::tana_day;

#[track_caller]
pub fn assert_refused(url: &str, words: &str) {
    let said = refusal(url, &[("log_level", "trace")]);
    assert!(said.contains(words) && !said.contains(PASSWORD), "{said}");
}

pub fn assert_solves(url: &str) {
    assert_eq!(Node::start(url, &[]).post("/v1/dispatch?wait=60", &tana_day()).json()["outcome"], "optimal");
}

#[test]
fn a_database_that_cannot_be_used_is_reported_without_its_password() {
    let postgres = Postgres::new();
    let url = postgres.url();
    for (url, words) in [
        (url.replace("forebay:", "stranger:"), "stranger"),
        (format!("{url}_absent?password={PASSWORD}"), "postgres_absent"),
        (url.replace("127.0.0.1:", "127.0.0.1:port"), "URL"),
        (url.replace("postgres://", "mysql://"), "URL"),
        (format!("{url}?pasword={PASSWORD}"), "Did you mean \"password\"?"),
        (format!("{url}?{PASSWORD}"), "does not know"),
        (format!("{url}?sslmdoe=require"), "Did you mean \"sslmode\"?"),
        (format!("{url}?ssl=true"), "has ssl,"),
        (format!("{url}?sslmode=verify_full"), "verify-full"),
        (format!("{url}?application_name=a#sslmode=require"), "URL"),
        (format!("{url}?channel_binding=require"), "channel_binding"),
        (format!("{url}?sslrootcert=absent.pem"), "sslrootcert"),
        (format!("{url}?sslmode=require"), "TLS"),
    ] {
        assert_refused(&url, words);
    }
    assert_solves(&format!("{url}?application_name=forebay&connect_timeout=10"));
}

#[test]
fn a_database_that_is_not_utf8_is_refused_at_the_start() {
    let postgres = Postgres::new();
    let create = |name: &str, encoding: &str| {
        postgres.run_sql(&postgres.url(), &format!("CREATE DATABASE {name} ENCODING {encoding} TEMPLATE template0"));
        format!("{}/{name}", postgres.url().rsplit_once('/').unwrap().0)
    };
    for encoding in ["LATIN1", "SQL_ASCII"] {
        assert_refused(&create(&encoding.to_lowercase(), encoding), &format!("{encoding}, and Forebay needs UTF-8"));
    }

    let in_use = create("in_use", "SQL_ASCII");
    postgres.run_sql(&in_use, include_str!("../released/1.0.0/postgres.sql"));
    let (node, mut request) = (Node::start(&in_use, &[("workers", "0")]), tana_day());
    request["cascade"]["name"] = "三峡".into();
    node.submit("/v1/dispatch?label=river=%E9%95%BF%E6%B1%9F", &request);
    let found = node.get("/v1/jobs?label=river=%E9%95%BF%E6%B1%9F").json();
    assert_eq!([&found["jobs"][0]["name"], &found["jobs"][0]["labels"]["river"]], ["三峡", "长江"]);
}

struct PgBouncer {
    process: Child,
    url: String,
}

impl PgBouncer {
    fn before(postgres: &Postgres, settings: &str) -> Self {
        let (folder, port) = (postgres.folder.path(), free_port());
        let config = format!(
            "[databases]\n* = host=127.0.0.1 port={}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\n\
             unix_socket_dir =\nauth_type = plain\nauth_file = users.txt\n{settings}\n",
            postgres.port
        );
        std::fs::write(folder.join("pgbouncer.ini"), config).unwrap();
        std::fs::write(folder.join("users.txt"), format!("\"forebay\" \"{PASSWORD}\"\n")).unwrap();
        let process = postgres.command("pgbouncer").arg("pgbouncer.ini").stderr(Stdio::null()).spawn();
        let url = postgres.url().replace(&format!(":{}/", postgres.port), &format!(":{port}/"));
        let pooler = Self { process: process.expect("PgBouncer should be installed"), url };
        eventually("PgBouncer listens", || TcpStream::connect(("127.0.0.1", port)).is_ok());
        pooler
    }
}

impl Drop for PgBouncer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[test]
fn pgbouncer_serves_in_session_mode_and_is_refused_in_the_others() {
    let postgres = Postgres::new();
    for mode in ["transaction", "statement", "transaction\nserver_round_robin = 1\nmin_pool_size = 3"] {
        assert_refused(&PgBouncer::before(&postgres, &format!("pool_mode = {mode}")).url, "pool_mode = session");
    }
    assert_solves(&PgBouncer::before(&postgres, "pool_mode = session").url);
}
