//! A checked request of any kind that runs as a job, and its answer.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::Control;
use super::compare::{CompareResult, Comparison};
use super::hosting::{Hosting, HostingResult};
use super::simulate::{Period, SimulateResult};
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
    Simulate(Period),
    Compare(Box<Comparison>),
    HostingCapacity(Hosting),
}

/// A job's result, by its kind.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(untagged)]
#[schema(as = JobResult)]
pub enum Answer {
    Dispatch(DispatchResult),
    Simulate(SimulateResult),
    Compare(CompareResult),
    HostingCapacity(HostingResult),
}

impl Task {
    pub fn read(kind: Kind, body: &Value, size: &SizeLimits) -> Result<Self, Faults> {
        match kind {
            Kind::Dispatch => read_dispatch(body, size).map(Self::Dispatch),
            Kind::Simulate => Period::read(body, size).map(Self::Simulate),
            Kind::Compare => Comparison::read(body, size).map(Box::new).map(Self::Compare),
            Kind::HostingCapacity => Hosting::read(body, size).map(Self::HostingCapacity),
        }
    }

    /// Sentences about the request itself.
    pub fn warnings(&self) -> &[String] {
        match self {
            Self::Dispatch(case) => &case.warnings,
            Self::Simulate(period) => &period.case.warnings,
            Self::Compare(comparison) => &comparison.base.case.warnings,
            Self::HostingCapacity(hosting) => &hosting.period.case.warnings,
        }
    }

    pub fn run(&self, control: &Control) -> Result<Answer, SolveError> {
        let answer = match self {
            Self::Dispatch(case) => Answer::Dispatch(dispatch(case, control)?),
            Self::Simulate(period) => Answer::Simulate(period.run(control)?),
            Self::Compare(comparison) => Answer::Compare(comparison.run(control)?),
            Self::HostingCapacity(hosting) => Answer::HostingCapacity(hosting.run(control)?),
        };
        (control.progress)(1.0);
        Ok(answer)
    }
}

impl Answer {
    pub fn outcome(&self) -> Outcome {
        match self {
            Self::Dispatch(result) => result.outcome,
            Self::Simulate(result) => result.period.outcome,
            Self::Compare(result) => result.outcome,
            Self::HostingCapacity(result) => result.outcome,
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
