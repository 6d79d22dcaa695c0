//! Wake-ups within a node. One may be missed, so whoever waits for one also looks at the store every [`POLL`].

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::{Notify, watch};
use uuid::Uuid;

use super::{Job, Lane, Packed};

pub const POLL: Duration = Duration::from_secs(1);

/// A job that ended on this node comes with its result, which spares its waiters a query.
type Answered = Option<(Job, Option<Packed>)>;

#[derive(Default)]
pub struct Signals {
    may_have_jobs: [AtomicBool; Lane::ALL.len()],
    pub job_queued: Notify,
    pub job_ended: Notify,
    watched: Mutex<HashMap<Uuid, watch::Sender<Answered>>>,
}

/// Hears of a job's end, from the moment that it was made.
pub struct Watch<'a> {
    signals: &'a Signals,
    pub(super) id: Uuid,
    receiver: Option<watch::Receiver<Answered>>,
}

impl Signals {
    pub fn announce_queued(&self, lane: Lane) {
        self.may_have_jobs[lane as usize].store(true, Ordering::SeqCst);
        self.job_queued.notify_one();
    }

    pub fn announce_all_lanes(&self) {
        for lane in Lane::ALL {
            self.announce_queued(lane);
        }
    }

    pub fn may_have_jobs(&self, lane: Lane) -> bool {
        self.may_have_jobs[lane as usize].load(Ordering::SeqCst)
    }

    /// To be called before the lane is queried, so that a job that arrives meanwhile is announced anew.
    pub fn forget_queued(&self, lane: Lane) {
        self.may_have_jobs[lane as usize].store(false, Ordering::SeqCst);
    }

    pub fn announce_ended(&self, id: Uuid, answered: Answered) {
        self.job_ended.notify_waiters();
        if let Some(sender) = self.watched().get(&id) {
            sender.send_modify(|known| *known = answered.or(known.take()));
        }
    }

    pub fn watch(&self, id: Uuid) -> Watch<'_> {
        Watch { signals: self, id, receiver: Some(self.watched().entry(id).or_default().subscribe()) }
    }

    fn watched(&self) -> MutexGuard<'_, HashMap<Uuid, watch::Sender<Answered>>> {
        self.watched.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Watch<'_> {
    /// True at the job's end, or false after `longest`.
    pub async fn ended_or(&mut self, longest: Duration) -> bool {
        let Some(receiver) = &mut self.receiver else { return false };
        tokio::time::timeout(longest, receiver.changed()).await.is_ok()
    }

    pub fn answered(&self) -> Answered {
        self.receiver.as_ref()?.borrow().clone()
    }
}

impl Drop for Watch<'_> {
    fn drop(&mut self) {
        let mut watched = self.signals.watched();
        // Under the lock, so that exactly one of the job's watchers is the last.
        self.receiver = None;
        if watched.get(&self.id).is_some_and(watch::Sender::is_closed) {
            watched.remove(&self.id);
        }
    }
}
