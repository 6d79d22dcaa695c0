use serde_json::{Value, json};

use crate::study::Kind;
use crate::study::fixtures::{HM3, UNIT_HEAD_M, assert_near, numbers, plant, request, run, tana, with};

fn by_the_rule(request: Value) -> Value {
    run(Kind::Dispatch, &with(request, json!({"objective": {"kind": "proportional"}})))
}

/// Plants a and b of 100 and 300 MW, on rivers of their own. The rule itself must find the schedule.
fn shared(a: Value, b: Value, changes: Value) -> Value {
    let result = by_the_rule(request(&[plant("a", 100.0, a), plant("b", 300.0, b)], changes));
    assert_eq!((&result["outcome"], &result["physical"]), (&json!("optimal"), &json!(true)), "{result}");
    assert_eq!(result["solver"]["lp_count"], 0);
    result
}

#[track_caller]
fn assert_powers(result: &Value, a_mw: &[f64], b_mw: &[f64]) {
    assert_near(&result["plants"][0]["power_mw"], a_mw);
    assert_near(&result["plants"][1]["power_mw"], b_mw);
}

#[test]
fn shares_the_net_load_by_rating_and_curtails_the_rest() {
    let result = shared(json!({}), json!({}), json!({"forecast": {"load_mw": 200, "solar_mw": [0, 120, 230]}}));
    assert_powers(&result, &[50.0, 20.0, 0.0], &[150.0, 60.0, 0.0]);
    assert_near(&result["system"]["curtailed_mw"], &[0.0, 0.0, 30.0]);
    assert_eq!([&result["relaxation_error"], &result["objective"]["bound"]], [&Value::Null; 2]);
}

#[test]
fn the_tana_plants_all_run_at_one_fraction_while_their_water_lasts() {
    let result = by_the_rule(tana(1, json!({})));
    for (row, rating_mw) in result["plants"].as_array().unwrap().iter().zip([40.0, 93.0, 225.0, 72.0, 165.0]) {
        assert_near(&row["power_mw"][0], &[350.0 * rating_mw / 595.0]);
    }
    assert_eq!(result["physical"], true);
}

#[test]
fn what_a_plant_cannot_give_goes_to_the_others_by_their_ratings() {
    let plants = [plant("a", 100.0, json!({})), plant("b", 300.0, json!({})), plant("dry", 400.0, json!({}))];
    let changes = json!({"initial": {"dry": {"volume_hm3": 280.0 * HM3}}, "forecast": {"load_mw": [400, 400, 400]}});
    let result = by_the_rule(request(&plants, changes));
    assert_powers(&result, &[50.0, 80.0, 100.0], &[150.0, 240.0, 300.0]);
    assert_near(&result["plants"][2]["power_mw"], &[200.0, 80.0, 0.0]);
}

#[test]
fn a_run_of_river_plant_gives_no_more_than_arrives_in_the_same_step() {
    let result =
        shared(json!({"downstream": "b"}), json!({"max_volume_hm3": 0}), json!({"forecast": {"load_mw": [120]}}));
    assert_powers(&result, &[60.0], &[60.0]);
}

#[test]
fn a_shortfall_is_unserved_load_if_that_is_allowed_and_infeasible_if_not() {
    let changes = json!({"forecast": {"load_mw": [100, 445]}});
    let result = by_the_rule(request(&[plant("a", 400.0, json!({}))], changes.clone()));
    assert_eq!((&result["outcome"], &result["violations"][0]["step"]), (&json!("infeasible"), &json!(1)));
    assert_near(&result["violations"][0]["amount"], &[45.0]);
    let result = shared(json!({}), json!({}), with(changes, json!({"options": {"allow_shortfall": true}})));
    assert_near(&result["system"]["unserved_mw"], &[0.0, 45.0]);
}

#[test]
fn an_export_limit_leaves_the_load_above_it_unserved() {
    let changes =
        json!({"cascade": {"max_export_mw": 80}, "options": {"allow_shortfall": true}, "forecast": {"load_mw": [100]}});
    assert_powers(&shared(json!({}), json!({}), changes), &[20.0], &[60.0]);
}

