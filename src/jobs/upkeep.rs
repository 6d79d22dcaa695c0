//! What every node does for the queue as a whole: it frees the jobs of dead workers, and removes old ones.

use std::time::{Duration, Instant};

use tracing::{error, info, warn};

use super::signals::POLL;
use super::store::Overdue;
use super::{Metrics, Status, Store, StoreError};
use crate::settings::Settings;

/// While the database is away or stalled, a living worker cannot renew its lease either. So a job is taken from its
/// worker only if the lease was overdue a round ago too, and the database has been prompt for a lease's time.
struct Judge {
    lease_time: Duration,
    overdue: Overdue,
    looked_at: Instant,
    patient_until: Instant,
}

/// Runs until it is dropped.
pub async fn keep_up(store: &Store, metrics: &Metrics, settings: &Settings) {
    let now = Instant::now();
    let mut judge =
        Judge { lease_time: settings.lease, overdue: Overdue::ENDED_AT_START, looked_at: now, patient_until: now };
    let mut was_reachable = true;
    loop {
        let round = async {
            if let Some(overdue) = judge.look(store).await? {
                free_orphans(store, overdue, metrics, settings).await?;
            }
            if settings.retention.is_zero() { Ok(()) } else { store.expire(settings.retention).await }
        };
        let outcome = round.await;
        match (&outcome, was_reachable) {
            (Err(error), true) => error!(%error, "the database is unavailable"),
            (Ok(()), false) => info!("the database is back"),
            _ => {}
        }
        was_reachable = outcome.is_ok();
        if !was_reachable {
            judge.wait_for_renewals();
        }
        tokio::time::sleep(POLL).await;
    }
}

impl Judge {
    /// The leases that may be ended now, if any.
    async fn look(&mut self, store: &Store) -> Result<Option<Overdue>, StoreError> {
        let overdue = store.overdue_leases().await?;
        // From one look to the next, so that a pause of this very process counts too.
        let delay = std::mem::replace(&mut self.looked_at, Instant::now()).elapsed().saturating_sub(POLL);
        if delay > self.lease_time / 2 {
            warn!(
                delay_ms = delay.as_millis() as u64,
                "the database stalled, so workers get time to renew their leases"
            );
            self.wait_for_renewals();
        }
        let earlier = std::mem::replace(&mut self.overdue, overdue.unwrap_or(Overdue::ENDED_AT_START));
        Ok((overdue.is_some() && Instant::now() >= self.patient_until).then_some(earlier))
    }

    fn wait_for_renewals(&mut self) {
        self.patient_until = Instant::now() + POLL + self.lease_time;
    }
}

async fn free_orphans(
    store: &Store,
    overdue: Overdue,
    metrics: &Metrics,
    settings: &Settings,
) -> Result<(), StoreError> {
    for job in store.free_orphans(overdue, settings.max_attempts).await? {
        metrics.lease_lost(job.kind);
        if job.status == Status::Failed {
            metrics.job_failed(job.kind);
            error!(job_id = %job.id, error = job.error, "job failed");
        } else {
            warn!(job_id = %job.id, attempts = job.attempts, "job lost its worker, and is queued again");
        }
    }
    Ok(())
}
