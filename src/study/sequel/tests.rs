use std::time::Duration;

use serde_json::{Value, json};

use super::{Earlier, EarlierResult};
use crate::case::{DispatchRequest, Faults, SizeLimits};
use crate::dispatch::{Outcome, Solution};
use crate::physics::{Schedule, replay};
use crate::report::dispatch_result;
use crate::study::Kind;
use crate::study::fixtures::{HM3, assert_near, assert_within, numbers, plant, request, run, warns, with};

/// Six hours of a plan, so that every state is known on paper. Each m³/s makes 1 MW.
fn first_request() -> Value {
    let unit = |id: &str| json!({"id": id, "max_power_mw": 50, "max_discharge_m3s": 50, "efficiency": 1, "min_running_mw": 5, "min_up_h": 2});
    let upper = plant("upper", 100.0, json!({"downstream": "lower", "travel_time_h": 3, "ramp_mw_per_h": 100}));
    let mut lower =
        plant("lower", 100.0, json!({"units": [unit("a"), unit("b")], "pump": {"max_power_mw": 20, "efficiency": 1}}));
    lower.as_object_mut().unwrap().remove("efficiency");
    request(
        &[upper, lower],
        json!({
            "cascade": {
                "name": "River",
                "batteries": [{"id": "store", "max_power_mw": 10, "capacity_mwh": 50, "round_trip_efficiency": 1}],
                "waterways": [{"id": "tunnel", "from": "upper", "to": "lower", "travel_time_h": 3, "max_flow_m3s": 9}],
            },
            "start": "2026-03-02T00:00:00+03:00", "steps": 6, "forecast": {"load_mw": 0},
            "outages": [{"id": "upper", "from": "2026-03-02T01:00:00+03:00", "until": "2026-03-02T02:00:00+03:00", "max_power_mw": 20}],
            "initial": {
                "upper": {"past_discharge_m3s": [1, 2, 3]}, "tunnel": {"past_flow_m3s": 7}, "store": {"energy_mwh": 20},
                "a": {"power_mw": 10, "hours_in_state": 4}, "b": {"power_mw": 10, "hours_in_state": 4},
            },
        }),
    )
}

/// As the service has it, and as the command line does.
fn earlier() -> [Earlier; 2] {
    let case = DispatchRequest::read_case(&first_request(), &SizeLimits::default()).unwrap();
    let mut plan = Schedule::idle(&case);
    plan.plants[0].discharge_m3s = vec![10.0, 20.0, 30.0, 40.0, 50.0, 60.0];
    plan.waterways[0] = vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    plan.plants[1].units[0].discharge_m3s[..2].fill(10.0);
    plan.plants[1].units[1].discharge_m3s[0] = 10.0;
    plan.plants[1].pump_m3s[2] = 5.0;
    plan.batteries[0].charge_mw.fill(1.0);
    let solution = Solution { schedule: Some(replay(&case, plan)), ..Solution::bare(Outcome::Feasible) };
    let result = json!(dispatch_result(&case, &solution, Duration::ZERO));
    [Some((Kind::Dispatch, first_request())), None].map(|request| Earlier {
        name: "job 1".to_owned(),
        result: serde_json::from_value::<EarlierResult>(result.clone()).unwrap(),
        request,
    })
}

fn sequel(earlier: &Earlier, changes: Value) -> Result<Value, Faults> {
    let mut request = with(with(first_request(), json!({"initial": null, "start": null})), changes);
    earlier.lead_into(Kind::Dispatch, request.as_object_mut().unwrap(), &SizeLimits::default())?;
    Ok(request)
}

fn at(hour: u32) -> Value {
    json!({"start": format!("2026-03-02T{hour:02}:00:00+03:00")})
}

#[test]
fn the_state_within_a_schedule_has_all_that_is_under_way() {
    for earlier in earlier() {
        let state = sequel(&earlier, json!({"start": "2026-03-01T23:00:00Z"})).unwrap()["initial"].take();
        assert_near(&state["upper"]["volume_hm3"], &[50.0 - 33.0 * HM3]);
        assert_near(&state["upper"]["past_discharge_m3s"], &[3.0, 10.0, 20.0]);
        assert_near(&state["tunnel"]["past_flow_m3s"], &[7.0, 1.0, 2.0]);
        assert_near(
            &json!([state["upper"]["power_mw"], state["a"]["power_mw"], state["b"]["power_mw"]]),
            &[20.0, 10.0, 0.0],
        );
        assert_near(&json!([state["a"]["hours_in_state"], state["b"]["hours_in_state"]]), &[6.0, 1.0]);
        assert_near(&state["store"]["energy_mwh"], &[22.0]);
        assert_eq!(state["upper"]["in_outage"], true);

        let state = sequel(&earlier, at(3)).unwrap()["initial"].take();
        assert_near(&state["lower"]["pump_mw"], &[5.0]);
        assert!(state["upper"]["in_outage"].is_null());
        let state = sequel(&earlier, at(0)).unwrap()["initial"].take();
        assert_near(&state["upper"]["past_discharge_m3s"], &[1.0, 2.0, 3.0]);
        assert_eq!((&state["upper"]["past_step_minutes"], &state["store"]), (&json!(60), &json!({"energy_mwh": 20.0})));
    }
}

