//! Tells other systems of each job's end, at least once, as Standard Webhooks (standardwebhooks.com) describes.

mod endpoint;
mod message;
mod proxy;

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use futures_util::future::{join, join_all};
use tracing::{debug, error, info, warn};

use endpoint::{Endpoint, Failure, Pause, TIMEOUT};
pub use message::JobEnded;

use super::metrics::WebhookTry;
use super::signals::POLL;
use super::store::Delivery;
use super::{Metrics, Store, StoreError};
use crate::settings::Settings;

const MOST_AT_ONCE: usize = 8;
/// A delivery whose node died is tried again after this.
const LEASE: Duration = TIMEOUT.saturating_add(Duration::from_secs(5));
const LONGEST_DELAY: Duration = Duration::from_hours(1);
/// How long a delivery is tried, and how long a webhook is remembered that no node has in its settings.
const PERSISTENCE: Duration = Duration::from_hours(7 * 24);
const REGISTRATION_INTERVAL: Duration = Duration::from_hours(1);

pub struct Webhooks {
    store: Store,
    metrics: Arc<Metrics>,
    endpoints: Vec<Arc<Endpoint>>,
}

impl Webhooks {
    /// Registers them before any job can end. If the database takes no writes, [`Self::run`] goes on trying.
    pub async fn start(store: Store, metrics: Arc<Metrics>, settings: &Settings) -> Result<Self, String> {
        let webhooks = Self { store, metrics, endpoints: Endpoint::all(settings)?.into_iter().map(Arc::new).collect() };
        for endpoint in &webhooks.endpoints {
            info!(webhook = endpoint.origin, proxy = endpoint.proxy(), "jobs' ends go to a webhook");
        }
        if let Err(error) = webhooks.register().await {
            warn!(%error, "could not register the webhooks; trying again");
        }
        Ok(webhooks)
    }

    /// Runs until it is dropped.
    pub async fn run(self) {
        let serving = join_all(self.endpoints.iter().map(|endpoint| self.serve(endpoint)));
        join(serving, self.stay_registered()).await;
    }

    async fn register(&self) -> Result<(), StoreError> {
        for endpoint in self.endpoints.iter().filter(|endpoint| !endpoint.is_gone.load(Ordering::Relaxed)) {
            self.store.register_webhook(&endpoint.id).await?;
        }
        Ok(())
    }

    /// Forgets none in its first interval: after a long stop, the other nodes may be yet to start.
    async fn stay_registered(&self) {
        loop {
            while self.register().await.is_err() {
                tokio::time::sleep(POLL).await;
            }
            tokio::time::sleep(REGISTRATION_INTERVAL).await;
            if self.register().await.is_ok()
                && let Ok(webhooks @ 1..) = self.store.forget_webhooks(PERSISTENCE).await
            {
                info!(webhooks, "forgot webhooks that no node has any more");
            }
        }
    }

    /// Returns if the receiver is gone. Its messages stay until it is forgotten, in case that was a mistake.
    async fn serve(&self, endpoint: &Arc<Endpoint>) {
        loop {
            let job_ended = self.store.signals().job_ended.notified();
            let due = self.store.claim_deliveries(&endpoint.id, MOST_AT_ONCE, LEASE).await.unwrap_or_default();
            let is_all = due.len() < MOST_AT_ONCE;
            let pauses = join_all(due.into_iter().map(|delivery| self.deliver(endpoint, delivery))).await;
            match pauses.into_iter().max() {
                Some(Pause::ForGood) => return endpoint.is_gone.store(true, Ordering::Relaxed),
                Some(Pause::For(pause)) if !pause.is_zero() => tokio::time::sleep(pause).await,
                _ => {}
            }
            if is_all {
                let _ = tokio::time::timeout(POLL, job_ended).await;
            }
        }
    }

    async fn deliver(&self, endpoint: &Arc<Endpoint>, Delivery { job, tries, age }: Delivery) -> Pause {
        let (job_id, webhook, started) = (job.id, endpoint.origin.as_str(), Instant::now());
        let sender = Arc::clone(endpoint);
        let sent = tokio::task::spawn_blocking(move || sender.post(&JobEnded::of(job))).await;
        let sent = sent.unwrap_or_else(|panic| Err(Failure::of(panic)));
        let pause = sent.as_ref().err().map_or(Pause::NONE, |failure| failure.pause);
        let (outcome, noted) = match sent {
            Ok(()) => {
                debug!(%job_id, webhook, tries, time_ms = started.elapsed().as_millis() as u64, "webhook delivered");
                (WebhookTry::Delivered, self.store.remove_delivery(&endpoint.id, job_id).await)
            }
            Err(Failure { cause, .. }) if is_last_try(tries, age) => {
                error!(%job_id, webhook, tries, cause, "webhook given up");
                (WebhookTry::GivenUp, self.store.remove_delivery(&endpoint.id, job_id).await)
            }
            Err(Failure { cause, pause: Pause::ForGood }) => {
                let noted = self.store.put_off_delivery(&endpoint.id, job_id, delay_after(tries)).await;
                error!(%job_id, webhook, cause, "webhook is gone: this node sends it nothing more until its next start");
                (WebhookTry::Gone, noted)
            }
            Err(Failure { cause, pause: Pause::For(pause) }) => {
                let delay = delay_after(tries).max(pause);
                let noted = self.store.put_off_delivery(&endpoint.id, job_id, delay).await;
                warn!(%job_id, webhook, tries, cause, delay_s = delay.as_secs(), "webhook failed, and will be tried again");
                (WebhookTry::Failed, noted)
            }
        };
        self.metrics.webhook_tried(outcome);
        if let Err(error) = noted {
            warn!(%job_id, webhook, %error, "could not store a webhook's outcome, so it will be sent again");
        }
        pause
    }
}

/// Both, so that the time for which the service itself was stopped costs a delivery none of its first tries.
fn is_last_try(tries: u32, age: Duration) -> bool {
    age > PERSISTENCE && tries >= 24
}

/// 1, 4, 16 seconds and so on, less up to a fifth by chance, so that a backlog does not return all at once.
fn delay_after(tries: u32) -> Duration {
    let delay = Duration::from_secs(4_u64.saturating_pow(tries.saturating_sub(1))).min(LONGEST_DELAY);
    delay.mul_f64(1.0 - fastrand::f64() / 5.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retries_slow_down_to_one_an_hour_and_end_after_a_week() {
        for (tries, most_s) in [(1, 1.0), (2, 4.0), (6, 1024.0), (7, 3600.0), (u32::MAX, 3600.0)] {
            assert!((0.8 * most_s..=most_s).contains(&delay_after(tries).as_secs_f64()), "{tries}");
        }
        let day = Duration::from_hours(24);
        assert_eq!(
            [is_last_try(170, 6 * day), is_last_try(1, 8 * day), is_last_try(170, 8 * day)],
            [false, false, true]
        );
    }
}
