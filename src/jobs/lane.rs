//! Fairness: the queue has lanes, and the workers are shared so that none of them can hold up another.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use tokio::sync::Notify;

use crate::study::Kind;

/// In order of precedence. The numbers are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Lane {
    Dispatch = 0,
    Study = 1,
    /// Jobs that have lost two workers. A node runs one at a time, so that a job that kills its process does not take
    /// the same neighbours with it on every attempt.
    Suspect = 2,
}

impl Lane {
    pub const ALL: [Self; 3] = [Self::Dispatch, Self::Study, Self::Suspect];

    pub fn of(kind: Kind) -> Self {
        if kind == Kind::Dispatch { Self::Dispatch } else { Self::Study }
    }

    pub(super) fn numbered(number: i64) -> Option<Self> {
        Self::ALL.into_iter().find(|&lane| lane as i64 == number)
    }
}

/// Counts the busy solver threads of a node.
pub struct Slots {
    workers: usize,
    busy: Mutex<[usize; Lane::ALL.len()]>,
    pub freed: Notify,
}

/// The right to keep one thread busy, until it is dropped.
pub struct Slot {
    slots: Arc<Slots>,
    lane: Lane,
}

impl Slots {
    pub fn new(workers: usize) -> Arc<Self> {
        Arc::new(Self { workers, busy: Mutex::default(), freed: Notify::new() })
    }

    /// A slot for a new job. A lane with nothing running gets one even when all the workers are busy.
    pub fn admit(self: &Arc<Self>, lane: Lane) -> Option<Slot> {
        self.take(lane, |in_lane, idle| in_lane == 0 || (idle && lane != Lane::Suspect))
    }

    /// An idle worker, for a study that can use more than one.
    pub fn lend(self: &Arc<Self>) -> Option<Slot> {
        self.take(Lane::Study, |_, idle| idle)
    }

    pub fn taken(&self, lane: Lane) -> usize {
        self.busy()[lane as usize]
    }

    fn take(self: &Arc<Self>, lane: Lane, allowed: impl Fn(usize, bool) -> bool) -> Option<Slot> {
        let mut busy = self.busy();
        allowed(busy[lane as usize], busy.iter().sum::<usize>() < self.workers).then(|| {
            busy[lane as usize] += 1;
            Slot { slots: Arc::clone(self), lane }
        })
    }

    fn busy(&self) -> MutexGuard<'_, [usize; Lane::ALL.len()]> {
        self.busy.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.slots.busy()[self.lane as usize] -= 1;
        self.slots.freed.notify_one();
    }
}
