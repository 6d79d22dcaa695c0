use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use crate::case::SizeLimits;
use crate::dispatch::{SolveError, Stop};
use crate::study::fixtures::{
    HM3, assert_near, assert_within, column, numbers, plant, pointers, request, run, tana, warns, with,
};
use crate::study::{Control, Kind, Task};

mod edges;
mod local_days;

fn simulate(request: &Value) -> Value {
    run(Kind::Simulate, request)
}

fn one_plant(own: Value, changes: Value) -> Value {
    request(&[plant("a", 100.0, own)], changes)
}

#[test]
fn windows_are_the_dispatches_that_chain_by_their_final_state() {
    let by_the_rule = json!({"objective": {"kind": "proportional"}, "options": {"allow_shortfall": true}});
    let result = simulate(&tana(2, by_the_rule.clone()));
    let first = run(Kind::Dispatch, &tana(1, by_the_rule.clone()));
    let second = run(Kind::Dispatch, &tana(1, with(by_the_rule, json!({"initial": first["final_state"]}))));
    for (plant, series) in (0..5).flat_map(|plant| [(plant, "power_mw"), (plant, "volume_hm3")]) {
        let chained = [&first, &second].map(|day| numbers(&day["plants"][plant][series])).concat();
        assert_near(&result["plants"][plant][series], &chained);
    }
    assert_eq!(column(&result["windows"], "time"), json!(["2026-03-02T00:00:00+03:00", "2026-03-03T00:00:00+03:00"]));
    assert_near(
        &result["windows"][1]["potential_cascade_mwh"],
        &numbers(&result["energy"]["total"]["potential_end"]["cascade_mwh"]),
    );
}

#[test]
fn a_stitched_period_with_a_partial_last_window_replays_exactly() {
    for lookahead_steps in [0, 7] {
        let result = simulate(&tana(2, json!({"window_steps": 20, "lookahead_steps": lookahead_steps})));
        assert_eq!((&result["outcome"], &result["physical"]), (&json!("optimal"), &json!(true)));
        assert_eq!(column(&result["windows"], "steps"), json!([20, 20, 8]));
        let generated_mwh: f64 = numbers(&column(&result["windows"], "generation_mwh")).iter().sum();
        assert_within(&result["energy"]["total"]["load_mwh"], &[generated_mwh], 0.01);
        assert_eq!([&result["objective"]["bound"], &result["marginal_values"]], [&Value::Null; 2]);
    }
}

#[test]
fn the_error_statistics_are_those_of_all_windows() {
    let relaxed = json!({"options": {"method": "relaxed", "envelope": "limits"}, "window_steps": 10});
    let result = simulate(&tana(1, relaxed));
    // Masinga's stated power against 0.88·ρ·g·head·discharge.
    let [power_mw, head_m, flow_m3s] =
        ["power_mw", "head_m", "discharge_m3s"].map(|name| numbers(&result["plants"][0][name]));
    let errors_mw = (0..24).map(|step| (power_mw[step] - 0.88 * 0.009_81 * head_m[step] * flow_m3s[step]).abs());
    let mean_mw = errors_mw.sum::<f64>() / 24.0;
    assert!(mean_mw > 1.0 && result["physical"] == false);
    assert_near(&result["relaxation_error"]["plants"][0]["mean_mw"], &[mean_mw]);
}

#[test]
fn water_that_travels_longer_than_a_window_arrives() {
    let plants = [plant("a", 100.0, json!({"downstream": "b", "travel_time_h": 4.5})), plant("b", 0.0, json!({}))];
    let changes = json!({
        "window_steps": 2,
        "initial": {"a": {"past_discharge_m3s": [0, 0, 0, 0, 10]}},
        "forecast": {"load_mw": [100, 0, 0, 0, 0, 0, 0]},
    });
    let arrived = [0.0, 0.0, 0.0, 5.0, 60.0, 110.0, 110.0].map(|m3s| 50.0 + m3s * HM3);
    assert_near(&simulate(&request(&plants, changes))["plants"][1]["volume_hm3"], &arrived);
}

