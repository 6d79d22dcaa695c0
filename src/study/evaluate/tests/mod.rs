//! Plans whose outcome can be worked out on paper.

mod hindsight;
mod powerhouse;
mod river;

use serde_json::{Value, json};

use super::evaluate;
use crate::case::SizeLimits;
use crate::study::Kind;
use crate::study::fixtures::{HM3, assert_near, column, numbers, plant, pointers, request, run, tana, with};

fn evaluated(request: &Value) -> Value {
    json!(evaluate(request, &SizeLimits::default()).unwrap_or_else(|faults| panic!("{faults}")))
}

fn one_plant(own: Value, changes: Value) -> Value {
    evaluated(&request(&[plant("a", 100.0, own)], with(json!({"forecast": {}}), changes)))
}

/// (constraint, step, amount) of each violation.
fn broken(result: &Value) -> Value {
    result["violations"].as_array().unwrap().iter().map(|v| json!([v["constraint"], v["step"], v["amount"]])).collect()
}

#[test]
fn a_tailwater_that_rises_2_m_leaves_8_of_10_m_whichever_way_the_plan_is_given() {
    let own = json!({
        "head_curve": [{"volume_hm3": 0, "head_m": 10}],
        "efficiency": 0.9,
        "tailwater_curve": [{"release_m3s": 0, "rise_m": 0}, {"release_m3s": 100, "rise_m": 2}],
    });
    for plan in [json!({"discharge_m3s": [100]}), json!({"power_mw": [7.0632]})] {
        let result = one_plant(own.clone(), json!({"plan": {"a": plan}}));
        let row = &result["plants"][0];
        assert_near(&json!([row["power_mw"][0], row["discharge_m3s"][0], row["net_head_m"][0]]), &[7.0632, 100.0, 8.0]);
        assert_near(&row["volume_hm3"], &[49.64]);
        assert_eq!((&result["physical"], &result["system"]["load_mw"]), (&json!(true), &Value::Null));
    }
}

#[test]
fn a_dispatch_comes_back_from_its_discharges_and_from_its_powers() {
    let flood = tana(1, json!({"forecast": {"inflow_m3s": {"kamburu": 600}}}));
    let solved = run(Kind::Dispatch, &flood);
    assert!(numbers(&solved["energy"]["total"]["spill_hm3"])[0] > 1.0);
    for field in ["discharge_m3s", "power_mw"] {
        let rows = solved["plants"].as_array().unwrap().iter();
        let plan: Value = rows.map(|row| (row["id"].as_str().unwrap(), json!({field: row[field]}))).collect();
        let result = evaluated(&with(flood.clone(), json!({"plan": plan})));
        assert_eq!(result["violations"], json!([]), "{field}");
        assert_near(&result["objective"]["value"], &numbers(&solved["objective"]["value"]));
        assert_near(&result["energy"]["total"]["spill_hm3"], &numbers(&solved["energy"]["total"]["spill_hm3"]));
    }
}

#[test]
fn spill_takes_its_own_way_and_a_store_without_turbines_needs_no_plan() {
    let upper = json!({"downstream": "left", "spill_to": "right", "spill_travel_time_h": 1});
    let plants = [plant("a", 100.0, upper), plant("left", 0.0, json!({})), plant("right", 0.0, json!({}))];
    let changes = json!({
        "initial": {"a": {"volume_hm3": 100}},
        "forecast": {"inflow_m3s": {"a": [300, 0]}},
        "plan": {"a": {"power_mw": 100}},
    });
    let result = evaluated(&request(&plants, changes));
    assert_near(&result["plants"][0]["spill_m3s"], &[200.0, 0.0]);
    assert_near(&result["plants"][1]["volume_hm3"], &[50.0 + 100.0 * HM3, 50.0 + 200.0 * HM3]);
    assert_near(&result["plants"][2]["volume_hm3"], &[50.0, 50.0 + 200.0 * HM3]);
}

#[test]
fn a_minimum_release_in_an_outage_goes_over_the_spillway_and_a_flood_overtops_a_closed_one() {
    let changes = json!({
        "limits": {"a": {"max_power_mw": 0, "min_release_m3s": [20, 0], "max_spill_m3s": [50, 0], "max_volume_hm3": 50}},
        "forecast": {"inflow_m3s": {"a": [0, 120]}},
        "plan": {"a": {"power_mw": 0}},
    });
    let result = one_plant(json!({"min_power_mw": 10}), changes);
    assert_near(&result["plants"][0]["spill_m3s"], &[20.0, 0.0]);
    assert_eq!(broken(&result), json!([["max_volume_hm3", 1, 0.36]]));
}

