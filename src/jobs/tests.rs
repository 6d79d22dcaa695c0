//! The workers, on a stand-in for the solver that does as each request says.

use std::sync::Arc;
use std::time::Duration;

use serde_json::json;
use tempfile::TempDir;
use tokio::task::JoinHandle;
use uuid::Uuid;

use super::lane::Slots;
use super::store::tests::{new_job, success};
use super::store::{Claim, Ending};
use super::turns::Line;
use super::{Budget, Job, Lane, Metrics, Status, Store, Workers};
use crate::settings::{ServeArgs, Settings};
use crate::study::{Control, Kind};

#[expect(clippy::needless_pass_by_value, reason = "it stands in for the solver")]
fn obey(claim: &Claim, control: Control, _: &Arc<Budget>) -> Option<Ending> {
    match claim.request.value().unwrap().as_str().unwrap() {
        "panic" => panic!("index 7 is out of range"),
        "endless" => {
            (control.progress)(0.5);
            while !control.stop.is_cancelled() {
                std::thread::sleep(Duration::from_millis(2));
            }
            None
        }
        answer => Some(success(answer)),
    }
}

/// With one worker.
struct Node {
    store: Store,
    workers: Arc<Workers>,
    running: JoinHandle<()>,
    _folder: TempDir,
}

impl Node {
    async fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&format!("sqlite://{}/jobs.db", folder.path().display()), 2).await.unwrap();
        let settings = Settings::layered(&ServeArgs { workers: Some(1), ..ServeArgs::default() }, []).unwrap();
        let budget = Budget::new(1000);
        let mut workers =
            Workers::new(store.clone(), Arc::new(Metrics::new(1, Arc::clone(&budget))), budget, &settings);
        workers.solve = obey;
        let workers = Arc::new(workers);
        Self { store, running: tokio::spawn(Arc::clone(&workers).run()), workers, _folder: folder }
    }

    async fn submit(&self, kind: Kind, order: &str) -> Uuid {
        self.store.submit(new_job(kind, &json!(order)), 100).await.unwrap().unwrap().id
    }

    async fn once(&self, id: Uuid, holds: impl Fn(&Job) -> bool) -> Job {
        for _ in 0..6000 {
            match self.store.job(id).await.unwrap().filter(&holds) {
                Some(job) => return job,
                None => tokio::time::sleep(Duration::from_millis(10)).await,
            }
        }
        panic!("the job stays {:?}", self.store.job(id).await);
    }

    async fn ended(&self, id: Uuid) -> Job {
        self.once(id, |job| job.status.has_ended()).await
    }

    async fn stop(&mut self) {
        self.workers.drain();
        self.workers.hand_back();
        (&mut self.running).await.unwrap();
    }
}

#[tokio::test]
async fn a_panic_fails_its_own_job_only() {
    let node = Node::start().await;
    let (first, second) = (node.submit(Kind::Dispatch, "panic").await, node.submit(Kind::Dispatch, "fine").await);
    assert!(node.ended(first).await.error.unwrap().contains("index 7 is out of range"));
    assert_eq!(node.ended(second).await.status, Status::Succeeded);
}

#[tokio::test]
async fn a_dispatch_passes_studies_that_hold_every_worker() {
    let mut node = Node::start().await;
    let (running, queued) = (node.submit(Kind::Simulate, "endless").await, node.submit(Kind::Compare, "fine").await);
    node.once(running, |job| job.progress == 0.5).await;
    assert_eq!(node.ended(node.submit(Kind::Dispatch, "fine").await).await.status, Status::Succeeded);
    assert_eq!(node.store.job(queued).await.unwrap().unwrap().status, Status::Queued);

    node.store.cancel(running).await.unwrap();
    assert_eq!(node.ended(queued).await.status, Status::Succeeded, "the cancel should have freed the worker");
    node.stop().await;
}

#[tokio::test]
async fn a_job_that_is_handed_back_has_used_no_attempt() {
    let mut node = Node::start().await;
    let id = node.submit(Kind::Dispatch, "endless").await;
    node.once(id, |job| job.progress == 0.5).await;
    node.stop().await;
    let job = node.store.job(id).await.unwrap().unwrap();
    assert_eq!((job.status, job.attempts, job.progress, job.started_at), (Status::Queued, 0, 0.0, None));
}

#[tokio::test]
async fn a_job_that_was_claimed_ahead_does_not_stay_behind_a_slow_one() {
    let node = Node::start().await;
    let line = &node.workers.lines[Lane::Dispatch as usize];
    (0..20).for_each(|_| line.note_pace(Duration::ZERO));
    let slow = node.submit(Kind::Dispatch, "endless").await;
    node.once(slow, |job| job.progress == 0.5).await;
    let quick = node.submit(Kind::Dispatch, "fine").await;
    // Only the withdrawal of its turn can make the pace slow.
    node.once(quick, |job| line.wanted(1, 0) == 0 && job.status == Status::Queued).await;

    node.store.cancel(slow).await.unwrap();
    let ended = node.ended(quick).await;
    assert_eq!((ended.status, ended.attempts), (Status::Succeeded, 1));
}

#[test]
fn jobs_are_claimed_ahead_only_while_they_are_quick() {
    let line = Line::default();
    assert_eq!(line.wanted(2, 1), 1);
    let wanted = [4, 4, 4, 4, 4, 900].map(|ms| {
        line.note_pace(Duration::from_millis(ms));
        line.wanted(2, 0)
    });
    assert_eq!(wanted, [2, 4, 8, 16, 20, 0]);
}

#[test]
fn past_the_workers_only_an_empty_lane_is_admitted() {
    let slots = Slots::new(3);
    let fill = |lane| std::iter::from_fn(|| slots.admit(lane)).collect::<Vec<_>>();
    let (suspects, lent) = (fill(Lane::Suspect), slots.lend());
    let (studies, dispatches) = (fill(Lane::Study), fill(Lane::Dispatch));
    assert_eq!([suspects.len(), lent.iter().len(), studies.len(), dispatches.len()], [1, 1, 1, 1]);
    assert!(slots.lend().is_none());
    drop((suspects, studies, lent));
    assert_eq!(fill(Lane::Dispatch).len(), 2);
}
