//! Requests on which a choice that looks right in one step is wrong for the whole. The values are a global solver's,
//! and all but that of the day of negative prices were also worked out by hand.

use serde_json::{Value, json};

use super::{assert_near, merged, request, round_plant, schedule, sloping, solve, value};
use crate::dispatch::Outcome;

fn dam(id: &str, max_volume_hm3: f64, mw: f64, fields: Value) -> Value {
    round_plant(
        id,
        merged(json!({"max_volume_hm3": max_volume_hm3, "max_discharge_m3s": mw, "max_power_mw": mw}), fields),
    )
}

fn above_a_run_of_river_plant(load_mw: &[f64], allow_shortfall: bool) -> Value {
    let upper = dam("up", 1.0, 100.0, json!({"downstream": "low", "min_release_m3s": 15, "min_running_mw": 30}));
    let fields = json!({
        "initial": {"up": {"volume_hm3": 0.5}, "low": {"volume_hm3": 0}},
        "forecast": {"load_mw": load_mw, "inflow_m3s": {"low": 20}}, "options": {"allow_shortfall": allow_shortfall},
    });
    request(&[upper, dam("low", 0.0, 100.0, json!({}))], fields)
}

#[test]
fn a_minimum_running_power_sheds_no_load_that_can_be_served() {
    assert_near(&schedule(&above_a_run_of_river_plant(&[50.0, 25.0], true)).unserved_mw, &[0.0; 2], 1e-3);
}

#[test]
fn the_diagnosis_names_only_the_step_that_cannot_be_served() {
    // The upper lake holds 138.9 MWh. The first step takes 30 and the second 15, and the lower plant adds 100.
    let short_mw = 250.0 - 100.0 - (0.5 / 0.0036 - 30.0 - 15.0);
    let solution = solve(&above_a_run_of_river_plant(&[50.0, 25.0, 250.0], false));
    let [violation] = &solution.violations[..] else { panic!("{:?}", solution.violations) };
    assert_eq!((solution.outcome, violation.constraint.as_str(), violation.step), (Outcome::Infeasible, "load_mw", 2));
    let least_mwh = solve(&above_a_run_of_river_plant(&[50.0, 25.0, 250.0], true)).least_unserved_mwh.unwrap();
    assert_near(&[violation.amount, least_mwh], &[short_mw; 2], 0.01);
}

fn selling(plants: &[Value], volumes_hm3: &[f64], fields: Value) -> Value {
    let initial: Value = plants
        .iter()
        .zip(volumes_hm3)
        .map(|(plant, hm3)| (plant["id"].as_str().unwrap(), json!({"volume_hm3": hm3})))
        .collect();
    request(plants, merged(json!({"objective": {"kind": "revenue"}, "initial": initial}), fields))
}

#[test]
fn a_full_battery_sells_at_a_loss_to_make_room_for_a_worse_price() {
    let battery = json!({"id": "cell", "max_power_mw": 20, "capacity_mwh": 20, "round_trip_efficiency": 0.81});
    let fields = json!({
        "cascade": {"batteries": [battery], "max_import_mw": 10}, "initial": {"cell": {"energy_mwh": 20}},
        "forecast": {"price_per_mwh": [-5, -40], "solar_mw": [10, 0]},
    });
    // It may not curtail while it gives the 8.1 MW.
    assert_near(&[value(&selling(&[dam("a", 0.0, 100.0, json!({}))], &[0.0], fields))], &[400.0 - 5.0 * 18.1], 0.01);
}

#[test]
fn a_battery_through_a_day_of_negative_prices() {
    let battery = json!({"id": "cell", "max_power_mw": 20, "capacity_mwh": 40, "round_trip_efficiency": 0.88});
    let prices =
        [38, 53, 21, 40, 47, 40, 45, 37, 27, -23, -2, -40, -66, -112, -76, -19, -14, 35, 62, 118, 89, 46, 84, 63];
    let solar_mw = [0, 0, 0, 0, 0, 0, 3, 10, 20, 30, 38, 42, 44, 42, 38, 30, 20, 10, 3, 0, 0, 0, 0, 0];
    let fields = json!({
        "cascade": {"batteries": [battery], "max_import_mw": 20, "max_export_mw": 80}, "initial": {"cell": {"energy_mwh": 10}},
        "forecast": {"price_per_mwh": prices, "solar_mw": solar_mw, "inflow_m3s": {"a": 10}},
    });
    assert_near(&[value(&selling(&[dam("a", 0.0, 20.0, json!({}))], &[0.0], fields))], &[19_818.0], 1.0);
}

#[test]
fn two_overflow_spillways_at_full_reservoirs() {
    let plants =
        [dam("a", 0.5, 40.0, json!({"downstream": "b", "travel_time_h": 1.5})), dam("b", 0.5, 100.0, json!({}))];
    let fields = json!({
        "objective": {"water_value_per_hm3": {"a": 3000, "b": 15_000}}, "forecast": {"price_per_mwh": [-5, 25], "inflow_m3s": {"a": 20}},
    });
    assert_near(&[value(&selling(&plants, &[0.5, 0.5], fields))], &[13_108.0], 0.1);
}

#[test]
fn three_overflow_spillways_in_a_row() {
    let plants = [
        dam("a", 0.5, 100.0, json!({"downstream": "b"})),
        dam("b", 5.0, 60.0, json!({"downstream": "c", "min_release_m3s": 5})),
        dam("c", 0.5, 60.0, json!({})),
    ];
    let fields = json!({
        "objective": {"water_value_per_hm3": {"a": 8000, "b": 0, "c": 8000}},
        "forecast": {"price_per_mwh": [50, -5], "inflow_m3s": {"a": 30}},
    });
    assert_near(&[value(&selling(&plants, &[0.25, 4.5, 0.1], fields))], &[14_064.22], 0.1);
}

/// The first schedule runs in every step, and stopping leaves the lake higher than that had it.
#[test]
fn a_plant_that_ran_at_the_expected_heads_may_still_stop() {
    let own = json!({"head_curve": sloping(), "min_running_mw": 30, "start_cost": 400});
    let fields = json!({"objective": {"kind": "revenue", "water_value_per_mwh": 40}, "forecast": {"price_per_mwh": [42, 42, 30]}});
    // Two hours at about 44 MW earn 2 a MWh, which is less than the start.
    let found = schedule(&request(&[super::round_plant("a", own)], fields));
    assert_near(&found.plants[0].power_mw, &[0.0; 3], 1e-3);
}