#[test]
fn lists_every_broken_limit_with_its_step_and_amount() {
    let own = json!({"ramp_mw_per_h": 70, "min_running_mw": 30, "max_release_m3s": 105, "min_volume_hm3": 49.5});
    let changes = json!({
        "final": {"a": {"min_volume_hm3": 49.9}},
        "forecast": {"load_mw": [25, 110, 40]},
        "plan": {"a": {"discharge_m3s": [20, 110, 45], "spill_m3s": [0, 0, 5]}},
    });
    let result = one_plant(own, changes);
    let expected = json!([
        ["load_mw", 0, 5.0],
        ["min_running_mw", 0, 10.0],
        ["max_release_m3s", 1, 5.0],
        ["max_power_mw", 1, 10.0],
        ["ramp_mw_per_h", 1, 20.0],
        ["load_mw", 2, 5.0],
        ["min_volume_hm3", 2, 0.148],
        ["min_volume_hm3", 2, 0.548],
        ["spillway", 2, 5.0],
    ]);
    assert_eq!((broken(&result), &result["physical"]), (expected, &json!(false)));
}

#[test]
fn a_power_beyond_the_turbines_says_what_it_would_take_or_what_is_missing() {
    let result = one_plant(json!({"max_discharge_m3s": 40}), json!({"plan": {"a": {"power_mw": [50, 100]}}}));
    assert_eq!(broken(&result), json!([["max_discharge_m3s", 0, 10.0], ["power_mw", 1, 60.0]]));
}

#[test]
fn batteries_and_the_export_limit_decide_the_curtailment() {
    let changes = json!({
        "cascade": {"max_export_mw": 100, "batteries": [{"id": "cell", "max_power_mw": 50, "capacity_mwh": 40, "round_trip_efficiency": 0.81}]},
        "initial": {"cell": {"energy_mwh": 0}},
        "forecast": {"solar_mw": [180, 120, 0]},
        "plan": {"a": {"power_mw": [0, 0, 100]}, "cell": {"charge_mw": [50, 0, 0], "discharge_mw": [0, 9, 9]}},
    });
    let result = one_plant(json!({}), changes);
    assert_near(&result["system"]["curtailed_mw"], &[30.0, 29.0, 0.0]);
    assert_near(&result["batteries"][0]["energy_mwh"], &[45.0, 35.0, 25.0]);
    assert_eq!(broken(&result), json!([["capacity_mwh", 0, 5.0], ["batteries", 1, 9.0], ["max_export_mw", 2, 9.0]]));
}

#[test]
fn a_given_curtailment_is_kept_and_an_allowed_shortfall_breaks_nothing() {
    let changes = json!({
        "options": {"allow_shortfall": true},
        "forecast": {"load_mw": 100, "solar_mw": 50},
        "curtailed_mw": [0, 30],
        "plan": {"a": {"power_mw": 50}},
    });
    let result = one_plant(json!({}), changes);
    assert_near(&result["system"]["unserved_mw"], &[0.0, 30.0]);
    assert_eq!(result["physical"], true);
}

#[test]
fn the_list_of_broken_limits_is_bounded() {
    let result = one_plant(json!({}), json!({"steps": 6000, "plan": {"a": {"discharge_m3s": 20_000}}}));
    assert_eq!(column(&result["violations"], "step").as_array().unwrap().len(), 10_000);
    assert!(result["warnings"].to_string().contains("Only the first"));
}

#[test]
fn lists_every_fault_of_a_plan() {
    let plan = json!({
        "masinga": {"power_mw": [1, 2]},
        "kamburu": {"power_mw": 1, "discharge_m3s": 1},
        "gitaru": {"discharge_m3s": -5, "charge_mw": 1},
        "kindarumba": {"power_mw": 1},
        "kiambere": {"spill_m3s": 0},
    });
    let expected = [
        "/plan/masinga/power_mw",
        "/plan/kamburu/power_mw",
        "/plan/gitaru/discharge_m3s",
        "/plan/gitaru/charge_mw",
        "/plan/kindarumba",
        "/plan/kindaruma",
        "/plan/kiambere",
    ];
    assert_eq!(pointers(evaluate(&tana(1, json!({"plan": plan})), &SizeLimits::default())), expected);
}
