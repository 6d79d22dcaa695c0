//! PostgreSQL: a pool, and a listener that turns other nodes' changes into this node's signals.

mod authority;
mod tunnel;
mod url;

use std::sync::Arc;
use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgListener, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, PgConnection, PgPool, Row as _};

use super::database::migrator;
use super::statement::Dialect;
use super::{OpenError, Row, Statement, StoreError};
use crate::jobs::Lane;
use crate::jobs::signals::{POLL, Signals};
use crate::jobs::tls::with_remedy;

pub const MIGRATIONS: &[(&str, &str)] = &[
    ("jobs", include_str!("../migrations/postgres/0001_jobs.sql")),
    ("labels and webhooks", include_str!("../migrations/postgres/0002_labels_and_webhooks.sql")),
];
const DIALECT: Dialect = Dialect {
    now: "(extract(epoch FROM statement_timestamp()) * 1000)::bigint",
    skip_locked: "FOR UPDATE SKIP LOCKED",
    unflushed: "(SELECT set_config('synchronous_commit', 'off', true) = 'off')",
    labels: "labels",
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
        let (mut options, tunnel) = url::options_of(url)?;
        let (host, port, name) = (options.get_host(), options.get_port(), options.get_database().unwrap_or_default());
        let location = format!("postgres://{host}:{port}/{name}");
        if let Some(tunnel) = tunnel {
            options = tunnel.open(options).await.map_err(sqlx::Error::Io)?;
        }

        // Not through the pool, which would hide the cause of a failure behind its timeout.
        let connecting = tokio::time::timeout(STATEMENT_TIMEOUT, own_session(&options)).await;
        let mut connection = (connecting.map_err(|_| "no answer".to_owned()))
            .and_then(|connected| connected.map_err(|error| with_remedy(error.to_string())))
            .map_err(|cause| OpenError::Other(format!("PostgreSQL: {cause}")))?
            .ok_or(OpenError::SharedSessions)?;
        check_encoding(&mut connection).await?;
        migrator(MIGRATIONS).run(&mut connection).await?;
        connection.close().await?;

        let pool = PgPoolOptions::new().max_connections(connections).acquire_timeout(CONNECT_TIMEOUT);
        let pool = pool.connect_lazy_with(options);
        tokio::spawn(keep_listening(pool.clone(), listen(&pool).await?, Arc::clone(signals)));
        Ok(Self { location, pool })
    }

    pub async fn run(&self, statement: Statement) -> Result<Vec<Row>, StoreError> {
        let mut connection = self.pool.acquire().await?;
        let running = statement.query(&DIALECT).fetch_all(&mut *connection);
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

/// A connection, or None if a pooler passes the server's sessions from one client to another. Then two connections meet
/// in one server process, or one meets several.
async fn own_session(options: &PgConnectOptions) -> Result<Option<PgConnection>, sqlx::Error> {
    let mut connections = [options.connect().await?, options.connect().await?];
    let mut processes = Vec::new();
    for turn in [0, 0, 1, 0, 1, 1] {
        // Not prepared, since that is what fails behind such a pooler.
        let row = sqlx::raw_sql("SELECT pg_backend_pid()").fetch_one(&mut connections[turn]).await?;
        processes.push((turn, row.try_get::<i32, _>(0)?));
    }
    let is_own = processes.iter().all(|one| processes.iter().all(|other| (one.0 == other.0) == (one.1 == other.1)));
    let [first, second] = connections;
    second.close().await?;
    Ok(is_own.then_some(first))
}

/// Another encoding fails on the first name that it cannot hold. `SQL_ASCII` passes any bytes through, so a database that
/// an earlier version has set up in it goes on working.
async fn check_encoding(connection: &mut PgConnection) -> Result<(), OpenError> {
    let select = "SELECT current_setting('server_encoding'), to_regclass('cascades') IS NOT NULL";
    let (encoding, is_set_up): (String, bool) = sqlx::query_as(select).fetch_one(connection).await?;
    if encoding == "UTF8" || (encoding == "SQL_ASCII" && is_set_up) {
        Ok(())
    } else {
        Err(OpenError::Encoding(encoding))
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