#[test]
fn ramps_bind_from_the_initial_power_and_not_downward_in_an_outage() {
    let changes = json!({
        "initial": {"b": {"power_mw": 50}},
        "limits": {"b": {"max_power_mw": [300, 300, 0]}},
        "forecast": {"load_mw": [160, 160, 90]},
    });
    let result = shared(json!({}), json!({"ramp_mw_per_h": 40}), changes);
    assert_powers(&result, &[70.0, 40.0, 90.0], &[90.0, 120.0, 0.0]);
}

#[test]
fn a_plant_ramps_down_ahead_of_running_dry() {
    let changes = json!({"initial": {"a": {"volume_hm3": 200.0 * HM3}}, "steps": 8, "forecast": {"load_mw": 280}});
    let result = shared(json!({"ramp_mw_per_h": 20}), json!({}), changes);
    let power_mw = numbers(&result["plants"][0]["power_mw"]);
    assert!((power_mw.iter().sum::<f64>() - 200.0).abs() < 1e-3, "{power_mw:?}");
    assert!(power_mw.windows(2).all(|pair| pair[0] - pair[1] < 20.001), "{power_mw:?}");
}

#[test]
fn water_is_kept_back_for_evaporation_a_minimum_release_and_a_final_volume() {
    let changes = json!({
        "initial": {"a": {"volume_hm3": 100.0 * HM3}},
        "final": {"a": {"min_volume_hm3": 15.0 * HM3}},
        "limits": {"a": {"min_release_m3s": [0, 0, 20], "max_power_mw": [100, 100, 0]}},
        "forecast": {"load_mw": [200, 200, 200], "inflow_m3s": {"a": [0, 0, -5]}},
    });
    let result = shared(json!({}), json!({}), changes);
    assert_powers(&result, &[50.0, 10.0, 0.0], &[150.0, 190.0, 200.0]);
    assert_near(&result["plants"][0]["spill_m3s"], &[0.0, 0.0, 20.0]);
}

#[test]
fn a_full_reservoir_spills_and_behind_a_closed_spillway_turbines_ahead_of_the_flood() {
    let changes = json!({
        "initial": {"a": {"volume_hm3": 100}},
        "forecast": {"load_mw": [120, 120], "inflow_m3s": {"a": [0, 160]}},
    });
    let open = shared(json!({}), json!({}), changes.clone());
    assert_near(&open["plants"][0]["spill_m3s"], &[0.0, 100.0]);
    assert_powers(&shared(json!({"max_spill_m3s": 0}), json!({}), changes), &[60.0, 100.0], &[60.0, 20.0]);
}

#[test]
fn a_gated_plant_spills_to_reach_an_exact_final_volume() {
    let changes = json!({"final": {"a": {"volume_hm3": 50.0 - 500.0 * HM3}}, "forecast": {"load_mw": [40, 40]}});
    let result = shared(json!({"spillway": "gated"}), json!({}), changes);
    assert_near(&result["plants"][0]["spill_m3s"], &[0.0, 480.0]);
}

#[test]
fn tailwater_and_head_loss_cost_water_and_cap_the_power_at_its_peak() {
    // net = H·(1 − q/400) gives P = q − q²/400, at most 100 MW; net = H·(1 − q²/30000) at most 200/3 MW.
    let tailwater = json!([{"release_m3s": 0, "rise_m": 0}, {"release_m3s": 400, "rise_m": UNIT_HEAD_M}]);
    let changes = json!({"forecast": {"load_mw": [100, 400]}, "options": {"allow_shortfall": true}});
    let result =
        shared(json!({"head_loss_s2_per_m5": UNIT_HEAD_M / 30_000.0}), json!({"tailwater_curve": tailwater}), changes);
    assert_powers(&result, &[25.0, 200.0 / 3.0], &[75.0, 100.0]);
    assert_near(&result["plants"][1]["discharge_m3s"], &[100.0, 200.0]);
}

