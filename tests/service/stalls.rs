//! A database that stalls for longer than a lease costs no living worker its job.

use std::time::Duration;

use rustix::process::Signal;
use sqlx::{Connection, Database, Executor, PgConnection, SqliteConnection};

use crate::client::eventually;
use crate::node::{Node, Settings, sqlite};
use crate::postgres::Postgres;
use crate::requests::endless_study;

const SHORT_LEASE: Settings = &[("lease_s", "2"), ("workers", "2")];
/// Longer than the lease, and too short for a statement to time out.
const STALL: Duration = Duration::from_secs(4);

fn assert_jobs_are_kept(worker: &Node, stall: impl Fn()) {
    let jobs = [(); 2].map(|()| worker.submit("/v1/simulate", &endless_study()));
    for job in &jobs {
        worker.until_running(job);
    }
    for _ in 0..2 {
        stall();
        // Until well after the nodes judge leases again.
        std::thread::sleep(STALL + Duration::from_secs(1));
    }
    for job in &jobs {
        let job = worker.get(job).json();
        assert_eq!((&job["status"], &job["attempts"]), (&"running".into(), &1.into()));
    }
}

fn hold_a_lock<C: Connection>(url: &str, lock: &'static str)
where
    for<'c> &'c mut C: Executor<'c, Database: Database>,
{
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let mut connection = C::connect(url).await.unwrap();
        sqlx::raw_sql(lock).execute(&mut connection).await.unwrap();
        tokio::time::sleep(STALL).await;
        connection.close().await.unwrap();
    });
}

#[test]
fn a_locked_sqlite_file_costs_no_attempt() {
    let (database, _folder) = sqlite();
    let (_api, worker) =
        (Node::start(&database, &[SHORT_LEASE[0], ("workers", "0")]), Node::start(&database, SHORT_LEASE));
    assert_jobs_are_kept(&worker, || hold_a_lock::<SqliteConnection>(&database, "BEGIN IMMEDIATE"));
}

#[test]
fn a_locked_table_costs_no_attempt_and_a_dead_worker_is_still_found() {
    let postgres = Postgres::new();
    let url = postgres.url();
    let (api, worker) = (Node::start(&url, &[SHORT_LEASE[0], ("workers", "0")]), Node::start(&url, SHORT_LEASE));
    assert_jobs_are_kept(&worker, || hold_a_lock::<PgConnection>(&url, "BEGIN; LOCK TABLE jobs"));
    worker.kill();
    eventually("the jobs are queued again", || api.count("queued") == 2);
}

#[test]
fn a_node_that_was_paused_does_not_take_its_own_jobs_away() {
    let node = Node::alone(SHORT_LEASE);
    assert_jobs_are_kept(&node, || {
        node.signal(Signal::STOP);
        std::thread::sleep(STALL);
        node.signal(Signal::CONT);
    });
}
