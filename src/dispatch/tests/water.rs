//! Where the water goes, and when.

use serde_json::json;

use super::{MW_PER_M3S, assert_near, merged, plant, request, schedule, sloping};

fn lake(id: &str) -> serde_json::Value {
    plant(id, json!({"max_power_mw": 0, "max_discharge_m3s": 0}))
}

#[test]
fn a_delay_of_3_2_hours_brings_80_percent_after_three_and_20_after_four() {
    let plants = [plant("a", json!({"downstream": "b", "travel_time_h": 3.2})), lake("b")];
    let found = schedule(&request(&plants, json!({"forecast": {"load_mw": [100.0 * MW_PER_M3S, 0, 0, 0, 0, 0]}})));
    assert_near(&found.plants[1].volume_hm3, &[50.0, 50.0, 50.0, 50.0 + 0.8 * 0.36, 50.36, 50.36], 1e-6);
}

#[test]
fn water_is_conserved_at_any_delay() {
    for (delay_h, method) in [0.0, 1.5, 30.0].into_iter().flat_map(|delay_h| [(delay_h, "exact"), (delay_h, "relaxed")])
    {
        let plants = [plant("a", json!({"downstream": "b", "travel_time_h": delay_h})), lake("b")];
        let fields = json!({
            "forecast": {"load_mw": vec![100.0 * MW_PER_M3S; 24], "inflow_m3s": {"a": 30}},
            "initial": {"a": {"past_discharge_m3s": 40}},
            "options": {"method": method},
        });
        let found = schedule(&request(&plants, fields));
        let held_hm3: f64 = found.plants.iter().map(|row| row.volume_hm3[23]).sum();
        let on_the_way_hm3 = 0.0036 * (100.0 * f64::min(delay_h, 24.0) + 40.0 * f64::max(delay_h - 24.0, 0.0));
        assert_near(&[held_hm3 + on_the_way_hm3], &[100.0 + 0.0036 * (40.0 * delay_h + 30.0 * 24.0)], 1e-6);
    }
}

#[test]
fn a_plant_turbines_into_one_reservoir_and_spills_into_another() {
    let plants = [plant("a", json!({"downstream": "b", "spill_to": "c"})), lake("b"), lake("c")];
    let fields = json!({
        "initial": {"a": {"volume_hm3": 100}},
        "forecast": {"load_mw": [100.0 * MW_PER_M3S], "inflow_m3s": {"a": 350}},
    });
    let volumes_hm3: Vec<f64> =
        schedule(&request(&plants, fields)).plants.iter().map(|row| row.volume_hm3[0]).collect();
    assert_near(&volumes_hm3, &[100.0, 50.36, 50.9], 1e-6);
}

#[test]
fn two_rivers_join_at_a_run_of_river_plant() {
    let run_of_river = plant("c", json!({"max_volume_hm3": 0}));
    let plants = [run_of_river, plant("a", json!({"downstream": "c"})), plant("b", json!({"downstream": "c"}))];
    let fields = json!({"initial": {"c": {"volume_hm3": 0}}, "forecast": {"load_mw": [120.0 * MW_PER_M3S]}});
    assert_near(&schedule(&request(&plants, fields)).plants[0].discharge_m3s, &[60.0], 1e-4);
}

#[test]
fn an_overflow_spillway_waits_until_the_reservoir_is_full() {
    let fields = json!({"initial": {"a": {"volume_hm3": 99.1}}, "forecast": {"load_mw": [0, 0, 0, 0], "inflow_m3s": {"a": 100}}});
    let found = schedule(&request(&[plant("a", json!({"head_curve": sloping()}))], fields));
    assert_near(&found.plants[0].spill_m3s, &[0.0, 0.0, 50.0, 100.0], 1e-3);
}

#[test]
fn only_a_gated_spillway_draws_down_ahead_of_a_flood() {
    let fields =
        json!({"initial": {"a": {"volume_hm3": 100}}, "forecast": {"load_mw": [0, 0], "inflow_m3s": {"a": [0, 150]}}});
    let flood = |spillway| {
        request(
            &[plant("a", json!({"spillway": spillway, "max_spill_m3s": 100, "head_curve": sloping()}))],
            fields.clone(),
        )
    };
    assert_near(&schedule(&flood("gated")).plants[0].spill_m3s, &[50.0, 100.0], 1e-3);
    assert!(super::solve(&flood("overflow")).schedule.is_none());
}

#[test]
fn a_closed_spillway_sends_the_flood_through_the_turbines_at_the_expense_of_solar() {
    let fields = json!({
        "initial": {"a": {"volume_hm3": 100}},
        "forecast": {"load_mw": [60], "solar_mw": 50, "inflow_m3s": {"a": 100}},
    });
    let open = request(&[plant("a", json!({}))], fields);
    assert_near(&schedule(&open).curtailed_mw, &[0.0], 1e-3);
    let closed = merged(open, json!({"limits": {"a": {"max_spill_m3s": 0}}}));
    assert_near(&schedule(&closed).curtailed_mw, &[100.0 * MW_PER_M3S - 10.0], 1e-3);
}
