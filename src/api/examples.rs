//! The bundled examples.

use axum::Json;
use axum::extract::Path;
use axum::extract::rejection::PathRejection;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::{Code, Problem};
use crate::examples::{EXAMPLES, example_named};

/// The examples in this version.
#[derive(Serialize, ToSchema)]
pub struct ExampleList {
    /// The Tana day is first.
    examples: Vec<ExampleEntry>,
}

/// One example.
#[derive(Serialize, ToSchema)]
struct ExampleEntry {
    /// The name to fetch it by.
    #[schema(example = "tana-day")]
    name: &'static str,
    /// The kind of job that it is a request for, or `table` for a CSV file.
    #[schema(value_type = String, example = "dispatch")]
    kind: Value,
    /// What it shows.
    #[schema(example = "A day of the five Tana plants.")]
    description: &'static str,
}

/// List the examples
#[utoipa::path(
    get, path = "/v1/examples", tag = "inputs",
    responses((status = 200, description = "Every bundled example.", body = ExampleList))
)]
pub async fn list_examples() -> Json<ExampleList> {
    let entries = EXAMPLES.iter().map(|example| ExampleEntry {
        name: example.name,
        kind: example.kind.map_or(json!("table"), |kind| json!(kind)),
        description: example.description,
    });
    Json(ExampleList { examples: entries.collect() })
}

/// Fetch an example
#[utoipa::path(
    get, path = "/v1/examples/{name}", tag = "inputs",
    params(("name" = String, Path, description = "The example's name.", example = "tana-day")),
    responses((
        status = 200, description = "A request that is ready to post, or a table.",
        content((Object = "application/json"), (String = "text/csv"))
    ))
)]
pub async fn get_example(name: Result<Path<String>, PathRejection>) -> Result<impl IntoResponse, Problem> {
    let name = name.map(|Path(name)| name).unwrap_or_default();
    let example = example_named(&name).map_err(|detail| Problem::new(Code::ExampleNotFound, detail))?;
    let content_type = if example.kind.is_some() { "application/json" } else { "text/csv; charset=utf-8" };
    Ok(([(CONTENT_TYPE, content_type)], example.text))
}
