//! A job that got its 202 is answered, whatever happens to its node.

use rustix::process::Signal;
use sqlx::Connection;

use crate::backlog::{Backlog, assert_days_answered};
use crate::client::eventually;
use crate::node::{Node, Settings, command, sqlite};
use crate::postgres::Postgres;
use crate::requests::{endless_study, numbered_day, slow_study, tana_day};

fn survives_kill_9(database: &str, settings: Settings) {
    let intake = Node::start(database, &[("workers", "0")]);
    let backlog = Backlog::queue(&intake);
    intake.kill();

    let first = Node::start(database, settings);
    let early_result = backlog.until_midway(&first);
    let first_log = first.kill();

    let second = Node::start(database, settings);
    backlog.assert_answered(&second);
    assert_eq!(second.get(&backlog.study).json()["attempts"], 2);
    assert!(second.get(&format!("{}/result", backlog.days[0])).bytes == early_result);
    backlog.assert_none_stored_twice(&(first_log + &second.kill()));
}

/// With a lease far longer than the test: a node that is alone must not wait for its end.
#[test]
fn jobs_survive_kill_9_on_sqlite() {
    let (database, _folder) = sqlite();
    survives_kill_9(&database, &[("lease_s", "3600")]);
}

#[test]
fn jobs_survive_kill_9_on_postgres() {
    let postgres = Postgres::new();
    survives_kill_9(&postgres.url(), &[("lease_s", "2")]);
}

#[test]
fn a_job_that_keeps_killing_its_node_fails_and_says_why() {
    let (database, _folder) = sqlite();
    let start = || Node::start(&database, &[("max_attempts", "3")]);
    let job = Node::start(&database, &[("workers", "0")]).submit("/v1/simulate", &endless_study());
    for attempt in 1..=3 {
        let node = start();
        eventually("the job is tried again", || node.get(&job).json()["attempts"] == attempt);
        node.kill();
    }
    let node = start();
    node.get(&format!("{job}/result?wait=60")).problem(409, "max_attempts is 3");
    assert_eq!(node.status_of(&job), "failed");
    node.post("/v1/dispatch?wait=60", &tana_day()).expect(200);
}

#[test]
fn sigterm_stops_intake_and_hands_back_what_is_too_long_to_finish() {
    let (database, _folder) = sqlite();
    let mut node = Node::start(&database, &[("shutdown_grace_s", "600"), ("workers", "2")]);
    let long = node.submit("/v1/simulate", &endless_study());
    let short = node.submit("/v1/simulate", &slow_study());
    node.until_running(&short);
    node.signal(Signal::TERM);
    node.until_logged("shutting down");
    node.get("/readyz").problem(503, "shutting down");
    node.post("/v1/dispatch", &tana_day()).problem(503, "shutting down");
    assert_eq!(node.get(&format!("{short}?wait=120")).json()["status"], "succeeded");
    // A second signal cuts the grace short.
    node.signal(Signal::TERM);
    assert!(node.exit_status().success());

    let assert_handed_back = || {
        let job = Node::start(&database, &[("workers", "0")]).get(&long).json();
        assert_eq!((&job["status"], &job["attempts"]), (&"queued".into(), &0.into()));
    };
    assert_handed_back();
    let mut node = Node::start(&database, &[("shutdown_grace_s", "0.1")]);
    node.until_running(&long);
    node.signal(Signal::TERM);
    assert!(node.exit_status().success());
    assert_handed_back();
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_gives_503_until_there_is_room() {
    use rustix::process::{Resource, Rlimit, prlimit};

    let node = Node::alone(&[]);
    let limit_files = |current| prlimit(Some(node.pid()), Resource::Fsize, Rlimit { current, maximum: None }).unwrap();
    let health = || command("health", "", &[("listen", &node.url["http://".len()..])]).output().unwrap().status;
    limit_files(Some(1 << 20));
    let mut jobs = Vec::new();
    let refusal = loop {
        match node.post("/v1/dispatch", &numbered_day(jobs.len())) {
            reply if reply.status == 202 && jobs.len() < 500 => jobs.push(reply.header("location").to_owned()),
            reply => break reply,
        }
    };
    assert_ne!(refusal.problem(503, "disk is full").header("retry-after"), "");
    node.get("/readyz").problem(503, "disk is full");
    assert!(!health().success());
    node.get("/healthz").expect(200);
    node.get(&jobs[0]).expect(200);

    limit_files(None);
    eventually("the node is ready", || health().success());
    jobs.push(node.submit("/v1/dispatch", &numbered_day(jobs.len())));
    assert_days_answered(&node, &jobs);
    assert_eq!(node.count("succeeded") + node.count("queued") + node.count("running"), jobs.len());
}

#[test]
fn a_database_of_a_newer_version_is_refused_at_start() {
    let (database, folder) = sqlite();
    let mut node = Node::start(&database, &[]);
    node.signal(Signal::TERM);
    assert!(node.exit_status().success());
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let mut connection = sqlx::SqliteConnection::connect(&database).await.unwrap();
        sqlx::query("UPDATE _sqlx_migrations SET version = version + 1000").execute(&mut connection).await.unwrap();
        connection.close().await.unwrap();
    });
    let file = || std::fs::read(folder.path().join("forebay.db")).unwrap();
    let before = file();
    let refused = command("serve", &database, &[]).output().unwrap();
    assert!(!refused.status.success() && String::from_utf8_lossy(&refused.stderr).contains("a newer version"));
    assert!(file() == before);
}
