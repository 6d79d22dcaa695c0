//! A result as the plan, gauge readings, and meter noise.

use serde_json::{Value, json};

use super::{broken, evaluated, one_plant};
use crate::case::SizeLimits;
use crate::study::fixtures::{
    HM3, assert_near, assert_within, column, numbers, plant, pointers, request, run, warns, with,
};
use crate::study::{Kind, evaluate};

/// Three hours of 10, 20 and 30 MW from a lake that gets 5 m³/s.
fn day(own: Value, changes: Value) -> Value {
    let day = json!({"start": "2026-03-02T00:00:00Z", "forecast": {"load_mw": [10, 20, 30], "inflow_m3s": {"a": 5}}});
    request(&[plant("a", 100.0, own)], with(day, changes))
}

fn hindsight(request: &Value, actual: Value) -> Value {
    with(json!({"cascade": request["cascade"], "plan_from": run(Kind::Dispatch, request)}), actual)
}

#[test]
fn a_result_comes_back_as_it_was_where_nothing_else_happened() {
    for example in [
        include_str!("../../../../examples/flood.json"),
        include_str!("../../../../examples/market.json"),
        include_str!("../../../../examples/powerhouse.json"),
        include_str!("../../../../examples/river-rules.json"),
        include_str!("../../../../examples/solar-battery.json"),
    ] {
        let request: Value = serde_json::from_str(example).unwrap();
        let planned = run(Kind::Dispatch, &request);
        let result = evaluated(&with(request, json!({"plan_from": planned, "initial": null, "forecast": null})));
        assert_eq!((&result["violations"], &result["switches"]), (&json!([]), &planned["switches"]));
        for (replayed, planned) in
            result["plants"].as_array().unwrap().iter().zip(planned["plants"].as_array().unwrap())
        {
            assert_within(&replayed["volume_hm3"], &numbers(&planned["volume_hm3"]), 1e-4);
        }
        assert_near(&result["system"]["export_mw"], &numbers(&planned["system"]["export_mw"]));
    }
}

#[test]
fn the_set_points_meet_the_actual_inflow_solar_and_load() {
    let actual = json!({"forecast": {"inflow_m3s": {"a": 15}, "load_mw": [10, 26, 30], "solar_mw": [3, 2, 0]}});
    let result = evaluated(&hindsight(&day(json!({}), json!({})), actual));
    assert_within(&result["plants"][0]["volume_hm3"], &[50.0 + 5.0 * HM3, 50.0, 50.0 - 15.0 * HM3], 1e-6);
    assert_near(&result["system"]["curtailed_mw"], &[3.0, 0.0, 0.0]);
    assert_eq!(broken(&result), json!([["load_mw", 1, 4.0]]));
    assert!(!warns(&result, "the plan had"));
}

#[test]
fn part_of_a_plan_is_replayed_from_its_own_state_and_with_what_was_really_run() {
    let actual = json!({"start": "2026-03-02T01:00:00Z", "plan": {"a": {"discharge_m3s": [25]}}});
    let result = evaluated(&hindsight(&day(json!({}), json!({})), actual));
    assert_within(&result["plants"][0]["volume_hm3"], &[50.0 - 25.0 * HM3], 1e-6);
    assert_eq!(broken(&result), json!([["load_mw", 0, 5.0]]));
    let stale = evaluated(&hindsight(&day(json!({}), json!({})), json!({"initial": {"a": {"volume_hm3": 60}}})));
    assert!(warns(&stale, "start at 60 hm³, and the plan had 50"));
}

#[test]
fn gates_pass_what_was_planned_and_what_a_larger_flood_adds() {
    let changes = json!({"initial": {"a": {"volume_hm3": 100}}, "forecast": {"inflow_m3s": {"a": 50}}});
    let flood = day(json!({"spillway": "gated"}), changes);
    let spill = |inflow_m3s: u32| {
        evaluated(&hindsight(&flood, json!({"forecast": {"inflow_m3s": {"a": inflow_m3s}}})))["plants"][0]["spill_m3s"]
            .take()
    };
    assert_near(&spill(60), &[50.0, 40.0, 30.0]);
    assert_near(&spill(40), &[40.0, 30.0, 20.0]);
}

