//! Solar, batteries and the line.

use serde_json::{Value, json};

use super::{assert_near, merged, plant, request, schedule, sloping};

/// 20 MW and 40 MWh; each way loses a tenth.
fn with_a_battery(energy_mwh: f64, fields: Value) -> Value {
    let battery = json!({"id": "cell", "max_power_mw": 20, "capacity_mwh": 40, "round_trip_efficiency": 0.81});
    let site = json!({"cascade": {"batteries": [battery]}, "initial": {"cell": {"energy_mwh": energy_mwh}}});
    merged(request(&[plant("a", json!({"head_curve": sloping()}))], site), fields)
}

#[test]
fn a_battery_carries_spare_solar_to_the_evening_less_its_losses() {
    let found = schedule(&with_a_battery(0.0, json!({"forecast": {"load_mw": [30, 30], "solar_mw": [55, 0]}})));
    assert_near(&found.curtailed_mw, &[5.0, 0.0], 1e-3);
    assert_near(&found.plants[0].power_mw, &[0.0, 30.0 - 0.81 * 20.0], 1e-3);
}

#[test]
fn a_full_battery_does_not_cycle_to_hide_curtailment() {
    let found = schedule(&with_a_battery(40.0, json!({"forecast": {"load_mw": [30, 30, 30], "solar_mw": 45}})));
    assert_near(&found.curtailed_mw, &[15.0; 3], 1e-3);
    assert_near(&found.batteries[0].energy_mwh, &[40.0; 3], 1e-3);
}

#[test]
fn a_full_battery_does_not_burn_power_at_a_negative_price() {
    let fields = json!({"cascade": {"max_import_mw": 50}, "objective": {"kind": "revenue"}, "forecast": {"price_per_mwh": [-30]}});
    let found = schedule(&with_a_battery(40.0, fields));
    assert_near(&[found.batteries[0].charge_mw[0], found.batteries[0].discharge_mw[0]], &[0.0, 0.0], 1e-3);
}

#[test]
fn solar_beyond_the_export_limit_is_stored_and_then_curtailed() {
    let fields = json!({
        "cascade": {"max_export_mw": 100}, "objective": {"kind": "revenue"},
        "forecast": {"price_per_mwh": [50, 50], "solar_mw": [130, 0]},
    });
    let found = schedule(&with_a_battery(0.0, fields));
    assert_near(&[found.curtailed_mw[0], found.batteries[0].discharge_mw[1]], &[10.0, 0.81 * 20.0], 1e-3);
}

#[test]
fn a_battery_keeps_its_final_energy() {
    let fields = json!({"final": {"cell": {"min_energy_mwh": 30}}, "forecast": {"load_mw": [30]}});
    assert_near(&schedule(&with_a_battery(40.0, fields)).batteries[0].discharge_mw, &[9.0], 1e-3);
}

#[test]
fn a_battery_keeps_its_minimum_energy_in_every_step() {
    let fields = json!({"limits": {"cell": {"min_energy_mwh": [0, 30, 20]}}, "forecast": {"load_mw": [30, 30, 30]}});
    assert_near(&schedule(&with_a_battery(40.0, fields)).batteries[0].energy_mwh[1..], &[30.0, 20.0], 1e-3);
}

#[test]
fn a_battery_sells_only_above_its_wear_and_the_value_of_what_it_holds() {
    // A MWh sold takes 1/0.9 MWh worth 45 each, and wears by 10.
    let battery =
        merged(with_a_battery(0.0, json!({}))["cascade"]["batteries"][0].take(), json!({"wear_cost_per_mwh": 10}));
    let fields = json!({
        "cascade": {"batteries": [battery]}, "forecast": {"price_per_mwh": [59, 61]},
        "objective": {"kind": "revenue", "battery_value_per_mwh": {"cell": 45}},
    });
    assert_near(&schedule(&with_a_battery(40.0, fields)).batteries[0].discharge_mw, &[0.0, 20.0], 1e-3);
}
