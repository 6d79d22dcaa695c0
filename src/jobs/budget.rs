//! A node's memory for solving. Large jobs take their share in the order in which they come, and wait until it is free.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use uuid::Uuid;

use crate::dispatch::Stop;

/// Jobs up to this size are not counted, so that no study can keep a day's dispatch waiting.
const MOST_UNCOUNTED_MB: u64 = 32;
/// How often a job that waits looks whether it is still wanted.
const PATIENCE: Duration = Duration::from_millis(50);

pub struct Budget {
    pub total_mb: u64,
    accounts: Mutex<Accounts>,
    changed: Condvar,
}

#[derive(Default)]
struct Accounts {
    taken_mb: u64,
    waiting: VecDeque<Uuid>,
}

/// Memory that a solver may use, until this is dropped.
pub struct Share {
    budget: Arc<Budget>,
    mb: u64,
}

impl Budget {
    pub fn new(total_mb: u64) -> Arc<Self> {
        Arc::new(Self { total_mb, accounts: Mutex::default(), changed: Condvar::new() })
    }

    /// None if it is not free now, or if a job is waiting.
    pub fn try_take(self: &Arc<Self>, mb: u64) -> Option<Share> {
        self.take_as(None, mb, &mut self.accounts())
    }

    /// Blocks. None if the job is stopped first.
    pub fn take(self: &Arc<Self>, mb: u64, stop: &Stop) -> Option<Share> {
        let (ticket, mut accounts) = (Uuid::now_v7(), self.accounts());
        accounts.waiting.push_back(ticket);
        let share = loop {
            match self.take_as(Some(&ticket), mb, &mut accounts) {
                None if !stop.is_cancelled() => {
                    accounts = self.changed.wait_timeout(accounts, PATIENCE).unwrap_or_else(PoisonError::into_inner).0;
                }
                share => break share,
            }
        };
        accounts.waiting.retain(|&other| other != ticket);
        self.changed.notify_all();
        share
    }

    /// The MB that running jobs have, and the number of jobs that wait.
    pub fn usage(&self) -> (u64, usize) {
        let accounts = self.accounts();
        (accounts.taken_mb, accounts.waiting.len())
    }

    fn take_as(self: &Arc<Self>, ticket: Option<&Uuid>, mb: u64, accounts: &mut Accounts) -> Option<Share> {
        let mb = if mb <= MOST_UNCOUNTED_MB { 0 } else { mb };
        if mb > 0 && (accounts.waiting.front() != ticket || mb > self.total_mb - accounts.taken_mb) {
            return None;
        }
        accounts.taken_mb += mb;
        Some(Share { budget: Arc::clone(self), mb })
    }

    fn accounts(&self) -> MutexGuard<'_, Accounts> {
        self.accounts.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.budget.accounts().taken_mb -= self.mb;
        self.budget.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_small_jobs_pass_one_that_waits() {
        let budget = Budget::new(1000);
        let running = budget.try_take(600).unwrap();
        assert!(budget.try_take(401).is_none() && budget.try_take(400).is_some());
        std::thread::scope(|scope| {
            let large = scope.spawn(|| budget.take(1000, &Stop::default()));
            while budget.usage() != (600, 1) {
                std::thread::yield_now();
            }
            assert!(budget.try_take(100).is_none() && budget.take(32, &Stop::default()).is_some());
            drop(running);
            let large = large.join().unwrap();
            assert!(large.is_some() && budget.usage() == (1000, 0));
        });
        assert_eq!(budget.usage(), (0, 0));
    }
}
