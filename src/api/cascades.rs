//! Stored cascades, so that the daily request is only forecasts and state.

use axum::Json;
use axum::extract::{Path, State};
use axum::http::header::{CACHE_CONTROL, ETAG};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::{IntoParams, ToSchema};

use super::app::block_on;
use super::preconditions::{Preconditions, Unmet};
use super::results::stored_json;
use super::{App, Body, Code, Problem};
use crate::case::{Cascade, FaultCode, Faults, parse_json, quoted, suggestion};
use crate::jobs::{CascadeSummary, Expected, Packed, StoredCascade};

const LONGEST_NAME: usize = 100;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub struct Named {
    /// The name that requests use. Case matters.
    #[param(example = "tana", min_length = 1, max_length = 100)]
    name: String,
}

/// The stored cascades.
#[derive(Serialize, ToSchema)]
pub struct CascadeList {
    /// By name.
    cascades: Vec<CascadeSummary>,
}

/// List the stored cascades
#[utoipa::path(
    get, path = "/v1/cascades", tag = "cascades", responses((status = 200, description = "All of them.", body = CascadeList))
)]
pub async fn list_cascades(State(app): State<App>) -> Result<Json<CascadeList>, Problem> {
    Ok(Json(CascadeList { cascades: app.store.cascades().await? }))
}

/// Store a cascade
///
/// Checks a cascade and stores it, for requests with `"cascade": "NAME"`. Earlier jobs keep the cascade as it was.
#[utoipa::path(
    put, path = "/v1/cascades/{name}", tag = "cascades", params(Named, Preconditions), request_body = Cascade,
    responses(
        (status = 200, description = "Replaced.", body = CascadeSummary,
            headers(("ETag" = String, description = "For the next If-Match. Absent unless the body was plain UTF-8."))),
        (status = 201, description = "Stored for the first time.", body = CascadeSummary,
            headers(("ETag" = String, description = "For the next If-Match. Absent unless the body was plain UTF-8."))),
    )
)]
pub async fn put_cascade(
    State(app): State<App>,
    Path(Named { name }): Path<Named>,
    headers: HeaderMap,
    Body(bytes): Body,
) -> Result<Response, Problem> {
    if name.chars().count() > LONGEST_NAME || name.contains(char::is_control) {
        let detail = format!("A cascade's name has at most {LONGEST_NAME} characters, and no control characters.");
        return Err(Problem::new(Code::InvalidPath, detail));
    }
    let preconditions = Preconditions::of(&headers);
    let mut expected = expected_by(&preconditions, &app, &name).await?;
    let checked = app.at_once(move |size| {
        let body = parse_json(&bytes, size)?;
        Cascade::read(&body, size)?;
        let is_plain_utf8 = serde_json::from_slice::<IgnoredAny>(&bytes).is_ok();
        Ok((if is_plain_utf8 { Packed::of_text(&bytes) } else { Packed::of(&body) }?, is_plain_utf8))
    });
    let (body, is_as_sent) = checked.await?;
    let stored = loop {
        match app.store.put_cascade(&name, &body, &expected).await? {
            Some(stored) => break stored,
            None => expected = expected_by(&preconditions, &app, &name).await?,
        }
    };
    let status = if stored.summary.revision == 1 { StatusCode::CREATED } else { StatusCode::OK };
    // RFC 9110, 9.3.4: the answer to a PUT has an ETag only if the very bytes were stored.
    Ok((status, is_as_sent.then(|| [(ETAG, etag(&stored))]), Json(stored.summary)).into_response())
}

