//! `POST /v1/tables/forecast` and `/v1/tables/preview`.

use axum::Json;
use axum::extract::State;
use serde_json::{Map, Value, json};

use super::{App, Body, Code, Params, Problem};
use crate::case::quoted;
use crate::tables::{TableFile, TableForecast, TableOptions, TablePreview, preview, read_forecast};

/// The parameters that may be given several times.
const LISTS: [&str; 3] = ["column", "where", "plant"];
const NUMBERS: [&str; 3] = ["days", "step_minutes", "split_minutes"];

/// Turn a spreadsheet into a forecast
///
/// The body is one CSV, xlsx, JSON or XML file, as it was saved. A gap, a duplicate, or a date or a number that could be read
/// two ways is a 422 that names the row and the cause.
#[utoipa::path(
    post, path = "/v1/tables/forecast", tag = "inputs",
    params(
        ("file" = Option<String>, Query, description = "What to call the file in messages", example = "load.csv", nullable = false),
        TableOptions,
    ),
    request_body(content(
        (String = "text/csv", example = "time,load_mw\n2026-03-02T00:00+03:00,350\n2026-03-02T01:00+03:00,340\n"),
        ("application/octet-stream"),
    )),
    responses((status = 200, description = "What the file gives of a request.", body = TableForecast))
)]
pub async fn read_table(
    State(app): State<App>,
    Params(query): Params<Vec<(String, String)>>,
    Body(bytes): Body,
) -> Result<Json<TableForecast>, Problem> {
    let (name, options) = name_and_options(query).map_err(wrong_query)?;
    app.at_once(move |size| {
        let mut forecast = read_forecast(&[TableFile { name: &name, bytes: &bytes }], &options, size)?;
        forecast.warn_of_missing_zone(&options);
        Ok(Json(forecast))
    })
    .await
}

/// Look into a file
///
/// Takes the body and the query of `/v1/tables/forecast`. Answers with the file's columns, first rows, days and the
/// values to filter by, also where a choice is still needed to read it. Only a file that cannot be opened is a 422.
#[utoipa::path(
    post, path = "/v1/tables/preview", tag = "inputs",
    params(
        ("file" = Option<String>, Query, description = "What to call the file in messages", example = "load.csv", nullable = false),
        TableOptions,
    ),
    request_body(content(
        (String = "text/csv", example = "time,load_mw\n2026-03-02T00:00+03:00,350\n2026-03-02T01:00+03:00,340\n"),
        ("application/octet-stream"),
    )),
    responses((status = 200, description = "What is in the file.", body = TablePreview))
)]
pub async fn preview_table(
    State(app): State<App>,
    Params(query): Params<Vec<(String, String)>>,
    Body(bytes): Body,
) -> Result<Json<TablePreview>, Problem> {
    let (name, options) = name_and_options(query).map_err(wrong_query)?;
    app.at_once(move |size| Ok(Json(preview(&TableFile { name: &name, bytes: &bytes }, &options, size)?))).await
}

fn wrong_query(cause: impl std::fmt::Display) -> Problem {
    Problem::new(Code::InvalidQuery, format!("The query is wrong: {cause}."))
}

/// By way of JSON, since axum's own reader takes no parameter twice.
fn name_and_options(query: Vec<(String, String)>) -> Result<(String, TableOptions), String> {
    let mut fields: Map<String, Value> = LISTS.into_iter().map(|name| (name.to_owned(), json!([]))).collect();
    for (name, text) in query {
        let value =
            text.parse::<u32>().ok().filter(|_| NUMBERS.contains(&name.as_str())).map_or(text.into(), Value::from);
        match fields.get_mut(&name) {
            Some(Value::Array(list)) => list.push(value),
            Some(_) => return Err(format!("{} is given twice", quoted(&name))),
            None => drop(fields.insert(name, value)),
        }
    }
    let file = fields.remove("file");
    let name = file.as_ref().and_then(Value::as_str).unwrap_or("The table").chars().take(255).collect();
    Ok((name, serde_path_to_error::deserialize(Value::Object(fields)).map_err(|error| error.to_string())?))
}
