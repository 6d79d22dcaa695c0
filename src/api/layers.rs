//! What stands between a connection and a handler.

use std::time::Duration;

use axum::Router;
use axum::extract::Request;
use axum::http::header::{
    ACCEPT, AUTHORIZATION, CONTENT_DISPOSITION, CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE, ETAG, IF_MATCH,
    IF_NONE_MATCH, LOCATION, RETRY_AFTER, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{Extensions, HeaderMap, HeaderName, HeaderValue, Method, StatusCode, Version};
use axum::middleware::{Next, from_fn, from_fn_with_state, map_request};
use axum::response::{IntoResponse, Response};
use tower_http::CompressionLevel;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::{DefaultPredicate, Predicate, SizeAbove};
use tower_http::cors::CorsLayer;
use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};
use tower_http::set_header::SetResponseHeaderLayer;
use tower_http::timeout::TimeoutLayer;

use super::linger::linger;
use super::observe::{REQUEST_ID, observe};
use super::problem::PROBLEM_JSON;
use super::submit::IDEMPOTENCY_KEY;
use super::{App, Code, Problem, access, body};
use crate::case::quoted;

/// A request passes these from the last to the first.
pub fn wrap(routes: Router<App>, app: &App) -> Router<App> {
    let settings = &app.settings;
    let worth_compressing = DefaultPredicate::new().and(SizeAbove::new(1024)).and(has_no_etag);
    let routes = routes
        .layer(from_fn_with_state(app.clone(), body::refuse_oversized))
        .layer(from_fn_with_state(app.clone(), access::guard))
        .layer(TimeoutLayer::with_status_code(StatusCode::SERVICE_UNAVAILABLE, settings.longest_answer()))
        .layer(CatchPanicLayer::custom(|_| Problem::internal("a handler panicked").into_response()))
        .layer(from_fn(explain_errors))
        .layer(map_request(linger));
    let routes = if settings.cors_origins.is_empty() { routes } else { routes.layer(cors(&settings.cors_origins)) };
    routes
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(worth_compressing))
        .layer(SetResponseHeaderLayer::if_not_present(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff")))
        .layer(from_fn_with_state(app.clone(), observe))
        .layer(PropagateRequestIdLayer::x_request_id())
        .layer(SetRequestIdLayer::x_request_id(MakeRequestUuid))
}

/// A strong ETag stands for exact bytes, so it cannot serve a compressed answer too.
fn has_no_etag(_: StatusCode, _: Version, headers: &HeaderMap, _: &Extensions) -> bool {
    !headers.contains_key(ETAG)
}

fn cors(origins: &[String]) -> CorsLayer {
    let [request_id, idempotency_key, prefer] = [REQUEST_ID, IDEMPOTENCY_KEY, "prefer"].map(HeaderName::from_static);
    CorsLayer::new()
        .allow_origin(origins.iter().filter_map(|origin| origin.parse().ok()).collect::<Vec<HeaderValue>>())
        .allow_methods([Method::GET, Method::POST, Method::PUT, Method::DELETE])
        .allow_headers([
            ACCEPT,
            AUTHORIZATION,
            CONTENT_TYPE,
            CONTENT_ENCODING,
            IF_MATCH,
            IF_NONE_MATCH,
            idempotency_key,
            prefer,
            request_id.clone(),
        ])
        .expose_headers([LOCATION, RETRY_AFTER, CONTENT_DISPOSITION, ETAG, request_id])
        .max_age(Duration::from_hours(1))
}

/// Gives the framework's own errors, which have a status and little else, the form of ours.
async fn explain_errors(request: Request, next: Next) -> Response {
    let (method, uri) = (request.method().clone(), request.uri().clone());
    let response = next.run(request).await;
    let status = response.status();
    if status.as_u16() < 400 || response.headers().get(CONTENT_TYPE).is_some_and(|media| media == PROBLEM_JSON) {
        return response;
    }
    let path = quoted(uri.path());
    let (code, detail) = match status {
        StatusCode::NOT_FOUND => {
            (Code::RouteNotFound, format!("There is no route {path} on this node. /docs lists those of an API node."))
        }
        StatusCode::METHOD_NOT_ALLOWED => {
            (Code::MethodNotAllowed, format!("{path} does not take {method}. The Allow header says what it takes."))
        }
        StatusCode::SERVICE_UNAVAILABLE => {
            (Code::AnswerTimeout, "The answer took too long: see the limit request_timeout_s.".to_owned())
        }
        _ if status.is_server_error() => return Problem::internal(status).into_response(),
        _ => (Code::InvalidPath, format!("The request for {path} cannot be read.")),
    };
    let mut headers = response.into_parts().0.headers;
    headers.remove(CONTENT_TYPE);
    headers.remove(CONTENT_LENGTH);
    (headers, Problem::new(code, detail)).into_response()
}
