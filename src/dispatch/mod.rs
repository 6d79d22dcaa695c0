//! From a checked case to its best schedule.

mod branching;
mod diagnosis;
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
mod track;
mod trust;

pub use solution::{MarginalValues, Outcome, Solution, SolveError};
pub use solver::{Extras, Solver, highs_version};
pub use stop::Stop;

pub fn tune(name: &'static str, default: f64) -> f64 {
    thread_local!(static SEEN: std::cell::RefCell<Vec<(&'static str, f64)>> = Default::default());
    SEEN.with_borrow_mut(|seen| {
        if let Some(hit) = seen.iter().find(|s| s.0 == name) {
            return hit.1;
        }
        let value = std::env::var(name).map_or(default, |v| v.parse().unwrap());
        seen.push((name, value));
        value
    })
}
