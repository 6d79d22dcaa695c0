//! `POST /v1/evaluate`.

use axum::extract::State;
use axum::response::Response;

use super::{App, Body, Problem};
use crate::study::{self, EvaluateRequest, Evaluation};

/// Replay a plan
///
/// Follows a plan of discharges or powers through the physics, and returns what it gives and every limit it breaks.
#[utoipa::path(
    post, path = "/v1/evaluate", tag = "dispatch", request_body = EvaluateRequest,
    responses((status = 200, description = "The plan's schedule, whether or not it breaks limits.", body = Evaluation))
)]
pub async fn evaluate(State(app): State<App>, Body(bytes): Body) -> Result<Response, Problem> {
    app.answer(bytes, |body, size| Ok(study::evaluate(body, size)?)).await
}