#[test]
fn without_a_start_it_goes_on_from_the_end() {
    let [earlier, _] = earlier();
    let request = sequel(&earlier, json!({})).unwrap();
    assert_eq!(request, sequel(&earlier, at(6)).unwrap());
    assert_near(&request["initial"]["upper"]["past_discharge_m3s"], &[40.0, 50.0, 60.0]);
    let without_battery = sequel(&earlier, json!({"cascade": {"batteries": []}})).unwrap();
    assert!(without_battery["initial"].get("store").is_none());
}

#[test]
fn what_was_measured_overrides_the_plan_field_by_field() {
    let [earlier, _] = earlier();
    let upper = |step_minutes: u32, measured: Value| {
        let changes = json!({"step_minutes": step_minutes, "initial": {"upper": measured}});
        sequel(&earlier, changes).map(|mut request| request["initial"]["upper"].take())
    };
    let state = upper(30, json!({"level_m": 120, "power_mw": null})).unwrap();
    assert_eq!(
        (state.get("volume_hm3"), &state["level_m"], &state["past_step_minutes"]),
        (None, &json!(120), &json!(60))
    );
    assert_near(&state["power_mw"], &[60.0]);

    let state = upper(30, json!({"past_discharge_m3s": [1, 2, 3, 4, 5, 6]})).unwrap();
    assert_eq!((&state["past_step_minutes"], &state["past_spill_m3s"]), (&json!(30), &json!(0.0)));
    let spill = json!({"past_spill_m3s": [1, 2, 3, 4, 5, 6]});
    assert_near(&upper(60, spill.clone()).unwrap()["past_discharge_m3s"], &[40.0, 50.0, 60.0]);
    assert!(upper(30, spill).unwrap_err().to_string().contains("give past_discharge_m3s too"));
}