#[test]
fn plants_run_at_their_minimum_or_stop() {
    let changes = json!({"forecast": {"load_mw": [320, 160, 120, 70, 0]}});
    let result = shared(json!({"min_running_mw": 60}), json!({"min_running_mw": 90}), changes);
    assert_powers(&result, &[80.0, 60.0, 0.0, 70.0, 0.0], &[240.0, 100.0, 120.0, 0.0, 0.0]);
}

fn with_a_battery(changes: Value) -> Value {
    let battery = json!({"id": "cell", "max_power_mw": 50, "capacity_mwh": 54, "round_trip_efficiency": 0.81});
    let base = json!({"cascade": {"batteries": [battery]}, "initial": {"cell": {"energy_mwh": 0}}});
    shared(json!({}), json!({}), with(base, changes))
}

#[test]
fn a_battery_takes_what_would_be_curtailed_and_gives_it_back_at_once() {
    let result = with_a_battery(json!({"forecast": {"load_mw": 100, "solar_mw": [180, 180, 0]}}));
    assert_near(&result["batteries"][0]["charge_mw"], &[50.0, 10.0, 0.0]);
    assert_near(&result["batteries"][0]["discharge_mw"], &[0.0, 0.0, 48.6]);
    assert_near(&result["system"]["curtailed_mw"], &[30.0, 70.0, 0.0]);
}

#[test]
fn a_battery_charges_for_a_load_above_the_plants_and_for_its_final_energy() {
    let changes = json!({"forecast": {"load_mw": [100, 100, 416.2, 100]}, "final": {"cell": {"min_energy_mwh": 9}}});
    let result = with_a_battery(changes);
    assert_near(&result["batteries"][0]["energy_mwh"], &[0.0, 18.0, 0.0, 9.0]);
}

#[test]
fn where_the_rule_cannot_keep_a_limit_a_search_takes_over_and_says_so() {
    let plants = [
        plant("a", 100.0, json!({"downstream": "b"})),
        plant("b", 0.0, json!({"max_volume_hm3": 0})),
        plant("c", 300.0, json!({})),
    ];
    let needing = |release_m3s: f64| {
        by_the_rule(request(
            &plants,
            json!({"limits": {"b": {"min_release_m3s": release_m3s}}, "forecast": {"load_mw": [100]}}),
        ))
    };
    let result = needing(80.0);
    assert_eq!((&result["outcome"], &result["physical"]), (&json!("feasible"), &json!(true)));
    assert!(result["warnings"].to_string().contains("of b, so it was approximated"), "{}", result["warnings"]);
    assert_eq!(needing(500.0)["outcome"], "infeasible");
}

#[test]
fn the_relaxed_method_gets_the_exact_rule_and_a_warning() {
    let result = shared(json!({}), json!({}), json!({"forecast": {"load_mw": [4]}, "options": {"method": "relaxed"}}));
    assert_eq!(result["method"], "exact");
    assert!(result["warnings"].to_string().contains("no relaxation"));
}

#[test]
fn a_start_cost_changes_nothing_and_gets_a_warning() {
    let result = shared(json!({"start_cost": 1e6}), json!({}), json!({"forecast": {"load_mw": [4]}}));
    assert_powers(&result, &[1.0], &[3.0]);
    assert!(result["warnings"].to_string().contains("start_cost"));
}

/// Two units that run from 20 to 50 MW, in place of the plant's one machine.
fn two_units(changes: &Value) -> Value {
    let unit =
        |id| json!({"id": id, "efficiency": 1, "min_running_mw": 20, "max_power_mw": 50, "max_discharge_m3s": 90});
    json!({"efficiency": null, "units": [with(unit("g1"), changes.clone()), with(unit("g2"), changes.clone())]})
}

#[test]
fn the_fewest_units_give_the_share_and_keep_their_minimum_times() {
    let loads = json!({"forecast": {"load_mw": [120, 320, 80, 80]}});
    let result = shared(two_units(&json!({"min_up_h": 2})), json!({}), loads);
    assert_near(&result["plants"][0]["units"][0]["power_mw"], &[30.0, 40.0, 0.0, 0.0]);
    assert_near(&result["plants"][0]["units"][1]["power_mw"], &[0.0, 40.0, 20.0, 20.0]);
}