#[test]
fn ramps_and_batteries_carry_across_windows() {
    let changes = json!({
        "window_steps": 1,
        "cascade": {"batteries": [{"id": "cell", "max_power_mw": 30, "capacity_mwh": 100, "round_trip_efficiency": 1}]},
        "initial": {"a": {"power_mw": 0}, "cell": {"energy_mwh": 50}},
        "forecast": {"load_mw": [100, 100, 100]},
    });
    let result = simulate(&one_plant(json!({"ramp_mw_per_h": 20}), changes));
    assert_near(&result["plants"][0]["power_mw"], &[20.0, 40.0, 60.0]);
    assert_near(&result["batteries"][0]["energy_mwh"], &[20.0, 0.0, 0.0]);
}

#[test]
fn a_dry_spell_is_unserved_load_unless_shortfall_is_forbidden() {
    let changes = json!({
        "window_steps": 2,
        "initial": {"a": {"volume_hm3": 120.0 * HM3}},
        "forecast": {"load_mw": 50, "inflow_m3s": {"a": [0, 0, 0, 0, 50, 50]}},
    });
    let result = simulate(&one_plant(json!({}), changes.clone()));
    assert_eq!(result["outcome"], "optimal");
    assert_near(&column(&result["windows"], "unserved_mwh"), &[0.0, 80.0, 0.0]);
    let strict = simulate(&one_plant(json!({}), with(changes, json!({"options": {"allow_shortfall": false}}))));
    assert_eq!(column(&strict["windows"], "outcome"), json!(["optimal", "infeasible"]));
}

#[test]
fn a_window_that_ends_at_full_power_on_an_empty_reservoir_does_not_end_the_period() {
    for (kind, window_steps) in [("max_head", 3), ("max_head", 1), ("proportional", 3), ("proportional", 1)] {
        let changes = json!({
            "window_steps": window_steps,
            "steps": 9,
            "objective": {"kind": kind},
            "initial": {"a": {"volume_hm3": 300.0 * HM3}},
            "forecast": {"load_mw": 100},
        });
        let result = simulate(&one_plant(json!({"ramp_mw_per_h": 30}), changes));
        assert_eq!((&result["outcome"], &result["physical"]), (&json!("optimal"), &json!(true)), "{kind}");
        assert_within(&result["energy"]["total"]["unserved_mwh"], &[600.0], 0.02);
        assert!(result["warnings"].to_string().contains("starts in step 3"), "{}", result["warnings"]);
    }
}

#[test]
fn final_binds_only_the_last_window() {
    let changes = json!({"window_steps": 2, "steps": 4, "forecast": {"load_mw": 50}, "final": {"a": {"volume_hm3": 50.0 - 160.0 * HM3}}});
    assert_near(&column(&simulate(&one_plant(json!({}), changes))["windows"], "unserved_mwh"), &[0.0, 40.0]);
}

/// Water for 100 MWh, of which 60 must be left to release in step 3.
fn with_a_late_release(changes: Value) -> Value {
    let base = json!({
        "window_steps": 2,
        "initial": {"a": {"volume_hm3": 100.0 * HM3}},
        "limits": {"a": {"min_release_m3s": [0, 0, 0, 60, 0]}},
        "forecast": {"load_mw": [50, 50, 0, 0, 0]},
    });
    one_plant(json!({}), with(base, changes))
}

