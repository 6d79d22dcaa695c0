//! The ends of jobs that webhooks have yet to hear of. The database itself queues one for each webhook that it knows.

use std::time::Duration;

use uuid::Uuid;

use super::records::job;
use super::{Row, Statement, Store, StoreError};
use crate::jobs::Job;

pub struct Delivery {
    pub job: Job,
    /// With the one that it was claimed for.
    pub tries: u32,
    /// Since the job ended.
    pub age: Duration,
}

impl Store {
    /// From now on, every job that ends, on any node, is queued for this webhook.
    pub async fn register_webhook(&self, webhook: &str) -> Result<(), StoreError> {
        let upsert = Statement::new(
            "INSERT INTO webhooks (id, seen_at) VALUES ($1, {now}) ON CONFLICT (id) DO UPDATE SET seen_at = {now}",
        );
        self.write(upsert.bind(webhook)).await.map(drop)
    }

    /// Removes the webhooks that no node has registered for so long, with their deliveries. Returns how many.
    pub async fn forget_webhooks(&self, unseen_for: Duration) -> Result<usize, StoreError> {
        let delete = Statement::new("DELETE FROM webhooks WHERE seen_at < {now} - $1 RETURNING id");
        Ok(self.commit(delete.bind(unseen_for)).await?.len())
    }

    /// Takes deliveries that are due, which come due again after `lease_time`. Their jobs' ends are on disk.
    pub async fn claim_deliveries(
        &self,
        webhook: &str,
        count: usize,
        lease_time: Duration,
    ) -> Result<Vec<Delivery>, StoreError> {
        let update = Statement::new(
            "WITH next AS MATERIALIZED (
                 SELECT id FROM deliveries WHERE webhook = $1 AND due_at <= {now} ORDER BY due_at LIMIT $2 {skip_locked})
             UPDATE deliveries SET tries = tries + 1, due_at = {now} + $3
             WHERE webhook = $1 AND id IN (SELECT id FROM next)
             RETURNING *, {now} - finished_at AS age_ms",
        );
        let era = self.era().await?;
        let rows = self.commit(update.bind(webhook).bind(count as i64).bind(lease_time)).await?;
        if !rows.is_empty() {
            self.on_disk(era).await?;
        }
        let delivery = |row: &Row| {
            Ok(Delivery { job: job(row)?, tries: row.get::<i64>("tries")? as u32, age: row.duration("age_ms")? })
        };
        rows.iter().map(delivery).collect()
    }

    pub async fn put_off_delivery(&self, webhook: &str, job: Uuid, delay: Duration) -> Result<(), StoreError> {
        let update = Statement::new("UPDATE deliveries SET due_at = {now} + $3 WHERE webhook = $1 AND id = $2");
        self.commit(update.bind(webhook).bind(job).bind(delay)).await.map(drop)
    }

    pub async fn remove_delivery(&self, webhook: &str, job: Uuid) -> Result<(), StoreError> {
        let delete = Statement::new("DELETE FROM deliveries WHERE webhook = $1 AND id = $2");
        self.commit(delete.bind(webhook).bind(job)).await.map(drop)
    }
}