#[test]
fn a_schedule_that_does_not_lead_to_the_request_is_refused() {
    let [earlier, _] = earlier();
    let upper = first_request()["cascade"]["plants"][0].take();
    for (changes, words) in [
        (at(7), "to 2026-03-02T06:00:00+03:00, and does not cover"),
        (json!({"start": "2026-03-01T23:00:00+03:00"}), "does not cover"),
        (json!({"start": "tomorrow"}), "RFC 3339"),
        (json!({"cascade": {"name": "Other"}}), "another cascade: \"River\", not \"Other\""),
        (json!({"cascade": {"plants": [upper]}}), "has a plant \"lower\""),
        (json!({"cascade": {"plants": [{"id": "dam"}]}}), "no plant \"dam\""),
    ] {
        let refusal = sequel(&earlier, changes).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn a_start_inside_a_step_has_what_that_step_has_done_so_far() {
    for earlier in earlier() {
        let state = sequel(&earlier, json!({"start": "2026-03-02T01:15:00+03:00"})).unwrap()["initial"].take();
        // The turbines took 10 m³/s for an hour and 20 for a quarter, and the tunnel 1 and 2.
        assert_within(&state["upper"]["volume_hm3"], &[50.0 - 16.5 * HM3], 1e-6);
        assert_eq!(state["upper"]["past_step_minutes"], 15);
        let sent_m3s = [[2.0; 3].as_slice(), &[3.0; 4], &[10.0; 4], &[20.0]].concat();
        assert_near(&state["upper"]["past_discharge_m3s"], &sent_m3s);
        assert_near(&json!([state["upper"]["power_mw"], state["b"]["power_mw"]]), &[20.0, 0.0]);
        assert_near(&json!([state["a"]["hours_in_state"], state["b"]["hours_in_state"]]), &[5.25, 0.25]);
        assert_near(&state["store"]["energy_mwh"], &[21.25]);
    }
}

/// Whatever `upper` lets out ends in `lower`, so the two and the river between them always hold the same.
#[test]
fn no_water_is_lost_at_any_instant_whatever_the_travel_time() {
    for travel_time_h in [0.1, 0.5, 1.0, 1.3, 2.75] {
        let upper = plant("upper", 100.0, json!({"downstream": "lower", "travel_time_h": travel_time_h}));
        let first = request(
            &[upper, plant("lower", 0.0, json!({}))],
            json!({
                "start": "2026-03-02T00:00:00Z", "initial": {"upper": {"past_discharge_m3s": 0}},
                "forecast": {"load_mw": [100, 0, 70, 0, 0, 90]},
            }),
        );
        let result = serde_json::from_value(run(Kind::Dispatch, &first)).unwrap();
        let earlier = Earlier { name: "job 1".to_owned(), result, request: None };
        for time in ["00:15:00", "01:15:00", "02:07:00", "02:40:00", "03:00:30", "03:59:59", "05:30:00"] {
            let mut next = with(first.clone(), json!({"start": format!("2026-03-02T{time}Z"), "initial": null}));
            earlier.lead_into(Kind::Dispatch, next.as_object_mut().unwrap(), &SizeLimits::default()).unwrap();
            let drained = run(Kind::Dispatch, &with(next, json!({"steps": 4, "forecast": {"load_mw": 0}})));
            let held_hm3 = ["upper", "lower"].map(|id| numbers(&drained["final_state"][id]["volume_hm3"])[0]);
            assert!((held_hm3[0] + held_hm3[1] - 100.0).abs() < 1e-5, "{travel_time_h} h, {time}: {held_hm3:?}");
        }
    }
}

#[test]
fn a_plant_follows_its_measured_units_and_one_that_switched_has_just_done_so() {
    for earlier in earlier() {
        // The plan has a at 10 MW for 6 hours by then, and b off for 1.
        let state = |measured: Value| {
            let state = sequel(&earlier, with(at(2), json!({"initial": measured}))).unwrap()["initial"].take();
            json!([state["lower"]["power_mw"], state["a"]["hours_in_state"], state["b"]["hours_in_state"]])
        };
        assert_near(&state(json!({"a": {"power_mw": 0}})), &[0.0, 0.0, 1.0]);
        assert_near(&state(json!({"a": {"power_mw": 12}, "b": {"power_mw": 7}})), &[19.0, 6.0, 0.0]);
        assert_near(&state(json!({"b": {"power_mw": 7, "hours_in_state": 0.5}})), &[17.0, 6.0, 0.5]);
        assert_near(&state(json!({"a": {"power_mw": 12}, "lower": {"power_mw": 11}})), &[11.0, 6.0, 1.0]);
        let tripped = sequel(&earlier, with(at(2), json!({"initial": {"upper": {"power_mw": 0}}}))).unwrap();
        assert_near(&tripped["initial"]["upper"]["hours_in_state"], &[0.0]);
        // The pump has run for the hour before 03:00.
        for (pump_mw, hours) in [(4, 1.0), (0, 0.0)] {
            let next = sequel(&earlier, with(at(3), json!({"initial": {"lower": {"pump_mw": pump_mw}}}))).unwrap();
            assert_near(&next["initial"]["lower"]["pump_hours_in_state"], &[hours]);
        }
    }
}

#[test]
fn a_lookahead_takes_what_it_lacks_from_the_earlier_forecast() {
    let day = json!({
        "start": "2026-03-02T00:00:00Z", "step_minutes": 360, "steps": 4, "lookahead_steps": 4,
        "forecast": {"load_mw": [10, 20, 30, 40], "inflow_m3s": {"a": [1, 2, 3, 4, 5]}},
    });
    let first = request(&[plant("a", 100.0, json!({}))], day);
    let result = run(Kind::Dispatch, &first);
    for request in [None, Some((Kind::Dispatch, first.clone()))] {
        let earlier =
            Earlier { name: "job 1".to_owned(), result: serde_json::from_value(result.clone()).unwrap(), request };
        let again = |kind: Kind, changes: Value| {
            let noon = json!({
                "start": "2026-03-02T12:00:00Z", "steps": null, "initial": null,
                "forecast": {"load_mw": [31, 41], "inflow_m3s": {"a": [7, 8]}, "solar_mw": [2, 0]},
            });
            let mut next = with(with(first.clone(), noon), changes);
            earlier.lead_into(kind, next.as_object_mut().unwrap(), &SizeLimits::default()).unwrap();
            next
        };
        let next = again(Kind::Dispatch, json!({}));
        let case = DispatchRequest::read_case(&next, &SizeLimits::default()).unwrap();
        assert_eq!(case.load_mw.unwrap(), [31.0, 41.0, 10.0, 20.0, 31.0, 41.0]);
        assert_eq!(case.plants[0].inflow_m3s, [7.0, 8.0, 5.0, 2.0, 7.0, 8.0]);
        assert_eq!((case.solar_mw, case.lookahead_steps), (vec![2.0, 0.0, 0.0, 0.0, 2.0, 0.0], 4));

        let between_steps = again(Kind::Dispatch, json!({"start": "2026-03-02T15:00:00Z"}));
        assert_near(&between_steps["forecast"]["load_mw"], &[31.0, 41.0, 15.0, 25.0]);
        for unchanged in [again(Kind::Simulate, json!({})), again(Kind::Dispatch, json!({"steps": 3}))] {
            assert_eq!(unchanged["forecast"]["load_mw"], json!([31, 41]));
        }
    }
}

#[test]
fn local_days_go_on_from_midnight_even_if_a_step_ran_past_it() {
    let day = json!({
        "start": "2026-10-25T00:00:00+02:00", "zone": "Europe/Oslo", "days": 1, "step_minutes": 120,
        "forecast": {"load_mw": 10},
    });
    let first = request(&[plant("a", 100.0, json!({}))], day);
    let result = run(Kind::Dispatch, &first);
    assert!(warns(&result, "the last step runs 60 minutes into the next"));
    let earlier = Earlier { name: "job 1".to_owned(), result: serde_json::from_value(result).unwrap(), request: None };
    let mut next = with(first, json!({"start": null, "zone": null, "initial": null}));
    earlier.lead_into(Kind::Dispatch, next.as_object_mut().unwrap(), &SizeLimits::default()).unwrap();
    assert_eq!((&next["start"], &next["zone"]), (&json!("2026-10-26T00:00:00+01:00"), &json!("Europe/Oslo")));
    assert_within(&next["initial"]["a"]["volume_hm3"], &[50.0 - 250.0 * HM3], 1e-6);
}

#[test]
fn the_machines_states_become_the_plan_unless_one_is_given() {
    for earlier in earlier() {
        let plan = |changes: Value| sequel(&earlier, changes).unwrap()["planned_running"].take();
        let short = json!({"start": "2026-03-02T01:00:00+03:00", "steps": 2});
        assert_eq!(plan(short), json!({"a": [true, false], "b": [false, false]}));
        assert_eq!(plan(at(4)), json!({"a": [false, false], "b": [false, false]}));
        let between_steps = json!({"start": "2026-03-02T00:15:00+03:00", "step_minutes": 30, "steps": 5});
        assert_eq!(plan(between_steps)["a"], json!([true, true, true, null, false]));
        assert_eq!(plan(with(at(1), json!({"planned_running": {}}))), json!({}));
        assert_eq!(plan(json!({})), Value::Null);
    }
}

/// Each day is planned with a lookahead, and again from noon. The loads need one to three of three like units.
#[test]
fn a_week_planned_again_and_again_keeps_to_its_plans_and_swaps_no_like_units() {
    let unit = |id: &str| json!({"id": id, "max_power_mw": 50, "max_discharge_m3s": 50, "efficiency": 1, "min_running_mw": 20});
    let own = json!({"efficiency": null, "units": [unit("c"), unit("a"), unit("b")]});
    let first = request(
        &[plant("river", 150.0, own)],
        json!({"step_minutes": 240, "lookahead_steps": 2, "objective": {"kind": "min_cost", "water_value_per_mwh": 40}}),
    );
    let mut dice = fastrand::Rng::with_seed(1);
    let loads_mw: Vec<u32> = (0..44).map(|_| [30, 55, 130][dice.usize(..3)]).collect();
    let (mut earlier, mut planned_switches) = (None::<Earlier>, 0);
    for step in (0..42).step_by(3) {
        let (start, steps) = (format!("2026-03-0{}T{:02}:00:00Z", 1 + step / 6, 4 * (step % 6)), 6 - step % 6);
        let changes =
            json!({"start": start, "steps": steps, "forecast": {"load_mw": loads_mw[step..step + steps + 2]}});
        let mut next = with(first.clone(), changes);
        if let Some(earlier) = &earlier {
            next["initial"] = Value::Null;
            earlier.lead_into(Kind::Dispatch, next.as_object_mut().unwrap(), &SizeLimits::default()).unwrap();
            assert_eq!(next["planned_running"]["a"].as_array().unwrap().len(), if steps == 6 { 2 } else { 5 });
        }
        let result = run(Kind::Dispatch, &next);
        for in_a_step in result["switches"].as_array().unwrap().chunk_by(|a, b| a["step"] == b["step"]) {
            assert!(
                in_a_step.iter().all(|it| it["running"] == in_a_step[0]["running"] && it["departs"] != true),
                "{in_a_step:?}"
            );
            planned_switches += in_a_step.iter().filter(|it| it["departs"] == false).count();
        }
        earlier = Some(Earlier { name: start, result: serde_json::from_value(result).unwrap(), request: None });
    }
    assert!(planned_switches >= 10, "{planned_switches}");
}
