//! What workers do with jobs. Each change names its lease, so a worker that has lost one changes nothing.

use std::time::Duration;

use uuid::Uuid;

use super::records::{JOB, first_job, job};
use super::{Row, Statement, Store, StoreError};
use crate::dispatch::Outcome;
use crate::jobs::{Job, Lane, Packed, Status, name_of};
use crate::study::{Kind, Trouble};

const MOST_PATIENCE: Duration = Duration::from_millis(25);
const NOT_STARTED: &str = "status = 'queued', attempts = attempts - 1, started_at = NULL, progress = 0, lease = NULL";

/// A worker's right to finish a job.
#[derive(Clone, Copy, Debug)]
pub struct Lease {
    pub job: Uuid,
    token: Uuid,
    /// From the job's acceptance to this lease.
    pub waited: Duration,
}

/// The leases that ended by a time on the database's clock, and have not been renewed since.
#[derive(Clone, Copy, Debug)]
pub struct Overdue(i64);

impl Overdue {
    /// Those that a process ended on finding itself alone with a SQLite file.
    pub const ENDED_AT_START: Self = Self(0);
}

pub struct Claim {
    pub lease: Lease,
    pub kind: Kind,
    pub request: Packed,
    /// As JSON.
    pub size_limits: String,
}

pub enum Ending {
    Succeeded { outcome: Outcome, unserved_mwh: Option<f64>, troubles: Vec<Trouble>, result: Packed },
    Failed(String),
}

