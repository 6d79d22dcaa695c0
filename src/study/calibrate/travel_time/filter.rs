//! Takes out of both series what would match at many lags: the daily cycle, and slow changes.

use crate::study::statistics::correlation;

const MINUTES_A_DAY: usize = 1440;
/// The mean of fewer days would take most of the signal with it.
const FEWEST_CYCLES: usize = 3;

/// What is new in each step of both series. The filter is fitted to the release and applied to both alike, so it
/// leaves their delay as it is (Box and Jenkins' prewhitening).
pub fn surprises(release: &[f64], inflow: &[f64], step_minutes: u32) -> (Vec<f64>, Vec<f64>) {
    let cycle = (1..=MINUTES_A_DAY).find(|steps| (steps * step_minutes as usize).is_multiple_of(MINUTES_A_DAY));
    let cycle = cycle.filter(|steps| release.len() >= FEWEST_CYCLES * steps).unwrap_or(1);
    let (release, inflow) = (without_cycle(release, cycle), without_cycle(inflow, cycle));
    let persistence = correlation(release.windows(2).map(|pair| (pair[0], pair[1]))).0.unwrap_or(0.0);
    let whiten = |series: &[f64]| {
        std::iter::once(f64::NAN).chain(series.windows(2).map(|pair| pair[1] - persistence * pair[0])).collect()
    };
    (whiten(&release), whiten(&inflow))
}

/// Each value less the mean of those at the same time of day.
fn without_cycle(series: &[f64], cycle: usize) -> Vec<f64> {
    // What is left of a series that repeats exactly is rounding, which must not pass for a signal.
    let rounding = 1e-9 * series.iter().fold(0.0, |most, value| value.abs().max(most));
    let mean_at = |phase: usize| {
        let known = series[phase..].iter().step_by(cycle).filter(|value| !value.is_nan());
        known.clone().sum::<f64>() / known.count() as f64
    };
    let means: Vec<f64> = (0..cycle).map(mean_at).collect();
    let rests = series.iter().zip(means.iter().cycle()).map(|(value, mean)| value - mean);
    rests.map(|rest| if rest.abs() <= rounding { 0.0 } else { rest }).collect()
}
