//! From a checked case to its best schedule: relax, decide, refine and bound; or diagnose.

mod decide;
mod diagnose;
mod marginal;
mod merit;
mod model;
mod pipeline;
mod programs;
mod proportional;
mod refine;
mod relax;
mod search;
mod solution;
mod steadiness;
mod stop;
#[cfg(test)]
mod tests;
mod tuning;
mod warnings;

pub use crate::lp::version as highs_version;
pub use proportional::by_the_rule;
pub use solution::{MarginalValues, Outcome, Solution, SolveError};
pub use stop::Stop;

use crate::case::{Case, Objective};
use crate::lp::LpSolver;
use pipeline::{Pipeline, WarmStarts};
use programs::Context;

/// What a solve works out beside the schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extras {
    /// The bounds, the marginal values and the water values.
    All,
    /// The marginal values and the water values, which take no program of their own.
    Values,
    None,
}

/// Solves cases, each from the warm start that the one before left. The same cases in the same order give the same
/// schedules, so a request gets a solver of its own.
#[derive(Default)]
pub struct Solver {
    lp_solver: LpSolver,
    warm_starts: WarmStarts,
}

impl Solver {
    /// `stop` holds the time limit: the caller narrows it to `case.options.time_limit`.
    pub fn solve(&mut self, case: &Case, extras: Extras, stop: &Stop) -> Result<Solution, SolveError> {
        if case.objective == Objective::Proportional {
            return proportional::solve(case, stop, |case| self.solve(case, Extras::None, stop));
        }
        let runs_before = self.lp_solver.runs();
        let context = Context { case, lp_solver: &mut self.lp_solver, stop };
        let mut solution = if stop.is_due() {
            Solution::bare(Outcome::Undetermined)
        } else {
            Pipeline::new(context, &mut self.warm_starts, extras).solve()
        };
        if stop.is_cancelled() {
            return Err(SolveError::Cancelled);
        }
        solution.lp_count = self.lp_solver.runs() - runs_before;
        solution.warnings = warnings::about(case, &solution, stop);
        Ok(solution)
    }
}
