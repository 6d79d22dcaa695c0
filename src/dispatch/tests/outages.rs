//! Outages, and the return from them.

use serde_json::json;

use super::units::powerhouse;
use super::{assert_near, market, round_plant, schedule};

#[test]
fn a_plant_returns_at_its_minimum_power_or_discharge_whatever_its_ramp() {
    for minimum in ["min_power_mw", "min_discharge_m3s"] {
        let plant = round_plant("a", json!({"ramp_mw_per_h": 10, minimum: 30}));
        let fields =
            json!({"initial": {"a": {"power_mw": 50}}, "limits": {"a": {"max_power_mw": [100, 100, 0, 0, 100, 100]}}});
        let found = schedule(&market(&[plant], &[90.0; 6], fields));
        assert_near(&found.plants[0].power_mw, &[60.0, 70.0, 0.0, 0.0, 30.0, 40.0], 1e-3);
    }
}

#[test]
fn it_returns_so_from_an_outage_before_the_start_too() {
    let plant = round_plant("a", json!({"ramp_mw_per_h": 10, "min_power_mw": 30}));
    let found = schedule(&market(&[plant], &[90.0; 2], json!({"initial": {"a": {"power_mw": 0, "in_outage": true}}})));
    assert_near(&found.plants[0].power_mw, &[30.0, 40.0], 1e-3);
}

#[test]
fn a_units_outage_takes_every_step_that_it_touches_and_frees_a_minimum_that_the_rest_cannot_give() {
    let outage =
        json!({"id": "u1", "from": "2026-03-02T01:30:00Z", "until": "2026-03-02T02:10:00Z", "max_power_mw": 5});
    let fields = json!({"start": "2026-03-02T00:00:00Z", "outages": [outage]});
    let found =
        schedule(&market(&[powerhouse(2, &json!({}), json!({"min_power_mw": 70}))], &[90.0, 90.0, 10.0, 10.0], fields));
    assert_near(&found.plants[0].power_mw, &[100.0, 55.0, 0.0, 70.0], 1e-3);
}

#[test]
fn the_outage_of_a_unit_that_is_not_needed_leaves_the_plants_minimum_in_force() {
    for minimum in ["min_power_mw", "min_discharge_m3s"] {
        let plant = powerhouse(2, &json!({"min_running_mw": 15}), json!({minimum: 20}));
        let fields = json!({"limits": {"u1": {"max_power_mw": 0}, "u0": {"max_power_mw": [50, 30, 14]}}});
        assert_near(&schedule(&market(&[plant], &[5.0; 3], fields)).plants[0].power_mw, &[20.0, 20.0, 0.0], 1e-3);
    }
}

#[test]
fn a_derating_cuts_a_run_short_only_where_the_machine_cannot_run() {
    let plant = [powerhouse(1, &json!({"min_running_mw": 15, "min_up_h": 4}), json!({}))];
    for (most_mw, expected_mw) in [([39; 4], [39.0, 15.0, 15.0, 15.0]), ([39, 39, 14, 39], [39.0, 15.0, 0.0, 0.0])] {
        let day = market(&plant, &[200.0, 5.0, 5.0, 5.0], json!({"limits": {"u0": {"max_power_mw": most_mw}}}));
        assert_near(&schedule(&day).plants[0].power_mw, &expected_mw, 1e-3);
    }
}
