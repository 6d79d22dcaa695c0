//! Cancel and the time limit.

use std::time::Duration;

use super::{case_of, solve, tana_day};
use crate::dispatch::{Extras, Outcome, SolveError, Solver, Stop};

#[test]
fn a_cancelled_solve_gives_no_answer() {
    let stop = Stop::default();
    stop.cancel();
    assert_eq!(Solver::default().solve(&case_of(&tana_day()), Extras::All, &stop).err(), Some(SolveError::Cancelled));
}

#[test]
fn a_solve_without_time_is_undetermined_and_not_infeasible() {
    let stop = Stop::default().within(Some(Duration::ZERO));
    let solution = Solver::default().solve(&case_of(&tana_day()), Extras::All, &stop).unwrap();
    assert_eq!((solution.outcome, solution.schedule), (Outcome::Undetermined, None));
    assert!(solution.warnings[0].contains("time limit"));
}

#[test]
fn one_request_gives_one_schedule() {
    assert_eq!(solve(&tana_day()).schedule, solve(&tana_day()).schedule);
}
