//! From a checked case to its best schedule.

mod branching;
mod course;
mod diagnosis;
mod gates;
mod marginal;
mod model;
mod proportional;
mod reach;
mod refine;
mod relaxation;
mod search;
mod solution;
mod solver;
mod standing;
mod stop;
#[cfg(test)]
mod tests;
mod track;
mod trust;
mod warnings;

pub use solution::{MarginalValues, Outcome, Solution, SolveError};
pub use solver::{Extras, Solver, highs_version};
pub use stop::Stop;
