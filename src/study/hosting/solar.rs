//! The most solar of which no more than a given share is curtailed, beside the request's load.

use super::RULE_OF_THUMB;
use super::result::SolarCapacity;
use super::search::{Question, Search};
use crate::case::{Case, Range, figure};
use crate::dispatch::SolveError;
use crate::physics::{Schedule, TOLERANCE, last_where};
use crate::report::round;

/// The most that `solar_capacity_mw` may be in a request.
const LARGEST_MW: f64 = 1e7;

struct Solar<'a> {
    /// The power of each MW installed.
    shape: &'a [f64],
    max_share: f64,
    /// For each step of the trial so far: what may still be curtailed after it, in MW summed over steps.
    allowance_mw: Vec<f64>,
}

impl Question for Solar<'_> {
    /// Whatever the water does, the bus curtails what the load, less the plants' minimum, the pumps and the batteries
    /// cannot take.
    fn ceiling(&self, case: &Case) -> (f64, &'static str) {
        let batteries_mw: f64 = case.batteries.iter().map(|battery| battery.max_power_mw).sum();
        let room_at = |step: usize| {
            let load_mw = case.load_mw.as_ref().map_or(f64::INFINITY, |load_mw| load_mw[step]);
            let hydro_mw: f64 = case.plants.iter().map(|plant| plant.limits[step].power_mw.min).sum();
            let pumps_mw: f64 = case.plants.iter().flat_map(|plant| &plant.pump).map(|it| it.max_power_mw[step]).sum();
            (load_mw.min(case.max_export_mw) + pumps_mw + batteries_mw - hydro_mw).max(0.0)
        };
        let room_mw: Vec<f64> = (0..case.steps).map(room_at).collect();
        let allowed_for_each_mw = self.max_share * self.shape.iter().sum::<f64>();
        let capacity_mw = last_where(Range::new(0.0, LARGEST_MW), |capacity_mw| {
            let beyond = self.shape.iter().zip(&room_mw).map(|(factor, room)| (capacity_mw * factor - room).max(0.0));
            beyond.sum::<f64>() <= capacity_mw * allowed_for_each_mw
        });
        // Down to the kilowatt, so that the answer as it is written still passes.
        let capacity_mw = (round(capacity_mw * 1000.0)).floor() / 1000.0;
        (capacity_mw, "With more, too much would be curtailed even if the plants gave way entirely.")
    }

    fn resize(&self, case: &mut Case, mw: f64) {
        case.solar_mw = self.shape.iter().map(|factor| factor * mw).collect();
    }

    fn failure(&mut self, case: &Case, schedule: &Schedule, new: std::ops::Range<usize>) -> Option<String> {
        self.allowance_mw.truncate(new.start);
        let at_the_start = || self.max_share * case.solar_mw.iter().sum::<f64>() + TOLERANCE;
        let mut left_mw = self.allowance_mw.last().copied().unwrap_or_else(at_the_start);
        for curtailed_mw in &schedule.curtailed_mw[new] {
            left_mw -= curtailed_mw;
            self.allowance_mw.push(left_mw);
        }
        (left_mw < 0.0)
            .then(|| format!("more than {}% of the solar energy is curtailed", figure(100.0 * self.max_share)))
    }
}

pub fn most(search: &mut Search, shape: &[f64], max_share: f64, hydro_mw: f64) -> Result<SolarCapacity, SolveError> {
    let found = search.largest(&mut Solar { shape, max_share, allowance_mw: Vec::new() }, 0.0)?;
    let capacity_mw = found.best.map(|trial| trial.mw);
    Ok(SolarCapacity {
        capacity_mw,
        curtailed_share: found.best.map(|trial| trial.curtailed_share.unwrap_or(0.0)),
        percent_of_hydro_rating: capacity_mw.filter(|_| hydro_mw > 0.0).map(|mw| round(100.0 * mw / hydro_mw)),
        within_rule_of_thumb: capacity_mw.map(|mw| mw <= round(RULE_OF_THUMB * hydro_mw)),
        limited_by: found.limited_by,
        trials: found.trials,
    })
}

pub fn sentences(solar: &SolarCapacity, max_share: f64, hydro_mw: f64) -> Vec<String> {
    let Some(capacity_mw) = solar.capacity_mw else {
        return vec![format!("No solar capacity was found that the cascade can host. {}", solar.limited_by)];
    };
    let [capacity, share, percent, rule] =
        [capacity_mw, 100.0 * max_share, 100.0 * RULE_OF_THUMB, RULE_OF_THUMB * hydro_mw].map(figure);
    let (side, first) =
        if solar.within_rule_of_thumb == Some(true) { ("within", "curtailment") } else { ("above", "the rule") };
    vec![
        format!("The cascade hosts {capacity} MW of solar with at most {share}% curtailed. {}", solar.limited_by),
        format!(
            "That is {side} the rule of thumb for transformers, {percent}% of the hydro rating or {rule} MW: {first} \
             binds first."
        ),
    ]
}
