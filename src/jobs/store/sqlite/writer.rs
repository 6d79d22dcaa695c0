//! SQLite's one writing connection, and how it goes on when the disk is full.
//!
//! Even a deletion is first written to the log, and the log can only be emptied into a database file that has room for
//! its pages. So the database may grow only as far as a [`Reserve`] of disk space would cover, which leaves some to
//! spare. When the disk is full, the reserve is given up for the length of one change.

use std::path::{Path, PathBuf};

use sqlx::migrate::MigrateError;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous};
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, SqliteConnection};

use super::reserve::{Reserve, length_of};
use super::{DIALECT, MIGRATIONS};
use crate::jobs::store::database::migrator;
use crate::jobs::store::{OpenError, Row, Statement};

/// The least by which the database is allowed to grow at a time.
const LEAST_GROWTH_BYTES: u64 = 256 << 10;
/// What a full database may still grow by for a cancel or a deletion, which can split a page of an index.
const LAST_GROWTH_BYTES: u64 = 64 << 10;
/// A reserve up to this size is kept, since the log will soon be as long again.
const MOST_KEPT_BYTES: u64 = 64 << 20;

type Rows = Result<Vec<Row>, sqlx::Error>;

pub struct Writer {
    connection: SqliteConnection,
    /// The file itself, not a link to it: that is where the log lies.
    file: PathBuf,
    reserve: Reserve,
    page_bytes: u64,
}

impl Writer {
    /// Gives up the reserve, because opening takes room too. Call [`Self::keep_reserve`] next.
    pub async fn connect(options: &SqliteConnectOptions) -> Result<Self, sqlx::Error> {
        let named = options.get_filename();
        let reserve = Reserve(beside(&named.canonicalize().unwrap_or_else(|_| named.to_owned()), "reserve"));
        if reserve.bytes() > 0 {
            reserve.resize(0).await;
        }
        let mut connection = (options.clone().create_if_missing(true).journal_mode(SqliteJournalMode::Wal))
            .synchronous(SqliteSynchronous::Normal)
            .pragma("wal_autocheckpoint", "10000")
            .pragma("journal_size_limit", "67108864")
            .connect()
            .await?;
        let (file, page_bytes): (String, u64) =
            sqlx::query_as("SELECT file, page_size FROM pragma_database_list, pragma_page_size")
                .fetch_one(&mut connection)
                .await?;
        let file = PathBuf::from(file);
        Ok(Self { connection, reserve: Reserve(beside(&file, "reserve")), file, page_bytes })
    }

    pub fn beside(&self, suffix: &str) -> PathBuf {
        beside(&self.file, suffix)
    }

    pub async fn migrate(&mut self) -> Result<(), OpenError> {
        migrator(MIGRATIONS).run(&mut self.connection).await.map_err(|error| match &error {
            MigrateError::Execute(cause) | MigrateError::ExecuteMigration(cause, _) if is_out_of_room(cause) => {
                OpenError::Other("its disk is too full to bring the schema up to date. Nothing was lost".to_owned())
            }
            _ => error.into(),
        })
    }

    pub async fn run(&mut self, statement: &Statement) -> Rows {
        let rows = statement.query(&DIALECT).fetch_all(&mut self.connection).await?;
        Ok(rows.into_iter().map(Row::Sqlite).collect())
    }

    /// Runs a statement that found no room.
    pub async fn make_room_for(&mut self, statement: &Statement) -> Rows {
        if let Some(outcome) = self.run_with_growth(statement).await {
            return outcome;
        }
        self.reserve.resize(0).await;
        let outcome = self.run_on_a_full_disk(statement).await;
        self.keep_reserve().await?;
        outcome
    }

    /// Stops all growth, and sets aside what there is of the room to spare.
    pub async fn keep_reserve(&mut self) -> Result<(), sqlx::Error> {
        let used = self.used_bytes().await?;
        self.reserve.resize(self.reserve_for(used)).await;
        self.limit_to(used).await
    }

    /// Moves the whole log into the database file, and empties it. False if another program's reading is in the way.
    pub async fn fold_log(&mut self) -> Result<bool, sqlx::Error> {
        let busy: i64 = sqlx::query_scalar("PRAGMA wal_checkpoint(TRUNCATE)").fetch_one(&mut self.connection).await?;
        Ok(busy == 0)
    }

    pub async fn close(self) {
        let _ = self.connection.close().await;
    }

    /// None once the disk has no room for a larger reserve.
    async fn run_with_growth(&mut self, statement: &Statement) -> Option<Rows> {
        let (used, kept) = (self.used_bytes().await.ok()?, self.reserve.bytes());
        let mut growth = LEAST_GROWTH_BYTES + statement.data_bytes() as u64;
        // An update writes its whole row anew, so the statement alone does not say how much it needs.
        while self.reserve.resize(self.reserve_for(used + growth).max(kept.min(MOST_KEPT_BYTES))).await {
            self.limit_to(used + growth).await.ok()?;
            match self.run(statement).await {
                Err(error) if is_out_of_room(&error) => growth *= 2,
                outcome => return Some(outcome),
            }
        }
        None
    }

    /// The emptied log may leave room to grow. If not, new data has to fit in the pages that removed jobs have left.
    async fn run_on_a_full_disk(&mut self, statement: &Statement) -> Rows {
        self.fold_log().await?;
        if let Some(outcome) = self.run_with_growth(statement).await {
            return outcome;
        }
        self.reserve.resize(0).await;
        let growth = if statement.data_bytes() == 0 { LAST_GROWTH_BYTES } else { 0 };
        let used = self.used_bytes().await?;
        self.limit_to(used + growth).await?;
        self.run(statement).await
    }

    /// What the file lacks of a size, and room to spare for the log of one change.
    fn reserve_for(&self, database_bytes: u64) -> u64 {
        database_bytes.saturating_sub(length_of(&self.file)) + (database_bytes / 16).clamp(512 << 10, 16 << 20)
    }

    /// With the pages that are only in the log so far.
    async fn used_bytes(&mut self) -> Result<u64, sqlx::Error> {
        let pages: u64 = sqlx::query_scalar("PRAGMA page_count").fetch_one(&mut self.connection).await?;
        Ok(pages * self.page_bytes)
    }

    async fn limit_to(&mut self, bytes: u64) -> Result<(), sqlx::Error> {
        let limit = AssertSqlSafe(format!("PRAGMA max_page_count = {}", bytes / self.page_bytes));
        sqlx::query(limit).persistent(false).execute(&mut self.connection).await.map(drop)
    }
}

/// The disk is full, or the database has grown as far as its reserve covers.
pub fn is_out_of_room(error: &sqlx::Error) -> bool {
    const FULL: &str = "13";
    const LOG_INDEX_CANNOT_GROW: &str = "4874";
    let code = error.as_database_error().and_then(sqlx::error::DatabaseError::code);
    matches!(code.as_deref(), Some(FULL | LOG_INDEX_CANNOT_GROW))
}

fn beside(file: &Path, suffix: &str) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(format!("-{suffix}"));
    name.into()
}
