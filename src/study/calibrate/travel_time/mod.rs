//! The delay between two plants: the lag at which the upper one's release best matches the lower one's net inflow.
//!
//! τ = argmax corr(release[t], net inflow[t + τ]), where net inflow = ΔV / (0.0036·Δt) + discharge + spill

mod filter;
mod history;
mod peak;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use crate::case::{FaultCode, Faults, SizeLimits, Warning, WarningCode, figure, read_checked};
use crate::physics::HM3_PER_M3S_HOUR;
use crate::report::round;
use crate::study::statistics::correlation;
use history::History;
use peak::Peak;

/// How many pairs of values may be multiplied for each of `max_plant_steps`.
const PAIRS_A_PLANT_STEP: usize = 50;
/// A lag needs this many pairs of values for its correlation to count.
const FEWEST_PAIRS: usize = 24;

/// The histories of two neighbouring plants, over the same steps.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TravelTimeRequest {
    /// The length of a step, in minutes. Default 60.
    #[schema(example = 60, minimum = 1, maximum = 1440)]
    step_minutes: Option<u32>,
    /// The plant that releases the water.
    upstream: History,
    /// The plant that receives it. It needs `volume_hm3`, or `head_m` and `head_curve`; with neither, it is taken
    /// to be run-of-river.
    downstream: History,
    /// The longest delay to look for, in hours. Default 48.
    #[schema(example = 48, exclusive_minimum = 0)]
    max_travel_time_h: Option<f64>,
}

/// The delay, and the evidence for it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[expect(clippy::struct_field_names, reason = "the field is named as a plant's is")]
pub struct TravelTime {
    /// The delay in hours, to a tenth of a step: the upper plant's `travel_time_h`. Null if no peak is clear.
    #[schema(required, example = 4.0)]
    pub travel_time_h: Option<f64>,
    /// Whether one lag stands out from chance and from all others.
    #[schema(example = true)]
    pub clear: bool,
    /// The lag with the highest correlation, clear or not, in hours. Null if no lag has a correlation.
    #[schema(required, example = 4.0)]
    pub peak_lag_h: Option<f64>,
    /// The correlation at that lag, from −1 to 1.
    #[schema(required, example = 0.83)]
    pub peak_correlation: Option<f64>,
    /// The correlation that a peak must pass, so that chance is unlikely to have made it.
    #[schema(required, example = 0.05)]
    pub threshold: Option<f64>,
    /// The correlation at every lag.
    pub correlogram: Correlogram,
    /// Sentences about the histories, and why no peak is clear if none is.
    #[schema(example = json!([]))]
    pub warnings: Vec<String>,
    /// The same warnings in the same order, each with its code.
    #[serde(default)]
    pub coded_warnings: Vec<Warning>,
}

/// Each list has one item a lag. A correlation is null where there are too few pairs, or nothing varies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Correlogram {
    /// How long after the release the inflow is taken, in hours.
    #[schema(example = json!([0.0, 1.0, 2.0]))]
    pub lag_h: Vec<f64>,
    /// With the daily cycle and slow changes taken out of both series. This one decides.
    #[schema(example = json!([0.02, 0.05, 0.83]))]
    pub correlation: Vec<Option<f64>>,
    /// Of the series as they are, which a daily cycle gives a peak every 24 hours.
    #[schema(example = json!([0.71, 0.85, 0.96]))]
    pub raw_correlation: Vec<Option<f64>>,
    /// The number of steps in which neither series has a gap.
    #[schema(example = json!([8701, 8700, 8699]))]
    pub pairs: Vec<usize>,
}

