//! What an orchestrator and Prometheus ask.

use axum::Json;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;

use super::{App, Problem};
use crate::metrics::open_metrics_text;

/// A node in good health.
#[derive(Serialize, ToSchema)]
pub struct Health {
    /// Always `ok`.
    #[schema(example = "ok")]
    status: &'static str,
    /// Forebay's version.
    #[schema(example = "1.0.0")]
    version: &'static str,
}

const HEALTHY: Json<Health> = Json(Health { status: "ok", version: env!("CARGO_PKG_VERSION") });

/// Liveness
///
/// Answers while the process runs, whatever the state of the database.
#[utoipa::path(get, path = "/healthz", tag = "operations", responses((status = 200, description = "Alive.", body = Health)))]
pub async fn healthz() -> Json<Health> {
    HEALTHY
}

/// Readiness
///
/// Answers 503 while the database cannot be written to, and once the node is shutting down.
#[utoipa::path(get, path = "/readyz", tag = "operations", responses((status = 200, description = "Ready.", body = Health)))]
pub async fn readyz(State(app): State<App>) -> Result<Json<Health>, Problem> {
    app.check_intake()?;
    app.store.check_ready().await?;
    Ok(HEALTHY)
}

/// Metrics
///
/// Queue depth and wait, solve times, outcomes and HTTP rates, for Prometheus.
#[utoipa::path(
    get, path = "/metrics", tag = "operations",
    responses((status = 200, description = "The metrics.", body = String, content_type = "application/openmetrics-text"))
)]
pub async fn metrics(State(app): State<App>) -> impl IntoResponse {
    let jobs = app.metrics.scrape(app.store.depth().await.ok().as_deref());
    let text = open_metrics_text(&[jobs, &app.request_metrics.registry]);
    ([(CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], text)
}
