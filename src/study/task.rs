//! A checked request of any kind that runs as a job, and its answer.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::Control;
use crate::case::{Case, DispatchRequest, Faults, SizeLimits};
use crate::dispatch::{Extras, Outcome, SolveError, Solver};
use crate::report::{DispatchResult, dispatch_result};

/// The question that a job answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = JobKind)]
pub enum Kind {
    Dispatch,
    Simulate,
    Compare,
    HostingCapacity,
}

pub enum Task {
    Dispatch(Case),
}

/// A job's result, by its kind.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(untagged)]
#[schema(as = JobResult)]
pub enum Answer {
    Dispatch(DispatchResult),
}

impl Task {
    pub fn read(kind: Kind, body: &Value, size: &SizeLimits) -> Result<Self, Faults> {
        match kind {
            Kind::Dispatch => read_dispatch(body, size).map(Self::Dispatch),
            _ => Err(Faults::one("", "This study is not available yet.")),
        }
    }

    /// Sentences about the request itself.
    pub fn warnings(&self) -> &[String] {
        match self {
            Self::Dispatch(case) => &case.warnings,
        }
    }

    pub fn run(&self, control: &Control) -> Result<Answer, SolveError> {
        let answer = match self {
            Self::Dispatch(case) => Answer::Dispatch(dispatch(case, control)?),
        };
        (control.progress)(1.0);
        Ok(answer)
    }
}

impl Answer {
    pub fn outcome(&self) -> Outcome {
        match self {
            Self::Dispatch(result) => result.outcome,
        }
    }
}

fn read_dispatch(body: &Value, size: &SizeLimits) -> Result<Case, Faults> {
    let case = DispatchRequest::read_case(body, size)?;
    match size.horizon_excess(case.plants.len(), case.steps) {
        Some(excess) => Err(Faults::one("/forecast", excess)),
        None => Ok(case),
    }
}

fn dispatch(case: &Case, control: &Control) -> Result<DispatchResult, SolveError> {
    let started = Instant::now();
    let solution = Solver::default().solve(case, Extras::All, &control.stop.within(case.options.time_limit))?;
    Ok(dispatch_result(case, &solution, started.elapsed()))
}
