//! The routes that queue a job.

use std::time::Duration;

use axum::Json;
use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::header::LOCATION;
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use utoipa::{IntoParams, IntoResponses};
use uuid::Uuid;

use super::app::block_on;
use super::params::{LabelParams, Labelled, ResultParams, wait_time};
use super::results::{EndedJob, ended_job};
use super::{App, Body, Code, Problem};
use crate::case::{DispatchRequest, FaultCode, Faults, parse_json, quoted};
use crate::jobs::{Era, Idempotency, Job, Labels, Lane, NewJob, Packed, Watch, name_of};
use crate::study::{CompareRequest, HostingRequest, Kind, SimulateRequest, Task};
use crate::tables::ResultTable;

pub const IDEMPOTENCY_KEY: &str = "idempotency-key";

/// Schedule one horizon
///
/// Queues a job that finds the best schedule for a cascade, its state and the forecasts.
#[utoipa::path(
    post, path = "/v1/dispatch", tag = "dispatch", request_body = DispatchRequest,
    params(ResultParams, LabelParams, Headers), responses(Answers)
)]
pub async fn dispatch(submission: Submission) -> Result<Response, Problem> {
    submission.answer(Kind::Dispatch).await
}

/// Simulate a long period
///
/// Queues a job that dispatches one window after another, each from the state that the last one left.
#[utoipa::path(
    post, path = "/v1/simulate", tag = "studies", request_body = SimulateRequest,
    params(ResultParams, LabelParams, Headers), responses(Answers)
)]
pub async fn simulate(submission: Submission) -> Result<Response, Problem> {
    submission.answer(Kind::Simulate).await
}

/// Compare variants
///
/// Queues a job that simulates named variants of one request, and sets their figures side by side.
#[utoipa::path(
    post, path = "/v1/compare", tag = "studies", request_body = CompareRequest,
    params(ResultParams, LabelParams, Headers), responses(Answers)
)]
pub async fn compare(submission: Submission) -> Result<Response, Problem> {
    submission.answer(Kind::Compare).await
}

/// Find the hosting capacity
///
/// Queues a job that finds the largest load that is served in full, and the most solar that is seldom curtailed.
#[utoipa::path(
    post, path = "/v1/hosting-capacity", tag = "studies", request_body = HostingRequest,
    params(ResultParams, LabelParams, Headers), responses(Answers)
)]
pub async fn hosting_capacity(submission: Submission) -> Result<Response, Problem> {
    submission.answer(Kind::HostingCapacity).await
}

#[derive(IntoResponses)]
#[expect(dead_code, reason = "only describes the answers in the spec")]
enum Answers {
    /// The job ended within the wait. If CSV was asked for and there is a table, the table alone.
    #[response(status = 200, headers(("Location" = String, description = "The job's path.")))]
    Ended(Box<EndedJob>),
    /// The job is on disk, and will be answered.
    #[response(status = 202, headers(("Location" = String, description = "The job's path.")))]
    Accepted(Job),
}

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
struct Headers {
    /// Makes it safe to send a request again: the same key and body get the first job, for as long as that is kept.
    #[param(
        rename = "Idempotency-Key",
        example = "tana-2026-03-02",
        pattern = "^[!-~]([ -~]{0,253}[!-~])?$",
        nullable = false
    )]
    idempotency_key: Option<String>,
}

pub struct Submission {
    app: App,
    bytes: Bytes,
    headers: Headers,
    labels: Labels,
    wait: Duration,
    table: Option<ResultTable>,
}

enum Reading {
    Repeat(Job),
    New(NewJob),
}

impl FromRequest<App> for Submission {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Self, Problem> {
        let (mut parts, body) = request.into_parts();
        let Labelled(params, labels) = Labelled::<ResultParams>::from_request_parts(&mut parts, app).await?;
        Ok(Self {
            app: app.clone(),
            headers: Headers::read(&parts.headers)?,
            labels,
            wait: wait_time(params.wait, &parts.headers, app)?,
            table: params.table(&parts.headers),
            bytes: Body::from_request(Request::from_parts(parts, body), app).await?.0,
        })
    }
}

impl Headers {
    fn read(headers: &HeaderMap) -> Result<Self, Problem> {
        let read_key = |value: &HeaderValue| match value.to_str() {
            Ok(key) if (1..=255).contains(&key.len()) => Ok(key.to_owned()),
            _ => Err(Problem::new(Code::InvalidHeader, "An Idempotency-Key has 1 to 255 ASCII characters.")),
        };
        Ok(Self { idempotency_key: headers.get(IDEMPOTENCY_KEY).map(read_key).transpose()? })
    }
}

