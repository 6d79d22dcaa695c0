//! `planned_running`, frozen steps, `steadiness_percent`, and like machines that keep their turn.

use serde_json::{Value, json};

use super::case_of;
use super::control_room::{at_least_cost, physical, two_units};
use crate::dispatch::tuning::Tuning;
use crate::dispatch::{Extras, Solver, Stop};
use crate::study::Kind;
use crate::study::fixtures::{column, run, warns, with};

/// One character for each step: the unit that runs, `2` for both, or `-`.
fn running(result: &Value) -> String {
    let runs = |unit: usize, step: usize| result["plants"][0]["units"][unit]["power_mw"][step].as_f64().unwrap() > 1.0;
    let steps = 0..result["plants"][0]["power_mw"].as_array().unwrap().len();
    steps.map(|step| ['-', 'u', 'v', '2'][usize::from(runs(0, step)) + 2 * usize::from(runs(1, step))]).collect()
}

fn dispatched(request: &Value) -> String {
    running(&physical(Kind::Dispatch, request))
}

/// `v` was planned, and takes 1 / `efficiency` times the water of `u`.
fn planned_on_v(efficiency: f64, load_mw: &[f64], changes: Value) -> Value {
    let plan = json!({"planned_running": {"u": false, "v": true}, "initial": {"v": {"power_mw": 30}}});
    two_units([json!({}), json!({"efficiency": efficiency})], at_least_cost(load_mw, with(plan, changes)))
}

/// At an efficiency of 0.99, `v` loses 1.01% of the generation.
#[test]
fn the_plan_is_left_only_for_more_than_the_allowance() {
    let objectives = [
        json!({}),
        json!({"objective": {"kind": "max_energy", "water_value_per_mwh": null}}),
        json!({"objective": {"kind": "revenue"}, "forecast": {"price_per_mwh": 40}}),
    ];
    for objective in objectives {
        let with_percent = |percent: f64| {
            let changes = with(objective.clone(), json!({"options": {"steadiness_percent": percent}}));
            // The start of `u` is over and done with, so only the plan speaks for `v`.
            let changes = with(changes, json!({"initial": {"u": {"power_mw": 30}}}));
            dispatched(&planned_on_v(0.99, &[30.0; 3], changes))
        };
        assert_eq!([1.05, 0.97, 0.0].map(with_percent), ["vvv", "uuu", "uuu"], "{objective}");
    }
    assert_eq!([0.9986, 0.9984].map(|it| dispatched(&planned_on_v(it, &[30.0; 3], json!({})))), ["vvv", "uuu"]);
    assert_eq!(dispatched(&planned_on_v(0.9986, &[30.0; 3], json!({"planned_running": null}))), "uuu");
}

/// 90 MWh from `v` take 0.0033 hm³ more, on a slope of 0.2 m for each hm³: 0.44 mm of the mean of three heads.
#[test]
fn under_max_head_the_allowance_is_in_millimetres() {
    let with_mm = |mm: f64| {
        let changes = json!({"initial": {"u": {"power_mw": 30}}, "options": {"steadiness_mm": mm}});
        let mut request = planned_on_v(0.99, &[30.0; 3], changes);
        request["objective"] = json!({"kind": "max_head"});
        let plant = &mut request["cascade"]["plants"][0];
        plant["head_curve"] = json!([{"volume_hm3": 0, "head_m": 92}, {"volume_hm3": 100, "head_m": 112}]);
        plant["max_volume_hm3"] = json!(100);
        request["initial"]["a"]["volume_hm3"] = json!(50);
        dispatched(&request)
    };
    assert_eq!([0.5, 0.3].map(with_mm), ["vvv", "uuu"]);
}

#[test]
fn the_load_comes_before_the_plan_and_the_switches_say_which_depart() {
    let plan =
        json!({"planned_running": {"u": [false, false, false, true, true], "v": [true, true, true, true, false]}});
    let request = planned_on_v(0.9999, &[30.0, 70.0, 30.0, 70.0, 30.0, 0.0], plan);
    let result = physical(Kind::Dispatch, &request);
    assert_eq!(running(&result), "v2v2u-");
    assert_eq!(column(&result["switches"], "departs"), json!([true, true, false, false, null]));
}

