//! Requests with known faults, and what the checks make of sound ones.

mod defaults;
mod details;
mod faults;
mod json;
mod plausibility;
mod robustness;
mod size;
mod start;

use serde_json::{Value, json};

use super::{Case, DispatchRequest, Fault, SizeLimits};

/// Two plants over three steps. `upper` has a head of 50 m when empty and 60 m when full.
fn small() -> Value {
    json!({
        "cascade": {"plants": [
            {
                "id": "upper", "downstream": "lower", "travel_time_h": 2, "efficiency": 0.9,
                "head_curve": [{"volume_hm3": 0, "head_m": 50}, {"volume_hm3": 100, "head_m": 60}],
                "max_volume_hm3": 100, "max_discharge_m3s": 80, "max_power_mw": 40,
            },
            {
                "id": "lower", "efficiency": 0.9, "head_curve": [{"volume_hm3": 0, "head_m": 20}],
                "max_volume_hm3": 5, "max_discharge_m3s": 100, "max_power_mw": 18,
            },
        ]},
        "initial": {"upper": {"volume_hm3": 60, "past_discharge_m3s": 30}, "lower": {"volume_hm3": 2}},
        "forecast": {"load_mw": [30, 35, 40], "inflow_m3s": {"upper": [20, 20, 20]}},
    })
}

/// The same river in levels, with units, a pump, a waterway, reserves, an outage and a lookahead.
fn in_detail() -> Value {
    let upper = json!({
        "id": "upper", "downstream": "lower", "max_volume_hm3": 100, "tailwater_level_m": 100, "backwater": true,
        "level_curve": [{"volume_hm3": 0, "level_m": 150}, {"volume_hm3": 100, "level_m": 160}],
        "tailwater_curve": [{"release_m3s": 0, "level_m": 100}, {"release_m3s": 100, "level_m": 102}],
        "min_level_m": 151, "max_level_m": 159, "min_spill_m3s": 1,
        "release_ramp_m3s_per_h": 30, "max_drawdown_m_per_h": 0.5,
        "max_discharge_curve": [{"level_m": 151, "flow_m3s": 40}, {"level_m": 155, "flow_m3s": 80}],
        "max_spill_curve": [{"volume_hm3": 0, "flow_m3s": 5}],
        "units": [
            {
                "id": "g1", "max_power_mw": 20, "max_discharge_m3s": 40, "min_running_mw": 5, "start_cost": 9,
                "forbidden_mw": [[12, 14], [8, 10]], "min_up_h": 2, "min_down_h": 1,
                "efficiency": [
                    {"head_m": 50, "discharge_m3s": 10, "efficiency": 0.8},
                    {"head_m": 50, "discharge_m3s": 40, "efficiency": 0.9},
                    {"head_m": 60, "discharge_m3s": 20, "efficiency": 0.84},
                    {"head_m": 60, "discharge_m3s": 40, "efficiency": 0.94},
                ],
                "generator_efficiency": [{"power_mw": 5, "efficiency": 0.95}, {"power_mw": 20, "efficiency": 0.98}],
            },
            {"id": "g2", "max_power_mw": 15, "max_discharge_m3s": 30, "efficiency": 0.85, "generator_efficiency": 0.97},
        ],
        "penstocks": [{"units": ["g1", "g2"], "head_loss_s2_per_m5": 0.000_2}],
        "pump": {"max_power_mw": 10, "efficiency": 0.9, "min_running_mw": 4, "forbidden_mw": [[5, 9]], "start_cost": 2,
            "stop_cost": 1, "min_up_h": 1, "min_down_h": 2},
    });
    let lower = json!({
        "id": "lower", "max_volume_hm3": 5, "max_discharge_m3s": 100, "max_power_mw": 18, "tailwater_level_m": 81,
        "head_curve": [{"volume_hm3": 0, "head_m": 20}],
        "efficiency": [{"discharge_m3s": 20, "efficiency": 0.7}, {"discharge_m3s": 80, "efficiency": 0.9}],
    });
    json!({
        "cascade": {
            "plants": [upper, lower], "reserve_duration_h": 0.5,
            "waterways": [
                {"id": "tunnel", "from": "upper", "to": "lower", "travel_time_h": 1, "min_flow_m3s": 1, "max_flow_m3s": 9},
            ],
            "batteries": [{
                "id": "store", "max_power_mw": 2, "capacity_mwh": 8, "round_trip_efficiency": 0.9,
                "min_energy_mwh": 1, "wear_cost_per_mwh": 3,
            }],
        },
        "start": "2026-03-02T00:00:00Z", "steps": 3, "lookahead_steps": 1,
        "initial": {
            "upper": {"level_m": 156, "pump_mw": 0, "pump_hours_in_state": 3, "in_outage": false}, "g1": {"power_mw": 6, "hours_in_state": 1},
            "lower": {"volume_hm3": 2}, "tunnel": {"past_flow_m3s": [2]}, "store": {"energy_mwh": 4},
        },
        "final": {"upper": {"level_m": 155}},
        "forecast": {"price_per_mwh": [30, 35, 40], "reserve_up_mw": 2, "reserve_down_mw": [1, 1, 1, 2]},
        "limits": {
            "upper": {"min_level_m": 152, "max_level_m": 158, "min_spill_m3s": 2, "max_pump_mw": 9},
            "g1": {"running": [true, null, false]}, "g2": {"max_discharge_m3s": 30}, "store": {"min_energy_mwh": 2},
            "tunnel": {"min_flow_m3s": 2, "max_flow_m3s": 8},
        },
        "outages": [{"id": "g2", "from": "2026-03-02T01:30:00Z", "until": "2026-03-02T02:00:00Z", "max_power_mw": 3}],
        "objective": {
            "kind": "revenue", "battery_value_per_mwh": {"store": 20},
            "water_value_per_hm3": {
                "upper": [{"volume_hm3": 0, "value_per_hm3": 900}, {"volume_hm3": 50, "value_per_hm3": 400}],
                "lower": 100,
            },
        },
        "planned_running": {"g1": [true, false]},
        "options": {"best_effort": true, "steadiness_mm": 1, "steadiness_percent": 1, "frozen_steps": 1},
    })
}

