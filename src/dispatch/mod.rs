//! From a checked case to its best schedule: relax, search and bound.

mod budget;
mod decide;
mod diagnosis;
mod like_machines;
mod marginal;
mod merit;
mod model;
mod order;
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
pub use solution::{MarginalValues, Outcome, Solution, SolveError, Termination};
pub use stop::Stop;

use crate::case::{Case, Objective};
use crate::lp::LpSolver;
use order::Order;
use pipeline::WarmStarts;
use programs::Context;
use tuning::Tuning;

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
    engines: LpSolver,
    warm_starts: WarmStarts,
    tuning: Tuning,
}

impl Solver {
    #[cfg(test)]
    fn tuned(tuning: Tuning) -> Self {
        Self { tuning, ..Self::default() }
    }

    /// `stop` holds the time limit: the caller narrows it to `case.options.time_limit`.
    pub fn solve(&mut self, case: &Case, extras: Extras, stop: &Stop) -> Result<Solution, SolveError> {
        if case.objective == Objective::Proportional {
            return proportional::solve(case, stop, |case| self.solve(case, Extras::None, stop));
        }
        let runs_before = self.engines.runs();
        let order = Order::of(case);
        let context =
            &mut Context { case: &order.applied_to(case), lp_solver: &mut self.engines, stop, tuning: &self.tuning };
        let mut solution = if stop.is_due() {
            Solution::bare(Outcome::Undetermined)
        } else {
            pipeline::solve(context, &mut self.warm_starts, extras)
        };
        order.undo(&mut solution);
        like_machines::relabel(case, &mut solution, stop);
        if stop.is_cancelled() {
            return Err(SolveError::Cancelled);
        }
        solution.lp_count = self.engines.runs() - runs_before;
        solution.warnings = warnings::about(case, &solution);
        Ok(solution)
    }
}
