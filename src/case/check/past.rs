//! The water that is on its way at the start.

use crate::case::Delay;
use crate::case::wire::Series;

/// Whether a list of past flows goes back as far as the travel time.
pub fn covers(items: usize, past_step_minutes: u32, travel_time_h: f64) -> bool {
    items >= delay(travel_time_h, past_step_minutes).longest_lag()
}

/// The flow in the step before the start.
pub fn last(past: Option<&Series>) -> Option<f64> {
    past?.values().last().map(|flow_m3s| flow_m3s.max(0.0))
}

pub fn delay(travel_time_h: f64, step_minutes: u32) -> Delay {
    Delay::from_steps(travel_time_h * 60.0 / f64::from(step_minutes))
}

/// The flows of the steps whose water has yet to arrive, the latest last.
///
/// Each is the mean over the part of its step that lies within the travel time. So the water on its way is the
/// same, whatever the two step lengths.
pub fn in_steps(past: Option<&Series>, past_step_minutes: u32, delay: Delay, step_minutes: u32) -> Vec<f64> {
    let lags = delay.longest_lag();
    let flows = match past {
        None => return vec![0.0; lags],
        Some(Series::Constant(flow)) => return vec![flow.max(0.0); lags],
        Some(Series::List(flows)) => flows,
    };
    let flow_before = |items: usize| flows.iter().rev().nth(items).or(flows.first()).map_or(0.0, |flow| flow.max(0.0));
    if past_step_minutes == step_minutes {
        return (0..lags).rev().map(flow_before).collect();
    }
    // Times count back from the start, in items of the list.
    let items_a_step = f64::from(step_minutes) / f64::from(past_step_minutes);
    let mean_of_step = |lag: usize| {
        let length = if lag < delay.whole_steps { 1.0 } else { delay.fraction };
        let (from, to) = (lag as f64 * items_a_step, (lag as f64 + length) * items_a_step);
        let overlap = |item: usize| to.min(item as f64 + 1.0) - from.max(item as f64);
        (from as usize..to.ceil() as usize).map(|item| overlap(item) * flow_before(item)).sum::<f64>() / (to - from)
    };
    (0..lags).rev().map(mean_of_step).collect()
}
