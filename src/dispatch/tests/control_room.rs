//! `min_cost`, the costs of stops, a pump's minimum times, and machines that are told to run.

use serde_json::{Value, json};

use crate::study::Kind;
use crate::study::fixtures::{HM3, assert_within, column, plant, request, run, warns, with};

/// Plant `a`, of two units of 20 to 50 MW. Each makes 1 MW of a m³/s, unless its fields say otherwise.
pub(super) fn two_units([first, second]: [Value; 2], changes: Value) -> Value {
    let unit = |id: &str, changes| {
        with(
            json!({"id": id, "efficiency": 1, "min_running_mw": 20, "max_power_mw": 50, "max_discharge_m3s": 100}),
            changes,
        )
    };
    request(&[plant("a", 100.0, json!({"efficiency": null, "units": [unit("u", first), unit("v", second)]}))], changes)
}

pub(super) fn at_least_cost(load_mw: &[f64], changes: Value) -> Value {
    with(
        json!({"objective": {"kind": "min_cost", "water_value_per_mwh": 40}, "forecast": {"load_mw": load_mw}}),
        changes,
    )
}

fn selling(prices: &[f64], changes: Value) -> Value {
    with(
        json!({"objective": {"kind": "revenue", "water_value_per_mwh": 40}, "forecast": {"price_per_mwh": prices}}),
        changes,
    )
}

#[track_caller]
pub(super) fn physical(kind: Kind, request: &Value) -> Value {
    let result = run(kind, request);
    assert_eq!(
        (&result["outcome"], &result["physical"]),
        (&json!("optimal"), &json!(true)),
        "{}",
        result["violations"]
    );
    result
}

#[track_caller]
fn assert_units(result: &Value, expected_mw: [&[f64]; 2]) {
    for (unit, expected_mw) in expected_mw.into_iter().enumerate() {
        assert_within(&result["plants"][0]["units"][unit]["power_mw"], expected_mw, 1e-3);
    }
}

#[test]
fn min_cost_weighs_a_stop_and_a_start_against_water_and_passes_over_prices() {
    // v takes 25 m³/s for its 20 MW, so keeping it on through the dip wastes 5 MWh of water, which is worth 200.
    for (stop_cost, dip_mw, costs, used_mwh) in [(40, 0.0, 340.0, 240.0), (60, 20.0, 150.0, 245.0)] {
        let second = json!({"efficiency": 0.8, "start_cost": 150, "stop_cost": stop_cost});
        let changes = at_least_cost(&[90.0, 40.0, 90.0], json!({"forecast": {"price_per_mwh": 1000}}));
        let result = physical(Kind::Dispatch, &two_units([json!({}), second], changes));
        assert_units(&result, [&[50.0, 40.0 - dip_mw, 50.0], &[40.0, dip_mw, 40.0]]);
        let (money, left) = (&result["money"], 40.0 * (50.0 / HM3 - used_mwh));
        let figures =
            json!([money["sales"], money["starts_and_stops"], money["left_in_store"], result["objective"]["value"]]);
        assert_within(&figures, &[0.0, -costs, left, left - costs], 0.05);
    }
}

#[test]
fn the_money_has_the_sales_the_wear_and_what_a_battery_keeps() {
    let battery = json!({"id": "cell", "max_power_mw": 10, "capacity_mwh": 30, "round_trip_efficiency": 1, "wear_cost_per_mwh": 3});
    let changes = json!({
        "cascade": {"batteries": [battery]}, "initial": {"cell": {"energy_mwh": 30}},
        "objective": {"battery_value_per_mwh": {"cell": 5}},
    });
    let day = request(&[plant("a", 100.0, json!({"start_cost": 7}))], selling(&[90.0], changes));
    let money = &physical(Kind::Dispatch, &day)["money"];
    let figures = json!([money["sales"], money["starts_and_stops"], money["wear"], money["left_in_store"]]);
    assert_within(&figures, &[110.0 * 90.0, -7.0, -30.0, 40.0 * (50.0 / HM3 - 100.0) + 100.0], 0.05);
}

#[test]
fn a_cost_that_is_not_counted_gets_a_warning_and_there_is_no_money() {
    let day = two_units([json!({"stop_cost": 5}), json!({})], json!({"forecast": {"load_mw": [40]}}));
    let result = physical(Kind::Dispatch, &day);
    assert!(warns(&result, "does not count stop_cost. To weigh costs against water, use min_cost"));
    assert!(result["money"].is_null());
    let counted = physical(Kind::Dispatch, &with(day.clone(), at_least_cost(&[40.0], json!({}))));
    assert_eq!(counted["warnings"], json!([]));
    assert!(warns(&run(Kind::Dispatch, &with(day, json!({"objective": {"kind": "min_cost"}}))), "worth nothing"));
}

