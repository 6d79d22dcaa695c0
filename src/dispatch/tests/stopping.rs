//! Cancel and the time limit.

use std::cell::Cell;
use std::time::Duration;

use super::{case_of, solve, tana_day};
use crate::dispatch::model::{Choices, Goal, Model, PowerLaw, Priority, Spec};
use crate::dispatch::relax::Reach;
use crate::dispatch::steadiness::Steadiness;
use crate::dispatch::{Extras, Outcome, SolveError, Solver, Stop};
use crate::lp::{Halt, Interrupt};

/// Due once it has been asked this often.
struct Countdown(Cell<usize>);

impl Interrupt for Countdown {
    fn is_due(&self) -> bool {
        self.0.replace(self.0.get().saturating_sub(1)) == 0
    }
}

#[test]
fn a_stop_is_heard_in_each_step_of_each_plant_while_a_program_is_built() {
    let case = case_of(&tana_day());
    let reach = Reach::of_physical_schedules(&case, f64::INFINITY);
    let (power, choices) = (PowerLaw::PaperEnvelope, Choices::Open);
    let spec = Spec { reach: &reach, power, goal: Goal::Best, choices, steadiness: Steadiness::NONE };
    let stop = Countdown(Cell::new(case.plants.len() * case.steps));
    assert_eq!(Model::build(&case, spec, Priority::Value, &stop).err(), Some(Halt::Interrupted));
}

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
