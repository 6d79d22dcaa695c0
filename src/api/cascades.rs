//! Stored cascades, so that the daily request is only forecasts and state.

use axum::Json;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::{IntoParams, ToSchema};

use super::app::block_on;
use super::results::stored_json;
use super::{App, Body, Code, Problem};
use crate::case::{Cascade, FaultCode, Faults, parse_json, quoted, suggestion};
use crate::jobs::{CascadeSummary, Packed};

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
    put, path = "/v1/cascades/{name}", tag = "cascades", params(Named), request_body = Cascade,
    responses(
        (status = 200, description = "Replaced.", body = CascadeSummary),
        (status = 201, description = "Stored for the first time.", body = CascadeSummary),
    )
)]
pub async fn put_cascade(
    State(app): State<App>,
    Path(Named { name }): Path<Named>,
    Body(bytes): Body,
) -> Result<(StatusCode, Json<CascadeSummary>), Problem> {
    if name.chars().count() > LONGEST_NAME || name.contains(char::is_control) {
        let detail = format!("A cascade's name has at most {LONGEST_NAME} characters, and no control characters.");
        return Err(Problem::new(Code::InvalidPath, detail));
    }
    let checked = app.at_once(move |size| {
        let body = parse_json(&bytes, size)?;
        Cascade::read(&body, size)?;
        Ok(Packed::of(&body)?)
    });
    let stored = app.store.put_cascade(&name, checked.await?).await?;
    Ok((if stored.revision == 1 { StatusCode::CREATED } else { StatusCode::OK }, Json(stored)))
}

/// Get a stored cascade
#[utoipa::path(
    get, path = "/v1/cascades/{name}", tag = "cascades", params(Named),
    responses((status = 200, description = "The cascade, as it was stored.", body = Cascade))
)]
pub async fn get_cascade(State(app): State<App>, Path(Named { name }): Path<Named>) -> Result<Response, Problem> {
    match app.store.cascade(&name).await? {
        Some(cascade) => stored_json(&app, cascade).await,
        None => Err(Problem::new(Code::CascadeNotFound, not_stored(&app, &name).await?)),
    }
}

/// Remove a stored cascade
#[utoipa::path(
    delete, path = "/v1/cascades/{name}", tag = "cascades", params(Named),
    responses((status = 204, description = "Removed."))
)]
pub async fn delete_cascade(State(app): State<App>, Path(Named { name }): Path<Named>) -> Result<StatusCode, Problem> {
    if app.store.delete_cascade(&name).await? {
        return Ok(StatusCode::NO_CONTENT);
    }
    Err(Problem::new(Code::CascadeNotFound, not_stored(&app, &name).await?))
}

impl App {
    /// Puts a stored cascade in the place of its name. Blocks.
    pub(super) fn fill_in_cascade(&self, body: &mut Value) -> Result<(), Problem> {
        let Some(name) = body.get("cascade").and_then(Value::as_str) else { return Ok(()) };
        let Some(cascade) = block_on(self.store.cascade(name))? else {
            return Err(Faults::one(FaultCode::UnknownId, "/cascade", block_on(not_stored(self, name))?).into());
        };
        body["cascade"] = cascade.value()?;
        Ok(())
    }
}

async fn not_stored(app: &App, name: &str) -> Result<String, Problem> {
    let stored = app.store.cascades().await?;
    let nearest = suggestion(name, stored.iter().map(|cascade| cascade.name.as_str()));
    Ok(format!("No cascade is stored as {}.{nearest}", quoted(name)))
}
