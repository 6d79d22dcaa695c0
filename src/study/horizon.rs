//! One dispatch. A horizon that may be too large for its time limit gets a first schedule that is quick to make, so
//! that there is one to return.

use std::time::Duration;

use serde_json::Value;

use super::{Control, first_schedule, lookahead};
use crate::case::{Case, DispatchRequest, FaultCode, Faults, Method, Objective, SizeLimits, WarningCode};
use crate::dispatch::{Extras, Outcome, Solution, SolveError, Solver, Stop};
use crate::physics::{Schedule, Score};
use crate::report::DispatchResult;

/// A search of the whole horizon never needs more than the first, and never manages with less than the second.
const AMPLE_SECONDS_A_PLANT_STEP: f64 = 0.02;
const LEAST_SECONDS_A_PLANT_STEP: f64 = 0.0005;
/// Up to here the solver's own fallback is quick enough to be made once the time is up.
const MOST_PLANT_STEPS_OF_A_DAY: usize = 4_000;
/// Fewer plant-steps than this are searched whole under any limit.
const MOST_PLANT_STEPS_ALWAYS_TRIED: usize = 20_000;

pub fn read(body: &Value, size: &SizeLimits) -> Result<Case, Faults> {
    let case = DispatchRequest::read_case(body, size)?;
    match size.horizon_excess(case.size_in_plants(), case.steps) {
        Some(excess) => Err(Faults::one(FaultCode::OverLimit, "/forecast", excess)),
        None => Ok(case),
    }
}

pub fn run(case: &Case, control: &Control) -> Result<DispatchResult, SolveError> {
    let stop = control.stop.within(case.options.time_limit);
    lookahead::dispatch(case, |case| solve(case, &stop))
}

pub fn solve(case: &Case, stop: &Stop) -> Result<Solution, SolveError> {
    let is_searched = case.options.method == Method::Exact && case.objective != Objective::Proportional;
    let limit = case.options.time_limit.filter(|_| is_searched).unwrap_or(Duration::MAX);
    let plant_steps = case.size_in_plants() * case.steps;
    let seconds_each = limit.as_secs_f64() / plant_steps as f64;
    let is_hopeless = seconds_each < LEAST_SECONDS_A_PLANT_STEP && plant_steps > MOST_PLANT_STEPS_ALWAYS_TRIED;
    let is_tight = seconds_each < AMPLE_SECONDS_A_PLANT_STEP && plant_steps > MOST_PLANT_STEPS_OF_A_DAY;
    let first = if is_tight { first_schedule::make(case, is_hopeless, stop)? } else { None };
    let whole = if is_hopeless && first.is_some() {
        Solution::bare(Outcome::Undetermined)
    } else {
        Solver::default().solve(case, Extras::All, stop)?
    };
    Ok(better_of(case, whole, first))
}

/// A search that converged always stands, so that the reserve changes no answer but one that was cut short.
fn better_of(case: &Case, whole: Solution, reserve: Option<Schedule>) -> Solution {
    let beats = |reserve: &Schedule, found: &Schedule| {
        Score::of(case, reserve).lead_over(&Score::of(case, found), case.objective) > 0.0
    };
    let is_better = |reserve: &Schedule| {
        whole.outcome > Outcome::Feasible
            || (whole.outcome == Outcome::Feasible && whole.schedule.as_ref().is_none_or(|found| beats(reserve, found)))
    };
    let Some(schedule) = reserve.filter(is_better) else { return whole };
    let warning =
        "The whole horizon was not solved in time. This schedule was made a few steps at a time, without foresight.";
    Solution {
        schedule: Some(schedule),
        relaxation: whole.relaxation,
        warnings: vec![WarningCode::CutShort.says(warning)],
        lp_count: whole.lp_count,
        ..Solution::bare(Outcome::Feasible)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::physics::is_physical;
    use crate::study::fixtures::tana;

    fn three_days() -> Case {
        read(&tana(3, json!({})), &SizeLimits::default()).unwrap()
    }

    #[test]
    fn a_search_without_time_returns_the_schedule_made_in_windows() {
        let case = three_days();
        let reserve = first_schedule::make(&case, true, &Stop::default()).unwrap();
        let whole = Solver::default().solve(&case, Extras::All, &Stop::default().within(Some(Duration::ZERO))).unwrap();
        let solution = better_of(&case, whole, reserve);
        assert_eq!((solution.outcome, solution.bound), (Outcome::Feasible, None));
        assert!(is_physical(&case, &solution.schedule.unwrap()));
    }

    #[test]
    fn foresight_beats_the_windows_even_in_a_search_that_was_cut_short() {
        let case = three_days();
        let whole = Solver::default().solve(&case, Extras::All, &Stop::default()).unwrap();
        let cut_short = Solution { outcome: Outcome::Feasible, ..whole.clone() };
        assert_eq!(
            better_of(&case, cut_short, first_schedule::make(&case, true, &Stop::default()).unwrap()).schedule,
            whole.schedule
        );
    }
}
