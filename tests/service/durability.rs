//! A job that got its 202 is answered, whatever happens to its node.

use rustix::process::Signal;

use crate::client::{Client, eventually};
use crate::node::{Node, Settings, command, sqlite};
use crate::postgres::Postgres;
use crate::requests::{endless_study, first_load_mw, numbered_day, tana_day, tana_for};

/// Queues Tana days, each with a load of its own.
pub fn queue_days(client: &Client, count: usize) -> Vec<String> {
    (0..count).map(|number| client.submit("/v1/dispatch", &numbered_day(number))).collect()
}

/// Every job has the result of its own request, and no job is there twice.
pub fn assert_all_answered(client: &Client, jobs: &[String]) {
    for (number, job) in jobs.iter().enumerate() {
        let result = client.get(&format!("{job}/result?wait=120")).expect(200).json();
        assert_eq!(
            (&result["outcome"], &result["system"]["load_mw"][0]),
            (&"optimal".into(), &first_load_mw(number).into())
        );
    }
    let listed = client.get("/v1/jobs?kind=dispatch&limit=1000").json();
    assert_eq!(listed["jobs"].as_array().unwrap().len(), jobs.len());
}

/// Only the worker whose result was stored logs a success. One that is killed may not get to.
pub fn assert_none_stored_twice(jobs: &[String], logs: &str) {
    for job in jobs {
        let id = job.rsplit('/').next().unwrap();
        assert!(logs.lines().filter(|line| line.contains(id) && line.contains("job succeeded")).count() <= 1, "{logs}");
    }
}

fn survives_kill_9(database: &str, settings: Settings) {
    let intake = Node::start(database, &[("workers", "0")]);
    let (study, jobs) = (intake.submit("/v1/simulate", &tana_for(24 * 200)), queue_days(&intake, 120));
    intake.kill();

    let first = Node::start(database, settings);
    let early_result = first.get(&format!("{}/result?wait=120", jobs[0])).expect(200).bytes;
    first.until_running(&study);
    assert!(first.count("queued") > 0, "the kill should come in the middle of the queue");
    let first_log = first.kill();

    let second = Node::start(database, settings);
    assert_all_answered(&second, &jobs);
    let study = second.get(&format!("{study}?wait=120")).json();
    assert_eq!((&study["status"], &study["attempts"]), (&"succeeded".into(), &2.into()));
    assert_eq!(second.get(&format!("{}/result", jobs[0])).bytes, early_result);
    assert_none_stored_twice(&jobs, &(first_log + &second.kill()));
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
    let short = node.submit("/v1/simulate", &tana_for(24 * 200));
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
    assert_all_answered(&node, &jobs);
}
