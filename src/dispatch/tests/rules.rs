//! Ramps, outages, releases and final volumes.

use serde_json::{Value, json};

use super::{MW_PER_M3S, assert_near, merged, plant, request, schedule, sloping};

/// The first plant loses no head, so it takes all the load that its rules allow; the second takes the rest.
fn with_a_reserve(first: Value, fields: Value) -> Value {
    request(&[plant("a", first), plant("reserve", json!({"head_curve": sloping()}))], fields)
}

#[test]
fn a_ramp_scales_with_the_step_and_binds_from_the_initial_power() {
    for minutes in [15.0, 60.0, 120.0] {
        let fields = json!({"step_minutes": minutes as u32, "initial": {"a": {"power_mw": 4}}, "forecast": {"load_mw": [70, 70]}});
        let found = schedule(&with_a_reserve(json!({"ramp_mw_per_h": 12}), fields));
        assert_near(&found.plants[0].power_mw, &[4.0 + 0.2 * minutes, 4.0 + 0.4 * minutes], 1e-3);
    }
}

#[test]
fn an_outage_frees_the_minimum_power_and_the_way_down_but_not_the_way_up() {
    let fields = json!({"limits": {"a": {"max_power_mw": [80, 0, 80]}}, "forecast": {"load_mw": [60, 60, 60]}});
    let found = schedule(&with_a_reserve(json!({"ramp_mw_per_h": 10, "min_power_mw": 5}), fields));
    assert_near(&found.plants[0].power_mw, &[60.0, 0.0, 10.0], 1e-3);
}

#[test]
fn a_minimum_release_goes_over_the_spillway_during_an_outage() {
    let fields = json!({"limits": {"a": {"max_discharge_m3s": [200, 0]}}, "forecast": {"load_mw": [30, 30]}});
    assert_near(
        &schedule(&with_a_reserve(json!({"min_release_m3s": 25}), fields)).plants[0].spill_m3s,
        &[0.0, 25.0],
        1e-3,
    );
}

#[test]
fn a_maximum_release_holds_the_turbines_back() {
    let found = schedule(&with_a_reserve(json!({"max_release_m3s": 40}), json!({"forecast": {"load_mw": [60]}})));
    assert_near(&found.plants[0].power_mw, &[40.0 * MW_PER_M3S], 1e-3);
}

#[test]
fn a_flood_control_level_is_reached_through_the_turbines_and_no_earlier_than_needed() {
    let fields =
        json!({"limits": {"reserve": {"max_volume_hm3": [100, 100, 49.64]}}, "forecast": {"load_mw": [60, 60, 60]}});
    assert_near(&schedule(&with_a_reserve(json!({}), fields)).plants[1].discharge_m3s, &[0.0, 0.0, 100.0], 1e-2);
}

#[test]
fn a_final_volume_is_met_exactly_or_as_a_floor() {
    let day = with_a_reserve(json!({}), json!({"forecast": {"load_mw": [60, 60]}}));
    let ends = |last: Value| schedule(&merged(day.clone(), json!({"final": last}))).plants[0].volume_hm3[1];
    let unbound_hm3 = 50.0 - 0.0072 * 60.0 / MW_PER_M3S;
    assert_near(&[ends(json!({"a": {"volume_hm3": 49.5}}))], &[49.5], 1e-6);
    assert_near(
        &[ends(json!({"a": {"min_volume_hm3": 49.5}})), ends(json!({"a": {"min_volume_hm3": 40}}))],
        &[49.5, unbound_hm3],
        1e-5,
    );
}
