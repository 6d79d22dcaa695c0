//! From a checked case to its best schedule.

mod solution;
mod solver;
mod stop;

pub use solution::{MarginalValues, Outcome, Solution, SolveError};
pub use solver::{Extras, Solver, highs_version};
pub use stop::Stop;
