//! Keys, and what protects a service that has none.

use crate::node::{Node, command, sqlite};
use crate::requests::tana_day;

const WRITE_KEY: &str = "write-0123456789abcdef";
const READ_KEY: &str = "read-0123456789abcdef";

#[test]
fn keys_decide_who_reads_and_who_writes() {
    let keys = format!("an-older-key-0123456789,{WRITE_KEY}");
    let node = Node::alone(&[("write_keys", &keys), ("read_keys", READ_KEY), ("log_level", "trace")]);
    let bearing = |key: &str| node.with("authorization", &format!("Bearer {key}"));
    for path in ["/v1/jobs", "/v1/cascades", "/metrics"] {
        assert_eq!(node.get(path).problem(401, "needs a key").header("www-authenticate"), "Bearer");
        bearing(&WRITE_KEY[..21]).get(path).problem(401, "not one of");
        bearing(READ_KEY).get(path).expect(200);
    }
    for path in ["/healthz", "/readyz", "/openapi.json", "/docs/"] {
        node.get(path).expect(200);
    }
    let job = bearing(WRITE_KEY).submit("/v1/dispatch", &tana_day());
    bearing(READ_KEY).get(&format!("{job}/result?wait=60")).expect(200);
    bearing(READ_KEY).post("/v1/validate", &tana_day()).expect(200);
    let cancel = format!("{job}/cancel");
    for (method, path) in [("POST", "/v1/dispatch"), ("POST", &cancel), ("DELETE", &job), ("PUT", "/v1/cascades/a")] {
        bearing(READ_KEY).send(method, path, b"{}").problem(403, "read-only");
    }
    assert!(!node.kill().contains("0123456789"));
}

#[test]
fn without_keys_another_sites_page_cannot_write() {
    let node = Node::alone(&[]);
    let foreign = node.with("origin", "https://elsewhere.example");
    for page in [&foreign, &foreign.with("sec-fetch-site", "cross-site"), &node.with("origin", "null")] {
        page.post("/v1/dispatch", &tana_day()).problem(403, "another site");
    }
    node.with("origin", "http://127.0.0.1:1")
        .with("sec-fetch-site", "same-site")
        .post("/v1/dispatch", &tana_day())
        .expect(403);
    node.with("host", "rebound.example").get("/v1/jobs").problem(403, "rebound.example");
    assert_eq!(foreign.get("/v1/jobs").header("access-control-allow-origin"), "");
    assert_eq!(node.get("/v1/jobs").json()["jobs"], serde_json::json!([]));

    let own = node.with("origin", &node.url);
    for client in [&node, &own, &own.with("sec-fetch-site", "same-origin"), &node.with("host", "localhost:8080")] {
        client.submit("/v1/dispatch", &tana_day());
    }
}

#[test]
fn a_listed_origin_may_call_the_api() {
    let origin = "https://scada.example";
    for keys in ["", WRITE_KEY] {
        let node = Node::alone(&[("cors_origins", origin), ("write_keys", keys)]);
        let page = node.with("origin", origin).with("sec-fetch-site", "cross-site");
        let preflight =
            page.with("access-control-request-method", "POST").send("OPTIONS", "/v1/dispatch", b"").expect(200);
        for header in ["idempotency-key", "if-match", "if-none-match"] {
            assert!(preflight.header("access-control-allow-headers").contains(header), "{header}");
        }
        let reply = page.with("authorization", &format!("Bearer {keys}")).post("/v1/dispatch", &tana_day()).expect(202);
        assert_eq!(reply.header("access-control-allow-origin"), origin);
        assert!(reply.header("access-control-expose-headers").contains("etag"));
        assert_eq!(
            node.with("origin", "https://other.example").get("/healthz").header("access-control-allow-origin"),
            ""
        );
    }
}

#[test]
fn listening_beyond_loopback_needs_keys_or_consent() {
    let (database, folder) = sqlite();
    let refused = command("serve", &database, &[("listen", "0.0.0.0:0")]).output().unwrap();
    assert!(!refused.status.success() && String::from_utf8_lossy(&refused.stderr).contains("FOREBAY_ALLOW_ANONYMOUS"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    Node::alone(&[("allow_anonymous", "true")]).with("host", "forebay.example").get("/v1/jobs").expect(200);
}

#[test]
fn allowed_hosts_guard_an_anonymous_node_against_dns_rebinding() {
    for anonymous in ["true", "false"] {
        let node = Node::alone(&[("allow_anonymous", anonymous), ("allowed_hosts", "Forebay,*.plant.example")]);
        for host in ["forebay:8080", "FOREBAY.", "a.b.plant.example", "localhost", "10.0.0.7:80", "[::1]:8080"] {
            node.with("host", host).get("/v1/jobs").expect(200);
        }
        for host in ["rebound.example", "forebay.rebound.example", "plant.example", "aplant.example", "notlocalhost"] {
            node.with("host", host).get("/v1/jobs").problem(403, "allowed_hosts").coded("host_not_allowed");
        }
        assert!(!node.kill().contains("rebinding"));
    }
    Node::alone(&[("allow_anonymous", "true")]).until_logged("DNS rebinding");
    Node::alone(&[("allowed_hosts", "*")]).with("host", "any.example").get("/v1/jobs").expect(200);
}

#[test]
fn composes_default_is_guarded_and_keys_lift_the_guard() {
    let compose = include_str!("../../docker-compose.yml");
    let default_of = |variable: &str| {
        let value = compose.lines().find_map(|line| line.trim().strip_prefix(variable)).unwrap();
        value.rsplit(":-").next().unwrap().trim_matches([':', ' ', '"', '}'])
    };
    let access = [
        ("allow_anonymous", default_of("FOREBAY_ALLOW_ANONYMOUS")),
        ("allowed_hosts", default_of("FOREBAY_ALLOWED_HOSTS")),
    ];
    let node = Node::alone(&access);
    for (host, status) in [("127.0.0.1:8080", 200), ("forebay:8080", 200), ("api:8080", 200), ("rebound.example", 403)]
    {
        node.with("host", host).get("/v1/jobs").expect(status);
    }
    let node = Node::alone(&[access[0], access[1], ("read_keys", READ_KEY)]);
    node.with("host", "proxy.example").with("authorization", &format!("Bearer {READ_KEY}")).get("/v1/jobs").expect(200);
}