pub fn travel_time(body: &Value, size: &SizeLimits) -> Result<TravelTime, Faults> {
    let (request, lags) = read_checked(body, |request: TravelTimeRequest, faults| {
        let lags = request.check_into(size, faults)?;
        Some((request, lags))
    })?;
    let (minutes, mut warnings) = (request.step_minutes(), Vec::new());
    let release_m3s = request.upstream.release_m3s();
    let mut inflow_m3s = request.downstream.release_m3s();
    if let Some(volume_hm3) = request.downstream.volume_hm3() {
        let gains_hm3 = std::iter::once(f64::NAN).chain(volume_hm3.windows(2).map(|pair| pair[1] - pair[0]));
        for (inflow_m3s, gain_hm3) in inflow_m3s.iter_mut().zip(gains_hm3) {
            *inflow_m3s += gain_hm3 / (HM3_PER_M3S_HOUR * request.step_hours());
        }
    } else {
        warnings.push(
            WarningCode::RunOfRiverAssumed
                .says("downstream has no volume_hm3 or head_curve, so it is taken to be run-of-river."),
        );
    }
    let (release, inflow) = filter::surprises(&release_m3s, &inflow_m3s, minutes);
    let (filtered, pairs): (Vec<_>, Vec<_>) = (0..=lags).map(|lag| lagged(&release, &inflow, lag)).unzip();
    let echoes: Vec<f64> = (0..=lags).map(|lag| lagged(&release, &release, lag).0.unwrap_or(0.0)).collect();
    let peak = Peak::find(lagged(&inflow, &release, 1).0, &filtered, &pairs, &echoes);
    let doubt = peak.as_ref().map_or(Some(peak::NO_CORRELATION.to_owned()), |peak| peak.doubt(request.step_hours()));
    let hours = |steps: f64| round(steps * request.step_hours());
    let warnings: Vec<Warning> = warnings
        .into_iter()
        .chain(doubt.iter().map(|doubt| WarningCode::NoClearPeak.says(format!("No peak is clear: {doubt}."))))
        .collect();
    Ok(TravelTime {
        travel_time_h: peak.as_ref().filter(|_| doubt.is_none()).map(|peak| hours(peak.delay_steps)),
        clear: doubt.is_none(),
        peak_lag_h: peak.as_ref().map(|peak| hours(peak.lag as f64)),
        peak_correlation: peak.as_ref().map(|peak| round(peak.correlation)),
        threshold: peak.as_ref().map(|peak| round(peak.threshold)),
        correlogram: Correlogram {
            lag_h: (0..=lags).map(|lag| hours(lag as f64)).collect(),
            correlation: filtered.iter().map(|value| value.map(round)).collect(),
            raw_correlation: (0..=lags).map(|lag| lagged(&release_m3s, &inflow_m3s, lag).0.map(round)).collect(),
            pairs,
        },
        warnings: Warning::sentences(&warnings),
        coded_warnings: warnings,
    })
}

/// The correlation of `first` with `second` some steps later, and the number of pairs behind it.
fn lagged(first: &[f64], second: &[f64], lag: usize) -> (Option<f64>, usize) {
    let (value, pairs) = correlation(first.iter().copied().zip(second[lag..].iter().copied()));
    (value.filter(|_| pairs >= FEWEST_PAIRS), pairs)
}

impl TravelTimeRequest {
    fn step_minutes(&self) -> u32 {
        self.step_minutes.unwrap_or(60)
    }

    fn step_hours(&self) -> f64 {
        f64::from(self.step_minutes()) / 60.0
    }

    /// The longest lag to try: one past the longest delay, which shows whether that is a peak.
    fn check_into(&self, size: &SizeLimits, faults: &mut Faults) -> Option<usize> {
        let steps = self.upstream.steps().or(self.downstream.steps()).unwrap_or(0);
        self.upstream.check("upstream", steps, size, faults);
        self.downstream.check("downstream", steps, size, faults);
        let hours = self.max_travel_time_h.unwrap_or(size.max_travel_time_h.min(48.0));
        let lags = ((hours / self.step_hours()).ceil() + 1.0).min((steps / 2) as f64) as usize;
        let most_pairs = PAIRS_A_PLANT_STEP.saturating_mul(size.max_plant_steps);
        if hours > size.max_travel_time_h {
            let [hours, limit] = [hours, size.max_travel_time_h].map(figure);
            faults.add(
                FaultCode::OverLimit,
                "/max_travel_time_h",
                format!("max_travel_time_h is {hours}, above the service's limit of {limit}."),
            );
        } else if steps > size.max_steps {
            faults.add(
                FaultCode::OverLimit,
                "/upstream",
                format!("The history has {steps} steps: the limit max_steps is {}.", size.max_steps),
            );
        } else if steps.saturating_mul(lags) > most_pairs {
            let detail = format!(
                "{steps} steps × {lags} lags are above {most_pairs}, {PAIRS_A_PLANT_STEP} times the limit \
                 max_plant_steps. Look for a shorter delay, or in longer steps."
            );
            faults.add(FaultCode::OverLimit, "/max_travel_time_h", detail);
        } else if steps < 2 * FEWEST_PAIRS && faults.is_empty() {
            faults.add(
                FaultCode::TooLittleData,
                "/upstream",
                format!("The history has {steps} steps, and needs {}.", 2 * FEWEST_PAIRS),
            );
        }
        faults.is_empty().then_some(lags)
    }
}
