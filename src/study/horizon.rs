//! One dispatch. A horizon that may be too large for its time limit is first solved in short windows, so that there is
//! a schedule to return.

use std::time::{Duration, Instant};

use serde_json::Value;

use super::Control;
use super::simulate::{Period, Rolling};
use crate::case::{Case, DispatchRequest, Faults, Method, Objective, SizeLimits};
use crate::dispatch::{Extras, Outcome, Solution, SolveError, Solver, Stop};
use crate::physics::{Schedule, Score, is_physical};
use crate::report::{DispatchResult, dispatch_result};

/// The simplex's time grows about as the square of the plant-steps. At worst, this many take a second.
const PLANT_STEPS_IN_A_SECOND: f64 = 700.0;

pub fn read(body: &Value, size: &SizeLimits) -> Result<Case, Faults> {
    let case = DispatchRequest::read_case(body, size)?;
    match size.horizon_excess(case.size_in_plants(), case.steps) {
        Some(excess) => Err(Faults::one("/forecast", excess)),
        None => Ok(case),
    }
}

pub fn run(case: &Case, control: &Control) -> Result<DispatchResult, SolveError> {
    let (started, stop) = (Instant::now(), control.stop.within(case.options.time_limit));
    let reserve = if may_run_out_of_time(case) { in_windows(case, &stop)? } else { None };
    let whole = Solver::default().solve(case, Extras::All, &stop)?;
    Ok(dispatch_result(case, &better_of(case, whole, reserve), started.elapsed()))
}

fn may_run_out_of_time(case: &Case) -> bool {
    let longest = Duration::from_secs_f64(((case.plants.len() * case.steps) as f64 / PLANT_STEPS_IN_A_SECOND).powi(2));
    let is_searched = case.options.method == Method::Exact && case.objective != Objective::Proportional;
    is_searched && case.options.time_limit.is_some_and(|limit| limit < longest)
}

/// A schedule without foresight, in a time that grows only as the steps do.
fn in_windows(case: &Case, stop: &Stop) -> Result<Option<Schedule>, SolveError> {
    let window_steps = (PLANT_STEPS_IN_A_SECOND as usize / case.plants.len()).clamp(2, 24);
    if case.steps <= 2 * window_steps {
        return Ok(None);
    }
    let period = Period { case: case.clone(), window_steps, lookahead_steps: window_steps / 2 };
    let mut rolling = Rolling::new(&period);
    while rolling.advance(stop)?.is_some() {}
    Ok((rolling.is_complete() && is_physical(case, &rolling.schedule)).then_some(rolling.schedule))
}

/// A search that converged always stands, so that the reserve changes no answer but one that was cut short.
fn better_of(case: &Case, whole: Solution, reserve: Option<Schedule>) -> Solution {
    let beats = |reserve: &Schedule, found: &Schedule| {
        Score::of(case, reserve).lead_over(&Score::of(case, found), case.objective) > 0.0
    };
    let is_better = |reserve: &Schedule| {
        whole.outcome != Outcome::Optimal && whole.schedule.as_ref().is_none_or(|found| beats(reserve, found))
    };
    let Some(schedule) = reserve.filter(is_better) else { return whole };
    let warning =
        "The whole horizon was not solved in time. This schedule was made in short windows, without foresight.";
    Solution {
        schedule: Some(schedule),
        relaxation: whole.relaxation,
        warnings: vec![warning.to_owned()],
        lp_count: whole.lp_count,
        ..Solution::bare(Outcome::Feasible)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::study::fixtures::tana;

    fn three_days() -> Case {
        read(&tana(3, json!({})), &SizeLimits::default()).unwrap()
    }

    #[test]
    fn a_search_without_time_returns_the_schedule_made_in_windows() {
        let case = three_days();
        let reserve = in_windows(&case, &Stop::default()).unwrap();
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
        assert_eq!(better_of(&case, cut_short, in_windows(&case, &Stop::default()).unwrap()).schedule, whole.schedule);
    }
}
