//! What every node does for the queue as a whole: it frees the jobs of dead workers, and removes old ones.

use std::time::Instant;

use tracing::{error, info, warn};

use super::signals::POLL;
use super::{Status, Store, StoreError};
use crate::metrics::Metrics;
use crate::settings::Settings;

/// Runs until it is dropped.
pub async fn keep_up(store: &Store, metrics: &Metrics, settings: &Settings) {
    // While the database is away, nobody can renew a lease. So after an outage, workers get a lease's time to do so.
    let mut judge_from = Instant::now();
    let mut was_reachable = true;
    loop {
        let started = Instant::now();
        let round = async {
            if started >= judge_from {
                free_orphans(store, metrics, settings).await?;
            }
            expire(store, settings).await
        };
        let outcome = round.await;
        match (&outcome, was_reachable) {
            (Err(error), true) => error!(%error, "the database is unavailable"),
            (Ok(()), false) => info!("the database is back"),
            _ => {}
        }
        was_reachable = outcome.is_ok();
        if !was_reachable {
            judge_from = Instant::now() + POLL + settings.lease;
        }
        tokio::time::sleep(POLL).await;
    }
}

async fn free_orphans(store: &Store, metrics: &Metrics, settings: &Settings) -> Result<(), StoreError> {
    for job in store.free_orphans(settings.max_attempts).await? {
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

async fn expire(store: &Store, settings: &Settings) -> Result<(), StoreError> {
    if settings.retention.is_zero() {
        return store.ping().await;
    }
    store.expire(settings.retention).await
}
