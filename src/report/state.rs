//! Where a schedule leaves the cascade: the next request's `initial`.

use indexmap::IndexMap;

use super::rounding::round;
use crate::case::{Case, InitialState, POWER_MW, Plant, Range, Route, Series, VOLUME_HM3};
use crate::physics::{PlantSchedule, Schedule, TOLERANCE, TOLERANCE_HM3};

/// By plant and battery. An evaluated plan may end anywhere, so values are kept to what a request can state.
pub fn final_state(case: &Case, schedule: &Schedule) -> IndexMap<String, InitialState> {
    let plants = case.plants.iter().zip(&schedule.plants);
    let plants = plants.map(|(plant, row)| (plant.id.clone(), plant_state(case, plant, row)));
    let batteries = case.batteries.iter().zip(&schedule.batteries).map(|(battery, row)| {
        let energy_mwh = Range::new(0.0, battery.capacity_mwh).clamp(row.energy_mwh[case.steps - 1]) + 0.0;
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
    let volume_hm3 = Range::new(-VOLUME_HM3.max, 2.0 * VOLUME_HM3.max).clamp(row.volume_hm3[last]);
    InitialState {
        volume_hm3: Some(snap(volume_hm3, plant.allowed_volume_hm3(last), TOLERANCE_HM3)),
        power_mw: Some(snap(POWER_MW.clamp(row.power_mw[last]), Range::new(0.0, plant.rating.max_power_mw), TOLERANCE)),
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
