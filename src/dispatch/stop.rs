//! The two reasons to end a search early: a cancel and a deadline.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::lp::Interrupt;

/// Clones share one cancel flag.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
    /// A deadline that is the same on every machine: how often it may still be asked.
    #[cfg(test)]
    pub(super) questions_left: Option<Arc<std::sync::atomic::AtomicUsize>>,
}

impl Stop {
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// The same stop, due at the latest `limit` from now.
    pub fn within(&self, limit: Option<Duration>) -> Self {
        let own = limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { deadline: self.deadline.into_iter().chain(own).min(), ..self.clone() }
    }

    /// The same stop, due once this share of the time that is left has passed.
    pub fn after_share(&self, share: f64) -> Self {
        self.within(self.time_left().map(|left| left.mul_f64(share)))
    }

    /// The stop of one of several parts, after some others have taken `spent` between them. It gets an even share of the
    /// time, or more if the rest look like needing less.
    pub fn for_one_of(&self, parts_left: usize, parts_done: usize, spent: Duration) -> Self {
        let parts = parts_left.max(1) as f64;
        self.within(self.time_left().map(|left| {
            let foreseen = spent.mul_f64((parts - 1.0) / parts_done.max(1) as f64);
            left.div_f64(parts).max(left.saturating_sub(foreseen).div_f64(parts.sqrt()))
        }))
    }

    /// The same cancel, with a deadline that is `more` from now.
    pub(super) fn extended(&self, more: Duration) -> Self {
        Self { cancelled: Arc::clone(&self.cancelled), ..Self::default() }.within(Some(more))
    }

    pub(super) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// Cancelled, or out of time.
    pub fn is_due(&self) -> bool {
        #[cfg(test)]
        if let Some(left) = &self.questions_left {
            return left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1)).is_err();
        }
        self.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

impl Interrupt for Stop {
    fn is_due(&self) -> bool {
        self.is_due()
    }
}
