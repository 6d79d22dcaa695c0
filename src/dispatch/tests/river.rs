//! Waterways, backwater, and the limits that a licence or a level sets.

use serde_json::{Value, json};

use super::{HM3, ROUND_HEAD_M, assert_near, market, merged, request, round_plant, schedule, sloping};

/// A reservoir without turbines.
fn lake(id: &str, fields: Value) -> Value {
    round_plant(id, merged(json!({"max_power_mw": 0, "max_discharge_m3s": 0}), fields))
}

#[test]
fn a_fish_pass_takes_its_minimum_and_no_more() {
    let pass = json!({"id": "pass", "from": "a", "to": "outlet", "min_flow_m3s": 2, "max_flow_m3s": 9});
    let fields = json!({"cascade": {"waterways": [pass]}, "limits": {"pass": {"min_flow_m3s": [2, 5]}}, "forecast": {"load_mw": 10}});
    let found = schedule(&request(&[round_plant("a", json!({}))], fields));
    assert_near(&found.waterways[0], &[2.0, 5.0], 1e-3);
    assert_near(&found.plants[0].volume_hm3, &[50.0 - 12.0 * HM3, 50.0 - 27.0 * HM3], 1e-5);
}

#[test]
fn a_tunnel_feeds_a_plant_after_its_travel_time() {
    let tunnel = json!({"id": "tunnel", "from": "a", "to": "b", "travel_time_h": 1.5, "max_flow_m3s": 30});
    let fields = json!({"cascade": {"waterways": [tunnel]}, "initial": {"b": {"volume_hm3": 0}, "tunnel": {"past_flow_m3s": 10}}});
    let found =
        schedule(&market(&[lake("a", json!({})), round_plant("b", json!({"max_volume_hm3": 0}))], &[90.0; 3], fields));
    assert_near(&found.plants[1].power_mw, &[10.0, 20.0, 30.0], 1e-3);
}

#[test]
fn a_flood_goes_through_a_tunnel_to_another_reservoir_before_it_is_spilled() {
    let fields = json!({
        "cascade": {"waterways": [{"id": "tunnel", "from": "a", "to": "b", "max_flow_m3s": 30}]},
        "initial": {"a": {"volume_hm3": 100}}, "forecast": {"load_mw": [10], "inflow_m3s": {"a": 55}},
    });
    let found = schedule(&request(&[round_plant("a", json!({})), lake("b", json!({}))], fields));
    assert_near(&[found.waterways[0][0], found.plants[0].spill_m3s[0]], &[30.0, 15.0], 1e-3);
}

/// 100 m³/s for each hm³. From 0.5 hm³, an hour's flow q is then 100·(0.5 − 0.0036·q).
fn level_limit() -> (Value, Value, f64) {
    let curve = json!([{"volume_hm3": 0, "flow_m3s": 0}, {"volume_hm3": 100, "flow_m3s": 10_000}]);
    (curve, json!({"initial": {"a": {"volume_hm3": 0.5}}}), 50.0 / 1.36)
}

#[test]
fn an_intake_passes_what_the_steps_final_volume_allows() {
    let (curve, low, most_m3s) = level_limit();
    let found = schedule(&market(&[round_plant("a", json!({"max_discharge_curve": curve}))], &[90.0], low));
    assert_near(&found.plants[0].discharge_m3s, &[most_m3s], 1e-3);
}

#[test]
fn a_gate_passes_what_the_steps_final_volume_allows() {
    let (curve, low, most_m3s) = level_limit();
    let upper = lake("a", json!({"max_spill_curve": curve, "spillway": "gated", "downstream": "b"}));
    let lower = round_plant("b", json!({"max_volume_hm3": 0}));
    let found = schedule(&market(&[upper, lower], &[90.0], merged(low, json!({"initial": {"b": {"volume_hm3": 0}}}))));
    assert_near(&found.plants[0].spill_m3s, &[most_m3s], 1e-3);
}

#[test]
fn an_overflow_spillway_passes_its_minimum_at_any_level() {
    let found = schedule(&market(&[round_plant("a", json!({"min_spill_m3s": 7}))], &[90.0, 10.0], json!({})));
    assert_near(&found.plants[0].spill_m3s, &[7.0; 2], 1e-3);
}

#[test]
fn a_release_ramp_binds_up_and_down_and_from_the_past_discharge() {
    let (plant, prices) = ([round_plant("a", json!({"release_ramp_m3s_per_h": 20}))], [90.0, 90.0, 39.0]);
    let found = schedule(&market(&plant, &prices, json!({"initial": {"a": {"past_discharge_m3s": 10}}})));
    assert_near(&found.plants[0].discharge_m3s, &[30.0, 50.0, 30.0], 1e-3);
    assert_near(&schedule(&market(&plant, &prices, json!({}))).plants[0].discharge_m3s, &[100.0, 100.0, 80.0], 1e-3);
}

#[test]
fn a_drawdown_limit_leaves_the_inflow_and_what_the_level_may_fall() {
    // At 0.2 m a hm³, 0.036 m is an hour of 50 m³/s.
    let plant = round_plant("a", json!({"head_curve": sloping(), "max_drawdown_m_per_h": 0.036}));
    let found = schedule(&market(&[plant], &[90.0, 90.0], json!({"forecast": {"inflow_m3s": {"a": [0, 20]}}})));
    assert_near(&found.plants[0].discharge_m3s, &[50.0, 70.0], 1e-3);
}

#[test]
fn a_minimum_level_stops_the_sales() {
    let plant = round_plant("a", json!({"head_curve": sloping(), "tailwater_level_m": 1000, "min_level_m": 1049.964}));
    assert_near(&schedule(&market(&[plant], &[90.0], json!({}))).plants[0].discharge_m3s, &[50.0], 1e-3);
}

#[test]
fn the_lake_below_takes_head_once_it_stands_above_the_tailwater() {
    let upper = round_plant("a", json!({"downstream": "b", "tailwater_level_m": 110, "backwater": true}));
    let levels = json!([{"volume_hm3": 0, "head_m": 100}, {"volume_hm3": 1, "head_m": 120}]);
    let plants = [upper, lake("b", json!({"head_curve": levels, "max_volume_hm3": 1, "tailwater_level_m": 0}))];
    // Each hour at full discharge raises it by 7.2 m: to 107.2 m, and then to 114.4 m.
    let found = schedule(&market(&plants, &[900.0; 2], json!({"initial": {"b": {"volume_hm3": 0}}})));
    assert_near(&found.plants[0].power_mw, &[100.0, 100.0 * (1.0 - 4.4 / ROUND_HEAD_M)], 1e-3);
}
