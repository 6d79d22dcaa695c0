//! PostgreSQL: a pool, and a listener that turns other nodes' changes into this node's signals.

use std::sync::Arc;
use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgListener, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, PgPool};

use super::database::migrator;
use super::statement::Dialect;
use super::{OpenError, Row, Statement, StoreError};
use crate::jobs::Lane;
use crate::jobs::signals::{POLL, Signals};

pub const MIGRATIONS: &[(&str, &str)] = &[("jobs", include_str!("migrations/postgres/0001_jobs.sql"))];
const DIALECT: Dialect = Dialect {
    now: "(extract(epoch FROM statement_timestamp()) * 1000)::bigint",
    skip_locked: "FOR UPDATE SKIP LOCKED",
    unflushed: "(SELECT set_config('synchronous_commit', 'off', true) = 'off')",
};
/// How long a caller waits to learn that the server is down.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
/// For a server that has vanished without closing its connections.
const STATEMENT_TIMEOUT: Duration = Duration::from_secs(30);

pub struct Postgres {
    pub location: String,
    pool: PgPool,
}

impl Postgres {
    pub async fn open(url: &str, connections: u32, signals: &Arc<Signals>) -> Result<Self, OpenError> {
        // The parser's own message may quote the URL.
        let options = url.parse::<PgConnectOptions>().map_err(|_| OpenError::Url)?.disable_statement_logging();
        let (host, port, name) = (options.get_host(), options.get_port(), options.get_database().unwrap_or_default());
        let location = format!("postgres://{host}:{port}/{name}");

        // Not through the pool, which would hide the cause of a failure behind its timeout.
        let connecting = tokio::time::timeout(STATEMENT_TIMEOUT, options.connect()).await;
        let mut connection = (connecting.map_err(|_| "no answer".to_owned()))
            .and_then(|connected| connected.map_err(|error| error.to_string()))
            .map_err(|cause| OpenError::Other(format!("PostgreSQL: {cause}")))?;
        migrator(MIGRATIONS).run(&mut connection).await?;
        connection.close().await?;

        let pool = PgPoolOptions::new().max_connections(connections).acquire_timeout(CONNECT_TIMEOUT);
        let pool = pool.connect_lazy_with(options);
        tokio::spawn(keep_listening(pool.clone(), listen(&pool).await?, Arc::clone(signals)));
        Ok(Self { location, pool })
    }

    pub async fn run(&self, statement: Statement) -> Result<Vec<Row>, StoreError> {
        let mut connection = self.pool.acquire().await?;
        let running = statement.into_query(&DIALECT).fetch_all(&mut *connection);
        let Ok(rows) = tokio::time::timeout(STATEMENT_TIMEOUT, running).await else {
            // Back in the pool, it would hold its place while it waits for the answer.
            drop(connection.detach());
            return Err(StoreError("the database did not answer in time".to_owned()));
        };
        Ok(rows?.into_iter().map(Row::Postgres).collect())
    }

    pub async fn close(&self) {
        self.pool.close().await;
    }
}

async fn listen(pool: &PgPool) -> Result<PgListener, sqlx::Error> {
    let mut listener = PgListener::connect_with(pool).await?;
    listener.eager_reconnect(false);
    listener.listen("forebay").await?;
    Ok(listener)
}

async fn keep_listening(pool: PgPool, first: PgListener, signals: Arc<Signals>) {
    relay(first, &signals).await;
    while !pool.is_closed() {
        if let Ok(listener) = listen(&pool).await {
            relay(listener, &signals).await;
        }
        tokio::time::sleep(POLL).await;
    }
}

/// Returns when the connection is lost. The payloads are those of the trigger `announce`.
async fn relay(mut listener: PgListener, signals: &Signals) {
    while let Ok(Some(notification)) = listener.try_recv().await {
        let Some((event, subject)) = notification.payload().split_once(' ') else { continue };
        match (event, subject.parse().ok().and_then(Lane::numbered), subject.parse()) {
            ("queued", Some(lane), _) => signals.announce_queued(lane),
            ("ended", _, Ok(id)) => signals.announce_ended(id, None),
            _ => {}
        }
    }
}
