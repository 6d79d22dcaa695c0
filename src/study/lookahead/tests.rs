use serde_json::{Value, json};

use crate::study::Kind;
use crate::study::fixtures::{HM3, assert_near, assert_within, numbers, plant, request, run, tana, warns, with};

fn dispatch(request: &Value) -> Value {
    run(Kind::Dispatch, request)
}

/// Two steps are kept and two dropped, with water for 100 MWh.
fn short_of_water(changes: Value) -> Value {
    let base = json!({"steps": 2, "lookahead_steps": 2, "initial": {"a": {"volume_hm3": 100.0 * HM3}}});
    dispatch(&request(&[plant("a", 80.0, json!({}))], with(base, changes)))
}

#[test]
fn water_is_kept_for_a_better_price_in_the_lookahead() {
    let result = short_of_water(json!({
        "objective": {"kind": "revenue", "water_value_per_hm3": {"a": 0}},
        "forecast": {"price_per_mwh": [10, 20, 50, 5]},
    }));
    assert_near(&result["plants"][0]["power_mw"], &[0.0, 20.0]);
    assert_near(&result["final_state"]["a"]["volume_hm3"], &[80.0 * HM3]);
    assert_within(&result["plants"][0]["water_value_per_hm3"], &[20.0 / HM3; 2], 0.01);
    assert_near(&result["objective"]["value"], &[400.0]);
    assert!(result["objective"]["bound"].is_null());
    let plan = &result["lookahead"];
    assert_within(
        &json!([plan["steps"], plan["value"], plan["bound"], plan["gap"]]),
        &[2.0, 4400.0, 4400.0, 0.0],
        0.01,
    );
}

#[test]
fn final_binds_at_the_end_of_the_kept_steps() {
    let result = short_of_water(json!({
        "objective": {"kind": "revenue", "water_value_per_hm3": {"a": 0}},
        "forecast": {"price_per_mwh": [10, 20, 50, 50]},
        "final": {"a": {"volume_hm3": 70.0 * HM3}},
    }));
    assert_near(&result["plants"][0]["power_mw"], &[0.0, 30.0]);
}

#[test]
fn the_kept_steps_never_go_short_for_the_lookahead() {
    for options in [json!({}), json!({"allow_shortfall": true}), json!({"best_effort": true})] {
        // The release in step 3 would take 60 of the 100 MWh.
        let limits = json!({"a": {"min_release_m3s": [0, 0, 0, 60]}});
        let result = short_of_water(json!({"forecast": {"load_mw": 40}, "limits": limits, "options": options}));
        assert_eq!((&result["outcome"], &result["physical"]), (&json!("optimal"), &json!(true)), "{options}");
        assert_near(&result["plants"][0]["power_mw"], &[40.0, 40.0]);
        assert!(result["objective"]["bound"].is_null() && result["violations"] == json!([]));
        assert!(warns(&result, "without lookahead_steps") && result["lookahead"].is_null(), "{}", result["warnings"]);
    }
}

#[test]
fn trouble_in_the_lookahead_alone_is_a_warning() {
    for (options, words) in [
        (json!({}), "In the lookahead, load exceeds what the cascade can give by 5 MW in step 3."),
        (json!({"best_effort": true}), "In the lookahead, load exceeds what the cascade can give by 5 MW in step 3."),
        (json!({"allow_shortfall": true}), "In the lookahead, the plan leaves 5.00 MWh of load unserved."),
    ] {
        let result = short_of_water(json!({"forecast": {"load_mw": [5, 5, 5, 85]}, "options": options}));
        assert_eq!((&result["outcome"], &result["unserved"]), (&json!("optimal"), &Value::Null));
        assert!(warns(&result, words), "{}", result["warnings"]);
    }
}

#[test]
fn a_diagnosis_is_of_the_kept_steps() {
    let result = short_of_water(json!({"forecast": {"load_mw": [90, 0, 0, 95]}}));
    assert_eq!((&result["outcome"], result["violations"].as_array().unwrap().len()), (&json!("infeasible"), 1));
    assert_near(&result["system"]["load_mw"], &[90.0, 0.0]);
}

#[test]
fn unserved_load_is_told_with_its_times_and_its_proof() {
    for lookahead_steps in [0, 2] {
        let result = dispatch(&request(
            &[plant("a", 80.0, json!({}))],
            json!({
                "start": "2026-03-02T17:00:00Z", "lookahead_steps": lookahead_steps, "options": {"allow_shortfall": true},
                "forecast": {"load_mw": [70, 90, 110, 85], "reserve_up_mw": [15, 0, 0, 0]},
            }),
        ));
        assert_near(&json!([result["unserved"]["energy_mwh"], result["unserved"]["least_possible_mwh"]]), &[45.0; 2]);
        assert_eq!(result["unserved"]["proven_necessary"], true);
        let load = "Load is left unserved: 45 MWh in 3 steps, first at 18:00 and last at 20:00, with a peak of 30 MW at \
                    19:00. No schedule serves more.";
        assert!(warns(&result, load), "{}", result["warnings"]);
        assert!(warns(&result, "The upward reserve falls short: 5 MWh, which is 5 MW at 17:00."));
    }
}

#[test]
fn a_day_with_lookahead_is_the_first_day_of_two() {
    let (day, two_days) = (dispatch(&tana(1, json!({"lookahead_steps": 24}))), dispatch(&tana(2, json!({}))));
    assert_near(&day["lookahead"]["value"], &numbers(&two_days["objective"]["value"]));
    for plant in 0..5 {
        assert_near(&day["plants"][plant]["power_mw"], &numbers(&two_days["plants"][plant]["power_mw"])[..24]);
    }
    assert_eq!(day["marginal_values"]["water_m3_per_mwh"].as_array().unwrap().len(), 24);
}

/// The first 14 steps with the other 10 as their lookahead are the day's own plan, and give its state at 14:00.
#[test]
fn a_day_planned_again_from_step_14_is_as_good_as_the_rest_of_its_plan() {
    let day = tana(1, json!({"options": {"steadiness_mm": 0}}));
    let morning = dispatch(&with(day.clone(), json!({"steps": 14, "lookahead_steps": 10})));
    let on_its_way = morning["final_state"].as_object().unwrap().values().map(|state| &state["past_discharge_m3s"]);
    assert!(on_its_way.filter(|past| past.is_array()).flat_map(numbers).any(|m3s| m3s > 10.0));
    let mut afternoon = with(day.clone(), json!({"forecast": {"load_mw": numbers(&day["forecast"]["load_mw"])[14..]}}));
    afternoon["initial"] = morning["final_state"].clone();
    let value = |result: &Value| result["objective"]["value"].as_f64().unwrap();
    assert_within(&dispatch(&afternoon)["objective"]["value"], &[value(&dispatch(&day)) - value(&morning)], 0.01);
}
