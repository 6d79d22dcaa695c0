//! `forebay serve`: starts a node, and winds it down in order.

mod connections;
mod logging;
mod probe;
mod shutdown;

use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;
use tokio::time::timeout;
use tracing::{info, warn};

use connections::Connections;
pub use probe::probe;
use shutdown::Requests;

use crate::api::{App, router};
use crate::jobs::{Budget, Metrics, OpenError, Store, Webhooks, Workers, keep_up};
use crate::settings::{ServeArgs, Settings, SettingsError};

/// For each of the last steps of a shutdown, which take no time unless the database or a client hangs.
const LAST_STEP: Duration = Duration::from_secs(2);

#[derive(Debug, thiserror::Error)]
pub enum ServeError {
    #[error(transparent)]
    Settings(#[from] SettingsError),
    #[error("log_level is wrong: {0}.")]
    LogLevel(tracing_subscriber::filter::ParseError),
    #[error("Cannot listen on {0}: {1}.")]
    Listen(String, std::io::Error),
    #[error(
        "{0} is open to other machines, and there are no keys. Set FOREBAY_WRITE_KEYS, or to let anyone in, \
         FOREBAY_ALLOW_ANONYMOUS=true."
    )]
    Exposed(String),
    #[error("Cannot use the database: {0}.")]
    Database(#[from] OpenError),
    #[error("{0}")]
    Webhooks(String),
    #[error("The service at {0} is not ready: {1}.")]
    NotReady(String, String),
    #[error("Cannot start: {0}.")]
    System(#[from] std::io::Error),
}

/// Serves until SIGTERM or Ctrl-C.
pub fn serve(args: &ServeArgs) -> Result<(), ServeError> {
    let settings = Settings::load(args)?;
    logging::start(&settings)?;
    for variable in &settings.unknown_variables {
        warn!(variable, "this variable names no setting, and is ignored");
    }
    if !settings.has_keys() && settings.answers_to_any_host() && settings.api {
        warn!("without keys or allowed_hosts, any web page can reach this node by DNS rebinding");
    }
    // These threads only pass messages, and each one more is woken for nothing whenever another finds work.
    let threads = std::thread::available_parallelism().map_or(1, |cores| cores.get().div_ceil(2));
    let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(threads).enable_all().build()?;
    let outcome = runtime.block_on(run(settings));
    runtime.shutdown_background();
    outcome
}

async fn run(settings: Settings) -> Result<(), ServeError> {
    let listener = bind(&settings).await?;
    let store = Store::open(settings.database.reveal(), settings.database_connections).await?;
    let budget = Budget::new(settings.memory_budget_mb);
    let metrics = Arc::new(Metrics::new(settings.workers, Arc::clone(&budget)));
    let workers = Arc::new(Workers::new(store.clone(), Arc::clone(&metrics), budget, &settings));
    let webhooks =
        Webhooks::start(store.clone(), Arc::clone(&metrics), &settings).await.map_err(ServeError::Webhooks)?;
    let app = App::new(settings, store, metrics);
    let mut requests = Requests::new()?;

    let address = listener.local_addr()?;
    let Settings { workers: worker_count, memory_budget_mb, .. } = app.settings;
    info!(%address, database = app.store.location(), workers = worker_count, memory_budget_mb, "started");
    let _ = writeln!(std::io::stdout(), "Forebay is listening on http://{address}");

    connections::allow_as_many_as_the_system_does();
    let listener = Connections { listener, longest_silence: app.settings.longest_answer() + LAST_STEP };
    let closed = app.stop_waits.clone().cancelled_owned();
    let server = tokio::spawn(axum::serve(listener, router(app.clone())).with_graceful_shutdown(closed).into_future());
    let mut solving = (app.settings.workers > 0).then(|| tokio::spawn(Arc::clone(&workers).run()));
    let delivering = tokio::spawn(webhooks.run());
    tokio::select! {
        () = keep_up(&app.store, &app.metrics, &app.settings) => {}
        () = requests.next() => {}
    }

    info!("shutting down");
    app.stop_intake.cancel();
    workers.drain();
    if let Some(solving) = &mut solving {
        let is_idle = tokio::select! {
            finished = timeout(app.settings.shutdown_grace, &mut *solving) => finished.is_ok(),
            () = requests.next() => false,
        };
        workers.hand_back();
        if !is_idle && timeout(LAST_STEP, solving).await.is_err() {
            warn!("some jobs were not handed back: they move on when their leases end");
        }
    }
    app.stop_waits.cancel();
    let _ = timeout(LAST_STEP, server).await;
    delivering.abort();
    let _ = timeout(LAST_STEP, app.store.close()).await;
    info!("stopped");
    Ok(())
}

async fn bind(settings: &Settings) -> Result<TcpListener, ServeError> {
    let listen = &settings.listen;
    let fault = |error| ServeError::Listen(listen.clone(), error);
    let addresses: Vec<_> = tokio::net::lookup_host(listen).await.map_err(fault)?.collect();
    let is_local = addresses.iter().all(|address| address.ip().to_canonical().is_loopback());
    if !(is_local || settings.has_keys() || settings.allow_anonymous) {
        return Err(ServeError::Exposed(listen.clone()));
    }
    TcpListener::bind(addresses.as_slice()).await.map_err(fault)
}
