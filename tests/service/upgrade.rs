//! Databases as version 1.0.0 left them at a `kill -9`: see `tests/released/README.md`.

use std::path::Path;

use serde_json::{Value, json};

use crate::node::{Node, sqlite};
use crate::postgres::Postgres;

const RELEASED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/1.0.0");

fn opens_whole(database: &str, answers: &str) {
    let answers: Value = serde_json::from_slice(&std::fs::read(Path::new(RELEASED).join(answers)).unwrap()).unwrap();
    let node = Node::start(database, &[("workers", "0"), ("retention_days", "0")]);
    for (path, answer) in answers["get"].as_object().unwrap() {
        let mut expected = answer.clone();
        if expected.get("attempts").is_some() {
            expected["labels"] = json!({});
            expected["unserved_mwh"] = Value::Null;
        }
        assert_eq!(node.get(path).expect(200).json(), expected, "{path}");
    }
    let listed = node.get("/v1/jobs?name=Pond").json();
    assert_eq!(listed["jobs"].as_array().unwrap().len(), 3);
    let repeat = node.with("idempotency-key", "first").submit("/v1/dispatch", &answers["request"]);
    assert_eq!(repeat, answers["queued"]);

    let _worker = Node::start(database, &[("retention_days", "0")]);
    let labelled = node.submit("/v1/dispatch?label=version=new", &answers["request"]);
    for job in [&repeat, answers["running"].as_str().unwrap(), &labelled] {
        let result = node.get(&format!("{job}/result?wait=120")).expect(200).json();
        assert_eq!(result["plants"][0]["power_mw"][0], 10.0, "{job}");
    }
    assert_eq!(node.get("/v1/jobs?label=version=new").json()["jobs"], json!([node.get(&labelled).json()]));
}

#[test]
fn a_released_sqlite_database_opens_whole() {
    let (database, folder) = sqlite();
    for file in ["forebay.db", "forebay.db-wal"] {
        let packed = std::fs::read(Path::new(RELEASED).join(format!("{file}.zst"))).unwrap();
        std::fs::write(folder.path().join(file), zstd::decode_all(packed.as_slice()).unwrap()).unwrap();
    }
    opens_whole(&database, "sqlite-answers.json");
}

#[test]
fn a_released_postgres_database_opens_whole() {
    let postgres = Postgres::new();
    let dump = std::fs::File::open(Path::new(RELEASED).join("postgres.sql")).unwrap();
    let restored =
        postgres.command("psql").args(["-X", "-v", "ON_ERROR_STOP=1", &postgres.url()]).stdin(dump).output().unwrap();
    assert!(restored.status.success(), "{}", String::from_utf8_lossy(&restored.stderr));
    opens_whole(&postgres.url(), "postgres-answers.json");
}
