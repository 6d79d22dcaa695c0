//! One of the two databases, behind the same few calls.

use std::sync::Arc;
use std::time::Duration;

use sqlx::SqlStr;
use sqlx::migrate::{Migration, MigrationType, Migrator};

use super::postgres::Postgres;
use super::sqlite::Sqlite;
use super::{Era, OpenError, Row, Statement, StoreError};
use crate::jobs::signals::Signals;

pub enum Database {
    Sqlite(Arc<Sqlite>),
    Postgres(Postgres),
}

impl Database {
    pub async fn open(url: &str, connections: u32, signals: &Arc<Signals>) -> Result<Self, OpenError> {
        match url.split_once("://") {
            Some(("sqlite", path)) => Sqlite::open(path, connections).await.map(Arc::new).map(Self::Sqlite),
            Some(("postgres" | "postgresql", _)) => Postgres::open(url, connections, signals).await.map(Self::Postgres),
            _ => Err(OpenError::Url),
        }
    }

    pub fn location(&self) -> &str {
        match self {
            Self::Sqlite(database) => &database.location,
            Self::Postgres(database) => &database.location,
        }
    }

    /// Boxed, because a pool's future has room to open a connection, and every caller's would grow by as much.
    pub async fn read(&self, statement: Statement) -> Result<Vec<Row>, StoreError> {
        match self {
            Self::Sqlite(database) => Box::pin(database.read(statement)).await,
            Self::Postgres(database) => Box::pin(database.run(statement)).await,
        }
    }

    pub async fn commit(&self, statement: Statement) -> Result<Vec<Row>, StoreError> {
        match self {
            Self::Sqlite(database) => Box::pin(database.commit(statement)).await,
            Self::Postgres(database) => Box::pin(database.run(statement)).await,
        }
    }

    /// PostgreSQL has but one: it stops itself when a flush fails.
    pub async fn era(&self) -> Result<Era, StoreError> {
        match self {
            Self::Sqlite(database) => database.sound_era().await,
            Self::Postgres(_) => Ok(Era::default()),
        }
    }

    /// PostgreSQL flushes as it commits.
    pub async fn flush(&self, era: Era, patience: Duration) -> Result<(), StoreError> {
        match self {
            Self::Sqlite(database) => database.flusher.flush(era, patience).await,
            Self::Postgres(_) => Ok(()),
        }
    }

    pub async fn close(&self) {
        match self {
            Self::Sqlite(database) => database.close().await,
            Self::Postgres(database) => database.close().await,
        }
    }
}

/// Numbers the scripts from 1. A released script is never edited: its checksum is in every database.
pub fn migrator(scripts: &[(&'static str, &'static str)]) -> Migrator {
    let migrations = scripts.iter().zip(1..).map(|(&(name, script), version)| {
        Migration::new(version, name.into(), MigrationType::Simple, SqlStr::from_static(script), false)
    });
    Migrator::with_migrations(migrations.collect())
}
