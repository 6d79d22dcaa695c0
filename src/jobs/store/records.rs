//! What clients do with jobs: submit, look up, wait, cancel and remove.

use std::time::{Duration, Instant};

use uuid::Uuid;

use super::statement::damaged;
use super::{Row, Statement, Store, StoreError};
use crate::case::SizeLimits;
use crate::jobs::signals::{POLL, Watch};
use crate::jobs::{Job, Labels, Lane, Packed, Status, name_of};
use crate::study::Kind;

/// The columns of a [`Job`].
pub(super) const JOB: &str = "id, kind, name, status, outcome, progress, attempts, created_at, started_at, finished_at, \
                              error, unserved_mwh, {labels} AS labels";
/// Few enough that the deletion holds up no other change, and fits in the room that a full disk has to spare.
const MOST_EXPIRED_AT_ONCE: u32 = 20;
const MOST_EXPIRED_IN_A_CALL: u32 = 1000;

pub struct NewJob {
    /// Of version 7: jobs are listed and taken in the order of their ids.
    pub id: Uuid,
    pub kind: Kind,
    pub name: Option<String>,
    pub labels: Labels,
    pub request: Packed,
    /// Those that it was accepted under, so that no worker's own settings can refuse it later.
    pub size: SizeLimits,
    pub idempotency: Option<Idempotency>,
}

#[derive(Clone)]
pub struct Idempotency {
    pub key: String,
    /// Tells one request from another.
    pub fingerprint: Vec<u8>,
}

impl Store {
    /// Queues a job, which may be acknowledged after [`Self::on_disk`]. None if its lane is full, or its idempotency key is taken.
    pub async fn submit(&self, job: NewJob, max_queued: u32) -> Result<Option<Job>, StoreError> {
        let lane = Lane::of(job.kind);
        let (key, fingerprint) = job.idempotency.map(|given| (given.key, given.fingerprint)).unzip();
        let insert = Statement::new(format!(
            "INSERT INTO jobs
                 (id, kind, lane, name, idempotency_key, fingerprint, size_limits, request, labels, status, created_at)
             SELECT $1, $2, $3, $4, $5, $6, $7, $8, $10, 'queued', {{now}}
             WHERE (SELECT count(*) FROM jobs WHERE status = 'queued' AND lane = $3) < $9
             ON CONFLICT DO NOTHING RETURNING {JOB}"
        ));
        let insert = insert.bind(job.id).bind(name_of(job.kind)).bind(lane as i64).bind(job.name);
        let insert = insert.bind(key).bind(fingerprint).bind(serde_json::json!(job.size).to_string());
        let labels = (!job.labels.is_empty()).then(|| serde_json::json!(job.labels).to_string());
        let stored = first_job(&self.commit(insert.bind(&job.request).bind(max_queued).bind(labels)).await?)?;
        // What a statement returns is read before its triggers have run.
        let stored = stored.map(|stored| Job { labels: job.labels, ..stored });
        Ok(stored.inspect(|_| self.signals().announce_queued(lane)))
    }

    /// The job that has an idempotency key, and its fingerprint.
    pub async fn job_with_key(&self, key: &str) -> Result<Option<(Job, Vec<u8>)>, StoreError> {
        let select = Statement::new(format!("SELECT {JOB}, fingerprint FROM jobs WHERE idempotency_key = $1"));
        let rows = self.read(select.bind(key)).await?;
        rows.first().map(|row| Ok((job(row)?, row.get("fingerprint")?))).transpose()
    }

    pub async fn job(&self, id: Uuid) -> Result<Option<Job>, StoreError> {
        first_job(&self.read(Statement::new(format!("SELECT {JOB} FROM jobs WHERE id = $1")).bind(id)).await?)
    }

    pub async fn job_and_result(&self, id: Uuid) -> Result<Option<(Job, Option<Packed>)>, StoreError> {
        let rows = self.read(Statement::new(format!("SELECT {JOB}, result FROM jobs WHERE id = $1")).bind(id)).await?;
        rows.first().map(|row| Ok((job(row)?, row.get::<Option<_>>("result")?.map(Packed::from_stored)))).transpose()
    }

    pub async fn request(&self, id: Uuid) -> Result<Option<Packed>, StoreError> {
        let rows = self.read(Statement::new("SELECT request FROM jobs WHERE id = $1").bind(id)).await?;
        rows.first().map(|row| row.get("request").map(Packed::from_stored)).transpose()
    }

