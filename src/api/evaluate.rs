//! `POST /v1/evaluate`.

use axum::extract::State;
use axum::response::Response;

use super::{App, Body, Problem};
use crate::study::{self, EvaluateRequest, Evaluation};

/// Replay a plan
///
/// Follows a plan of discharges or powers through the physics, and returns what it gives and every limit it breaks.
/// The plan may be that of a job or a result, met with the actual inflow, solar and load, and set beside the gauges.
#[utoipa::path(
    post, path = "/v1/evaluate", tag = "dispatch", request_body = EvaluateRequest,
    responses((status = 200, description = "The plan's schedule, whether or not it breaks limits.", body = Evaluation))
)]
pub async fn evaluate(State(app): State<App>, Body(bytes): Body) -> Result<Response, Problem> {
    let jobs = app.clone();
    app.answer(bytes, move |body, size| match body["plan_from"].as_str() {
        Some(id) => Ok(study::evaluate_result(&jobs.earlier_job(id, "/plan_from")?.1, body, size)?),
        None => Ok(study::evaluate(body, size)?),
    })
    .await
}
