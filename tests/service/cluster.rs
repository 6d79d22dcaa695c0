//! Several nodes on one PostgreSQL.

use rustix::process::Signal;

use crate::backlog::Backlog;
use crate::client::eventually;
use crate::node::{Node, Settings};
use crate::postgres::{PASSWORD, Postgres};
use crate::requests::{endless_study, slow_study, tana_day};

const API_ONLY: Settings = &[("workers", "0")];
const WORKER_ONLY: Settings = &[("api", "false"), ("lease_s", "2")];

#[test]
fn any_node_takes_waits_on_and_cancels_any_job() {
    let postgres = Postgres::new();
    // All at once, so that they race to create the schema.
    let url = &postgres.url();
    let [first, second, worker] = std::thread::scope(|scope| {
        [API_ONLY, API_ONLY, WORKER_ONLY]
            .map(|role| scope.spawn(move || Node::start(url, role)))
            .map(|it| it.join().unwrap())
    });
    worker.get("/readyz").expect(200);
    worker.get("/v1/jobs").problem(404, "no route");

    let mut request = tana_day();
    let cascade = std::mem::replace(&mut request["cascade"], "tana".into());
    second.send("PUT", "/v1/cascades/tana", cascade.to_string().as_bytes()).expect(201);
    let day = first.submit("/v1/dispatch", &request);
    assert_eq!(second.get(&format!("{day}?wait=60")).json()["outcome"], "optimal");

    let study = first.submit("/v1/simulate", &endless_study());
    eventually("the other node sees progress", || second.get(&study).json()["progress"].as_f64().unwrap() > 0.0);
    second.send("POST", &format!("{study}/cancel"), b"").expect(200);
    worker.until_logged("job dropped");
    assert_eq!(first.status_of(&study), "cancelled");
}

#[test]
fn a_dead_nodes_jobs_move() {
    let postgres = Postgres::new();
    let api = Node::start(&postgres.url(), API_ONLY);
    let backlog = Backlog::queue(&api);
    let doomed = Node::start(&postgres.url(), WORKER_ONLY);
    backlog.until_midway(&api);
    let survivor = Node::start(&postgres.url(), WORKER_ONLY);
    let log = doomed.kill();

    backlog.assert_answered(&api);
    assert_eq!(api.get(&backlog.study).json()["attempts"], 2);
    backlog.assert_none_stored_twice(&(log + &survivor.kill()));
}

#[test]
fn a_node_that_was_frozen_past_its_lease_cannot_overwrite_the_result() {
    let postgres = Postgres::new();
    let (api, frozen) = (Node::start(&postgres.url(), API_ONLY), Node::start(&postgres.url(), WORKER_ONLY));
    let job = api.submit("/v1/simulate", &slow_study());
    api.until_running(&job);
    frozen.signal(Signal::STOP);
    let _successor = Node::start(&postgres.url(), WORKER_ONLY);
    let result = api.get(&format!("{job}/result?wait=120")).expect(200).bytes;
    let ended = api.get(&job).json();

    frozen.signal(Signal::CONT);
    frozen.until_logged("job dropped");
    assert!(api.get(&format!("{job}/result")).bytes == result);
    assert_eq!(api.get(&job).json(), ended);
}

#[test]
fn nodes_ride_out_a_restart_of_postgres() {
    let mut postgres = Postgres::new();
    let api = Node::start(&postgres.url(), &[("workers", "0"), ("log_level", "trace")]);
    let backlog = Backlog::queue(&api);
    let worker = Node::start(&postgres.url(), WORKER_ONLY);
    backlog.until_midway(&api);

    postgres.stop();
    std::thread::scope(|scope| {
        scope.spawn(|| api.post("/v1/dispatch", &tana_day()).problem(503, "database"));
        scope.spawn(|| worker.get("/readyz").problem(503, "database"));
        scope.spawn(|| assert!(api.get("/metrics").text().contains("forebay_database_up 0")));
        api.get("/healthz").expect(200);
    });
    postgres.start();

    eventually("both are ready", || [&api, &worker].iter().all(|node| node.get("/readyz").status == 200));
    backlog.assert_answered(&api);
    let logs = api.kill() + &worker.kill();
    backlog.assert_none_stored_twice(&logs);
    assert!(!logs.contains(PASSWORD));
}
