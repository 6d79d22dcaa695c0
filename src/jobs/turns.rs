//! Jobs that a node has claimed, in line for a thread. While jobs are quick, a few are claimed ahead: otherwise a worker
//! would spend as long waiting for each claim as solving it.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::lane::Slot;
use super::solve::SOLVER_THREADS;

/// How much work is claimed ahead for each thread.
const AHEAD_MICROS: u64 = 40_000;
const MOST_JOBS_AHEAD: u64 = 16;

type Work = Box<dyn FnOnce() + Send>;

/// A job's place in line. Its work is done or withdrawn, whichever comes first.
#[derive(Clone)]
pub struct Turn(Arc<Mutex<Option<Work>>>);

impl Turn {
    pub fn to(work: impl FnOnce() + Send + 'static) -> Self {
        Self(Arc::new(Mutex::new(Some(Box::new(work)))))
    }

    pub fn withdraw(&self) {
        self.take();
    }

    fn take(&self) -> Option<Work> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

/// One lane's turns.
pub struct Line {
    turns: Mutex<VecDeque<Turn>>,
    /// How long the latest jobs took. It rises at once, and falls by halves.
    micros_a_job: AtomicU64,
}

impl Default for Line {
    fn default() -> Self {
        Self { turns: Mutex::default(), micros_a_job: AtomicU64::new(2 * AHEAD_MICROS) }
    }
}

impl Line {
    pub fn note_pace(&self, solve_time: Duration) {
        let halved = self.micros_a_job.load(Ordering::Relaxed) / 2;
        self.micros_a_job.store(halved.max(solve_time.as_micros() as u64), Ordering::Relaxed);
    }

    /// How many jobs to claim for the lane's threads, of which some are idle. None while the line is half full.
    pub fn wanted(&self, threads: usize, idle: usize) -> usize {
        let each = (AHEAD_MICROS / self.micros_a_job.load(Ordering::Relaxed).max(1)).min(MOST_JOBS_AHEAD);
        let (ahead, waiting) = (threads * each as usize, self.turns().len());
        if waiting > idle + ahead / 2 { 0 } else { idle + ahead - waiting }
    }

    /// Adds turns, and starts a thread on each slot that has one to take.
    pub fn serve(self: &Arc<Self>, new: Vec<Turn>, slots: Vec<Slot>) {
        self.turns().extend(new);
        let waiting = self.turns().len();
        for slot in slots.into_iter().take(waiting) {
            let line = Arc::clone(self);
            SOLVER_THREADS.spawn_blocking(move || {
                std::iter::from_fn(|| line.turns().pop_front()).filter_map(|turn| turn.take()).for_each(|work| work());
                drop(slot);
            });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.turns().is_empty()
    }

    fn turns(&self) -> MutexGuard<'_, VecDeque<Turn>> {
        self.turns.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
