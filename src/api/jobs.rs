//! Listing, polling, cancelling and removing jobs.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::params::{JobId, LabelParams, Labelled, WaitParams, no_such_job, wait_time};
use super::{App, Code, Params, Problem};
use crate::case::quoted;
use crate::jobs::{Filter, Job, Status, name_of};
use crate::study::Kind;

const DEFAULT_PAGE: u32 = 50;
const LARGEST_PAGE: u32 = 1000;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct ListParams {
    /// Only jobs with this status.
    #[param(nullable = false)]
    status: Option<Status>,
    /// Only jobs of this kind.
    #[param(nullable = false)]
    kind: Option<Kind>,
    /// Only jobs whose cascade has exactly this `name`.
    #[param(example = "Tana", nullable = false)]
    name: Option<String>,
    /// If true, only jobs that failed, have `troubles`, or found no schedule that keeps every limit. If false, the others.
    #[param(example = true, nullable = false)]
    needs_attention: Option<bool>,
    /// Only jobs accepted at this instant or later: RFC 3339, with an offset.
    #[param(format = DateTime, example = "2026-03-01T00:00:00Z", nullable = false)]
    created_from: Option<String>,
    /// Only jobs accepted before this instant.
    #[param(format = DateTime, example = "2026-03-02T00:00:00Z", nullable = false)]
    created_before: Option<String>,
    /// The most jobs on a page. Default 50.
    #[param(example = 50, minimum = 1, maximum = 1000, nullable = false)]
    limit: Option<u32>,
    /// The `next_cursor` of the page before.
    #[param(value_type = Option<String>, format = "uuid", nullable = false)]
    cursor: Option<Uuid>,
}

/// A page of jobs.
#[derive(Serialize, ToSchema)]
pub struct JobPage {
    /// Newest first.
    jobs: Vec<Job>,
    /// The `cursor` for the next page. Null on the last.
    #[schema(required, value_type = Option<String>, format = "uuid", example = "019cabe0-6f00-7cc3-98c4-dc0c0c07398f")]
    next_cursor: Option<Uuid>,
}

/// List jobs
#[utoipa::path(
    get, path = "/v1/jobs", tag = "jobs", params(ListParams, LabelParams),
    responses((status = 200, description = "A page of jobs, newest first.", body = JobPage))
)]
pub async fn list_jobs(
    State(app): State<App>,
    Labelled(params, labels): Labelled<ListParams>,
) -> Result<Json<JobPage>, Problem> {
    let limit = params.limit.unwrap_or(DEFAULT_PAGE);
    if !(1..=LARGEST_PAGE).contains(&limit) {
        let detail = format!("limit is {limit}, and should be from 1 to {LARGEST_PAGE}.");
        return Err(Problem::new(Code::InvalidQuery, detail));
    }
    let filter = Filter {
        status: params.status,
        kind: params.kind,
        name: params.name,
        labels,
        needs_attention: params.needs_attention,
        created_from: instant("created_from", params.created_from)?,
        created_before: instant("created_before", params.created_before)?,
        older_than: params.cursor,
    };
    let mut jobs = app.store.list(&filter, limit + 1).await?;
    let has_more = jobs.len() > limit as usize;
    jobs.truncate(limit as usize);
    Ok(Json(JobPage { next_cursor: jobs.last().filter(|_| has_more).map(|job| job.id), jobs }))
}

/// The plus of an offset arrives as a space, unless the client has escaped it.
fn instant(name: &str, text: Option<String>) -> Result<Option<Timestamp>, Problem> {
    let parse = |text: String| {
        let with_plus = text.rsplit_once(' ').map(|(time, offset)| format!("{time}+{offset}"));
        text.parse().or_else(|error| with_plus.ok_or(error)?.parse()).map_err(|_| {
            let detail = format!("{name} is {}, and should be like 2026-03-02T00:00:00+03:00.", quoted(&text));
            Problem::new(Code::InvalidQuery, detail)
        })
    };
    text.map(parse).transpose()
}

/// Get a job
///
/// The job without its result, so it is cheap to poll. With a wait, it answers as soon as the job ends.
#[utoipa::path(
    get, path = "/v1/jobs/{id}", tag = "jobs", params(JobId, WaitParams),
    responses((status = 200, description = "The job.", body = Job))
)]
pub async fn get_job(
    State(app): State<App>,
    JobId(id): JobId,
    Params(params): Params<WaitParams>,
    headers: HeaderMap,
) -> Result<Json<Job>, Problem> {
    app.wait_for(id, wait_time(params.wait, &headers, &app)?).await;
    find(&app, id).await.map(Json)
}

/// Cancel a job
///
/// Stops a queued or running job, on whichever node it runs. Answers 409 if it has succeeded or failed already.
#[utoipa::path(
    post, path = "/v1/jobs/{id}/cancel", tag = "jobs", params(JobId),
    responses((status = 200, description = "The job, cancelled.", body = Job))
)]
pub async fn cancel_job(State(app): State<App>, JobId(id): JobId) -> Result<Json<Job>, Problem> {
    if let Some(job) = app.store.cancel(id).await? {
        app.metrics.job_cancelled(job.kind);
        tracing::info!(job_id = %id, "job cancelled");
        return Ok(Json(job));
    }
    let job = find(&app, id).await?;
    match job.status {
        Status::Cancelled => Ok(Json(job)),
        status => Err(Problem::new(Code::JobAlreadyEnded, format!("The job has {} already.", name_of(status)))),
    }
}

/// Remove a job
///
/// Removes a job that has ended, with its request, result and idempotency key. Answers 409 for any other.
#[utoipa::path(
    delete, path = "/v1/jobs/{id}", tag = "jobs", params(JobId), responses((status = 204, description = "Removed."))
)]
pub async fn delete_job(State(app): State<App>, JobId(id): JobId) -> Result<StatusCode, Problem> {
    if app.store.delete(id).await? {
        return Ok(StatusCode::NO_CONTENT);
    }
    find(&app, id).await?;
    Err(Problem::new(Code::JobNotEnded, "The job has not ended. Cancel it first."))
}

async fn find(app: &App, id: Uuid) -> Result<Job, Problem> {
    app.store.job(id).await?.ok_or_else(|| no_such_job(id))
}
