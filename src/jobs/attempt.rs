//! One worker's attempt at one job: solve it, hold its lease meanwhile, and store how it ended.

use std::any::Any;
use std::convert::Infallible;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;
use tokio::time::timeout;
use tracing::{Instrument, Span, error, error_span, info, warn};

use super::signals::POLL;
use super::store::{Claim, Ending, Lease};
use super::turns::Turn;
use super::{Lane, Workers, name_of};
use crate::dispatch::Stop;
use crate::study::{Control, Kind, WorkerSlot};

/// How often a lease is renewed, and with it the progress that clients see.
const HEARTBEAT: Duration = Duration::from_millis(250);
/// A job that finds itself behind slow ones goes back to the queue, for another node to take.
const LONGEST_WAIT_FOR_A_TURN: Duration = Duration::from_millis(250);

/// What the solver's thread shares with the lease's keeper.
#[derive(Clone, Default)]
struct Shared {
    stop: Stop,
    progress_bits: Arc<AtomicU64>,
}

/// How a solve ended, unless it was stopped, and how long it took.
type Solved = (Option<Ending>, Duration);

impl Workers {
    /// The solve, for a thread to take its turn at, and all the rest.
    pub(super) fn attempt(self: Arc<Self>, claim: Claim, lane: Lane) -> (Turn, impl Future<Output = ()>) {
        let (lease, kind, shared) = (claim.lease, claim.kind, Shared::default());
        // At the highest level, so that a line of any level carries the id.
        let span = error_span!("job", job_id = %lease.job, kind = name_of(kind));
        self.metrics.job_started(kind, lease.waited);
        let (turn, solving) = self.turn_to_solve(claim, &shared, span.clone());
        let attempt = async move {
            let work = async {
                let (ending, solve_time) = solving.await;
                if lane == Lane::Dispatch {
                    let pace = if ending.is_some() { solve_time } else { LONGEST_WAIT_FOR_A_TURN };
                    self.lines[lane as usize].note_pace(pace);
                    self.turn_ended.notify_one();
                }
                self.settle(lease, kind, ending.as_ref(), solve_time).await;
            };
            tokio::select! {
                biased;
                () = work => {}
                never = self.hold(lease, &shared) => match never {},
            }
        };
        (turn, attempt.instrument(span))
    }

    fn turn_to_solve(&self, claim: Claim, shared: &Shared, span: Span) -> (Turn, impl Future<Output = Solved> + use<>) {
        let (slots, progress) = (Arc::clone(&self.slots), Arc::clone(&shared.progress_bits));
        let control = Control {
            stop: shared.stop.clone(),
            progress: Box::new(move |done| progress.store(done.to_bits(), Ordering::Relaxed)),
            borrow_worker: Box::new(move || Some(Box::new(slots.lend()?) as WorkerSlot)),
        };
        let (solve, budget, (report, mut solved)) = (self.solve, Arc::clone(&self.budget), oneshot::channel());
        let turn = Turn::to(move || {
            let started = Instant::now();
            let ending = catch_unwind(AssertUnwindSafe(|| span.in_scope(|| solve(&claim, control, &budget))));
            let ending = ending.unwrap_or_else(|panic| Some(Ending::Failed(describe(&*panic))));
            let _ = report.send((ending, started.elapsed()));
        });
        (turn.clone(), async move {
            if let Ok(solved) = timeout(LONGEST_WAIT_FOR_A_TURN, &mut solved).await {
                return solved.unwrap_or_default();
            }
            turn.withdraw();
            solved.await.unwrap_or_default()
        })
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

fn describe(panic: &(dyn Any + Send)) -> String {
    let message = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    format!("Forebay has a bug that this request runs into: {}.", message.unwrap_or("the solver panicked"))
}
