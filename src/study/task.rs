//! A checked request of any kind that runs as a job, and its answer.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::compare::{CompareResult, Comparison};
use super::hosting::{Hosting, HostingResult};
use super::simulate::{Period, SimulateResult};
use super::{Control, horizon};
use crate::case::{Case, Faults, SizeLimits, Warning};
use crate::dispatch::{Outcome, SolveError};
use crate::report::{DispatchResult, round};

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
        let task = match kind {
            Kind::Dispatch => horizon::read(body, size).map(Self::Dispatch),
            Kind::Simulate => Period::read(body, size).map(Self::Simulate),
            Kind::Compare => Comparison::read(body, size).map(Box::new).map(Self::Compare),
            Kind::HostingCapacity => Hosting::read(body, size).map(Self::HostingCapacity),
        }?;
        task.check_memory(size)?;
        Ok(task)
    }

    pub(super) fn into_case(self) -> Case {
        match self {
            Self::Dispatch(case) => case,
            Self::Simulate(period) => period.case,
            Self::Compare(comparison) => comparison.base.case,
            Self::HostingCapacity(hosting) => hosting.period.case,
        }
    }

    /// Sentences about the request itself.
    pub fn warnings(&self) -> &[Warning] {
        match self {
            Self::Dispatch(case) => &case.warnings,
            Self::Simulate(period) => &period.case.warnings,
            Self::Compare(comparison) => &comparison.base.case.warnings,
            Self::HostingCapacity(hosting) => &hosting.period.case.warnings,
        }
    }

    pub fn run(&self, control: &Control) -> Result<Answer, SolveError> {
        let answer = match self {
            Self::Dispatch(case) => Answer::Dispatch(horizon::run(case, control)?),
            Self::Simulate(period) => Answer::Simulate(period.run(control)?),
            Self::Compare(comparison) => Answer::Compare(comparison.run(control)?),
            Self::HostingCapacity(hosting) => Answer::HostingCapacity(hosting.run(control)?),
        };
        (control.progress)(1.0);
        Ok(answer)
    }
}

impl Answer {
    /// None without a schedule.
    pub fn unserved_mwh(&self) -> Option<f64> {
        let (Self::Dispatch(result) | Self::Simulate(SimulateResult { period: result, .. })) = self else {
            return None;
        };
        let step_hours = f64::from(result.step_minutes) / 60.0;
        (!result.plants.is_empty()).then(|| round(result.system.unserved_mw.iter().sum::<f64>() * step_hours))
    }

    pub fn outcome(&self) -> Outcome {
        match self {
            Self::Dispatch(result) => result.outcome,
            Self::Simulate(result) => result.period.outcome,
            Self::Compare(result) => result.outcome,
            Self::HostingCapacity(result) => result.outcome,
        }
    }
}
