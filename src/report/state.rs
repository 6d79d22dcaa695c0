//! Where a schedule leaves the cascade: the next request's `initial`.

use indexmap::IndexMap;

use super::rounding::round;
use crate::case::{Case, InitialState, POWER_MW, Plant, Range, Route, Series, Switching, VOLUME_HM3};
use crate::physics::{PlantSchedule, Schedule, TOLERANCE, TOLERANCE_HM3};

/// By plant, unit, battery and waterway. An evaluated plan may end anywhere, so values are kept to what a request can
/// state.
pub fn final_state(case: &Case, schedule: &Schedule) -> IndexMap<String, InitialState> {
    let mut states = IndexMap::with_capacity(case.plants.len() + case.batteries.len());
    for (plant, row) in case.plants.iter().zip(&schedule.plants) {
        states.insert(plant.id.clone(), plant_state(case, plant, row));
        for (machine, unit) in plant.machines.iter().zip(&row.units) {
            let state = InitialState {
                power_mw: Some(last_power_mw(&unit.power_mw, machine.rated_power_mw)),
                hours_in_state: Some(hours_in_state(case, &machine.switching, &unit.power_mw)),
                ..InitialState::default()
            };
            states.insert(machine.id.clone(), state);
        }
    }
    for (battery, row) in case.batteries.iter().zip(&schedule.batteries) {
        let last = case.steps - 1;
        let energy_mwh = Range::new(0.0, battery.capacity_mwh).clamp(row.energy_mwh[last]);
        let energy_mwh = snap(energy_mwh, Range::at_least(battery.min_energy_mwh[last]), TOLERANCE) + 0.0;
        states.insert(battery.id.clone(), InitialState { energy_mwh: Some(energy_mwh), ..InitialState::default() });
    }
    for (waterway, flow_m3s) in case.waterways.iter().zip(&schedule.waterways) {
        let state = InitialState {
            past_flow_m3s: past(waterway.route.as_ref(), flow_m3s, true),
            past_step_minutes: Some(case.step_minutes),
            ..InitialState::default()
        };
        states.insert(waterway.id.clone(), state);
    }
    states
}

fn plant_state(case: &Case, plant: &Plant, row: &PlantSchedule) -> InitialState {
    let last = case.steps - 1;
    let volume_hm3 = Range::new(-VOLUME_HM3.max, 2.0 * VOLUME_HM3.max).clamp(row.volume_hm3[last]);
    let has_release_ramp = plant.release_ramp_m3s_per_h.is_finite();
    let timed = plant.machines.first().filter(|machine| !plant.lists_units && machine.switching.has_minimum_times());
    InitialState {
        volume_hm3: Some(snap(volume_hm3, plant.allowed_volume_hm3(last), TOLERANCE_HM3)),
        power_mw: Some(last_power_mw(&row.power_mw, plant.rating.max_power_mw)),
        past_discharge_m3s: past(plant.discharge_route.as_ref(), &row.discharge_m3s, has_release_ramp),
        past_spill_m3s: past(plant.spill_route.as_ref(), &row.spill_m3s, has_release_ramp),
        past_step_minutes: Some(case.step_minutes),
        hours_in_state: timed.map(|machine| hours_in_state(case, &machine.switching, &row.power_mw)),
        pump_mw: row.pump_mw.last().map(|&pump_mw| POWER_MW.clamp(pump_mw) + 0.0),
        pump_hours_in_state: plant.pump.as_ref().map(|pump| hours_in_state(case, &pump.switching, &row.pump_mw)),
        in_outage: (plant.limits[last].outage && plant.ramp_mw_per_h.is_finite()).then_some(true),
        ..InitialState::default()
    }
}

fn last_power_mw(power_mw: &[f64], rating_mw: f64) -> f64 {
    snap(POWER_MW.clamp(power_mw[power_mw.len() - 1]), Range::new(0.0, rating_mw), TOLERANCE)
}

/// Where the request did not say how long it had been so, that counts as the least that is long enough.
fn hours_in_state(case: &Case, switching: &Switching, power_mw: &[f64]) -> f64 {
    let hours = switching.hours_in_state(power_mw, case.step_hours());
    let long_enough_h = if switching.runs_after(power_mw) { switching.min_up_h } else { switching.min_down_h };
    let hours = if hours.is_finite() { hours } else { long_enough_h + case.steps as f64 * case.step_hours() };
    // Rounded up, so that a time which is just long enough stays so.
    round(hours + 4e-7).min(1e9)
}

/// The flows whose water is still on its way. If there are none, the last flow where the next request `needs_last`.
fn past(route: Option<&Route>, sent_m3s: &[f64], needs_last: bool) -> Option<Series> {
    let flows_m3s = match route.filter(|route| !route.past_m3s.is_empty()) {
        Some(route) => route.past_after(sent_m3s),
        None if needs_last => vec![*sent_m3s.last()?],
        None => return None,
    };
    Some(Series::List(flows_m3s.into_iter().map(|flow_m3s| round(flow_m3s.max(0.0))).collect()))
}

/// A value that is over a limit only by the tolerance goes onto it, so that the next request draws no complaint.
fn snap(value: f64, range: Range, tolerance: f64) -> f64 {
    let inside = range.clamp(value);
    if (inside - value).abs() <= tolerance { inside + 0.0 } else { value }
}
