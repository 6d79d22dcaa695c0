//! Each reservoir's water, counted over the whole horizon from the request's own words and without the replay.

use serde_json::Value;

use crate::case::Case;
use crate::physics::{Schedule, TOLERANCE_HM3};

/// The first reservoir whose last volume is not its first, plus what came, less what left. Past flows are constants.
pub fn leak_in(request: &Value, case: &Case, schedule: &Schedule) -> Option<String> {
    let (step_h, horizon_h) = (case.step_hours(), case.step_hours() * case.steps as f64);
    let total_hm3 = |flow_m3s: &[f64]| 0.0036 * step_h * flow_m3s.iter().sum::<f64>();
    let mut held_hm3: Vec<f64> =
        case.plants.iter().map(|plant| plant.initial_volume_hm3 + total_hm3(&plant.inflow_m3s)).collect();
    let mut send = |from: &Value, to: &Value, travel_h: &Value, past_m3s: &Value, flow_m3s: &[f64]| {
        let index_of = |id: &Value| case.plants.iter().position(|plant| *id == plant.id);
        let travel_h = travel_h.as_f64().unwrap_or(0.0);
        let hours_arriving = |step: usize| (horizon_h - travel_h - step as f64 * step_h).clamp(0.0, step_h);
        let arrived: f64 = flow_m3s.iter().enumerate().map(|(step, m3s)| m3s * hours_arriving(step)).sum();
        if let Some(from) = index_of(from) {
            held_hm3[from] -= total_hm3(flow_m3s);
        }
        if let Some(to) = index_of(to) {
            held_hm3[to] += 0.0036 * (arrived + past_m3s.as_f64().unwrap_or(0.0) * travel_h.min(horizon_h));
        }
    };
    let state_of = |member: &Value| &request["initial"][member["id"].as_str().unwrap()];
    for (index, row) in schedule.plants.iter().enumerate() {
        let plant = &request["cascade"]["plants"][index];
        let (id, below, state) = (&plant["id"], &plant["downstream"], state_of(plant));
        let either = |own: &str, default: &str| &plant[if plant[own].is_null() { default } else { own }];
        let (spill_to, spill_h) = (either("spill_to", "downstream"), either("spill_travel_time_h", "travel_time_h"));
        send(id, below, &plant["travel_time_h"], &state["past_discharge_m3s"], &row.discharge_m3s);
        send(id, spill_to, spill_h, &state["past_spill_m3s"], &row.spill_m3s);
        send(below, id, &Value::Null, &Value::Null, &row.pump_m3s);
    }
    for (index, flow_m3s) in schedule.waterways.iter().enumerate() {
        let way = &request["cascade"]["waterways"][index];
        send(&way["from"], &way["to"], &way["travel_time_h"], &state_of(way)["past_flow_m3s"], flow_m3s);
    }
    case.plants.iter().zip(&schedule.plants).zip(held_hm3).find_map(|((plant, row), held_hm3)| {
        let lost_hm3 = held_hm3 - row.volume_hm3[case.steps - 1];
        (lost_hm3.abs() > TOLERANCE_HM3).then(|| format!("{} loses {lost_hm3} hm³", plant.id))
    })
}
