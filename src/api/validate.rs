//! `POST /v1/validate`.

use axum::extract::State;
use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;

use super::{App, Body, Problem};
use crate::case::{DispatchRequest, Warning};
use crate::study::{Kind, Task};

/// A request without faults.
#[derive(Serialize, ToSchema)]
struct Validation {
    /// Always true: a request with faults gets a 422.
    #[schema(example = true)]
    valid: bool,
    /// Sentences for the operator about what was assumed or eased.
    #[schema(example = json!([]))]
    warnings: Vec<String>,
    /// The same warnings in the same order, each with its code.
    coded_warnings: Vec<Warning>,
}

/// Check a dispatch request
///
/// Makes every check of `/v1/dispatch`, and solves nothing.
#[utoipa::path(
    post, path = "/v1/validate", tag = "dispatch", request_body = DispatchRequest,
    responses((status = 200, description = "The request has no faults.", body = Validation))
)]
pub async fn validate(State(app): State<App>, Body(bytes): Body) -> Result<Response, Problem> {
    app.answer(bytes, |body, size| {
        let warnings = Task::read(Kind::Dispatch, body, size)?.warnings().to_vec();
        Ok(Validation { valid: true, warnings: Warning::sentences(&warnings), coded_warnings: warnings })
    })
    .await
}
