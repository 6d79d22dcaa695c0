//! One suite for both databases.

mod deliveries;
mod leases;
#[path = "../../../../tests/service/postgres.rs"]
mod postgres;
mod records;

use std::time::Duration;

use serde_json::json;
use uuid::Uuid;

use super::{Claim, Ending, NewJob, OpenError, Statement, Store};
use crate::case::SizeLimits;
use crate::dispatch::Outcome;
use crate::jobs::{Job, Labels, Lane, Packed};
use crate::study::Kind;

const LONG: Duration = Duration::from_mins(10);

macro_rules! on_both_databases {
    ($($module:ident::$scenario:ident),* $(,)?) => {
        $(mod $scenario {
            #[tokio::test]
            async fn on_sqlite() {
                let folder = tempfile::tempdir().unwrap();
                super::$module::$scenario(&format!("sqlite://{}/jobs.db", folder.path().display())).await;
            }

            #[tokio::test]
            async fn on_postgres() {
                let server = super::postgres::Postgres::new();
                super::$module::$scenario(&server.url()).await;
            }
        })*
    };
}

on_both_databases![
    records::a_job_keeps_its_request_and_result,
    records::pages_hold_every_job_once,
    records::a_full_lane_or_a_taken_key_stores_nothing,
    records::only_ended_jobs_are_removed_or_expire,
    records::cascades_are_replaced_by_name,
    records::a_newer_database_is_refused,
    leases::two_nodes_never_claim_one_job,
    leases::a_lost_lease_changes_nothing,
    leases::a_job_that_keeps_losing_its_worker_fails,
    leases::a_lease_that_is_renewed_late_is_kept,
    leases::an_unanswered_claim_is_undone,
    deliveries::every_end_is_queued_for_every_webhook,
    leases::a_wait_ends_when_another_node_finishes,
];

async fn open(url: &str) -> Store {
    Store::open(url, 4).await.unwrap()
}

pub fn new_job(kind: Kind, request: &serde_json::Value) -> NewJob {
    NewJob {
        id: Uuid::now_v7(),
        kind,
        name: None,
        labels: Labels::default(),
        request: Packed::of(request).unwrap(),
        size: SizeLimits::default(),
        idempotency: None,
    }
}

async fn submit(store: &Store, kind: Kind) -> Job {
    store.submit(new_job(kind, &json!({})), 1000).await.unwrap().unwrap()
}

async fn claim(store: &Store, lane: Lane, lease_time: Duration) -> Claim {
    store.claim(lane, 1, Uuid::now_v7(), lease_time).await.unwrap().pop().unwrap()
}

async fn free_orphans(store: &Store, max_attempts: u32) -> Vec<Job> {
    let Some(overdue) = store.overdue_leases().await.unwrap() else { return Vec::new() };
    store.free_orphans(overdue, max_attempts).await.unwrap()
}

pub fn success(result: &str) -> Ending {
    Ending::Succeeded {
        outcome: Outcome::Optimal,
        unserved_mwh: Some(1.5),
        troubles: Vec::new(),
        result: Packed::of(&result).unwrap(),
    }
}

/// The database's clock counts milliseconds.
async fn let_the_clock_tick() {
    tokio::time::sleep(Duration::from_millis(5)).await;
}

#[tokio::test]
async fn a_newer_sqlite_file_keeps_every_byte() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("jobs.db");
    let url = format!("sqlite://{}", path.display());
    records::write_as_a_newer_version(&url).await;
    let before = std::fs::read(&path).unwrap();
    assert!(matches!(Store::open(&url, 2).await, Err(OpenError::Newer(9999))));
    assert!(std::fs::read(&path).unwrap() == before);
}

#[tokio::test]
async fn only_a_process_that_is_alone_on_sqlite_ends_leases_at_once() {
    let folder = tempfile::tempdir().unwrap();
    let url = format!("sqlite://{}/jobs.db", folder.path().display());
    let first = open(&url).await;
    submit(&first, Kind::Dispatch).await;
    claim(&first, Lane::Dispatch, LONG).await;
    assert_eq!(free_orphans(&open(&url).await, 4).await, []);
    drop(first);
    // A process that another test forks holds the lock too, until its exec.
    tokio::time::sleep(Duration::from_millis(500)).await;
    assert_eq!(free_orphans(&open(&url).await, 4).await.len(), 1);
}

/// Databases in use hold these checksums, and refuse a script that has changed. A new schema takes a new script.
#[test]
fn released_migrations_are_never_edited() {
    let digests = [super::sqlite::MIGRATIONS, super::postgres::MIGRATIONS].map(|scripts| {
        let migrator = super::database::migrator(scripts);
        migrator.iter().take(2).map(|it| u32::from_be_bytes(it.checksum[..4].try_into().unwrap())).collect::<Vec<_>>()
    });
    assert_eq!(digests, [[0x48fc_29b5, 0xee56_2a9a], [0x1105_281a, 0x8cef_59a5]]);
}
