//! What every handler can reach.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

use axum::Json;
use axum::body::Bytes;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde_json::Value;
use tokio_util::sync::CancellationToken;
use uuid::Uuid;

use super::metrics::RequestMetrics;
use super::threads::Threads;
use super::{Code, Problem};
use crate::case::{SizeLimits, parse_json};
use crate::jobs::{Metrics, Store};
use crate::settings::Settings;
use crate::study::Kind;

#[derive(Clone)]
pub struct App(Arc<Parts>);

pub struct Parts {
    pub settings: Settings,
    pub store: Store,
    pub metrics: Arc<Metrics>,
    pub(super) request_metrics: RequestMetrics,
    /// No more jobs are accepted.
    pub stop_intake: CancellationToken,
    /// Clients that wait for a job are answered with the job as it stands.
    pub stop_waits: CancellationToken,
    /// The bytes of all the requests' bodies that are in memory.
    pub(super) buffered_bytes: AtomicUsize,
    /// For jobs' requests and results. Apart from the next, so that analyses cannot hold up a submission.
    pub(super) job_threads: Threads,
    at_once_threads: Threads,
}

impl Deref for App {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

impl App {
    pub fn new(settings: Settings, store: Store, metrics: Arc<Metrics>) -> Self {
        Self(Arc::new(Parts {
            settings,
            store,
            metrics,
            request_metrics: RequestMetrics::new(),
            stop_intake: CancellationToken::new(),
            stop_waits: CancellationToken::new(),
            buffered_bytes: AtomicUsize::new(0),
            job_threads: Threads::new(1024),
            at_once_threads: Threads::new(64),
        }))
    }

    /// Does the work of a route that answers at once. Nothing can interrupt it, so the limits must bound it.
    pub(super) async fn at_once<T: Send + 'static>(
        &self,
        work: impl FnOnce(&SizeLimits) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let app = self.clone();
        self.at_once_threads.run(move || work(&app.settings.size)).await
    }

    /// [`Self::at_once`] for JSON in and out, with a stored cascade in the place of its name, and a state in
    /// that of `after`.
    pub(super) async fn answer<T: Serialize>(
        &self,
        bytes: Bytes,
        work: impl FnOnce(&Value, &SizeLimits) -> Result<T, Problem> + Send + 'static,
    ) -> Result<Response, Problem> {
        let app = self.clone();
        self.at_once(move |size| {
            let mut body = parse_json(&bytes, size)?;
            app.fill_in_cascade(&mut body)?;
            if body.get("cascade").is_some() {
                app.fill_in_state(Kind::Dispatch, &mut body)?;
            }
            Ok(Json(work(&body, size)?).into_response())
        })
        .await
    }

    pub(super) async fn wait_for(&self, id: Uuid, longest: Duration) {
        self.stop_waits.run_until_cancelled(self.store.wait_for(id, longest)).await;
    }

    pub(super) fn check_intake(&self) -> Result<(), Problem> {
        if self.stop_intake.is_cancelled() {
            return Err(Problem::new(Code::ShuttingDown, "This node is shutting down."));
        }
        Ok(())
    }
}

/// Lets work on a blocking thread ask the store.
pub(super) fn block_on<T>(question: impl Future<Output = T>) -> T {
    tokio::runtime::Handle::current().block_on(question)
}