/// The small request with each value put at its pointer.
fn with<const N: usize>(changes: [(&str, Value); N]) -> Value {
    changed(small(), changes)
}

fn changed<const N: usize>(mut request: Value, changes: [(&str, Value); N]) -> Value {
    for (pointer, value) in changes {
        let place = pointer.split('/').skip(1).fold(&mut request, |parent, key| match key.parse::<usize>() {
            Ok(index) => &mut parent[index],
            Err(_) => &mut parent[key],
        });
        *place = value;
    }
    request
}

fn case_of(request: &Value) -> Case {
    DispatchRequest::read_case(request, &SizeLimits::default()).unwrap()
}

fn faults_within(request: &Value, size: &SizeLimits) -> Vec<Fault> {
    DispatchRequest::read_case(request, size).map(drop).unwrap_err().into_vec()
}

#[track_caller]
fn assert_only_fault(faults: &[Fault], pointer: &str, words: &[&str]) {
    let [fault] = faults else { panic!("expected one fault at {pointer}: {faults:#?}") };
    assert_eq!(fault.pointer, pointer, "{}", fault.detail);
    assert!(words.iter().all(|word| fault.detail.contains(word)), "{words:?} should be in: {}", fault.detail);
}

#[track_caller]
fn assert_refused(request: &Value, pointer: &str, words: &[&str]) {
    assert_only_fault(&faults_within(request, &SizeLimits::default()), pointer, words);
}

/// The value is refused at its own pointer, and nothing else is.
#[track_caller]
fn assert_value_refused(pointer: &str, value: Value, words: &[&str]) {
    assert_refused(&with([(pointer, value)]), pointer, words);
}