#[test]
fn stops_at_a_window_without_a_schedule_and_returns_the_steps_before() {
    for (start, place) in [(Value::Null, "in step 3"), (json!("2026-03-02T22:00:00Z"), "at 01:00 on 2026-03-03")] {
        let hopeless = json!({"start": start, "limits": {"a": {"min_release_m3s": [0, 0, 0, 600, 0]}}});
        let result = simulate(&with_a_late_release(hopeless));
        assert_eq!((&result["outcome"], &result["physical"]), (&json!("infeasible"), &json!(true)));
        assert_near(&result["plants"][0]["power_mw"], &[50.0, 50.0]);
        assert_near(&result["system"]["load_mw"], &[50.0, 50.0]);
        assert_eq!(column(&result["windows"], "generation_mwh"), json!([100.0, null]));
        assert_eq!(column(&result["violations"], "step"), json!([3]));
        assert!(result["violations"][0]["detail"].as_str().unwrap().contains(place), "{}", result["violations"]);
    }
}

#[test]
fn earlier_windows_are_reopened_to_keep_water_for_a_release() {
    let result = simulate(&with_a_late_release(json!({})));
    assert_eq!((&result["outcome"], &result["physical"]), (&json!("optimal"), &json!(true)));
    assert_near(&column(&result["windows"], "generation_mwh"), &[40.0, 0.0, 0.0]);
    assert!(warns(&result, "lookahead_steps") && warns(&result, "Load is left unserved: 60 MWh"));
}

#[test]
fn lookahead_keeps_water_for_what_it_sees_but_does_not_stop_a_window_early() {
    let result = simulate(&with_a_late_release(json!({"lookahead_steps": 2})));
    assert_near(&column(&result["windows"], "generation_mwh"), &[40.0, 0.0, 0.0]);
    let hopeless = json!({"lookahead_steps": 2, "limits": {"a": {"min_release_m3s": [0, 0, 0, 600, 0]}}});
    assert_eq!(
        column(&simulate(&with_a_late_release(hopeless))["windows"], "outcome"),
        json!(["optimal", "infeasible"])
    );
}

#[test]
fn the_default_window_is_a_day_at_any_step_length() {
    let result = simulate(&one_plant(json!({}), json!({"step_minutes": 360, "steps": 9, "forecast": {"load_mw": 1}})));
    assert_eq!(column(&result["windows"], "first_step"), json!([0, 4, 8]));
}

#[test]
fn reports_progress_after_each_window_and_stops_when_cancelled() {
    let request = one_plant(json!({}), json!({"window_steps": 1, "steps": 4, "forecast": {"load_mw": 1}}));
    let (stop, heard) = (Stop::default(), Arc::new(Mutex::new(Vec::new())));
    let progress = Box::new({
        let (stop, heard) = (stop.clone(), Arc::clone(&heard));
        move |fraction| {
            heard.lock().unwrap().push(fraction);
            if fraction >= 0.5 {
                stop.cancel();
            }
        }
    });
    let task = Task::read(Kind::Simulate, &request, &SizeLimits::default()).unwrap();
    assert_eq!(task.run(&Control { stop, progress, ..Control::default() }).err(), Some(SolveError::Cancelled));
    assert_eq!(*heard.lock().unwrap(), [0.25, 0.5]);
}

#[test]
fn the_time_limit_ends_a_simulation_as_undetermined() {
    let result = simulate(&tana(2, json!({"options": {"time_limit_s": 1e-9}})));
    assert_eq!((&result["outcome"], &result["plants"]), (&json!("undetermined"), &json!([])));
    assert_eq!(result["warnings"], json!(["The time limit ended the simulation."]));
}

#[test]
fn the_size_limit_is_on_the_window_and_not_on_the_period() {
    let size = SizeLimits { max_horizon_plant_steps: 5 * 24, ..SizeLimits::default() };
    let read = |changes| Task::read(Kind::Simulate, &tana(3, changes), &size);
    assert!(read(json!({})).is_ok());
    assert_eq!(pointers(read(json!({"lookahead_steps": 30}))), ["/lookahead_steps"]);
    assert_eq!(
        pointers(read(json!({"window_steps": 0, "look_ahead_steps": 1}))),
        ["/window_steps", "/look_ahead_steps"]
    );
    assert_eq!(pointers(Task::read(Kind::Dispatch, &tana(3, json!({})), &size)), ["/forecast"]);
}