/// What it lifts with a MWh is worth 32, and its turbine is never worth running.
fn pumping(pump: Value, prices: &[f64], changes: Value) -> Value {
    let pump = with(json!({"max_power_mw": 50, "min_running_mw": 20, "efficiency": 0.8}), pump);
    request(
        &[plant("a", 100.0, json!({"pump": pump}))],
        selling(prices, with(json!({"cascade": {"max_import_mw": 50}}), changes)),
    )
}

#[test]
fn a_pump_keeps_its_minimum_times_from_before_the_start_and_across_windows() {
    let prices = [10.0, 35.0, 35.0, 35.0, 10.0];
    let cases = [
        (json!({"min_up_h": 3}), json!({}), [50.0, 20.0, 20.0, 0.0, 50.0], 1.0),
        (
            json!({"min_up_h": 3}),
            json!({"initial": {"a": {"pump_mw": 50, "pump_hours_in_state": 1}}}),
            [50.0, 20.0, 0.0, 0.0, 50.0],
            1.0,
        ),
        (
            json!({"min_up_h": 3}),
            json!({"limits": {"a": {"max_pump_mw": [50, 20, 19, 50, 50]}}}),
            [50.0, 20.0, 0.0, 0.0, 50.0],
            1.0,
        ),
        (
            json!({"min_down_h": 2}),
            json!({"initial": {"a": {"pump_hours_in_state": 1}}}),
            [0.0, 0.0, 0.0, 0.0, 50.0],
            1.0,
        ),
        (json!({"stop_cost": 200}), json!({"lookahead_steps": 4}), [50.0, 20.0, 20.0, 20.0, 50.0], 5.0),
    ];
    for (pump, changes, expected_mw, hours) in cases {
        let day = pumping(pump, &prices, changes);
        let in_windows = with(day.clone(), json!({"window_steps": 1}));
        for result in [physical(Kind::Dispatch, &day), physical(Kind::Simulate, &in_windows)] {
            assert_within(&result["plants"][0]["pump_mw"], &expected_mw, 1e-3);
            assert_eq!(result["final_state"]["a"]["pump_hours_in_state"], hours);
        }
    }
}

#[test]
fn a_machine_runs_as_it_is_told_unless_an_outage_stops_it() {
    let limits = json!({
        "u": {"running": [true, false, null, true, true], "max_power_mw": [50, 50, 50, 0, 50]}, "v": {"running": false},
        "a": {"max_power_mw": [100, 100, 100, 100, 10]},
    });
    let day = two_units([json!({}), json!({})], selling(&[5.0, 90.0, 90.0, 90.0, 90.0], json!({"limits": limits})));
    for result in
        [physical(Kind::Dispatch, &day), physical(Kind::Simulate, &with(day.clone(), json!({"window_steps": 2})))]
    {
        assert_units(&result, [&[20.0, 0.0, 50.0, 0.0, 0.0], &[0.0; 5]]);
    }
    let relaxed = run(Kind::Dispatch, &with(day, json!({"options": {"method": "relaxed"}})));
    assert_units(&relaxed, [&[20.0, 0.0, 50.0, 0.0, 0.0], &[0.0; 5]]);
}

#[test]
fn the_proportional_rule_runs_a_machine_as_it_is_told_and_starts_none_that_must_soon_stop() {
    let changes = json!({
        "objective": {"kind": "proportional"}, "forecast": {"load_mw": [40, 40, 40]},
        "limits": {"u": {"running": [null, false, true]}},
    });
    let result = physical(Kind::Dispatch, &two_units([json!({"min_up_h": 2}), json!({})], changes));
    assert_units(&result, [&[0.0, 0.0, 40.0], &[40.0, 40.0, 0.0]]);
}

#[test]
fn running_gives_way_after_the_load_as_an_operating_rule() {
    let told = |running: Value, load_mw: f64| {
        let just_stopped = json!({"u": {"power_mw": 0, "hours_in_state": 0}});
        let changes =
            at_least_cost(&[load_mw], json!({"initial": just_stopped, "limits": {"u": {"running": running}}}));
        run(Kind::Dispatch, &two_units([json!({"min_down_h": 2}), json!({})], changes))
    };
    let short = told(json!(false), 60.0);
    assert_eq!(
        (&short["outcome"], column(&short["violations"], "code")),
        (&json!("infeasible"), json!(["load_unserved"]))
    );
    // Either of the two rules may be the one to give.
    let [conflict] = &told(json!(true), 30.0)["violations"].as_array().unwrap().clone()[..] else { panic!() };
    assert!(conflict["code"] == "must_run" || conflict["code"] == "min_down", "{conflict}");
}

#[test]
fn an_outage_of_the_whole_plant_ends_the_run_that_a_unit_still_owes() {
    let changes = json!({"initial": {"u": {"power_mw": 30, "hours_in_state": 1}}, "limits": {"a": {"max_power_mw": [100, 0, 100]}}});
    let result = physical(Kind::Dispatch, &two_units([json!({"min_up_h": 4}), json!({})], selling(&[5.0; 3], changes)));
    assert_units(&result, [&[20.0, 0.0, 0.0], &[0.0; 3]]);
}
