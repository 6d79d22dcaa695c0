//! Who may do what: bearer keys, or without any, protection from pages of other sites.

use std::net::IpAddr;

use axum::Json;
use axum::extract::{Request, State};
use axum::http::header::{AUTHORIZATION, HOST, ORIGIN};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, Method};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use sha2::{Digest, Sha256};
use subtle::{Choice, ConstantTimeEq};
use utoipa::ToSchema;

use super::{App, Code, Problem};
use crate::case::quoted;
use crate::settings::{Secret, Settings};

/// Routes that take a POST and change nothing.
const ANALYSES: [&str; 4] = ["/v1/validate", "/v1/evaluate", "/v1/calibrate/", "/v1/tables/"];

/// The dashboard's files, the spec and the health checks hold nobody's data.
pub fn is_guarded(path: &str) -> bool {
    path.starts_with("/v1/") || path == "/metrics"
}

pub async fn guard(State(app): State<App>, request: Request, next: Next) -> Response {
    let (method, path, headers) = (request.method(), request.uri().path(), request.headers());
    let verdict = if !is_guarded(path) {
        Ok(())
    } else if app.settings.has_keys() {
        check_key(&app.settings, method, path, headers)
    } else {
        check_host(&app.settings, headers).and_then(|()| check_site(&app.settings, method, headers))
    };
    match verdict {
        Ok(()) => next.run(request).await,
        Err(problem) => problem.into_response(),
    }
}

/// What a client may do.
#[derive(Serialize, ToSchema)]
pub struct Access {
    /// Whether its key can only read, and so cannot submit, cancel, store or remove.
    #[schema(example = false)]
    read_only: bool,
}

/// Ask what a key may do
#[utoipa::path(
    get, path = "/v1/access", tag = "jobs", responses((status = 200, description = "For the key sent.", body = Access))
)]
pub async fn get_access(State(app): State<App>, headers: HeaderMap) -> Json<Access> {
    let may_submit = || check_key(&app.settings, &Method::POST, "/v1/dispatch", &headers).is_ok();
    Json(Access { read_only: app.settings.has_keys() && !may_submit() })
}

fn check_key(settings: &Settings, method: &Method, path: &str, headers: &HeaderMap) -> Result<(), Problem> {
    let credentials = text(headers, AUTHORIZATION.as_str()).and_then(|value| value.split_once(' '));
    let Some((_, key)) = credentials.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) else {
        return Err(Problem::new(Code::KeyMissing, "This service needs a key: Authorization: Bearer KEY."));
    };
    let changes_nothing = method.is_safe() || ANALYSES.iter().any(|route| path.starts_with(route));
    match (is_among(key.trim(), &settings.write_keys), is_among(key.trim(), &settings.read_keys)) {
        (true, _) => Ok(()),
        (false, true) if changes_nothing => Ok(()),
        (false, true) => Err(Problem::new(Code::KeyReadOnly, "This key is read-only.")),
        (false, false) => Err(Problem::new(Code::KeyUnknown, "This key is not one of the service's.")),
    }
}

/// Compares digests, and all of them, so that the time tells neither a key's length nor its bytes.
fn is_among(given: &str, keys: &[Secret]) -> bool {
    let given = Sha256::digest(given);
    let matches = keys.iter().map(|key| Sha256::digest(key.reveal()).as_slice().ct_eq(given.as_slice()));
    matches.fold(Choice::from(0), |any, this| any | this).into()
}

/// A site can point its own name at 127.0.0.1 (DNS rebinding). Its pages then look like ours, but for the Host.
fn check_host(settings: &Settings, headers: &HeaderMap) -> Result<(), Problem> {
    let is_allowed =
        |host: &str| host.parse::<Authority>().is_ok_and(|host| is_ours(host.host(), &settings.allowed_hosts));
    match text(headers, HOST.as_str()) {
        Some(host) if !settings.answers_to_any_host() && !is_allowed(host) => Err(Problem::new(
            Code::HostNotAllowed,
            format!(
                "Without keys, this service answers only as localhost, an IP address or one of allowed_hosts, not as \
                 {}. Add the name there, or set write_keys.",
                quoted(host)
            ),
        )),
        _ => Ok(()),
    }
}

fn is_ours(name: &str, allowed_hosts: &[String]) -> bool {
    let plain = |name: &str| name.trim_end_matches('.').to_ascii_lowercase();
    let name = plain(name);
    let matches = |pattern: String| pattern.strip_prefix('*').map_or(name == pattern, |domain| name.ends_with(domain));
    name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
        || ["localhost", "*.localhost"]
            .into_iter()
            .chain(allowed_hosts.iter().map(String::as_str))
            .map(plain)
            .any(matches)
}

/// Browsers say where a request comes from, and other clients say nothing.
fn check_site(settings: &Settings, method: &Method, headers: &HeaderMap) -> Result<(), Problem> {
    let origin = text(headers, ORIGIN.as_str());
    let is_ours = match (text(headers, "sec-fetch-site"), origin) {
        (Some(site), _) => site == "same-origin" || site == "none",
        (None, Some(origin)) => origin.split_once("://").map(|(_, host)| host) == text(headers, HOST.as_str()),
        (None, None) => true,
    };
    if method.is_safe() || is_ours || settings.cors_origins.iter().any(|allowed| Some(allowed.as_str()) == origin) {
        return Ok(());
    }
    let detail = "A page of another site may not write to this service, unless its origin is in cors_origins.";
    Err(Problem::new(Code::OriginNotAllowed, detail))
}

/// A header that is there but is not text reads as empty, which matches nothing.
fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name).map(|value| value.to_str().unwrap_or_default())
}
