//! Cancel and the time limit.

use std::cell::Cell;
use std::sync::Arc;
use std::time::Duration;

use serde_json::json;

use super::rich_draw::long_rich_draw;
use super::{case_of, faults_in, merged, solve, tana_day};
use crate::dispatch::merit::Merit;
use crate::dispatch::model::{Choices, Goal, Model, PowerLaw, Priority, Spec};
use crate::dispatch::relax::Reach;
use crate::dispatch::steadiness::Steadiness;
use crate::dispatch::{Extras, Outcome, SolveError, Solver, Stop, Termination};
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

#[test]
fn with_best_effort_every_limit_gets_a_schedule_and_a_longer_one_is_never_worse() {
    let fault_in = |seed: u64| {
        let options = json!({"options": {"best_effort": true, "steadiness_mm": null}});
        let mut case = case_of(&merged(long_rich_draw(seed).request, options));
        case.options.steadiness_mm = 0.0;
        let mut before: Option<Merit> = None;
        for questions in (1..).map(|power| 3usize.pow(power)) {
            let mut stop = Stop::default();
            stop.questions_left = Some(Arc::new(questions.into()));
            let solution = Solver::default().solve(&case, Extras::None, &stop).unwrap();
            let Some(schedule) = solution.schedule else { return Some(format!("none after {questions} questions")) };
            let (now, was_cut_short) =
                (Merit::replayed(&case, &schedule, None), solution.termination == Termination::TimeLimit);
            if before.is_some_and(|before| {
                !now.beats(&before, Steadiness::NONE) && !now.is_within(&before, 1e-6, Steadiness::NONE)
            }) || (was_cut_short && solution.outcome == Outcome::Optimal)
            {
                return Some(format!("{:?} with {now:?} after {before:?}", solution.outcome));
            } else if !was_cut_short {
                break;
            }
            before = Some(now);
        }
        None
    };
    assert_eq!(faults_in(0..20, fault_in), [""; 0]);
}

#[test]
fn one_of_several_parts_leaves_the_others_their_time() {
    let hour = Duration::from_hours(1);
    let minutes = |parts_left, parts_done, spent| {
        let part = Stop::default().within(Some(hour)).for_one_of(parts_left, parts_done, spent);
        (part.time_left().unwrap().as_secs_f64() / 60.0).round()
    };
    // The last has it all, the first of four half, and one of four slow ones an even share.
    assert_eq!([minutes(1, 3, hour), minutes(4, 0, Duration::ZERO), minutes(4, 2, hour)], [60.0, 30.0, 15.0]);
}