impl Submission {
    async fn answer(self, kind: Kind) -> Result<Response, Problem> {
        let Self { app, bytes, headers, labels, wait, table } = self;
        app.check_intake()?;
        let (reader, era) = (app.clone(), app.store.era().await?);
        let (mut job, watch) =
            match app.job_threads.run(move || read(&reader, kind, &bytes, labels, headers.idempotency_key)).await? {
                Reading::Repeat(job) => (job, None),
                Reading::New(job) => queue(&app, job).await?,
            };
        let location = [(LOCATION, format!("/v1/jobs/{}", job.id))];
        match outcome(&app, job.id, era, watch, wait).await? {
            Some((ended, result)) if ended.status.has_ended() => {
                return Ok((location, ended_job(&app, ended, result, table).await?).into_response());
            }
            Some((unfinished, _)) => job = unfinished,
            None => {}
        }
        Ok((StatusCode::ACCEPTED, location, Json(job)).into_response())
    }
}

/// The job after the wait, by when it is on disk. None without a wait, and if the database has failed since: the job is
/// accepted, so its id is worth more to the client than a 503.
async fn outcome(
    app: &App,
    id: Uuid,
    era: Era,
    watch: Option<Watch<'_>>,
    wait: Duration,
) -> Result<Option<(Job, Option<Packed>)>, Problem> {
    if wait.is_zero() {
        app.store.on_disk(era).await?;
        return Ok(None);
    }
    if let Some(mut watch) = watch {
        app.stop_waits.run_until_cancelled(app.store.wait_on(&mut watch, wait)).await;
        // The flush of its result has served the submission too.
        if let Some(answered) = watch.answered() {
            return Ok(Some(answered));
        }
    } else {
        app.wait_for(id, wait).await;
    }
    app.store.on_disk(era).await?;
    Ok(app.store.job_and_result(id).await.ok().flatten())
}

/// A repeat is known before the request is checked, because its stored cascade may have changed since.
fn read(app: &App, kind: Kind, bytes: &[u8], mut labels: Labels, key: Option<String>) -> Result<Reading, Problem> {
    let size = app.settings.size.clone();
    let mut body = parse_json(bytes, &size)?;
    let idempotency = key.map(|key| Idempotency { key, fingerprint: fingerprint(kind, &body, &labels) });
    if let Some(given) = &idempotency
        && let Some(first) = block_on(first_job(app, given))?
    {
        return Ok(Reading::Repeat(first));
    }
    app.fill_in_cascade(&mut body)?;
    if let Some(earlier) = app.fill_in_state(kind, &mut body)? {
        labels.add_default("after", earlier.to_string());
    }
    Task::read(kind, &body, &size)?;
    let name = body["cascade"]["name"].as_str().map(str::to_owned);
    Ok(Reading::New(NewJob { id: Uuid::now_v7(), kind, name, labels, request: Packed::of(&body)?, size, idempotency }))
}

/// The job, and if it is this request's own, a watch from before it was stored.
async fn queue(app: &App, job: NewJob) -> Result<(Job, Option<Watch<'_>>), Problem> {
    let watch = app.store.watch(job.id);
    let (kind, idempotency, limit) = (job.kind, job.idempotency.clone(), app.settings.max_queued_jobs);
    if let Some(job) = app.store.submit(job, limit).await? {
        app.metrics.job_submitted(kind);
        tracing::info!(job_id = %job.id, kind = name_of(kind), "job queued");
        return Ok((job, Some(watch)));
    }
    // A twin of this request may have taken the key meanwhile.
    if let Some(given) = &idempotency
        && let Some(first) = first_job(app, given).await?
    {
        return Ok((first, None));
    }
    let detail = format!("The {} queue is full: the limit max_queued_jobs is {limit}.", name_of(Lane::of(kind)));
    Err(Problem::new(Code::QueueFull, detail))
}

async fn first_job(app: &App, given: &Idempotency) -> Result<Option<Job>, Problem> {
    match app.store.job_with_key(&given.key).await? {
        Some((first, fingerprint)) if fingerprint != given.fingerprint => {
            let key = quoted(&given.key);
            let detail = format!("The Idempotency-Key {key} was used for another request, that of job {}.", first.id);
            Err(Problem::listing(Code::IdempotencyKeyReused, Faults::one(FaultCode::Conflict, "", detail)))
        }
        found => Ok(found.map(|(first, _)| first)),
    }
}

/// The same for the same JSON, whatever its spacing, encoding or order of fields.
fn fingerprint(kind: Kind, body: &Value, labels: &Labels) -> Vec<u8> {
    // Stored fingerprints from before there were labels must still match.
    let mut request = if labels.is_empty() { json!([kind, body]) } else { json!([kind, body, labels]) };
    request.sort_all_objects();
    Sha256::digest(request.to_string()).to_vec()
}
