//! One worker's attempt at one job: solve it, hold its lease meanwhile, and store how it ended.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use tokio::task::JoinError;
use tracing::{Span, error, info, warn};

use super::lane::Slot;
use super::signals::POLL;
use super::solve::SOLVER_THREADS;
use super::store::{Claim, Ending, Lease};
use super::{Workers, name_of};
use crate::dispatch::Stop;
use crate::study::{Control, Kind, WorkerSlot};

/// How often a lease is renewed, and with it the progress that clients see.
const HEARTBEAT: Duration = Duration::from_millis(250);

/// What the solver's thread shares with the lease's keeper.
#[derive(Clone, Default)]
struct Shared {
    stop: Stop,
    progress_bits: Arc<AtomicU64>,
}

impl Workers {
    pub(super) async fn attempt(self: Arc<Self>, claim: Claim, slot: Slot) {
        let (lease, kind, shared) = (claim.lease, claim.kind, Shared::default());
        self.metrics.job_started(kind, lease.waited);
        let work = async {
            let started = Instant::now();
            let ending = self.solve_on_thread(claim, slot, &shared).await;
            self.settle(lease, kind, ending.as_ref(), started.elapsed()).await;
        };
        tokio::select! {
            biased;
            () = work => {}
            never = self.hold(lease, &shared) => match never {},
        }
    }

    async fn solve_on_thread(&self, claim: Claim, slot: Slot, shared: &Shared) -> Option<Ending> {
        let (slots, progress) = (Arc::clone(&self.slots), Arc::clone(&shared.progress_bits));
        let control = Control {
            stop: shared.stop.clone(),
            progress: Box::new(move |done| progress.store(done.to_bits(), Ordering::Relaxed)),
            borrow_worker: Box::new(move || Some(Box::new(slots.lend()?) as WorkerSlot)),
        };
        let (solve, span) = (self.solve, Span::current());
        let solving = SOLVER_THREADS.spawn_blocking(move || {
            // Free before the result is stored, so that the next job need not wait for the disk.
            let _slot = slot;
            span.in_scope(|| solve(&claim, &control))
        });
        solving.await.unwrap_or_else(|panic| Some(Ending::Failed(describe(panic))))
    }

    /// Renews the lease, and stops the solver once the job is no longer this worker's to finish.
    async fn hold(&self, lease: Lease, shared: &Shared) -> Infallible {
        let mut watch = self.store.watch(lease.job);
        let renew = async {
            loop {
                watch.ended_or(HEARTBEAT).await;
                let progress = f64::from_bits(shared.progress_bits.load(Ordering::Relaxed));
                // An error is no verdict: the solve goes on, and the database will say whether it still counts.
                if let Ok(false) = self.store.renew(lease, self.lease_time, progress).await {
                    break;
                }
            }
        };
        self.hand_back.run_until_cancelled(renew).await;
        shared.stop.cancel();
        std::future::pending().await
    }

    /// Stores the ending, or hands the job back without one. Tries until the database answers.
    async fn settle(&self, lease: Lease, kind: Kind, ending: Option<&Ending>, solve_time: Duration) {
        let held = loop {
            let stored = match ending {
                Some(ending) => self.store.finish(lease, ending).await,
                None => self.store.hand_back(lease).await,
            };
            match stored {
                Ok(held) => break held,
                Err(error) => warn!(%error, "could not store the job's end; trying again"),
            }
            tokio::time::sleep(POLL).await;
        };
        let solve_ms = solve_time.as_millis() as u64;
        match (ending, held) {
            (Some(Ending::Succeeded { outcome, .. }), true) => {
                self.metrics.job_solved(kind, *outcome, solve_time);
                info!(outcome = name_of(outcome), solve_ms, "job succeeded");
            }
            (Some(Ending::Failed(error)), true) => {
                self.metrics.job_failed(kind);
                error!(error, solve_ms, "job failed");
            }
            (None, true) => info!(solve_ms, "job handed back to the queue"),
            (_, false) => info!(solve_ms, "job dropped: it was cancelled, or has moved to another worker"),
        }
    }
}

fn describe(error: JoinError) -> String {
    let panic = error.try_into_panic().ok();
    let message = panic.as_ref().and_then(|panic| {
        panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied())
    });
    format!("Forebay has a bug that this request runs into: {}.", message.unwrap_or("the solver panicked"))
}