    pub fn watch(&self, id: Uuid) -> Watch<'_> {
        self.signals().watch(id)
    }

    /// Returns once the job has ended or is gone, or after `longest`.
    pub async fn wait_for(&self, id: Uuid, longest: Duration) {
        let mut watch = self.watch(id);
        if !longest.is_zero() && !self.is_over(id).await {
            self.wait_on(&mut watch, longest).await;
        }
    }

    /// The same, for a job that had not ended when the watch began.
    pub async fn wait_on(&self, watch: &mut Watch<'_>, longest: Duration) {
        let started = Instant::now();
        while let Some(left) = longest.checked_sub(started.elapsed()) {
            if watch.ended_or(left.min(POLL)).await || self.is_over(watch.id).await {
                return;
            }
        }
    }

    /// False on an error, so that a wait outlasts an outage of the database.
    async fn is_over(&self, id: Uuid) -> bool {
        self.job(id).await.is_ok_and(|job| job.is_none_or(|job| job.status.has_ended()))
    }

    /// None unless the job was queued or running.
    pub async fn cancel(&self, id: Uuid) -> Result<Option<Job>, StoreError> {
        let update = Statement::new(format!(
            "UPDATE jobs SET status = 'cancelled', finished_at = {{now}}, lease = NULL
             WHERE id = $1 AND finished_at IS NULL RETURNING {JOB}"
        ));
        let cancelled = first_job(&self.write(update.bind(id)).await?)?;
        Ok(cancelled.inspect(|_| self.signals().announce_ended(id, None)))
    }

    /// False unless the job had ended.
    pub async fn delete(&self, id: Uuid) -> Result<bool, StoreError> {
        let delete = Statement::new("DELETE FROM jobs WHERE id = $1 AND finished_at IS NOT NULL RETURNING id");
        Ok(!self.write(delete.bind(id)).await?.is_empty())
    }

    /// Removes some of the jobs that ended more than `retention` ago.
    pub async fn expire(&self, retention: Duration) -> Result<(), StoreError> {
        for _ in 0..MOST_EXPIRED_IN_A_CALL / MOST_EXPIRED_AT_ONCE {
            let delete = Statement::new(
                "DELETE FROM jobs WHERE id IN (
                     SELECT id FROM jobs WHERE finished_at < {now} - $1 ORDER BY finished_at LIMIT $2 {skip_locked})
                 RETURNING id",
            );
            if self.commit(delete.bind(retention).bind(MOST_EXPIRED_AT_ONCE)).await?.len()
                < MOST_EXPIRED_AT_ONCE as usize
            {
                break;
            }
        }
        Ok(())
    }

    /// How many jobs are queued and running in each lane that has any.
    pub async fn depth(&self) -> Result<Vec<(Lane, Status, i64)>, StoreError> {
        let select = Statement::new(
            "SELECT lane, status, count(*) AS jobs FROM jobs WHERE status IN ('queued', 'running') GROUP BY lane, status",
        );
        let rows = self.read(select).await?;
        rows.iter().map(|row| Ok((lane(row)?, row.parse("status")?, row.get("jobs")?))).collect()
    }
}

pub(super) fn job(row: &Row) -> Result<Job, StoreError> {
    // The column says what went wrong: in a sentence if the job failed, and as a list of troubles if it succeeded.
    let (status, mut error) = (row.parse("status")?, row.get::<Option<String>>("error")?);
    let troubles = error.take_if(|_| status == Status::Succeeded).and_then(|list| serde_json::from_str(&list).ok());
    Ok(Job {
        id: row.parse("id")?,
        kind: row.parse("kind")?,
        name: row.get("name")?,
        labels: labels(row)?,
        status,
        outcome: row.parse_optional("outcome")?,
        unserved_mwh: row.get("unserved_mwh")?,
        troubles: troubles.unwrap_or_default(),
        progress: row.get("progress")?,
        attempts: row.get::<i64>("attempts")? as u32,
        created_at: row.time("created_at")?,
        started_at: row.optional_time("started_at")?,
        finished_at: row.optional_time("finished_at")?,
        error,
    })
}

pub(super) fn first_job(rows: &[Row]) -> Result<Option<Job>, StoreError> {
    rows.first().map(job).transpose()
}

fn labels(row: &Row) -> Result<Labels, StoreError> {
    let parse = |json: String| serde_json::from_str(&json).map_err(|_| damaged("labels"));
    row.get::<Option<String>>("labels")?.map_or_else(|| Ok(Labels::default()), parse)
}

fn lane(row: &Row) -> Result<Lane, StoreError> {
    Lane::numbered(row.get("lane")?).ok_or_else(|| damaged("lane"))
}
