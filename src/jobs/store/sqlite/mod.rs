//! SQLite: a pool of readers, and one writer.

mod flusher;
mod reserve;
mod writer;

use std::fs::File;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions};
use sqlx::{ConnectOptions, Connection, SqlitePool};
use tokio::sync::{Mutex, RwLock};
use tracing::{info, warn};

use flusher::Flusher;
use writer::{Writer, is_out_of_room};

use super::statement::Dialect;
use super::{Era, OpenError, Row, Statement, StoreError};

pub const MIGRATIONS: &[(&str, &str)] = &[
    ("jobs", include_str!("../migrations/sqlite/0001_jobs.sql")),
    ("labels and webhooks", include_str!("../migrations/sqlite/0002_labels_and_webhooks.sql")),
];
const DIALECT: Dialect = Dialect {
    now: "CAST(unixepoch('subsec') * 1000 AS INTEGER)",
    skip_locked: "",
    unflushed: "true",
    // The column itself lies behind the request and the result, all of whose pages a poll would have to read.
    labels: "CASE WHEN labels IS NOT NULL
             THEN (SELECT json_group_object(key, value) FROM job_labels WHERE job = jobs.id) END",
};

pub struct Sqlite {
    pub location: String,
    options: SqliteConnectOptions,
    readers: RwLock<SqlitePool>,
    /// None once it is closed, and while the file cannot be opened again after a failed flush.
    writer: Arc<Mutex<Option<Writer>>>,
    pub flusher: Flusher,
    /// Tells a process that opens the file later that it is not alone.
    _presence: File,
}

impl Sqlite {
    pub async fn open(path: &str, connections: u32) -> Result<Self, OpenError> {
        if path.is_empty() || path.starts_with(":memory:") || path.contains('?') {
            return Err(OpenError::Url);
        }
        let fault = |error: &dyn std::error::Error| OpenError::Other(format!("{path}: {error}"));
        let options = SqliteConnectOptions::new().filename(path).busy_timeout(Duration::from_secs(5));
        let options = options.disable_statement_logging();
        refuse_newer(&options).await?;
        Path::new(path).parent().map_or(Ok(()), std::fs::create_dir_all).map_err(|error| fault(&error))?;

        let mut writer = Writer::connect(&options).await.map_err(|error| fault(&error))?;
        // The last process may have left a log that it failed to flush.
        let folded = writer.fold_log().await;
        writer.migrate().await?;
        let presence = File::create(writer.beside("lock")).map_err(|error| fault(&error))?;
        if presence.try_lock().is_ok() {
            // No other process has the file, so whoever holds a lease is dead, and there is no need to wait for its end.
            let _ = writer.run(&Statement::new("UPDATE jobs SET lease_ends_at = 0 WHERE status = 'running'")).await;
            presence.unlock().map_err(|error| fault(&error))?;
        }
        presence.lock_shared().map_err(|error| fault(&error))?;
        let flusher = Flusher::of_log(&writer.beside("wal")).map_err(|error| fault(&error))?;
        if let Err(error) = folded {
            warn!(%error, "the log cannot be moved into the database file, so only reads are served for now");
            flusher.doubt();
        }
        writer.keep_reserve().await?;

        let readers = SqlitePoolOptions::new().max_connections(connections - 1).test_before_acquire(false);
        Ok(Self {
            location: path.to_owned(),
            readers: RwLock::new(readers.connect_lazy_with(options.clone().read_only(true))),
            writer: Arc::new(Mutex::new(Some(writer))),
            options,
            flusher,
            _presence: presence,
        })
    }

    pub async fn read(&self, statement: Statement) -> Result<Vec<Row>, StoreError> {
        let rows = statement.query(&DIALECT).fetch_all(&*self.readers.read().await).await?;
        Ok(rows.into_iter().map(Row::Sqlite).collect())
    }

    pub async fn commit(self: &Arc<Self>, statement: Statement) -> Result<Vec<Row>, StoreError> {
        self.sound_era().await?;
        let mut writer = Arc::clone(&self.writer).lock_owned().await;
        match writer.as_mut().ok_or_else(StoreError::closed)?.run(&statement).await {
            Err(error) if is_out_of_room(&error) => {
                to_the_end(async move {
                    Ok(writer.as_mut().ok_or_else(StoreError::closed)?.make_room_for(&statement).await?)
                })
                .await
            }
            outcome => Ok(outcome?),
        }
    }

    /// The present era, once the log is known to be sound.
    pub async fn sound_era(self: &Arc<Self>) -> Result<Era, StoreError> {
        if self.flusher.is_in_doubt() {
            to_the_end(Arc::clone(self).recover()).await?;
        }
        Ok(self.flusher.era())
    }

    /// After a failed flush, the system may have dropped any part of the log. So the file is opened anew, which makes
    /// SQLite keep only what the log's checksums vouch for, and that is written once more, into the database file.
    async fn recover(self: Arc<Self>) -> Result<(), StoreError> {
        let (mut writer, mut readers) = (self.writer.lock().await, self.readers.write().await);
        if readers.is_closed() {
            return Err(StoreError::closed());
        }
        if !self.flusher.is_in_doubt() {
            return Ok(());
        }
        // The last connection to close would copy the log unchecked, unless it is read-only.
        let mut last = readers.connect_options().connect().await?;
        sqlx::query("PRAGMA schema_version").execute(&mut last).await?;
        if let Some(old) = writer.take() {
            old.close().await;
        }
        readers.close().await;
        *readers = readers.options().clone().connect_lazy_with(self.options.clone().read_only(true));
        last.close().await?;

        let writer = writer.insert(Writer::connect(&self.options).await?);
        let is_folded = writer.fold_log().await;
        writer.keep_reserve().await?;
        if !is_folded? {
            return Err(StoreError("another program is reading a log that could not be flushed".to_owned()));
        }
        self.flusher.start_anew(&writer.beside("wal")).map_err(sqlx::Error::from)?;
        info!("the log was checked and stored again after a failed flush");
        Ok(())
    }

    /// The writer closes last, and so folds the log into the database file. A log in doubt is left to the next start.
    pub async fn close(self: &Arc<Self>) {
        if self.sound_era().await.is_err() {
            std::mem::forget(Arc::clone(self));
            return;
        }
        self.readers.read().await.close().await;
        if let Some(writer) = self.writer.lock().await.take() {
            writer.close().await;
        }
    }
}

/// For work that must not stop halfway because its client has hung up.
async fn to_the_end<T: Send + 'static>(
    work: impl Future<Output = Result<T, StoreError>> + Send + 'static,
) -> Result<T, StoreError> {
    tokio::spawn(work).await.map_err(|_| StoreError::closed())?
}

/// Looks without writing, because even a change of journal mode would touch the file. Any other trouble with it shows
/// when it is opened for good.
async fn refuse_newer(options: &SqliteConnectOptions) -> Result<(), OpenError> {
    let Ok(mut connection) = options.clone().read_only(true).connect().await else { return Ok(()) };
    let newest = sqlx::query_scalar("SELECT max(version) FROM _sqlx_migrations").fetch_one(&mut connection).await;
    connection.close().await?;
    match newest {
        Ok(Some(version)) if version > MIGRATIONS.len() as i64 => Err(OpenError::Newer(version)),
        _ => Ok(()),
    }
}