/// Get a stored cascade
#[utoipa::path(
    get, path = "/v1/cascades/{name}", tag = "cascades", params(Named, Preconditions),
    responses(
        (status = 200, description = "The cascade, as it was stored.", body = Cascade,
            headers(("ETag" = String, description = "Changes whenever it is stored. For If-Match and If-None-Match."))),
        (status = 304, description = "It still has an ETag of If-None-Match."),
    )
)]
pub async fn get_cascade(
    State(app): State<App>,
    Path(Named { name }): Path<Named>,
    headers: HeaderMap,
) -> Result<Response, Problem> {
    let stored = find(&app, &name).await?;
    let etag = etag(&stored);
    let answer = match Preconditions::of(&headers).unmet(Some(&etag)) {
        Some(Unmet::IfMatch) => return Err(refusal(Unmet::IfMatch, &name, Some(&stored))),
        Some(Unmet::IfNoneMatch) => StatusCode::NOT_MODIFIED.into_response(),
        None => stored_json(&app, stored.body).await?,
    };
    // A proxy that compresses an answer weakens its ETag, which If-Match then never matches.
    Ok(([(ETAG, etag.as_str()), (CACHE_CONTROL, "no-cache, no-transform")], answer).into_response())
}

/// Remove a stored cascade
#[utoipa::path(
    delete, path = "/v1/cascades/{name}", tag = "cascades", params(Named, Preconditions),
    responses((status = 204, description = "Removed."))
)]
pub async fn delete_cascade(
    State(app): State<App>,
    Path(Named { name }): Path<Named>,
    headers: HeaderMap,
) -> Result<StatusCode, Problem> {
    let preconditions = Preconditions::of(&headers);
    loop {
        let expected = judge(&preconditions, &name, Some(find(&app, &name).await?))?;
        if app.store.delete_cascade(&name, &expected).await? {
            return Ok(StatusCode::NO_CONTENT);
        }
    }
}

async fn find(app: &App, name: &str) -> Result<StoredCascade, Problem> {
    match app.store.cascade(name).await? {
        Some(stored) => Ok(stored),
        None => Err(Problem::new(Code::CascadeNotFound, not_stored(app, name).await?)),
    }
}

fn etag(stored: &StoredCascade) -> String {
    format!("\"{}\"", stored.version())
}

async fn expected_by(preconditions: &Preconditions, app: &App, name: &str) -> Result<Expected, Problem> {
    judge(preconditions, name, app.store.cascade(name).await?)
}

/// The verdict holds only for what is stored now. If another client changes that first, it has to be made again.
fn judge(preconditions: &Preconditions, name: &str, stored: Option<StoredCascade>) -> Result<Expected, Problem> {
    if preconditions.is_empty() {
        return Ok(Expected::Anything);
    }
    match preconditions.unmet(stored.as_ref().map(etag).as_deref()) {
        Some(unmet) => Err(refusal(unmet, name, stored.as_ref())),
        None => Ok(stored.map_or(Expected::Nothing, Expected::Exactly)),
    }
}

fn refusal(unmet: Unmet, name: &str, stored: Option<&StoredCascade>) -> Problem {
    let name = quoted(name);
    let detail = match (unmet, stored.map(|stored| &stored.summary)) {
        (_, None) => format!("No cascade is stored as {name}: it may have been removed since you read it."),
        (Unmet::IfMatch, Some(CascadeSummary { revision, updated_at, .. })) => format!(
            "The cascade {name} is not the one that If-Match names: revision {revision} was stored at {:.0}. Get it \
             again, and send its ETag as it comes, with the quotes.",
            updated_at.0
        ),
        (Unmet::IfNoneMatch, Some(_)) => format!("A cascade is already stored as {name}, and was left as it is."),
    };
    Problem::new(Code::PreconditionFailed, detail)
}

impl App {
    /// Puts a stored cascade in the place of its name. Blocks.
    pub(super) fn fill_in_cascade(&self, body: &mut Value) -> Result<(), Problem> {
        let Some(name) = body.get("cascade").and_then(Value::as_str) else { return Ok(()) };
        let Some(cascade) = block_on(self.store.cascade(name))? else {
            return Err(Faults::one(FaultCode::UnknownId, "/cascade", block_on(not_stored(self, name))?).into());
        };
        body["cascade"] = cascade.body.value()?;
        Ok(())
    }
}

async fn not_stored(app: &App, name: &str) -> Result<String, Problem> {
    let stored = app.store.cascades().await?;
    let nearest = suggestion(name, stored.iter().map(|cascade| cascade.name.as_str()));
    Ok(format!("No cascade is stored as {}.{nearest}", quoted(name)))
}
