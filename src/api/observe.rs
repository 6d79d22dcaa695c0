//! A log line and a count for every request.

use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::middleware::Next;
use axum::response::Response;
use tracing::{Instrument, debug, error_span, info};

use super::App;

pub const REQUEST_ID: &str = "x-request-id";
/// Clients choose paths and may choose ids, so the log takes only so much of them.
const MOST_LOGGED_BYTES: usize = 128;

pub async fn observe(State(app): State<App>, request: Request, next: Next) -> Response {
    let (started, method, uri) = (Instant::now(), request.method().clone(), request.uri().clone());
    let matched = request.extensions().get::<MatchedPath>().cloned();
    let id = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok()).unwrap_or_default();
    // At the highest level, so that a line of any level carries the id.
    let span = error_span!("request", request_id = cut(id));

    let response = next.run(request).instrument(span.clone()).await;

    let (route, status) = (matched.as_ref().map_or("other", MatchedPath::as_str), response.status().as_u16());
    let time = started.elapsed();
    app.request_metrics.answered(method.as_str(), route, status, time);
    let (method, path, time_ms) = (cut(method.as_str()), cut(uri.path()), time.as_millis() as u64);
    if method == "GET" && status < 400 {
        debug!(parent: &span, method, path, status, time_ms, "answered");
    } else {
        info!(parent: &span, method, path, status, time_ms, "answered");
    }
    response
}

fn cut(text: &str) -> &str {
    &text[..text.floor_char_boundary(MOST_LOGGED_BYTES)]
}
