//! A job's result, as JSON or CSV, and its request. Stored JSON goes out as it is, without being parsed.

use axum::Json;
use axum::extract::State;
use axum::http::HeaderMap;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE, VARY};
use axum::response::{IntoResponse, Response};
use utoipa::ToSchema;

use super::params::{JobId, ResultParams, no_such_job, wait_time};
use super::{App, Code, Params, Problem};
use crate::jobs::{Job, Packed, Status, name_of};
use crate::study::Answer;
use crate::tables::ResultTable;

/// Up to here, unpacking takes less time than a change of thread.
const MOST_UNPACKED_IN_PLACE_BYTES: usize = 64 << 10;

/// A job that has ended.
#[derive(serde::Serialize, ToSchema)]
pub struct EndedJob {
    #[serde(flatten)]
    job: Job,
    /// Absent unless the job has succeeded.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    result: Option<Answer>,
}

/// Get a job's result
///
/// Answers 409 until there is one. As CSV, a schedule has one row a step, and a comparison one row a variant.
#[utoipa::path(
    get, path = "/v1/jobs/{id}/result", tag = "jobs", params(JobId, ResultParams),
    responses((status = 200, description = "The result.", content((Answer = "application/json"), (String = "text/csv"))))
)]
pub async fn get_result(
    State(app): State<App>,
    JobId(id): JobId,
    Params(params): Params<ResultParams>,
    headers: HeaderMap,
) -> Result<Response, Problem> {
    app.wait_for(id, wait_time(params.wait, &headers, &app)?).await;
    let (job, result) = app.store.job_and_result(id).await?.ok_or_else(|| no_such_job(id))?;
    let result = result.ok_or_else(|| no_result(&job))?;
    let table = params.table(&headers);
    let render = move |text: Vec<u8>| match table {
        Some(table) => csv(&job, table, &text),
        None => Ok(json(text)),
    };
    Ok(([(VARY, "accept")], unpack(&app, result, render).await?).into_response())
}

/// Get a job's request
///
/// The request as it was solved: a stored cascade is there in full, as it was at submission, and so is the
/// state that `after` gave.
#[utoipa::path(
    get, path = "/v1/jobs/{id}/request", tag = "jobs", params(JobId),
    responses((status = 200, description = "The body, of the job's kind.", body = std::collections::HashMap<String, serde_json::Value>))
)]
pub async fn get_request(State(app): State<App>, JobId(id): JobId) -> Result<Response, Problem> {
    stored_json(&app, app.store.request(id).await?.ok_or_else(|| no_such_job(id))?).await
}

pub async fn stored_json(app: &App, packed: Packed) -> Result<Response, Problem> {
    unpack(app, packed, |text| Ok(json(text))).await
}

/// The [`EndedJob`]. A result without a table comes as JSON even where CSV was asked for, since that says why.
pub async fn ended_job(
    app: &App,
    job: Job,
    result: Option<Packed>,
    table: Option<ResultTable>,
) -> Result<Response, Problem> {
    let Some(result) = result else { return Ok(Json(EndedJob { job, result: None }).into_response()) };
    unpack(app, result, move |result| {
        if let Some(Ok(table)) = table.map(|table| csv(&job, table, &result)) {
            return Ok(table);
        }
        let job = serde_json::to_vec(&job).map_err(Problem::internal)?;
        Ok(json([&job[..job.len() - 1], b",\"result\":", &result, b"}"].concat()))
    })
    .await
}

async fn unpack(
    app: &App,
    packed: Packed,
    render: impl FnOnce(Vec<u8>) -> Result<Response, Problem> + Send + 'static,
) -> Result<Response, Problem> {
    let is_small = packed.unpacked_bytes() <= MOST_UNPACKED_IN_PLACE_BYTES;
    let work = move || render(packed.unpack()?);
    if is_small { work() } else { app.job_threads.run(work).await }
}

fn json(text: Vec<u8>) -> Response {
    ([(CONTENT_TYPE, "application/json")], text).into_response()
}

fn csv(job: &Job, table: ResultTable, result: &[u8]) -> Result<Response, Problem> {
    let part = match table {
        ResultTable::Whole => "",
        ResultTable::SetPoints => "-set-points",
        ResultTable::Switches => "-switches",
    };
    let table = table.csv(result).map_err(|no_table| Problem::new(Code::NoTable, no_table.to_string()))?;
    let file = format!("attachment; filename=\"{}-{}{part}.csv\"", name_of(job.kind), job.id);
    Ok(([(CONTENT_TYPE, "text/csv; charset=utf-8"), (CONTENT_DISPOSITION, &file)], table).into_response())
}

fn no_result(job: &Job) -> Problem {
    match job.status {
        Status::Failed => {
            let cause = job.error.as_deref().unwrap_or_default();
            Problem::new(Code::JobFailed, format!("The job has failed, and has no result. {cause}"))
        }
        Status::Cancelled => Problem::new(Code::JobCancelled, "The job was cancelled, and has no result."),
        status => {
            let detail = format!("The job is still {}. Add ?wait=SECONDS to wait for its result.", name_of(status));
            Problem::new(Code::JobNotEnded, detail)
        }
    }
}
