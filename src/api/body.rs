//! A request's body, within the limits of size and time. Its content type does not matter.

use std::error::Error;
use std::sync::atomic::Ordering;

use axum::body::Bytes;
use axum::extract::{FromRequest, Request, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_LENGTH;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use http_body_util::LengthLimitError;

use super::{App, Problem};

pub struct Body(pub Bytes);

impl FromRequest<App> for Body {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Self, Problem> {
        let timeout = app.settings.request_timeout;
        let Ok(buffer) = tokio::time::timeout(timeout, Buffer::collect(request, app)).await else {
            let detail = format!("The body took too long: the limit request_timeout_s is {}.", timeout.as_secs_f64());
            return Err(Problem::new(StatusCode::REQUEST_TIMEOUT, detail));
        };
        Ok(Self(Bytes::from_owner(buffer?)))
    }
}

/// Bytes that count against `max_buffered_bytes` until they are dropped.
struct Buffer {
    bytes: Vec<u8>,
    app: App,
}

impl Buffer {
    async fn collect(request: Request, app: &App) -> Result<Self, Problem> {
        let (mut buffer, mut chunks) =
            (Self { bytes: Vec::new(), app: app.clone() }, request.into_body().into_data_stream());
        while let Some(chunk) = chunks.next().await {
            match chunk {
                Ok(chunk) => buffer.push(&chunk)?,
                Err(error) if is_over_limit(&error) => return Err(too_large(app)),
                Err(error) => {
                    return Err(Problem::new(StatusCode::BAD_REQUEST, format!("The body cannot be read: {error}.")));
                }
            }
        }
        Ok(buffer)
    }

    fn push(&mut self, chunk: &[u8]) -> Result<(), Problem> {
        let limit = self.app.settings.max_buffered_bytes;
        let grown = |total: usize| total.checked_add(chunk.len()).filter(|&total| total <= limit);
        if self.app.buffered_bytes.fetch_update(Ordering::Relaxed, Ordering::Relaxed, grown).is_err() {
            let detail = format!("This node is reading too much at once: the limit max_buffered_bytes is {limit}.");
            return Err(Problem::new(StatusCode::TOO_MANY_REQUESTS, detail));
        }
        self.bytes.extend_from_slice(chunk);
        Ok(())
    }
}

impl AsRef<[u8]> for Buffer {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        self.app.buffered_bytes.fetch_sub(self.bytes.len(), Ordering::Relaxed);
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
