//! What crosses the edge of a window, and what is done about a shortfall that the edge causes.

use serde_json::{Value, json};

use super::{one_plant, simulate};
use crate::study::fixtures::{HM3, assert_near, assert_within, column, numbers, plant, request, warns, with};

#[track_caller]
fn physical(request: &Value) -> Value {
    let result = simulate(request);
    assert_eq!((&result["outcome"], &result["physical"]), (&json!("optimal"), &json!(true)), "{}", result["warnings"]);
    result
}

fn unit(id: &str, changes: Value) -> Value {
    with(json!({"id": id, "efficiency": 1, "max_power_mw": 50, "max_discharge_m3s": 50, "min_running_mw": 10}), changes)
}

fn powerhouse(units: &[Value], changes: Value) -> Value {
    one_plant(json!({"units": units, "efficiency": null, "max_power_mw": null, "max_discharge_m3s": null}), changes)
}

fn selling(prices: &Value) -> Value {
    json!({
        "window_steps": 1,
        "objective": {"kind": "revenue", "water_value_per_hm3": {"a": 10.0 / HM3}},
        "forecast": {"price_per_mwh": prices},
    })
}

#[test]
fn minimum_times_run_on_through_several_windows() {
    // The water is worth 10 a MWh. The unit starts at 20, runs its three hours, and then sits out two.
    let units = [unit("u", json!({"min_up_h": 3, "min_down_h": 2}))];
    let result = physical(&powerhouse(&units, selling(&json!([20, 5, 5, 5, 20, 20]))));
    assert_near(&result["plants"][0]["units"][0]["power_mw"], &[50.0, 10.0, 10.0, 0.0, 0.0, 50.0]);
    assert_near(&result["final_state"]["u"]["hours_in_state"], &[1.0]);
}

#[test]
fn a_unit_that_runs_across_an_edge_pays_for_one_start() {
    // An hour at 11 earns 50, which pays for no start.
    let result = physical(&powerhouse(&[unit("u", json!({"start_cost": 100}))], selling(&json!([20, 11, 5, 11]))));
    assert_near(&result["plants"][0]["power_mw"], &[50.0, 50.0, 0.0, 0.0]);
}

#[test]
fn a_release_ramp_binds_across_windows() {
    let changes = with(selling(&json!([20, 20, 20, 5, 5])), json!({"initial": {"a": {"past_discharge_m3s": 0}}}));
    let result = physical(&one_plant(json!({"release_ramp_m3s_per_h": 30}), changes));
    assert_near(&result["plants"][0]["discharge_m3s"], &[30.0, 60.0, 90.0, 60.0, 30.0]);
}

#[test]
fn water_in_a_tunnel_crosses_windows() {
    let tunnel =
        json!({"id": "t", "from": "a", "to": "b", "travel_time_h": 2.5, "min_flow_m3s": 10, "max_flow_m3s": 10});
    let changes = json!({
        "window_steps": 1, "steps": 4, "cascade": {"waterways": [tunnel]},
        "initial": {"t": {"past_flow_m3s": [0, 0, 4]}}, "forecast": {"load_mw": 0},
    });
    let result = physical(&request(&[plant("a", 100.0, json!({})), plant("b", 100.0, json!({}))], changes));
    assert_near(&result["plants"][1]["volume_hm3"], &[0.0, 2.0, 9.0, 19.0].map(|m3s| 50.0 + m3s * HM3));
}

#[test]
fn each_window_gives_its_water_values() {
    // With turbines to spare, one more hm³ is worth what the request says of the water that is left.
    let result = physical(&one_plant(json!({}), with(selling(&json!([20, 5, 20])), json!({"lookahead_steps": 1}))));
    assert_within(&result["plants"][0]["water_value_per_hm3"], &[10.0 / HM3; 3], 0.01);
}

#[test]
fn best_effort_goes_on_and_lists_what_every_window_breaks() {
    let changes = json!({
        "window_steps": 2, "options": {"best_effort": true}, "initial": {"a": {"volume_hm3": 0}},
        "limits": {"a": {"min_release_m3s": [5, 0, 0, 7, 0, 0]}},
        "forecast": {"load_mw": [0, 0, 0, 0, 20, 20], "inflow_m3s": {"a": [0, 0, 0, 0, 20, 20]}},
    });
    for lookahead_steps in [0, 2] {
        let result =
            simulate(&one_plant(json!({}), with(changes.clone(), json!({"lookahead_steps": lookahead_steps}))));
        assert_eq!((&result["outcome"], &result["physical"]), (&json!("best_effort"), &json!(false)));
        assert_eq!(column(&result["windows"], "outcome"), json!(["best_effort", "best_effort", "optimal"]));
        assert_eq!(column(&result["violations"], "step"), json!([0, 3]));
        assert_near(&column(&result["violations"], "amount"), &[5.0, 7.0]);
        assert_near(&column(&result["windows"], "generation_mwh"), &[0.0, 0.0, 40.0]);
    }
}

#[test]
fn a_unit_that_was_stopped_just_before_it_is_needed_is_kept_on() {
    // Alone, the first window stops the wasteful unit, which then may not start for the peak.
    let units =
        [unit("good", json!({})), unit("poor", json!({"efficiency": 0.5, "max_discharge_m3s": 100, "min_down_h": 4}))];
    let changes = json!({
        "window_steps": 2, "objective": {"kind": "max_energy"},
        "initial": {"poor": {"power_mw": 10}}, "forecast": {"load_mw": [40, 40, 90, 90]},
    });
    let result = physical(&powerhouse(&units, changes));
    assert_near(&result["plants"][0]["units"][1]["power_mw"], &[10.0, 10.0, 40.0, 40.0]);
    assert!(result["unserved"].is_null() && warns(&result, "lookahead_steps"), "{}", result["warnings"]);
}

#[test]
fn a_load_beyond_the_plants_is_not_blamed_on_the_edge() {
    let result = physical(&one_plant(json!({}), json!({"window_steps": 1, "forecast": {"load_mw": [50, 50, 130]}})));
    assert_eq!(result["unserved"], json!({"energy_mwh": 30.0, "least_possible_mwh": null, "proven_necessary": false}));
    assert!(warns(&result, "unserved: 30 MWh, which is 30 MW in step 2.") && !warns(&result, "lookahead_steps"));
}

/// Every window sells all it can, and `final` wants back all but 10 MWh.
fn selling_too_much(steps: usize, window_steps: usize) -> Value {
    let own =
        json!({"steps": steps, "window_steps": window_steps, "final": {"a": {"min_volume_hm3": 50.0 - 10.0 * HM3}}});
    simulate(&request(&[plant("a", 10.0, json!({}))], with(selling(&json!(20)), own)))
}

#[test]
fn a_final_volume_is_reached_by_reopening_or_else_the_warning_names_the_lookahead() {
    let near = selling_too_much(8, 2);
    assert_eq!((&near["outcome"], &near["physical"]), (&json!("optimal"), &json!(true)));
    assert_near(&json!(numbers(&near["plants"][0]["power_mw"]).iter().sum::<f64>()), &[10.0]);
    let far = selling_too_much(240, 24);
    assert_eq!(far["outcome"], "infeasible");
    assert!(warns(&far, "did not see final") && warns(&far, "lookahead_steps"), "{}", far["warnings"]);
}
