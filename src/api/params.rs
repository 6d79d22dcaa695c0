//! What a request says outside its body: the query, a job's id, and how to answer.

use std::time::Duration;

use axum::extract::{FromRequestParts, Path, Query};
use axum::http::header::ACCEPT;
use axum::http::request::Parts;
use axum::http::{HeaderMap, Uri};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use url::form_urlencoded;
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::{App, Code, Problem};
use crate::case::{figure, quoted};
use crate::jobs::Labels;
use crate::tables::ResultTable;

/// The query string.
pub struct Params<T>(pub T);

impl<T: DeserializeOwned> FromRequestParts<App> for Params<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self, Problem> {
        read_query(&parts.uri).map(Self)
    }
}

/// A query string that may have labels too. They are taken out first, since its reader takes no parameter twice.
pub struct Labelled<T>(pub T, pub Labels);

impl<T: DeserializeOwned> FromRequestParts<App> for Labelled<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self, Problem> {
        let pairs = form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes());
        let (labels, others): (Vec<_>, Vec<_>) = pairs.partition(|(name, _)| name == "label");
        if labels.is_empty() {
            return Ok(Self(read_query(&parts.uri)?, Labels::default()));
        }
        let labels = Labels::parse(labels.iter().map(|(_, text)| &**text));
        let others = form_urlencoded::Serializer::new(String::new()).extend_pairs(others).finish();
        let others = format!("/?{others}").parse().map_err(|error| wrong_query(&error))?;
        Ok(Self(read_query(&others)?, labels.map_err(|detail| Problem::new(Code::InvalidQuery, detail))?))
    }
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[expect(dead_code, reason = "only describes the parameter in the spec")]
pub struct LabelParams {
    /// `KEY=VALUE`, up to 16 times. A new job gets these labels, and a list has only the jobs with all of them.
    #[param(example = json!(["day=2026-03-02", "purpose=day-ahead"]), nullable = false)]
    label: Option<Vec<String>>,
}

fn read_query<T: DeserializeOwned>(uri: &Uri) -> Result<T, Problem> {
    Query::try_from_uri(uri).map(|Query(params)| params).map_err(|rejection| {
        let text = rejection.body_text();
        wrong_query(&text.split_once(": ").map_or(text.as_str(), |(_, cause)| cause))
    })
}

fn wrong_query(cause: &dyn std::fmt::Display) -> Problem {
    Problem::new(Code::InvalidQuery, format!("The query is wrong: {cause}."))
}

#[derive(IntoParams)]
#[into_params(names("id"), parameter_in = Path)]
pub struct JobId(
    /// The job's id.
    #[param(value_type = String, format = "uuid", example = "019cabe0-6f00-7cc3-98c4-dc0c0c07398f")]
    pub Uuid,
);

impl FromRequestParts<App> for JobId {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Problem> {
        let text = Path::<String>::from_request_parts(parts, app).await.map(|Path(text)| text).unwrap_or_default();
        let not_an_id = |_| Problem::new(Code::JobNotFound, format!("{} is not a job's id.", quoted(&text)));
        text.parse().map(Self).map_err(not_an_id)
    }
}

pub fn no_such_job(id: Uuid) -> Problem {
    Problem::new(Code::JobNotFound, format!("There is no job {id}. It may have been removed, or have expired."))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct WaitParams {
    /// How long to wait for the job to end, in seconds. `Prefer: wait=SECONDS` does the same.
    #[param(example = 30, minimum = 0, nullable = false)]
    pub wait: Option<f64>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct ResultParams {
    /// How long to wait for the job to end, in seconds. `Prefer: wait=SECONDS` does the same.
    #[param(example = 30, minimum = 0, nullable = false)]
    pub wait: Option<f64>,
    /// The form of the result. `Accept: text/csv` does the same as `csv`. `set_points` and `switches` are narrow
    /// CSV tables: each unit's power in each step, and the starts and stops.
    #[param(inline, nullable = false)]
    format: Option<Format>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Format {
    Json,
    Csv,
    SetPoints,
    Switches,
}

impl ResultParams {
    /// None for JSON.
    pub fn table(&self, headers: &HeaderMap) -> Option<ResultTable> {
        match self.format {
            None => prefers_csv(headers).then_some(ResultTable::Whole),
            Some(Format::Json) => None,
            Some(Format::Csv) => Some(ResultTable::Whole),
            Some(Format::SetPoints) => Some(ResultTable::SetPoints),
            Some(Format::Switches) => Some(ResultTable::Switches),
        }
    }
}

/// A query past the limit is refused. A preference is only that (RFC 7240), so it is cut to the limit.
pub fn wait_time(asked_s: Option<f64>, headers: &HeaderMap, app: &App) -> Result<Duration, Problem> {
    let limit_s = app.settings.max_wait.as_secs_f64();
    let seconds = asked_s.or_else(|| Some(preferred_wait_s(headers)?.min(limit_s))).unwrap_or(0.0);
    if (0.0..=limit_s).contains(&seconds) {
        return Ok(Duration::from_secs_f64(seconds));
    }
    let detail = format!("wait is {}, and should be from 0 to the limit max_wait_s, {limit_s}.", figure(seconds));
    Err(Problem::new(Code::InvalidQuery, detail))
}

fn preferred_wait_s(headers: &HeaderMap) -> Option<f64> {
    items(headers, "prefer").find_map(|item| parameter(item.split(';').next()?, "wait")).filter(|&wait| wait >= 0.0)
}

/// Whether `Accept` names CSV, and ranks nothing that JSON would satisfy above it.
fn prefers_csv(headers: &HeaderMap) -> bool {
    let quality = |media: &str| {
        items(headers, ACCEPT.as_str()).find_map(|item| {
            let mut parts = item.split(';');
            let is_named = parts.next()?.trim().eq_ignore_ascii_case(media);
            is_named.then(|| parts.find_map(|part| parameter(part, "q")).unwrap_or(1.0))
        })
    };
    let csv = quality("text/csv").unwrap_or(0.0);
    quality("application/json").map_or(csv > 0.0 && csv >= quality("*/*").unwrap_or(0.0), |json| csv > json)
}

fn items<'a>(headers: &'a HeaderMap, name: &'static str) -> impl Iterator<Item = &'a str> {
    headers.get_all(name).into_iter().filter_map(|value| value.to_str().ok()).flat_map(|value| value.split(','))
}

/// The number in `name=number`.
fn parameter(text: &str, name: &str) -> Option<f64> {
    let (_, value) = text.split_once('=').filter(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
    value.trim().trim_matches('"').parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn headers(name: &'static str, value: &str) -> HeaderMap {
        HeaderMap::from_iter([(name.parse().unwrap(), value.parse().unwrap())])
    }

    #[test]
    fn csv_is_served_only_to_those_who_prefer_it() {
        for accept in ["text/csv", "Text/CSV; charset=utf-8", "text/csv, */*", "application/json;q=0.5, text/csv"] {
            assert!(prefers_csv(&headers("accept", accept)), "{accept}");
        }
        for accept in ["*/*", "text/html", "application/json, text/csv", "text/csv;q=0", "text/csv;q=0.1, */*"] {
            assert!(!prefers_csv(&headers("accept", accept)), "{accept}");
        }
    }

    #[test]
    fn a_wait_is_found_among_other_preferences() {
        let wait = |prefer| preferred_wait_s(&headers("prefer", prefer));
        assert_eq!(wait("respond-async, Wait = \"10\"; x=1"), Some(10.0));
        assert_eq!([wait("wait=-1"), wait("wait=NaN"), wait("wait"), wait("await=3")], [None; 4]);
    }
}
