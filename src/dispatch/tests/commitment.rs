//! Prices, minimum running power and start costs.

use serde_json::{Value, json};

use super::{MW_PER_M3S, assert_near, case_of, merged, plant, request, schedule, sloping, solve};
use crate::physics::Score;

/// Water is worth 40 a MWh.
fn market(fields: Value, prices: &[f64]) -> Value {
    let per_hm3 = 40.0 * MW_PER_M3S / 0.0036;
    let objective = json!({"kind": "revenue", "water_value_per_hm3": {"a": per_hm3}});
    request(&[plant("a", fields)], json!({"objective": objective, "forecast": {"price_per_mwh": prices}}))
}

#[test]
fn a_plant_sells_when_the_price_is_above_the_value_of_its_water() {
    let day = market(json!({}), &[39.0, 41.0, -5.0, 90.0]);
    let found = schedule(&day);
    assert_near(&found.plants[0].power_mw, &[0.0, 80.0, 0.0, 80.0], 1e-3);
    let revenue = 50.0 * 40.0 * MW_PER_M3S / 0.0036 + 80.0 * (1.0 + 50.0);
    assert_near(&[Score::of(&case_of(&day), &found).value, solve(&day).bound.unwrap()], &[revenue; 2], 0.01);
}

#[test]
fn a_plant_runs_through_a_dip_if_that_costs_less_than_a_start() {
    // Running through at 20 MW loses 200.
    for (start_cost, dip_mw) in [(150, 0.0), (250, 20.0)] {
        for method in ["exact", "relaxed"] {
            let day = market(json!({"min_running_mw": 20, "start_cost": start_cost}), &[60.0, 30.0, 60.0]);
            let found = schedule(&merged(day, json!({"options": {"method": method}})));
            assert_near(&found.plants[0].power_mw, &[80.0, dip_mw, 80.0], 1e-3);
        }
    }
}

#[test]
fn a_plant_stays_off_while_the_load_is_below_its_minimum_running_power() {
    let plants = [plant("a", json!({"min_running_mw": 30})), plant("reserve", json!({"head_curve": sloping()}))];
    let found = schedule(&request(&plants, json!({"forecast": {"load_mw": [29, 31]}})));
    assert_near(&found.plants[0].power_mw, &[0.0, 31.0], 1e-3);
}

#[test]
fn a_start_and_a_stop_jump_by_the_minimum_running_power_past_a_slower_ramp() {
    let day = market(json!({"min_running_mw": 30, "ramp_mw_per_h": 10}), &[90.0, 90.0, 90.0, -900.0]);
    let found = schedule(&merged(day, json!({"initial": {"a": {"power_mw": 0}}})));
    assert_near(&found.plants[0].power_mw, &[30.0, 40.0, 30.0, 0.0], 1e-3);
}
