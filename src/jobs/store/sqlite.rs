//! SQLite: a pool of readers, and one writer that commits together all the changes that are waiting.

use std::fs::File;
use std::path::Path;
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions};
use sqlx::{ConnectOptions, Connection, SqliteConnection, SqlitePool};
use tokio::sync::{mpsc, oneshot};
use tokio_util::sync::CancellationToken;

use super::database::migrator;
use super::statement::Dialect;
use super::{OpenError, Row, Statement, StoreError};

pub const MIGRATIONS: &[(&str, &str)] = &[("jobs", include_str!("migrations/sqlite/0001_jobs.sql"))];
const DIALECT: Dialect = Dialect { now: "CAST(unixepoch('subsec') * 1000 AS INTEGER)", skip_locked: "" };
const MOST_IN_A_COMMIT: usize = 256;

type Reply = oneshot::Sender<Result<Vec<Row>, StoreError>>;

pub struct Sqlite {
    pub location: String,
    readers: SqlitePool,
    changes: mpsc::Sender<(Statement, Reply)>,
    closing: CancellationToken,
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
            .pragma("wal_autocheckpoint", "4000")
            .pragma("journal_size_limit", "67108864")
            .connect()
            .await
            .map_err(|error| OpenError::Other(format!("{path}: {error}")))?;
        migrator(MIGRATIONS).run(&mut writer).await?;

        let presence = File::create(format!("{path}-lock")).map_err(file_error)?;
        if presence.try_lock().is_ok() {
            // No other process has the file, so whoever holds a lease is dead, and there is no need to wait for its end.
            sqlx::query("UPDATE jobs SET lease_ends_at = 0 WHERE status = 'running'").execute(&mut writer).await?;
            presence.unlock().map_err(file_error)?;
        }
        presence.lock_shared().map_err(file_error)?;

        let readers = SqlitePoolOptions::new().max_connections(connections - 1).test_before_acquire(false);
        let readers = readers.connect_lazy_with(options.read_only(true));
        let (changes, waiting) = mpsc::channel(MOST_IN_A_COMMIT);
        let closing = CancellationToken::new();
        tokio::spawn(write_changes(writer, waiting, closing.clone()));
        Ok(Self { location: path.to_owned(), readers, changes, closing, _presence: presence })
    }

    pub async fn read(&self, statement: Statement) -> Result<Vec<Row>, StoreError> {
        let rows = statement.into_query(&DIALECT).fetch_all(&self.readers).await?;
        Ok(rows.into_iter().map(Row::Sqlite).collect())
    }

    pub async fn write(&self, statement: Statement) -> Result<Vec<Row>, StoreError> {
        let closed = || StoreError("the database is closed".to_owned());
        let (reply, answer) = oneshot::channel();
        self.changes.send((statement, reply)).await.map_err(|_| closed())?;
        answer.await.map_err(|_| closed())?
    }

    /// The writer closes last, and so folds the log into the database file.
    pub async fn close(&self) {
        self.readers.close().await;
        self.closing.cancel();
        self.changes.closed().await;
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

async fn write_changes(
    mut connection: SqliteConnection,
    mut waiting: mpsc::Receiver<(Statement, Reply)>,
    closing: CancellationToken,
) {
    let mut changes = Vec::new();
    while let Some(1..) = closing.run_until_cancelled(waiting.recv_many(&mut changes, MOST_IN_A_COMMIT)).await {
        // Claims go first and alone, so that no worker idles through a flush that it does not need.
        let (synced, unsynced): (Vec<_>, Vec<_>) = changes.drain(..).partition(|(statement, _)| statement.synced);
        commit(&mut connection, "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE", unsynced).await;
        commit(&mut connection, "PRAGMA synchronous = FULL; BEGIN IMMEDIATE", synced).await;
    }
    let _ = connection.close().await;
}

async fn commit(connection: &mut SqliteConnection, begin: &'static str, changes: Vec<(Statement, Reply)>) {
    if changes.is_empty() {
        return;
    }
    let (statements, replies): (Vec<_>, Vec<_>) = changes.into_iter().unzip();
    match transact(connection, begin, statements).await {
        Ok(answers) => {
            for (reply, rows) in replies.into_iter().zip(answers) {
                let _ = reply.send(Ok(rows));
            }
        }
        Err(error) => {
            // This fails where SQLite has rolled back by itself, as it may on a full disk.
            let _ = sqlx::raw_sql("ROLLBACK").execute(&mut *connection).await;
            for reply in replies {
                let _ = reply.send(Err(error.clone()));
            }
        }
    }
}

async fn transact(
    connection: &mut SqliteConnection,
    begin: &'static str,
    statements: Vec<Statement>,
) -> Result<Vec<Vec<Row>>, StoreError> {
    sqlx::raw_sql(begin).execute(&mut *connection).await?;
    let mut answers = Vec::with_capacity(statements.len());
    for statement in statements {
        let rows = statement.into_query(&DIALECT).fetch_all(&mut *connection).await?;
        answers.push(rows.into_iter().map(Row::Sqlite).collect());
    }
    sqlx::query("COMMIT").execute(&mut *connection).await?;
    Ok(answers)
}
