//! Where a schedule leaves the cascade: the next request's `initial`.

use indexmap::IndexMap;

use super::rounding::round;
use crate::case::{Case, InitialState, Plant, Range, Route, Series};
use crate::physics::{PlantSchedule, Schedule, TOLERANCE, TOLERANCE_HM3};

/// By plant and battery.
pub fn final_state(case: &Case, schedule: &Schedule) -> IndexMap<String, InitialState> {
    let plants = case.plants.iter().zip(&schedule.plants);
    let plants = plants.map(|(plant, row)| (plant.id.clone(), plant_state(case, plant, row)));
    let batteries = case.batteries.iter().zip(&schedule.batteries).map(|(battery, row)| {
        let energy_mwh = snap(row.energy_mwh[case.steps - 1], Range::new(0.0, battery.capacity_mwh), TOLERANCE);
        (battery.id.clone(), InitialState { energy_mwh: Some(energy_mwh), ..InitialState::default() })
    });
    plants.chain(batteries).collect()
}

fn plant_state(case: &Case, plant: &Plant, row: &PlantSchedule) -> InitialState {
    let last = case.steps - 1;
    let past = |route: &Option<Route>, sent_m3s: &[f64]| {
        let route = route.as_ref().filter(|route| !route.past_m3s.is_empty())?;
        Some(Series::List(route.past_after(sent_m3s).into_iter().map(|flow_m3s| round(flow_m3s.max(0.0))).collect()))
    };
    InitialState {
        volume_hm3: Some(snap(row.volume_hm3[last], plant.allowed_volume_hm3(last), TOLERANCE_HM3)),
        power_mw: Some(snap(row.power_mw[last], Range::new(0.0, plant.rating.max_power_mw), TOLERANCE)),
        past_discharge_m3s: past(&plant.discharge_route, &row.discharge_m3s),
        past_spill_m3s: past(&plant.spill_route, &row.spill_m3s),
        past_step_minutes: Some(case.step_minutes),
        energy_mwh: None,
    }
}

/// A value that is over a limit only by the tolerance goes onto it, so that the next request draws no complaint.
fn snap(value: f64, range: Range, tolerance: f64) -> f64 {
    let inside = range.clamp(value);
    if (inside - value).abs() <= tolerance { inside + 0.0 } else { value }
}
