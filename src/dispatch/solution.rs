//! What a solve returns.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::warnings::about_termination;
use crate::case::{Warning, WarningCode};
use crate::physics::{Schedule, Violation};

/// `optimal`: the search converged, and any load or reserve that is short is at its least. `feasible`: the schedule keeps
/// every limit, but the search ended short of that. `infeasible`: no schedule exists. `undetermined`: none was found, and
/// none was ruled out. `best_effort`: none was found that keeps every limit, and this is the one that breaks least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Optimal,
    Feasible,
    BestEffort,
    Infeasible,
    Undetermined,
}

impl Outcome {
    /// The one rule by which the end of a search becomes a claim about its schedule.
    pub fn of_a_schedule(termination: Termination, violations: &[Violation]) -> Self {
        match termination {
            _ if !violations.is_empty() => Self::BestEffort,
            Termination::Converged => Self::Optimal,
            Termination::WorkLimit | Termination::Stalled | Termination::TimeLimit => Self::Feasible,
        }
    }
}

/// Why the search ended. `converged`: no small change makes the schedule better, and whatever limit, load or reserve
/// falls short is at its proven least, or the choices were searched completely for it. `work_limit`: the search of the
/// choices for such a shortfall used up its work. `stalled`: the search got no further. `time_limit`: the time ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Termination {
    Converged,
    WorkLimit,
    Stalled,
    TimeLimit,
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub outcome: Outcome,
    pub termination: Termination,
    /// Replayed and physical under `exact`; the LP's own figures under `relaxed`.
    pub schedule: Option<Schedule>,
    /// The relaxed LP's own figures, whichever the method.
    pub relaxation: Option<Schedule>,
    pub bound: Option<f64>,
    /// Where load is shed: no physical schedule sheds less than this.
    pub least_unserved_mwh: Option<f64>,
    pub marginal_values: Option<MarginalValues>,
    /// By plant, then by step: what one more hm³ in the reservoir would add to the objective.
    pub water_values_per_hm3: Option<Vec<Vec<f64>>>,
    /// Without a schedule: the least that would have to give.
    pub violations: Vec<Violation>,
    /// About the solve. Those about the request are on the case.
    pub warnings: Vec<Warning>,
    pub lp_count: usize,
}

impl Solution {
    /// An outcome with nothing beside it yet. One that settles nothing is put down to the time limit.
    pub fn bare(outcome: Outcome) -> Self {
        let is_open = matches!(outcome, Outcome::Feasible | Outcome::Undetermined);
        Self {
            outcome,
            termination: if is_open { Termination::TimeLimit } else { Termination::Converged },
            schedule: None,
            relaxation: None,
            bound: None,
            least_unserved_mwh: None,
            marginal_values: None,
            water_values_per_hm3: None,
            violations: Vec::new(),
            warnings: Vec::new(),
            lp_count: 0,
        }
    }

    /// A further search that might have bettered it ended so.
    pub fn after(mut self, termination: Termination) -> Self {
        if termination > self.termination {
            self.termination = termination;
            self.outcome = self.outcome.max(Outcome::Feasible);
            self.warnings.retain(|warning| warning.code != WarningCode::CutShort);
            self.warnings.extend(about_termination(&self));
        }
        self
    }

    /// Drops the later steps, and what was proven of all steps together.
    pub fn first_steps(mut self, steps: usize) -> Self {
        let schedules = self.schedule.iter_mut().chain(&mut self.relaxation).flat_map(Schedule::series_mut);
        schedules.chain(self.water_values_per_hm3.iter_mut().flatten()).for_each(|series| series.truncate(steps));
        if let Some(values) = &mut self.marginal_values {
            values.water_m3_per_mwh.truncate(steps);
            values.objective_per_mwh.truncate(steps);
        }
        self.violations.retain(|violation| violation.step < steps);
        if self.outcome == Outcome::BestEffort {
            self.outcome = Outcome::of_a_schedule(self.termination, &self.violations);
        }
        Self { bound: None, least_unserved_mwh: None, ..self }
    }
}

/// What one more MWh of load in a step would cost, once the schedule is made anew for it. One item a step; null
/// where the load sits at a kink, such as the most that the cascade can give.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct MarginalValues {
    /// The extra water that the turbines pass, summed over all plants and steps, in m³ per MWh.
    #[schema(example = json!([2950.2, 2951.0]))]
    pub water_m3_per_mwh: Vec<Option<f64>>,
    /// The fall in `objective.value`: m of Σ ξ·head per MWh, or currency per MWh where money counts.
    #[schema(example = json!([0.0021, 0.002]))]
    pub objective_per_mwh: Vec<Option<f64>>,
}

/// The solver could not answer. A case without a schedule is an answer, not an error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SolveError {
    #[error("the solve was cancelled")]
    Cancelled,
    #[error("the solver failed: {0}")]
    Failed(String),
}
