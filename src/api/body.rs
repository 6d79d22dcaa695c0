//! A request's body, within the limits of size and time. Its content type does not matter.

use std::error::Error;

use axum::body::Bytes;
use axum::extract::{FromRequest, Request, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_LENGTH;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use http_body_util::{BodyExt, LengthLimitError};

use super::{App, Problem};

pub struct Body(pub Bytes);

impl FromRequest<App> for Body {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Self, Problem> {
        let timeout = app.settings.request_timeout;
        match tokio::time::timeout(timeout, request.into_body().collect()).await {
            Ok(Ok(collected)) => Ok(Self(collected.to_bytes())),
            Ok(Err(error)) if is_over_limit(&error) => Err(too_large(app)),
            Ok(Err(error)) => Err(Problem::new(StatusCode::BAD_REQUEST, format!("The body cannot be read: {error}."))),
            Err(_) => Err(Problem::new(
                StatusCode::REQUEST_TIMEOUT,
                format!("The body took too long: the limit request_timeout_s is {}.", timeout.as_secs_f64()),
            )),
        }
    }
}

/// Refuses by the declared length, before any of the body is kept or unpacked.
pub async fn refuse_oversized(State(app): State<App>, request: Request, next: Next) -> Response {
    let declared = request.headers().get(CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse::<u64>().ok());
    if declared.is_some_and(|bytes| bytes > app.settings.max_body_bytes as u64) {
        return too_large(&app).into_response();
    }
    next.run(request).await
}

fn is_over_limit(error: &(dyn Error + 'static)) -> bool {
    std::iter::successors(Some(error), |&error| error.source()).any(<dyn Error>::is::<LengthLimitError>)
}

fn too_large(app: &App) -> Problem {
    let limit = app.settings.max_body_bytes;
    let detail = format!("The body is too large: the limit max_body_bytes is {limit}, after decompression too.");
    Problem::new(StatusCode::PAYLOAD_TOO_LARGE, detail)
}