#[test]
fn a_reading_is_set_beside_the_plan_and_the_replay() {
    // The level rises 1 m with each hm³, and the plant stands still.
    let own = json!({"tailwater_level_m": 500, "head_curve": [{"volume_hm3": 0, "head_m": 50}, {"volume_hm3": 100, "head_m": 150}]});
    let actual =
        json!({"forecast": {"inflow_m3s": {"a": 15}}, "measured": {"a": {"level_m": [null, 600.144, 600.18]}}});
    let rows =
        evaluated(&hindsight(&day(own, json!({"forecast": {"load_mw": [0, 0, 0]}})), actual))["deviations"].take();
    assert_eq!(column(&rows, "time"), json!(["2026-03-02T02:00:00+00:00", "2026-03-02T03:00:00+00:00"]));
    assert_within(&column(&rows, "above_plan_m"), &[0.108, 0.126], 1e-6);
    assert_within(&column(&rows, "above_replay_m"), &[0.036, 0.018], 1e-6);
    assert_near(&column(&rows, "inflow_m3s"), &[20.0, 10.0]);
    assert_near(&column(&rows, "extra_inflow_m3s"), &[5.0, -5.0]);
}

/// In small ponds, a wrong inflow changes the head, so the discharge, and so what the pond below gets.
#[test]
fn the_inflows_that_made_the_readings_are_found_again() {
    let pond = |own| {
        with(
            json!({"max_volume_hm3": 8, "head_curve": [{"volume_hm3": 0, "head_m": 40}, {"volume_hm3": 8, "head_m": 60}]}),
            own,
        )
    };
    let plants = [plant("a", 100.0, pond(json!({"downstream": "b"}))), plant("b", 100.0, pond(json!({})))];
    let with_inflow = |a: f64, b: f64| {
        let plan = json!({"a": {"power_mw": 40}, "b": {"power_mw": 45}});
        request(&plants, json!({"steps": 24, "plan": plan, "forecast": {"inflow_m3s": {"a": a, "b": b}}}))
    };
    let truth = evaluated(&with_inflow(95.0, 7.0))["final_state"].take();
    let measured =
        json!({"a": {"volume_hm3": truth["a"]["volume_hm3"]}, "b": {"volume_hm3": truth["b"]["volume_hm3"]}});
    let request = with(with_inflow(75.0, 10.0), json!({"measured": measured}));
    let result = evaluated(&request);
    assert_near(&column(&result["deviations"], "inflow_m3s"), &[95.0, 7.0]);
    assert!(!warns(&result, "as they were replayed"));

    let without_rounds = SizeLimits { max_horizon_plant_steps: 48, ..SizeLimits::default() };
    assert!(warns(&json!(evaluate(&request, &without_rounds).unwrap()), "take the discharges as they were replayed"));
}

#[test]
fn meter_noise_within_the_tolerance_breaks_nothing_and_starts_nothing() {
    let metered = |changes| {
        let day = json!({"forecast": {"load_mw": [50, 0, 0, 50]}, "plan": {"a": {"power_mw": [50.15, 0.15, 0, 49]}}});
        one_plant(json!({"min_running_mw": 20}), with(day, changes))
    };
    assert_eq!(metered(json!({}))["violations"].as_array().unwrap().len(), 4);
    let result = metered(json!({"tolerance": {"power_mw": 0.2}, "plan": {"a": {"power_mw": [50.15, 0.15, -0.1, 49]}}}));
    assert_eq!(broken(&result), json!([["load_mw", 3, 1.0]]));
    assert_eq!(column(&result["switches"], "step"), json!([0, 1, 3]));
}

#[test]
fn what_does_not_fit_the_plan_is_refused_where_it_stands() {
    let request = day(json!({}), json!({}));
    for (actual, pointer) in [
        (json!({"start": "2026-03-02T01:30:00Z"}), "/start"),
        (json!({"start": "2026-03-02T03:00:00Z"}), "/start"),
        (json!({"start": "2026-03-03T00:00:00Z"}), "/start"),
        (json!({"step_minutes": 15}), "/step_minutes"),
        (json!({"forecast": {"load_mw": [1, 2, 3, 4]}}), "/steps"),
        (json!({"cascade": {"plants": [plant("b", 1.0, json!({}))]}}), "/plan_from"),
        (json!({"plan_from": "019cabe0-6f00-7cc3-98c4-dc0c0c07398f"}), "/plan_from"),
        (json!({"plan_from": {"plants": 1}}), "/plan_from"),
        (json!({"measured": {"b": {"volume_hm3": 50}}}), "/measured/b"),
        (json!({"measured": {"a": {}}}), "/measured/a"),
        (json!({"measured": {"a": {"level_m": 600}}}), "/measured/a/level_m"),
        (json!({"measured": {"a": {"volume_hm3": [50, 50]}}}), "/measured/a/volume_hm3"),
        (json!({"measured": {"a": {"volume_hm3": [5e7, 5e7, 5e7]}}}), "/measured/a/volume_hm3"),
        (json!({"tolerance": {"power_mw": -1}}), "/tolerance/power_mw"),
    ] {
        assert_eq!(
            pointers(evaluate(&hindsight(&request, actual.clone()), &SizeLimits::default())),
            [pointer],
            "{actual}"
        );
    }
}
