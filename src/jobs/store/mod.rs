//! Jobs and cascades in SQLite or PostgreSQL. Every change is one statement, and the same one on both.

mod cascades;
mod database;
mod deliveries;
mod leases;
mod listing;
mod postgres;
mod records;
mod sqlite;
mod statement;
#[cfg(test)]
pub(super) mod tests;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use sqlx::migrate::MigrateError;

pub use cascades::{CascadeSummary, Expected, StoredCascade};
use database::Database;
pub use deliveries::Delivery;
pub use leases::{Claim, Ending, Lease, Overdue};
pub use listing::Filter;
pub use records::{Idempotency, NewJob};
use statement::{Row, Statement};

use super::signals::Signals;

/// What a database that has refused a write must take before it counts as ready again.
const BALLAST_BYTES: usize = 128 << 10;

#[derive(Clone)]
pub struct Store(Arc<Inner>);

struct Inner {
    database: Database,
    signals: Arc<Signals>,
    has_refused_a_write: AtomicBool,
}

/// A stretch of time in which no flush has failed. A flush vouches only for the changes of its own era.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Era(u64);

/// The database is away, full or damaged.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct StoreError(String);

#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error("its URL must be sqlite://PATH or postgres://USER:PASSWORD@HOST/NAME")]
    Url,
    #[error("a newer version of Forebay has written to it (schema {0}). It was left as it is: run that version")]
    Newer(i64),
    #[error(
        "a pooler in transaction or statement mode stands before PostgreSQL. Forebay needs sessions of its own, for \
         LISTEN, prepared statements and the lock on migrations: set pool_mode = session, or connect to PostgreSQL itself"
    )]
    SharedSessions,
    #[error(
        "its encoding is {0}, and Forebay needs UTF-8. Make another with `createdb --encoding=UTF8 --locale=C \
         --template=template0 NAME`, and move any jobs there with pg_dump"
    )]
    Encoding(String),
    #[error("{0}")]
    Other(String),
}

impl Store {
    /// Connects, and brings the schema up to date.
    pub async fn open(url: &str, connections: u32) -> Result<Self, OpenError> {
        let signals = Arc::default();
        let database = Database::open(url, connections, &signals).await?;
        Ok(Self(Arc::new(Inner { database, signals, has_refused_a_write: AtomicBool::new(false) })))
    }

    /// Where the jobs are, without any password.
    pub fn location(&self) -> &str {
        self.0.database.location()
    }

    /// Whether a job could be stored now. A full disk still takes small writes for a while, hence the ballast.
    pub async fn check_ready(&self) -> Result<(), StoreError> {
        let probe =
            |ballast: Vec<u8>| Statement::new("UPDATE probe SET written_at = {now}, ballast = $1").bind(ballast);
        if self.0.has_refused_a_write.load(Ordering::Relaxed) {
            self.write(probe(std::iter::repeat_with(|| fastrand::u8(..)).take(BALLAST_BYTES).collect())).await?;
            self.0.has_refused_a_write.store(false, Ordering::Relaxed);
        }
        self.commit(probe(Vec::new())).await.map(drop)
    }

    /// To be asked before the change, or the reading, that [`Self::on_disk`] is to vouch for.
    pub async fn era(&self) -> Result<Era, StoreError> {
        self.noting_refusal(self.0.database.era().await)
    }

    /// Returns once every change of the era so far would survive a power cut.
    pub async fn on_disk(&self, era: Era) -> Result<(), StoreError> {
        self.flush(era, Duration::ZERO).await
    }

    pub async fn close(&self) {
        self.0.database.close().await;
    }

    pub(super) fn signals(&self) -> &Signals {
        &self.0.signals
    }

    async fn read(&self, statement: Statement) -> Result<Vec<Row>, StoreError> {
        self.0.database.read(statement).await
    }

    /// A change that is on disk when this returns.
    async fn write(&self, statement: Statement) -> Result<Vec<Row>, StoreError> {
        let era = self.era().await?;
        let rows = self.commit(statement).await?;
        self.on_disk(era).await?;
        Ok(rows)
    }

    /// A change that survives the death of the process, but that a power cut may undo until the next flush.
    async fn commit(&self, statement: Statement) -> Result<Vec<Row>, StoreError> {
        self.noting_refusal(self.0.database.commit(statement).await)
    }

    async fn flush(&self, era: Era, patience: Duration) -> Result<(), StoreError> {
        self.noting_refusal(self.0.database.flush(era, patience).await)
    }

    fn noting_refusal<T>(&self, written: Result<T, StoreError>) -> Result<T, StoreError> {
        written.inspect_err(|_| self.0.has_refused_a_write.store(true, Ordering::Relaxed))
    }
}

impl StoreError {
    fn closed() -> Self {
        Self("the database is closed".to_owned())
    }
}

impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> Self {
        Self(error.to_string())
    }
}

impl From<sqlx::Error> for OpenError {
    fn from(error: sqlx::Error) -> Self {
        Self::Other(error.to_string())
    }
}

impl From<MigrateError> for OpenError {
    fn from(error: MigrateError) -> Self {
        match error {
            MigrateError::VersionMissing(version) => Self::Newer(version),
            other => Self::Other(other.to_string()),
        }
    }
}
