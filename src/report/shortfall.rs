//! Load that is not served and reserve that is not held: how much, and when.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::round;
use crate::case::{Case, Warning, WarningCode};
use crate::physics::{Reserve, Schedule, Score, TOLERANCE, when};

/// Load that the schedule does not serve, and whether any other schedule could.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct UnservedLoad {
    /// Over all steps, in MWh.
    #[schema(example = 45.0)]
    pub energy_mwh: f64,
    /// No physical schedule leaves less unserved than this, in MWh. Null where that was not worked out, as in a
    /// simulation.
    #[schema(required, example = 45.0)]
    pub least_possible_mwh: Option<f64>,
    /// Whether the two are within 0.01 MWh. False means that there is no proof, not that a better schedule exists.
    #[schema(example = true)]
    pub proven_necessary: bool,
}

impl UnservedLoad {
    /// None where all load is served.
    pub fn of(case: &Case, schedule: &Schedule, least_mwh: Option<f64>) -> Option<Self> {
        let energy_mwh = round(case.step_hours() * schedule.unserved_mw.iter().sum::<f64>());
        schedule.unserved_mw.iter().any(|&mw| mw > TOLERANCE).then(|| Self {
            energy_mwh,
            least_possible_mwh: least_mwh.map(|mwh| round(mwh).min(energy_mwh)),
            proven_necessary: least_mwh.is_some_and(|mwh| energy_mwh <= mwh + Score::TIE_MWH),
        })
    }

    /// A sentence with a space before it, or nothing.
    fn proof(self) -> String {
        match self.least_possible_mwh {
            _ if self.proven_necessary => " No schedule serves more.".to_owned(),
            Some(mwh) if mwh > Score::TIE_MWH => format!(" At least {} MWh of that is proven necessary.", amount(mwh)),
            Some(_) => " That was not proven necessary.".to_owned(),
            None => String::new(),
        }
    }
}

/// A sentence for the load, and one for each reserve, that falls short.
pub fn shortfall_warnings(case: &Case, schedule: &Schedule, least_unserved_mwh: Option<f64>) -> Vec<Warning> {
    let unserved = UnservedLoad::of(case, schedule, least_unserved_mwh).zip(extent(case, &schedule.unserved_mw));
    let of_load = unserved.map(|(load, extent)| {
        WarningCode::LoadUnserved.says(format!("Load is left unserved: {extent}.{}", load.proof()))
    });
    let steps = (0..case.steps).take_while(|_| case.has_reserves());
    let short: Vec<Reserve> = steps.map(|step| schedule.reserve_shortfall(case, step)).collect();
    let (up_mw, down_mw): (Vec<f64>, Vec<f64>) = short.iter().map(|short| (short.up_mw, short.down_mw)).unzip();
    let of_reserves = [("upward", up_mw), ("downward", down_mw)].into_iter().filter_map(|(direction, short_mw)| {
        Some(
            WarningCode::ReserveShort
                .says(format!("The {direction} reserve falls short: {}.", extent(case, &short_mw)?)),
        )
    });
    of_load.into_iter().chain(of_reserves).collect()
}

/// "45 MWh in 2 steps, first at 18:00 and last at 19:00, with a peak of 30 MW at 19:00". None if no step is short.
fn extent(case: &Case, short_mw: &[f64]) -> Option<String> {
    let steps: Vec<usize> = (0..short_mw.len()).filter(|&step| short_mw[step] > TOLERANCE).collect();
    let worst =
        steps.iter().copied().reduce(|worst, step| if short_mw[step] > short_mw[worst] { step } else { worst })?;
    let energy = amount(case.step_hours() * short_mw.iter().sum::<f64>());
    let peak = format!("{} MW {}", amount(short_mw[worst]), when(case, worst));
    Some(match steps[..] {
        [first, .., last] => {
            let (count, first, last) = (steps.len(), when(case, first), when(case, last));
            format!("{energy} MWh in {count} steps, first {first} and last {last}, with a peak of {peak}")
        }
        _ => format!("{energy} MWh, which is {peak}"),
    })
}

/// To a tenth, but never rounded to nothing.
fn amount(value: f64) -> f64 {
    let scale = if value < 1.0 { 1e5 } else { 10.0 };
    (value * scale).round() / scale
}
