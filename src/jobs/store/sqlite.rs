//! SQLite: a pool of readers, and one writer.

use std::fs::File;
use std::path::Path;
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection, SqliteConnection, SqlitePool};
use tokio::sync::Mutex;

use super::database::migrator;
use super::flusher::Flusher;
use super::statement::Dialect;
use super::{OpenError, Row, Statement, StoreError};

pub const MIGRATIONS: &[(&str, &str)] = &[("jobs", include_str!("migrations/sqlite/0001_jobs.sql"))];
const DIALECT: Dialect =
    Dialect { now: "CAST(unixepoch('subsec') * 1000 AS INTEGER)", skip_locked: "", unflushed: "true" };

pub struct Sqlite {
    pub location: String,
    readers: SqlitePool,
    /// None once it is closed.
    writer: Mutex<Option<SqliteConnection>>,
    pub flusher: Flusher,
    /// Tells a process that opens the file later that it is not alone.
    _presence: File,
}

impl Sqlite {
    pub async fn open(path: &str, connections: u32) -> Result<Self, OpenError> {
        if path.is_empty() || path.starts_with(":memory:") || path.contains('?') {
            return Err(OpenError::Url);
        }
        let file_error = |error: std::io::Error| OpenError::Other(format!("{path}: {error}"));
        let options = SqliteConnectOptions::new().filename(path).busy_timeout(Duration::from_secs(5));
        let options = options.disable_statement_logging();
        refuse_newer(&options).await?;
        Path::new(path).parent().map_or(Ok(()), std::fs::create_dir_all).map_err(file_error)?;

        let mut writer = (options.clone().create_if_missing(true).journal_mode(SqliteJournalMode::Wal))
            .synchronous(SqliteSynchronous::Normal)
            .pragma("wal_autocheckpoint", "10000")
            .pragma("journal_size_limit", "67108864")
            .connect()
            .await
            .map_err(|error| OpenError::Other(format!("{path}: {error}")))?;
        migrator(MIGRATIONS).run(&mut writer).await?;

        // The log lies beside the file itself, not beside a link to it.
        let file: String = sqlx::query_scalar("SELECT file FROM pragma_database_list").fetch_one(&mut writer).await?;
        let flusher = Flusher::of_database(&file).map_err(file_error)?;
        let presence = File::create(format!("{file}-lock")).map_err(file_error)?;
        if presence.try_lock().is_ok() {
            // No other process has the file, so whoever holds a lease is dead, and there is no need to wait for its end.
            sqlx::query("UPDATE jobs SET lease_ends_at = 0 WHERE status = 'running'").execute(&mut writer).await?;
            presence.unlock().map_err(file_error)?;
        }
        presence.lock_shared().map_err(file_error)?;

        let readers = SqlitePoolOptions::new().max_connections(connections - 1).test_before_acquire(false);
        let readers = readers.connect_lazy_with(options.read_only(true));
        Ok(Self { location: path.to_owned(), readers, writer: Mutex::new(Some(writer)), flusher, _presence: presence })
    }

    pub async fn read(&self, statement: Statement) -> Result<Vec<Row>, StoreError> {
        let rows = statement.into_query(&DIALECT).fetch_all(&self.readers).await?;
        Ok(rows.into_iter().map(Row::Sqlite).collect())
    }

    pub async fn commit(&self, statement: Statement) -> Result<Vec<Row>, StoreError> {
        let mut writer = self.writer.lock().await;
        let rows = statement.into_query(&DIALECT).fetch_all(writer.as_mut().ok_or_else(StoreError::closed)?).await?;
        Ok(rows.into_iter().map(Row::Sqlite).collect())
    }

    /// The writer closes last, and so folds the log into the database file.
    pub async fn close(&self) {
        self.readers.close().await;
        if let Some(writer) = self.writer.lock().await.take() {
            let _ = writer.close().await;
        }
    }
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
