//! A node's workers: they claim jobs while there is room, and wind down on request.

use std::sync::Arc;
use std::time::Duration;

use tokio::task::JoinSet;
use tokio::time::MissedTickBehavior;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, debug, error_span};

use super::lane::{Lane, Slots};
use super::signals::POLL;
use super::solve::{Solve, solve};
use super::{Store, name_of};
use crate::metrics::Metrics;
use crate::settings::Settings;

pub struct Workers {
    pub(super) store: Store,
    pub(super) metrics: Arc<Metrics>,
    pub(super) slots: Arc<Slots>,
    pub(super) lease_time: Duration,
    pub(super) solve: Solve,
    /// Bounds the results that wait in memory for a database that cannot take them.
    most_attempts: usize,
    /// No more jobs are claimed.
    pub(super) drain: CancellationToken,
    /// Running jobs are stopped, and go back to the queue.
    pub(super) hand_back: CancellationToken,
}

impl Workers {
    pub fn new(store: Store, metrics: Arc<Metrics>, settings: &Settings) -> Self {
        Self {
            store,
            metrics,
            slots: Slots::new(settings.workers),
            lease_time: settings.lease,
            solve,
            most_attempts: 32 * settings.workers,
            drain: CancellationToken::new(),
            hand_back: CancellationToken::new(),
        }
    }

    /// Returns after [`Self::drain`], once no job is left on this node.
    pub async fn run(self: Arc<Self>) {
        let (signals, mut attempts) = (self.store.signals(), JoinSet::new());
        let mut poll = tokio::time::interval(POLL);
        poll.set_missed_tick_behavior(MissedTickBehavior::Delay);
        while !self.drain.is_cancelled() {
            for lane in Lane::ALL {
                while attempts.try_join_next().is_some() {}
                if signals.may_have_jobs(lane) && attempts.len() < self.most_attempts {
                    self.fill(lane, &mut attempts).await;
                }
            }
            tokio::select! {
                () = signals.job_queued.notified() => {}
                () = self.slots.freed.notified() => {}
                Some(_) = attempts.join_next() => {}
                _ = poll.tick() => signals.announce_all_lanes(),
                () = self.drain.cancelled() => {}
            }
        }
        while attempts.join_next().await.is_some() {}
    }

    pub fn drain(&self) {
        self.drain.cancel();
    }

    pub fn hand_back(&self) {
        self.hand_back.cancel();
    }

    /// Starts as many of a lane's jobs as there is room for.
    async fn fill(self: &Arc<Self>, lane: Lane, attempts: &mut JoinSet<()>) {
        let slots: Vec<_> = std::iter::from_fn(|| self.slots.admit(lane)).collect();
        if slots.is_empty() {
            return;
        }
        self.store.signals().forget_queued(lane);
        let claims = self.store.claim(lane, slots.len(), self.lease_time).await.unwrap_or_else(|error| {
            debug!(%error, "could not claim jobs");
            Vec::new()
        });
        if claims.len() == slots.len() {
            self.store.signals().announce_queued(lane);
        }
        for (claim, slot) in claims.into_iter().zip(slots) {
            // At the highest level, so that a line of any level carries the id.
            let span = error_span!("job", job_id = %claim.lease.job, kind = name_of(claim.kind));
            attempts.spawn(Arc::clone(self).attempt(claim, slot).instrument(span));
        }
    }
}
