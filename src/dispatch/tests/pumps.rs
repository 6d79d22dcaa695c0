//! Pumps.

use serde_json::{Value, json};

use super::{HM3, assert_near, market, merged, request, round_plant, schedule};

/// Its round trip gives back 0.8 · 0.9 of what it draws.
fn pumped_storage(pump_fields: Value) -> Value {
    let pump = merged(json!({"max_power_mw": 50, "efficiency": 0.8}), pump_fields);
    round_plant("a", json!({"efficiency": 0.9, "pump": pump}))
}

#[test]
fn a_pump_pays_only_past_its_round_trip_loss_and_its_start() {
    let empty = json!({"cascade": {"max_import_mw": 100}, "initial": {"a": {"volume_hm3": 0}}, "objective": {"water_value_per_mwh": 0}});
    // Bought at 36, it breaks even at 50, and gains 36 at 51.
    for (price, start_cost, pumped_mw) in [(49.0, 0, 0.0), (51.0, 0, 50.0), (51.0, 30, 50.0), (51.0, 40, 0.0)] {
        let found =
            schedule(&market(&[pumped_storage(json!({"start_cost": start_cost}))], &[36.0, price], empty.clone()));
        assert_near(&found.plants[0].pump_mw, &[pumped_mw, 0.0], 1e-3);
        assert_near(&found.plants[0].power_mw, &[0.0, 0.72 * pumped_mw], 1e-3);
    }
}

#[test]
fn a_full_plant_does_not_pump_and_generate_at_once_to_burn_power() {
    let plant = merged(pumped_storage(json!({})), json!({"max_spill_m3s": 0}));
    let full = json!({"cascade": {"max_import_mw": 100}, "initial": {"a": {"volume_hm3": 100}}});
    assert_near(&schedule(&market(&[plant], &[-50.0], full)).plants[0].pump_mw, &[0.0], 1e-3);
}

#[test]
fn pumps_of_fixed_speed_take_spare_solar_in_whole_steps() {
    let plant = pumped_storage(json!({"max_power_mw": 40, "min_running_mw": 20, "forbidden_mw": [[20, 40]]}));
    let found = schedule(&request(&[plant], json!({"forecast": {"load_mw": 10, "solar_mw": [25, 45, 65]}})));
    assert_near(&found.plants[0].pump_mw, &[0.0, 20.0, 40.0], 1e-3);
    assert_near(&found.curtailed_mw, &[15.0; 3], 1e-3);
}

#[test]
fn a_pump_lifts_at_once_and_no_more_than_the_reservoir_below_holds() {
    let upper = merged(pumped_storage(json!({})), json!({"downstream": "b", "travel_time_h": 5}));
    let fields = json!({"cascade": {"max_import_mw": 100}, "initial": {"b": {"volume_hm3": 10.0 * HM3}}});
    let found = schedule(&market(&[upper, round_plant("b", json!({}))], &[-50.0], fields));
    assert_near(&[found.plants[0].pump_m3s[0], found.plants[0].pump_mw[0]], &[10.0, 12.5], 1e-3);
    assert_near(&[found.plants[0].volume_hm3[0], found.plants[1].volume_hm3[0]], &[50.0 + 10.0 * HM3, 0.0], 1e-5);
}

#[test]
fn max_head_does_not_pump_for_head_alone() {
    let upper = merged(pumped_storage(json!({})), json!({"head_curve": super::sloping()}));
    let found = schedule(&request(&[upper, round_plant("b", json!({}))], json!({"forecast": {"load_mw": [10, 10]}})));
    assert_near(&found.plants[0].pump_mw, &[0.0; 2], 1e-3);
}
