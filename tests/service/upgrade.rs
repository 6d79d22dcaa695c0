//! Databases as each release left them at a `kill -9`: see `tests/released/README.md`.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::node::{Node, sqlite};
use crate::postgres::Postgres;
use crate::webhooks::{Listener, without_workers};

fn releases() -> Vec<PathBuf> {
    let entries = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released")).unwrap();
    let folders: Vec<_> = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect();
    assert!(folders.len() >= 2);
    folders
}

/// To every job in the answers, as a job of an earlier release has them.
fn add_later_fields(answers: &mut Value) {
    match answers {
        Value::Object(job) if job.contains_key("attempts") => {
            for (field, empty) in [("labels", json!({})), ("unserved_mwh", Value::Null), ("troubles", json!([]))] {
                job.entry(field).or_insert(empty);
            }
        }
        Value::Object(fields) => fields.values_mut().for_each(add_later_fields),
        Value::Array(items) => items.iter_mut().for_each(add_later_fields),
        _ => {}
    }
}

fn opens_whole(database: &str, answers_file: &Path) {
    println!("{}", answers_file.display());
    let mut answers: Value = serde_json::from_slice(&std::fs::read(answers_file).unwrap()).unwrap();
    add_later_fields(&mut answers["get"]);
    let node = Node::start(database, &[("workers", "0"), ("retention_days", "0")]);
    for (path, answer) in answers["get"].as_object().unwrap() {
        assert_eq!(&node.get(path).expect(200).json(), answer, "{path}");
    }
    let listed = node.get("/v1/jobs?name=Pond").json();
    assert_eq!(listed["jobs"].as_array().unwrap().len(), 3);
    let repeat = node.with("idempotency-key", "first").submit("/v1/dispatch", &answers["request"]);
    assert_eq!(repeat, answers["queued"]);
    let (stored, cascade) = (node.get("/v1/cascades/pond"), &answers["get"]["/v1/cascades/pond"]);
    let editor = node.with("if-match", stored.header("etag"));
    let statuses = [(); 2].map(|()| editor.send("PUT", "/v1/cascades/pond", cascade.to_string().as_bytes()).status);
    assert_eq!(statuses, [200, 412]);
    if let Some(undelivered) = answers.get("undelivered") {
        let proxy = Listener::new();
        let _sender =
            without_workers(database, undelivered["url"].as_str().unwrap(), &[("http_proxy", proxy.address())]);
        assert_eq!(proxy.next().answer("200 OK").1["data"], answers["get"][undelivered["job"].as_str().unwrap()]);
    }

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
    for release in releases() {
        let (database, folder) = sqlite();
        for file in ["forebay.db", "forebay.db-wal"] {
            let packed = std::fs::read(release.join(format!("{file}.zst"))).unwrap();
            std::fs::write(folder.path().join(file), zstd::decode_all(packed.as_slice()).unwrap()).unwrap();
        }
        opens_whole(&database, &release.join("sqlite-answers.json"));
    }
}

#[test]
fn a_released_postgres_database_opens_whole() {
    for release in releases() {
        let postgres = Postgres::new();
        postgres.run_sql(&postgres.url(), &std::fs::read_to_string(release.join("postgres.sql")).unwrap());
        opens_whole(&postgres.url(), &release.join("postgres-answers.json"));
    }
}
