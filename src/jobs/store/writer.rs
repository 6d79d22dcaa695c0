//! SQLite's one writer. Changes that need a flush to disk share one, and the others never wait for company.

use std::time::Duration;

use sqlx::{Connection, SqliteConnection};
use tokio::sync::{mpsc, oneshot};
use tokio::time::{Instant, sleep_until};
use tokio_util::sync::CancellationToken;

use super::sqlite::DIALECT;
use super::{Row, Statement, StoreError};

const MOST_IN_A_COMMIT: usize = 256;
/// A batch that is due still takes in the changes that are waiting, but not for longer than this.
const MOST_OVERDUE: Duration = Duration::from_millis(5);

type Rows = Result<Vec<Row>, StoreError>;
type Change = (Statement, oneshot::Sender<Rows>);

pub struct Writer {
    changes: mpsc::Sender<Change>,
    closing: CancellationToken,
}

impl Writer {
    pub fn start(connection: SqliteConnection) -> Self {
        let ((changes, waiting), closing) = (mpsc::channel(MOST_IN_A_COMMIT), CancellationToken::new());
        tokio::spawn(serve(Link { connection, is_flushing: None }, waiting, closing.clone()));
        Self { changes, closing }
    }

    pub async fn write(&self, statement: Statement) -> Rows {
        let closed = || StoreError("the database is closed".to_owned());
        let (reply, answer) = oneshot::channel();
        self.changes.send((statement, reply)).await.map_err(|_| closed())?;
        answer.await.map_err(|_| closed())?
    }

    pub async fn close(&self) {
        self.closing.cancel();
        self.changes.closed().await;
    }
}

async fn serve(mut link: Link, mut waiting: mpsc::Receiver<Change>, closing: CancellationToken) {
    // A batch is due when the patience of its first change ends.
    let (mut batch, mut due) = (Vec::new(), Instant::now());
    loop {
        let grace = if waiting.is_empty() { Duration::ZERO } else { MOST_OVERDUE };
        if batch.len() >= MOST_IN_A_COMMIT || Instant::now() >= due + grace {
            link.commit(std::mem::take(&mut batch), true).await;
        }
        let change = tokio::select! {
            change = waiting.recv() => change,
            () = sleep_until(due), if !batch.is_empty() => continue,
            () = closing.cancelled(), if batch.is_empty() => None,
        };
        let Some(change) = change else { break };
        match change.0.patience {
            None => link.commit(vec![change], false).await,
            Some(patience) => {
                if batch.is_empty() {
                    due = Instant::now() + patience;
                }
                batch.push(change);
            }
        }
    }
    let _ = link.connection.close().await;
}

struct Link {
    connection: SqliteConnection,
    /// Whether commits wait for the disk, if that is known.
    is_flushing: Option<bool>,
}

impl Link {
    async fn commit(&mut self, changes: Vec<Change>, flush: bool) {
        if changes.is_empty() {
            return;
        }
        let (statements, replies): (Vec<_>, Vec<_>) = changes.into_iter().unzip();
        let answers = match self.transact(statements, flush).await {
            Ok(answers) => answers.into_iter().map(Ok).collect::<Vec<_>>(),
            Err(error) => {
                // This fails where SQLite has rolled back by itself, as it may on a full disk.
                let _ = sqlx::query("ROLLBACK").execute(&mut self.connection).await;
                replies.iter().map(|_| Err(error.clone())).collect()
            }
        };
        for (reply, rows) in replies.into_iter().zip(answers) {
            let _ = reply.send(rows);
        }
    }

    /// Each call to the connection is a round trip to its thread, so none is made that can be spared.
    async fn transact(&mut self, statements: Vec<Statement>, flush: bool) -> Result<Vec<Vec<Row>>, StoreError> {
        if self.is_flushing.take() != Some(flush) {
            let pragma = if flush { "PRAGMA synchronous = FULL" } else { "PRAGMA synchronous = NORMAL" };
            sqlx::raw_sql(pragma).execute(&mut self.connection).await?;
        }
        self.is_flushing = Some(flush);
        let are_several = statements.len() > 1;
        if are_several {
            sqlx::query("BEGIN IMMEDIATE").execute(&mut self.connection).await?;
        }
        let mut answers = Vec::with_capacity(statements.len());
        for statement in statements {
            let rows = statement.into_query(&DIALECT).fetch_all(&mut self.connection).await?;
            answers.push(rows.into_iter().map(Row::Sqlite).collect());
        }
        if are_several {
            sqlx::query("COMMIT").execute(&mut self.connection).await?;
        }
        Ok(answers)
    }
}
