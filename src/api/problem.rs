//! Every error, as RFC 9457 `application/problem+json`.

use axum::http::header::{ACCEPT_ENCODING, CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use super::Code;
use crate::case::{Fault, Faults, JsonError};
use crate::jobs::StoreError;

pub const PROBLEM_JSON: &str = "application/problem+json";
const RETRY_AFTER_S: u16 = 2;

/// Why a request was not answered (RFC 9457).
#[derive(Debug, Serialize, ToSchema)]
pub struct Problem {
    /// Always `about:blank`: `code` says what kind of problem it is.
    #[serde(rename = "type")]
    #[schema(example = "about:blank")]
    kind: &'static str,
    /// The status in words.
    #[schema(example = "Unprocessable Entity")]
    title: &'static str,
    /// The HTTP status.
    #[schema(example = 422)]
    status: u16,
    /// What went wrong, for a program to switch on.
    code: Code,
    /// What went wrong, and what to do about it.
    #[schema(example = "masinga: efficiency is 90, above its limit of 1. Write a fraction: 0.9 for 90%.")]
    detail: String,
    /// Every fault of the request's body. Absent if the body is not at fault.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    errors: Vec<Fault>,
}

impl Problem {
    pub fn new(code: Code, detail: impl Into<String>) -> Self {
        let (status, title) = (code.status(), code.status().canonical_reason().unwrap_or_default());
        Self { kind: "about:blank", title, status: status.as_u16(), code, detail: detail.into(), errors: Vec::new() }
    }

    /// For a fault of ours. The cause goes to the log, under the request's id.
    pub fn internal(cause: impl std::fmt::Display) -> Self {
        tracing::error!(%cause, "internal error");
        Self::new(Code::InternalError, "The service has failed. Its log has the cause, by X-Request-Id.")
    }

    pub fn listing(code: Code, faults: Faults) -> Self {
        let errors = faults.into_vec();
        let detail = match errors.as_slice() {
            [] => "The request has a fault.".to_owned(),
            [only] => only.detail.clone(),
            [first, ..] => format!("The request has {} faults. The first: {}", errors.len(), first.detail),
        };
        Self { errors, ..Self::new(code, detail) }
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = self.code.status();
        let mut response = (status, [(CONTENT_TYPE, PROBLEM_JSON)], axum::Json(self)).into_response();
        let headers = response.headers_mut();
        match status {
            StatusCode::UNAUTHORIZED => headers.insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer")),
            StatusCode::UNSUPPORTED_MEDIA_TYPE => headers.insert(ACCEPT_ENCODING, HeaderValue::from_static("gzip")),
            StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => {
                headers.insert(RETRY_AFTER, RETRY_AFTER_S.into())
            }
            _ => None,
        };
        response
    }
}

impl From<Faults> for Problem {
    fn from(faults: Faults) -> Self {
        Self::listing(Code::InvalidRequest, faults)
    }
}

impl From<JsonError> for Problem {
    fn from(error: JsonError) -> Self {
        let code = match error {
            JsonError::Malformed(_) => Code::MalformedJson,
            JsonError::TooLarge(_) => Code::BodyTooLarge,
        };
        Self::listing(code, error.into())
    }
}

/// The database's own words may name its users and files, so they go only to the log.
impl From<StoreError> for Problem {
    fn from(error: StoreError) -> Self {
        tracing::error!(%error, "the database failed");
        let detail = "The database is unavailable, or its disk is full. Jobs that were accepted are kept: try again.";
        Self::new(Code::DatabaseUnavailable, detail)
    }
}

/// Packing and unpacking stored JSON is the only I/O that handlers do themselves.
impl From<std::io::Error> for Problem {
    fn from(error: std::io::Error) -> Self {
        Self::internal(error)
    }
}