#[test]
fn frozen_steps_bind_as_running_does() {
    let frozen = json!({"options": {"frozen_steps": 2}});
    assert_eq!(dispatched(&planned_on_v(0.5, &[30.0; 3], frozen.clone())), "vvu");
    let in_windows = with(planned_on_v(0.5, &[30.0; 3], frozen.clone()), json!({"window_steps": 1}));
    assert_eq!(running(&physical(Kind::Simulate, &in_windows)), "vvu");
    assert_eq!(run(Kind::Dispatch, &planned_on_v(0.5, &[30.0, 70.0], frozen.clone()))["outcome"], "infeasible");

    let overruled = json!({"limits": {"u": {"running": [null, true]}, "v": {"max_power_mw": [50, 0]}}});
    assert_eq!(dispatched(&planned_on_v(0.5, &[30.0; 2], with(frozen, overruled))), "vu");
}

#[test]
fn each_window_of_a_simulation_keeps_to_its_part_of_the_plan() {
    let plan = json!({"u": [false, true, true, false], "v": [true, false, false, true]});
    let request = planned_on_v(0.9999, &[30.0; 4], json!({"planned_running": plan, "window_steps": 2}));
    assert_eq!(running(&physical(Kind::Simulate, &request)), "vuuv");
}

#[test]
fn what_has_no_effect_is_named() {
    let warned = |changes: Value, words: &str| {
        let result = run(Kind::Dispatch, &planned_on_v(1.0, &[30.0], changes));
        assert!(warns(&result, words), "{}", result["warnings"]);
    };
    let under = |kind: &str| json!({"objective": {"kind": kind, "water_value_per_mwh": null}});
    warned(json!({"options": {"method": "relaxed"}}), "relaxed method keeps to planned_running only");
    warned(under("proportional"), "rule keeps to planned_running only");
    warned(with(under("max_head"), json!({"options": {"steadiness_percent": 1}})), "steadiness_percent only counts");
    warned(json!({"planned_running": null, "options": {"frozen_steps": 1}}), "no effect without one");
}

/// Starting the better unit saves 1.01% of the generation.
#[test]
fn under_max_energy_a_start_is_saved_for_no_more_than_the_allowance() {
    let with_percent = |percent: f64| {
        let changes = json!({
            "objective": {"kind": "max_energy"}, "forecast": {"load_mw": [30]},
            "initial": {"v": {"power_mw": 30}}, "options": {"steadiness_percent": percent},
        });
        dispatched(&two_units([json!({}), json!({"efficiency": 0.99})], changes))
    };
    assert_eq!([2.0, 0.97, 0.0].map(with_percent), ["v", "u", "u"]);
}

#[test]
fn of_like_units_the_first_listed_starts_first() {
    let mut request = two_units([json!({}), json!({})], at_least_cost(&[30.0, 0.0, 30.0, 30.0], json!({})));
    for _ in 0..2 {
        assert_eq!(dispatched(&request), "u-uu");
        // Now `v` is the first, and `running` calls it `u`.
        request["cascade"]["plants"][0]["units"].as_array_mut().unwrap().reverse();
    }
}

#[test]
fn like_units_keep_their_turn_only_where_no_rule_and_no_plan_speaks_against_it() {
    let resting = json!({"min_down_h": 2});
    let load = at_least_cost(&[30.0, 0.0, 30.0], json!({}));
    assert_eq!(dispatched(&two_units([resting.clone(), resting], load)), "u-v");
    let plan = json!({"planned_running": {"u": [false, true], "v": [true, false]}});
    assert_eq!(dispatched(&planned_on_v(1.0, &[30.0; 2], plan)), "vu");
}

/// `v` loses 0.01%, 0.3% and 11% of the generation: less than the allowance, twice as much, and far more.
#[test]
fn the_search_for_many_machines_keeps_and_leaves_a_plan_too() {
    let steps_on_v = |efficiency: f64| {
        let tuning = Tuning { most_machine_steps_at_once: 0, machine_steps_in_a_window: 4, ..Tuning::default() };
        let case = case_of(&planned_on_v(efficiency, &[30.0; 8], json!({})));
        let solution = Solver { tuning, ..Solver::default() }.solve(&case, Extras::None, &Stop::default()).unwrap();
        solution.schedule.unwrap().plants[0].units[1].power_mw.iter().filter(|&&mw| mw > 1.0).count()
    };
    let [kept, near, far] = [0.9999, 0.997, 0.9].map(steps_on_v);
    assert!(kept == 8 && near <= 4 && far == 0, "{kept}, {near}, {far}");
}
