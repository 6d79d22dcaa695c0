//! `POST /v1/validate` and `/v1/validate/cascade`.

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{App, Body, Problem};
use crate::case::{Cascade, DispatchRequest, InitialState, Warning, parse_json};
use crate::study::{Kind, Task};

/// A request without faults.
#[derive(Serialize, ToSchema)]
pub struct Validation {
    /// Always true: a request with faults gets a 422.
    #[schema(example = true)]
    valid: bool,
    /// Sentences for the operator about what was assumed or eased.
    #[schema(example = json!([]))]
    warnings: Vec<String>,
    /// The same warnings in the same order, each with its code.
    coded_warnings: Vec<Warning>,
    /// The request's `initial`, with all that `after` fills in. Absent for a cascade by itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!({"masinga": {"volume_hm3": 1173}}))]
    initial_state: Option<IndexMap<String, InitialState>>,
}

impl Validation {
    fn with(warnings: Vec<Warning>) -> Self {
        Self { valid: true, warnings: Warning::sentences(&warnings), coded_warnings: warnings, initial_state: None }
    }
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
        let validation = Validation::with(Task::read(Kind::Dispatch, body, size)?.warnings().to_vec());
        Ok(Validation { initial_state: IndexMap::deserialize(&body["initial"]).ok(), ..validation })
    })
    .await
}

/// Check a cascade
///
/// Makes every check of storing a cascade, and stores nothing. The warnings are those about the cascade's own data.
#[utoipa::path(
    post, path = "/v1/validate/cascade", tag = "cascades", request_body = Cascade,
    responses((status = 200, description = "The cascade has no faults.", body = Validation))
)]
pub async fn validate_cascade(State(app): State<App>, Body(bytes): Body) -> Result<Json<Validation>, Problem> {
    app.at_once(move |size| Ok(Json(Validation::with(Cascade::warnings(&parse_json(&bytes, size)?, size)?)))).await
}
