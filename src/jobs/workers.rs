//! A node's workers: they claim jobs while there is room, and wind down on request.

use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_util::FutureExt;
use tokio::sync::Notify;
use tokio::task::JoinSet;
use tokio::time::MissedTickBehavior;
use tokio_util::sync::CancellationToken;
use tracing::debug;
use uuid::Uuid;

use super::lane::{Lane, Slots};
use super::signals::POLL;
use super::solve::{Solve, solve};
use super::store::Claim;
use super::turns::Line;
use super::{Budget, Metrics, Store};
use crate::settings::Settings;

pub struct Workers {
    pub(super) store: Store,
    pub(super) metrics: Arc<Metrics>,
    pub(super) slots: Arc<Slots>,
    pub(super) budget: Arc<Budget>,
    pub(super) lines: [Arc<Line>; Lane::ALL.len()],
    pub(super) turn_ended: Notify,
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
    pub fn new(store: Store, metrics: Arc<Metrics>, budget: Arc<Budget>, settings: &Settings) -> Self {
        Self {
            store,
            budget,
            metrics,
            slots: Slots::new(settings.workers),
            lines: Default::default(),
            turn_ended: Notify::new(),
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
                self.fill(lane, &mut attempts).await;
            }
            tokio::select! {
                () = signals.job_queued.notified() => {}
                () = self.slots.freed.notified() => {}
                () = self.turn_ended.notified() => {}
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

    /// Claims as many of a lane's jobs as there is room for, and starts threads on them.
    async fn fill(self: &Arc<Self>, lane: Lane, attempts: &mut JoinSet<()>) {
        let waiting = &self.lines[lane as usize];
        let may_claim = self.store.signals().may_have_jobs(lane) && attempts.len() < self.most_attempts;
        if !may_claim && waiting.is_empty() {
            return;
        }
        let slots: Vec<_> = std::iter::from_fn(|| self.slots.admit(lane)).collect();
        let wanted = if may_claim { waiting.wanted(self.slots.taken(lane), slots.len()) } else { 0 };
        let mut turns = Vec::new();
        for claim in self.claim(lane, wanted, attempts).await {
            let (turn, attempt) = Arc::clone(self).attempt(claim, lane);
            turns.push(turn);
            attempts.spawn(attempt);
        }
        waiting.serve(turns, slots);
    }

    /// The oldest first.
    async fn claim(&self, lane: Lane, wanted: usize, attempts: &mut JoinSet<()>) -> Vec<Claim> {
        if wanted == 0 {
            return Vec::new();
        }
        self.store.signals().forget_queued(lane);
        let token = Uuid::now_v7();
        let mut claims = self.store.claim(lane, wanted, token, self.lease_time).await.unwrap_or_else(|error| {
            debug!(%error, "could not claim jobs");
            attempts
                .spawn(self.drain.clone().run_until_cancelled_owned(undo_claim(self.store.clone(), token)).map(drop));
            Vec::new()
        });
        if claims.len() == wanted {
            self.store.signals().announce_queued(lane);
        }
        claims.sort_by_key(|claim| claim.lease.job);
        claims
    }
}

/// A claim that got no answer may still take effect when a stall ends. It is undone once the database is prompt again.
async fn undo_claim(store: Store, token: Uuid) {
    loop {
        tokio::time::sleep(POLL).await;
        let started = Instant::now();
        if store.undo_claim(token).await.is_ok() && started.elapsed() < POLL {
            return;
        }
    }
}
