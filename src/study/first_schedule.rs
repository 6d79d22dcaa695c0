//! A physical schedule in a time that grows only as the model does, for a horizon that may outlast its time limit.

use super::simulate::{Period, Rolling, window};
use crate::case::Case;
use crate::dispatch::{SolveError, Stop, by_the_rule};
use crate::physics::{Schedule, Score, is_physical};

/// A window of this many plant-steps takes a few hundredths of a second.
const PLANT_STEPS_IN_A_WINDOW: usize = 700;
/// The share of the time that the windows leave for the rule to finish their work.
const TIME_TO_FINISH: f64 = 0.2;

/// The proportional rule needs no LP. Windows take longer and do better: they are tried where the rule fails, and
/// where there is `time_to_spare`.
pub fn make(case: &Case, time_to_spare: bool, stop: &Stop) -> Result<Option<Schedule>, SolveError> {
    let ruled = by_the_rule(case, stop);
    let windowed = if time_to_spare || ruled.is_none() { in_windows(case, stop)? } else { None };
    let is_worse = |a: &Schedule, b: &Schedule| Score::of(case, a).lead_over(&Score::of(case, b), case.objective) < 0.0;
    Ok(ruled.into_iter().chain(windowed).reduce(|best, next| if is_worse(&best, &next) { next } else { best }))
}

/// Without foresight. The rule takes over where the windows run out of time.
fn in_windows(case: &Case, stop: &Stop) -> Result<Option<Schedule>, SolveError> {
    let window_steps = (PLANT_STEPS_IN_A_WINDOW / case.size_in_plants()).clamp(2, 24);
    if case.steps <= 2 * window_steps || stop.is_due() {
        return Ok(None);
    }
    let period = Period { case: case.clone(), window_steps, by_local_days: false, lookahead_steps: window_steps / 2 };
    let (mut rolling, windows_stop) = (Rolling::new(&period), stop.after_share(1.0 - TIME_TO_FINISH));
    while rolling.advance(&windows_stop)?.is_some() {}
    let (rest, mut schedule) = (rolling.steps_solved()..case.steps, rolling.schedule);
    if !rest.is_empty() {
        let Some(ruled) = by_the_rule(&window::cut(case, rest.clone(), &schedule), stop) else { return Ok(None) };
        window::stitch(&mut schedule, ruled, rest);
    }
    Ok(is_physical(case, &schedule).then_some(schedule))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::case::{DispatchRequest, SizeLimits};
    use crate::study::fixtures::tana;

    #[test]
    fn the_rule_gives_a_physical_schedule_under_any_objective_and_the_windows_beat_it() {
        let market =
            json!({"steps": 72, "objective": {"kind": "revenue"}, "forecast": {"load_mw": null, "price_per_mwh": 50}});
        for fields in [json!({}), market] {
            let case = DispatchRequest::read_case(&tana(3, fields), &SizeLimits::default()).unwrap();
            let [ruled, windowed] =
                [false, true].map(|time_to_spare| make(&case, time_to_spare, &Stop::default()).unwrap().unwrap());
            assert!(is_physical(&case, &ruled) && is_physical(&case, &windowed));
            assert!(Score::of(&case, &windowed).lead_over(&Score::of(&case, &ruled), case.objective) > 0.0);
        }
    }
}
