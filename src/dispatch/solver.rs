//! The way from a case to a solution.

use super::{Outcome, Solution, SolveError, Stop};
use crate::case::Case;

/// What a solve works out beside the schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extras {
    /// The bound and the marginal values.
    All,
    None,
}

/// Solves cases, each from the basis that the one before left. The same cases in the same order give the same
/// schedules, so a request gets a solver of its own. Not `Send`.
#[derive(Default)]
pub struct Solver {}

impl Solver {
    /// `stop` holds the time limit: the caller narrows it to `case.options.time_limit`.
    pub fn solve(&mut self, _case: &Case, _extras: Extras, _stop: &Stop) -> Result<Solution, SolveError> {
        Ok(Solution::bare(Outcome::Undetermined))
    }
}

pub fn highs_version() -> String {
    String::new()
}