impl Store {
    /// Leases the oldest jobs of a lane. If a crash of the database undoes this, the lease is lost like any other.
    pub async fn claim(
        &self,
        lane: Lane,
        count: usize,
        token: Uuid,
        lease_time: Duration,
    ) -> Result<Vec<Claim>, StoreError> {
        let update = Statement::new(
            "WITH next AS MATERIALIZED (
                 SELECT id FROM jobs WHERE status = 'queued' AND lane = $1 ORDER BY id LIMIT $2 {skip_locked})
             UPDATE jobs
             SET status = 'running', attempts = attempts + 1, started_at = {now}, lease = $3, lease_ends_at = {now} + $4
             WHERE id IN (SELECT id FROM next) AND {unflushed}
             RETURNING id, kind, request, size_limits, started_at - created_at AS waited_ms",
        );
        let update = update.bind(lane as i64).bind(count as i64).bind(token).bind(lease_time);
        let claim = |row: &Row| {
            Ok(Claim {
                lease: Lease { job: row.parse("id")?, token, waited: row.duration("waited_ms")? },
                kind: row.parse("kind")?,
                request: Packed::from_stored(row.get("request")?),
                size_limits: row.get("size_limits")?,
            })
        };
        self.commit(update).await?.iter().map(claim).collect()
    }

    /// False if the lease is lost, as for the next two.
    pub async fn renew(&self, lease: Lease, lease_time: Duration, progress: f64) -> Result<bool, StoreError> {
        let progress = if progress.is_nan() { 0.0 } else { progress.clamp(0.0, 1.0) };
        let update = under(lease, "lease_ends_at = {now} + $3, progress = $4").bind(lease_time).bind(progress);
        Ok(!self.commit(update).await?.is_empty())
    }

    pub async fn finish(&self, lease: Lease, ending: &Ending) -> Result<bool, StoreError> {
        let (status, outcome, unserved_mwh, result, error) = match ending {
            Ending::Succeeded { outcome, unserved_mwh, troubles, result } => {
                let troubles = (!troubles.is_empty()).then(|| serde_json::json!(troubles).to_string());
                (Status::Succeeded, Some(outcome), *unserved_mwh, Some(result), troubles)
            }
            Ending::Failed(error) => (Status::Failed, None, None, None, Some(error.clone())),
        };
        let changes =
            "status = $3, outcome = $4, result = $5, error = $6, unserved_mwh = $7, finished_at = {now}, lease = NULL,
                       progress = CASE $3 WHEN 'succeeded' THEN 1 ELSE progress END";
        let update = under(lease, changes)
            .bind(name_of(status))
            .bind(outcome.map(name_of))
            .bind(result)
            .bind(error)
            .bind(unserved_mwh);
        let era = self.era().await?;
        let Some(job) = first_job(&self.commit(update).await?)? else { return Ok(false) };
        // Behind a backlog, a job loses little by waiting to share a flush, and the backlog clears sooner.
        self.flush(era, MOST_PATIENCE.min(lease.waited / 4)).await?;
        self.signals().announce_ended(job.id, Some((job, result.cloned())));
        Ok(true)
    }

    /// Queues a job again, as though this attempt had not been made.
    pub async fn hand_back(&self, lease: Lease) -> Result<bool, StoreError> {
        let held = !self.write(under(lease, NOT_STARTED)).await?.is_empty();
        self.signals().announce_all_lanes();
        Ok(held)
    }

    /// The same for whatever a claim took whose answer never came.
    pub async fn undo_claim(&self, token: Uuid) -> Result<(), StoreError> {
        let update = Statement::new(format!("UPDATE jobs SET {NOT_STARTED} WHERE status = 'running' AND lease = $1"));
        self.commit(update.bind(token)).await.map(drop)
    }

    /// None if every lease holds. Made as a write, so that it is held up by whatever holds up a renewal.
    pub async fn overdue_leases(&self) -> Result<Option<Overdue>, StoreError> {
        let update = Statement::new(
            "UPDATE jobs SET lease_ends_at = lease_ends_at
             WHERE id IN (SELECT id FROM jobs WHERE status = 'running' AND lease_ends_at < {now} {skip_locked})
             RETURNING lease_ends_at",
        );
        let rows = self.commit(update).await?;
        let ends = rows.iter().map(|row| row.get("lease_ends_at")).collect::<Result<Vec<i64>, _>>()?;
        Ok(ends.into_iter().max().map(Overdue))
    }

    /// Takes jobs from workers whose lease has run out: each fails if it has had its attempts, or else is queued again.
    pub async fn free_orphans(&self, overdue: Overdue, max_attempts: u32) -> Result<Vec<Job>, StoreError> {
        let update = Statement::new(format!(
            "UPDATE jobs SET
                 status      = CASE WHEN attempts < $1 THEN 'queued' ELSE 'failed' END,
                 started_at  = CASE WHEN attempts < $1 THEN NULL ELSE started_at END,
                 finished_at = CASE WHEN attempts < $1 THEN NULL ELSE {{now}} END,
                 error       = CASE WHEN attempts < $1 THEN NULL ELSE $2 END,
                 lane        = CASE WHEN attempts < 2 THEN lane ELSE $3 END,
                 progress = 0, lease = NULL
             WHERE id IN (SELECT id FROM jobs WHERE status = 'running' AND lease_ends_at <= $4 {{skip_locked}})
             RETURNING {JOB}"
        ));
        let why = format!(
            "The job's worker died or fell silent on every attempt, and the limit max_attempts is {max_attempts}. \
             The job may need more memory than a node has: see the nodes' logs."
        );
        let rows = self.commit(update.bind(max_attempts).bind(why).bind(Lane::Suspect as i64).bind(overdue.0)).await?;
        let jobs = rows.iter().map(job).collect::<Result<Vec<_>, _>>()?;
        for job in &jobs {
            match job.status {
                Status::Failed => self.signals().announce_ended(job.id, None),
                _ => self.signals().announce_all_lanes(),
            }
        }
        Ok(jobs)
    }
}

/// An update that only takes effect while the lease is held. The changes' own values start at `$3`.
fn under(lease: Lease, changes: &str) -> Statement {
    let update = Statement::new(format!("UPDATE jobs SET {changes} WHERE id = $1 AND lease = $2 RETURNING {JOB}"));
    update.bind(lease.job).bind(lease.token)
}