#[test]
fn a_share_inside_a_rough_zone_goes_to_its_edge_even_behind_a_penstock() {
    let penstock = json!({"penstocks": [{"units": ["g1", "g2"], "head_loss_s2_per_m5": 0.002}]});
    for a in [json!({"forbidden_mw": [[25, 40]]}), with(two_units(&json!({"forbidden_mw": [[25, 40]]})), penstock)] {
        assert_powers(&shared(a, json!({}), json!({"forecast": {"load_mw": [120]}})), &[40.0], &[80.0]);
    }
}

#[test]
fn the_rules_of_the_river_are_kept_and_what_is_passed_over_is_named() {
    let a = json!({"release_ramp_m3s_per_h": 10, "min_spill_m3s": 2, "pump": {"max_power_mw": 9, "efficiency": 0.9}});
    let changes = json!({
        "cascade": {"waterways": [{"id": "canal", "from": "b", "to": "outlet", "min_flow_m3s": 3}]},
        "initial": {"a": {"past_discharge_m3s": 10, "past_spill_m3s": 2}},
        "forecast": {"load_mw": [200, 200]},
    });
    let result = shared(a, json!({}), changes);
    assert_powers(&result, &[20.0, 30.0], &[180.0, 170.0]);
    assert_near(&result["waterways"][0]["flow_m3s"], &[3.0, 3.0]);
    assert!(["pump idle", "min_flow_m3s"].iter().all(|words| result["warnings"].to_string().contains(words)));
    let intake = json!({"max_discharge_curve": [{"volume_hm3": 0, "flow_m3s": 15}]});
    assert_powers(&shared(intake, json!({}), json!({"forecast": {"load_mw": [200]}})), &[15.0], &[185.0]);
}

#[test]
fn a_plant_returns_from_an_outage_to_its_minimum_power() {
    let changes = json!({"limits": {"a": {"max_power_mw": [0, 100, 100]}}, "forecast": {"load_mw": 200}});
    let result = shared(json!({"ramp_mw_per_h": 10, "min_power_mw": 30}), json!({}), changes);
    assert_powers(&result, &[0.0, 30.0, 40.0], &[200.0, 170.0, 160.0]);
}

#[test]
fn a_best_effort_returns_the_schedule_that_falls_short() {
    let changes = json!({"forecast": {"load_mw": [130]}, "options": {"best_effort": true}});
    let result = by_the_rule(request(&[plant("a", 100.0, json!({}))], changes));
    assert_eq!((&result["outcome"], &result["physical"]), (&json!("best_effort"), &json!(false)));
    assert_near(&json!([result["plants"][0]["power_mw"][0], result["violations"][0]["amount"]]), &[100.0, 30.0]);
}

#[test]
fn windows_hand_over_the_state_of_units_ramps_and_waterways() {
    let a = with(two_units(&json!({"min_up_h": 3, "min_down_h": 2})), json!({"release_ramp_m3s_per_h": 45}));
    let changes = json!({
        "cascade": {"waterways": [{"id": "tunnel", "from": "a", "to": "b", "travel_time_h": 2.5}]},
        "initial": {"tunnel": {"past_flow_m3s": 1}},
        "limits": {"tunnel": {"min_flow_m3s": [1, 2, 3, 4, 5, 6, 7]}},
        "forecast": {"load_mw": [40, 340, 60, 60, 20, 300, 100]},
    });
    let body = request(&[plant("a", 100.0, a), plant("b", 300.0, json!({}))], changes);
    let whole = by_the_rule(body.clone());
    let in_windows =
        run(Kind::Simulate, &with(body, json!({"objective": {"kind": "proportional"}, "window_steps": 1})));
    assert_eq!((&whole["solver"]["lp_count"], &in_windows["physical"]), (&json!(0), &json!(true)));
    assert_eq!([&whole["plants"], &whole["final_state"]], [&in_windows["plants"], &in_windows["final_state"]]);
}
