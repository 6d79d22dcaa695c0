//! A day without a schedule names the least that would have to give.

use serde_json::{Value, json};

use super::{MW_PER_M3S, assert_near, merged, plant, request, schedule, solve};
use crate::dispatch::Outcome;

/// Asserts that just one limit has to give, by `amount` over all steps, and returns the last sentence about it.
#[track_caller]
fn gives(plant_fields: Value, fields: Value, constraint: &str, amount: f64) -> String {
    let day = request(&[plant("a", plant_fields)], fields);
    let sentences = ["relaxed", "exact"].map(|method| {
        let solution = solve(&merged(day.clone(), json!({"options": {"method": method}})));
        let violations = solution.violations;
        assert_eq!((solution.outcome, solution.schedule), (Outcome::Infeasible, None), "{method}");
        assert!(violations.iter().all(|violation| violation.constraint == constraint), "{violations:?}");
        assert_near(&[violations.iter().map(|violation| violation.amount).sum()], &[amount], 1e-3);
        violations.last().unwrap().detail.clone()
    });
    sentences[1].clone()
}

#[test]
fn load_above_the_capacity() {
    let fields = json!({"start": "2026-03-01T18:00:00+03:00", "forecast": {"load_mw": [50, 125, 50]}});
    assert_eq!(gives(json!({}), fields, "load_mw", 45.0), "load exceeds what the cascade can give by 45 MW at 19:00");
}

#[test]
fn load_beyond_the_water() {
    let fields = json!({"initial": {"a": {"volume_hm3": 0.36}}, "forecast": {"load_mw": [30, 30]}});
    gives(json!({}), fields, "load_mw", 60.0 - 100.0 * MW_PER_M3S);
}

#[test]
fn load_gives_before_a_ramp_or_a_final_volume() {
    gives(
        json!({"ramp_mw_per_h": 10}),
        json!({"initial": {"a": {"power_mw": 0}}, "forecast": {"load_mw": [25]}}),
        "load_mw",
        15.0,
    );
    gives(json!({}), json!({"final": {"a": {"min_volume_hm3": 50}}, "forecast": {"load_mw": [25]}}), "load_mw", 25.0);
}

#[test]
fn a_final_volume_above_all_the_water() {
    let fields = json!({"final": {"a": {"volume_hm3": 51}}, "forecast": {"load_mw": [0], "inflow_m3s": {"a": 100}}});
    gives(json!({}), fields, "volume_hm3", 0.64);
}

#[test]
fn a_minimum_release_without_the_water() {
    let fields = json!({"initial": {"a": {"volume_hm3": 0.036}}, "limits": {"a": {"max_power_mw": 0}}, "forecast": {"load_mw": [0]}});
    assert!(gives(json!({"min_release_m3s": 25}), fields, "min_release_m3s", 15.0).ends_with("the water is not there"));
}

#[test]
fn a_flood_against_a_closed_spillway() {
    let fields =
        json!({"initial": {"a": {"volume_hm3": 100}}, "forecast": {"load_mw": [80], "inflow_m3s": {"a": 500}}});
    gives(json!({"max_spill_m3s": 0}), fields, "max_spill_m3s", 500.0 - 80.0 / MW_PER_M3S);
}

#[test]
fn a_flood_above_the_maximum_release() {
    let fields = json!({"initial": {"a": {"volume_hm3": 100}}, "forecast": {"load_mw": [0], "inflow_m3s": {"a": 500}}});
    gives(json!({"max_release_m3s": 300}), fields, "max_release_m3s", 200.0);
}

#[test]
fn evaporation_from_an_empty_reservoir() {
    let fields = json!({"initial": {"a": {"volume_hm3": 10}}, "forecast": {"load_mw": [0], "inflow_m3s": {"a": -10}}});
    gives(json!({"min_volume_hm3": 10}), fields, "min_volume_hm3", 0.036);
}

#[test]
fn a_ramp_that_an_empty_reservoir_cannot_follow() {
    let fields = json!({"initial": {"a": {"volume_hm3": 0, "power_mw": 50}}, "forecast": {"load_mw": [0]}});
    gives(json!({"ramp_mw_per_h": 10}), fields, "ramp_mw_per_h", 40.0);
}

#[test]
fn a_load_below_the_minimum_running_power() {
    gives(json!({"min_running_mw": 30}), json!({"forecast": {"load_mw": [10]}}), "load_mw", 10.0);
}

#[test]
fn with_shortfall_allowed_the_rest_of_the_load_is_served() {
    let fields = json!({"options": {"allow_shortfall": true}, "forecast": {"load_mw": [50, 125]}});
    assert_near(&schedule(&request(&[plant("a", json!({}))], fields)).unserved_mw, &[0.0, 45.0], 1e-3);
}
