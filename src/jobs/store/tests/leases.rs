use std::time::Duration;

use futures_util::future::join_all;
use uuid::Uuid;

use super::{LONG, claim, free_orphans, let_the_clock_tick, open, submit, success};
use crate::jobs::{Lane, Status};
use crate::study::Kind;

pub async fn two_nodes_never_claim_one_job(url: &str) {
    let nodes = [open(url).await, open(url).await];
    let mut submitted: Vec<_> =
        join_all((0..60).map(|_| submit(&nodes[0], Kind::Dispatch))).await.iter().map(|job| job.id).collect();
    submitted.sort();
    let oldest = claim(&nodes[1], Lane::Dispatch, LONG).await.lease.job;
    assert_eq!(oldest, submitted[0]);

    let batches = join_all((0..40).map(|turn| nodes[turn % 2].claim(Lane::Dispatch, 3, Uuid::now_v7(), LONG))).await;
    let batches: Vec<_> = batches.into_iter().map(Result::unwrap).collect();
    assert!(batches.iter().all(|batch| batch.len() <= 3));
    let mut claimed: Vec<_> = batches.iter().flatten().map(|claim| claim.lease.job).collect();
    claimed.sort();
    assert_eq!(claimed, submitted[1..]);
}

pub async fn a_lost_lease_changes_nothing(url: &str) {
    let store = open(url).await;
    let job = submit(&store, Kind::Dispatch).await;
    let silent = claim(&store, Lane::Dispatch, Duration::ZERO).await.lease;
    let_the_clock_tick().await;
    assert_eq!(free_orphans(&store, 4).await[0].status, Status::Queued);

    let successor = claim(&store, Lane::Dispatch, Duration::ZERO).await.lease;
    assert!(store.renew(successor, LONG, 0.5).await.unwrap());
    let_the_clock_tick().await;
    assert_eq!(free_orphans(&store, 4).await, []);
    assert!(!store.renew(silent, LONG, 0.9).await.unwrap());
    assert!(!store.hand_back(silent).await.unwrap());
    assert!(!store.finish(silent, &success("early")).await.unwrap());
    assert!(store.finish(successor, &success("right")).await.unwrap());
    for lease in [silent, successor] {
        assert!(!store.finish(lease, &success("late")).await.unwrap());
    }
    assert_eq!(store.cancel(job.id).await.unwrap(), None);
    assert_eq!(store.job_and_result(job.id).await.unwrap().unwrap().1.unwrap().value().unwrap(), "right");

    let job = submit(&store, Kind::Dispatch).await;
    let lease = claim(&store, Lane::Dispatch, LONG).await.lease;
    store.cancel(job.id).await.unwrap().unwrap();
    assert!(!store.finish(lease, &success("unwanted")).await.unwrap());
    assert_eq!(store.job_and_result(job.id).await.unwrap().unwrap().1, None);
}

pub async fn a_job_that_keeps_losing_its_worker_fails(url: &str) {
    let store = open(url).await;
    let id = submit(&store, Kind::Dispatch).await.id;
    // An orderly shutdown is not the job's fault.
    assert!(store.hand_back(claim(&store, Lane::Dispatch, LONG).await.lease).await.unwrap());
    let turns = [(Lane::Dispatch, Status::Queued), (Lane::Dispatch, Status::Queued), (Lane::Suspect, Status::Failed)];
    for (lane, status) in turns {
        claim(&store, lane, Duration::ZERO).await;
        let_the_clock_tick().await;
        assert_eq!(free_orphans(&store, 3).await[0].status, status);
    }
    let job = store.job(id).await.unwrap().unwrap();
    assert!(job.finished_at.is_some() && job.attempts == 3);
    assert!(job.error.unwrap().contains("max_attempts is 3"));
}

pub async fn a_lease_that_is_renewed_late_is_kept(url: &str) {
    let store = open(url).await;
    submit(&store, Kind::Dispatch).await;
    let lease = claim(&store, Lane::Dispatch, Duration::ZERO).await.lease;
    let_the_clock_tick().await;
    let overdue = store.overdue_leases().await.unwrap().unwrap();
    // A renewal that a stall has held up is overdue in its turn, yet shows that the worker lives.
    assert!(store.renew(lease, Duration::ZERO, 0.0).await.unwrap());
    let_the_clock_tick().await;
    assert_eq!(store.free_orphans(overdue, 4).await.unwrap(), []);
}

pub async fn an_unanswered_claim_is_undone(url: &str) {
    let (store, token) = (open(url).await, Uuid::now_v7());
    let (lost, held) = (submit(&store, Kind::Dispatch).await, submit(&store, Kind::Dispatch).await);
    assert_eq!(store.claim(Lane::Dispatch, 1, token, LONG).await.unwrap()[0].lease.job, lost.id);
    claim(&store, Lane::Dispatch, LONG).await;
    store.undo_claim(token).await.unwrap();
    assert_eq!(store.job(lost.id).await.unwrap(), Some(lost));
    assert_eq!(store.job(held.id).await.unwrap().unwrap().status, Status::Running);
}

pub async fn a_wait_ends_when_another_node_finishes(url: &str) {
    let (api, worker) = (open(url).await, open(url).await);
    let id = submit(&api, Kind::Dispatch).await.id;
    let mut watch = api.watch(id);
    let work = async {
        let lease = claim(&worker, Lane::Dispatch, LONG).await.lease;
        worker.finish(lease, &success("answer")).await.unwrap();
    };
    tokio::time::timeout(Duration::from_mins(1), async { tokio::join!(api.wait_for(id, LONG), work) }).await.unwrap();
    assert_eq!(api.job(id).await.unwrap().unwrap().status, Status::Succeeded);
    if url.starts_with("postgres") {
        assert!(watch.ended_or(Duration::from_mins(1)).await, "LISTEN should have told the other node");
    }
}
