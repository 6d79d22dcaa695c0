//! Requests that go on from a stored job.

use jiff::ToSpan;
use jiff::civil::date;
use serde_json::{Value, json};

use crate::node::Node;
use crate::requests::{endless_study, tana_day};

fn solve(node: &Node, route: &str, request: &Value) -> Value {
    let job = node.post(&format!("{route}?wait=120"), request).expect(200).json();
    assert_eq!(job["outcome"], "optimal", "{job}");
    job
}

fn after(job: &Value) -> Value {
    let mut request = tana_day();
    request.as_object_mut().unwrap().retain(|field, _| field != "initial" && field != "start");
    request["after"] = job["id"].clone();
    request
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|value| value.as_f64().unwrap()).collect()
}

fn load_mw(hours: std::ops::Range<usize>) -> Value {
    let day = tana_day()["forecast"]["load_mw"].take();
    hours.map(|hour| day[hour % 24].clone()).collect()
}

/// Solves days of the given starts and lengths, each after the last, and compares them with a simulation's result.
fn assert_chain_equals(node: &Node, days: &[(String, usize)], whole: &Value) {
    let (mut request, mut hour) = (tana_day(), 0);
    for (start, hours) in days {
        request["start"] = start.as_str().into();
        request["steps"] = (*hours).into();
        request["forecast"]["load_mw"] = load_mw(hour..hour + hours);
        let day = solve(node, "/v1/dispatch", &request);
        for (chained, simulated) in
            day["result"]["plants"].as_array().unwrap().iter().zip(whole["plants"].as_array().unwrap())
        {
            let (chained, simulated) = (numbers(&chained["head_m"]), numbers(&simulated["head_m"]));
            let gap_m = chained.iter().zip(&simulated[hour..]).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            assert!(gap_m < 1e-3, "{start}: the heads differ by {gap_m} m");
        }
        (request, hour) = (after(&day), hour + hours);
    }
}

fn local_days(first: jiff::civil::Date) -> Vec<(String, usize)> {
    let midnights: Vec<_> = first.series(1.day()).take(8).map(|day| day.in_tz("Europe/Oslo").unwrap()).collect();
    let day = |pair: &[jiff::ZonedDateTime]| {
        (
            pair[0].timestamp().display_with_offset(pair[0].offset()).to_string(),
            pair[1].duration_since(&pair[0]).as_hours() as usize,
        )
    };
    midnights.windows(2).map(day).collect()
}

fn week(days: &[(String, usize)]) -> Value {
    let (mut request, hours) = (tana_day(), days.iter().map(|day| day.1).sum::<usize>());
    request["start"] = days[0].0.as_str().into();
    request["steps"] = hours.into();
    request["forecast"]["load_mw"] = load_mw(0..hours);
    request
}

#[test]
fn seven_days_chained_equal_a_simulation_of_them() {
    let (node, days) = (Node::alone(&[]), local_days(date(2026, 3, 2)));
    assert_chain_equals(&node, &days, &solve(&node, "/v1/simulate", &week(&days))["result"]);
}

/// A simulation's windows are 24 hours long whatever the clocks do, so the days are as long, and begin at 01:00 local
/// time once the clocks have changed.
#[test]
fn they_do_across_a_change_of_the_clocks_too() {
    let first = date(2026, 3, 26).in_tz("Europe/Oslo").unwrap();
    let start = |day: i64| first.checked_add((24 * day).hours()).unwrap();
    let days: Vec<_> =
        (0..7).map(start).map(|it| (it.timestamp().display_with_offset(it.offset()).to_string(), 24)).collect();
    assert_eq!(days[4].0, "2026-03-30T01:00:00+02:00");
    let node = Node::alone(&[]);
    assert_chain_equals(&node, &days, &solve(&node, "/v1/simulate", &week(&days))["result"]);
}

/// The proportional rule has no foresight, so where its windows end changes nothing.
#[test]
fn local_days_of_23_and_25_hours_lose_no_water_between_them() {
    let node = Node::alone(&[]);
    for (first, odd_hours) in [(date(2026, 3, 26), 23), (date(2026, 10, 22), 25)] {
        let days = local_days(first);
        assert_eq!(days[3].1, odd_hours);
        let by_rule = |route: &str, mut request: Value| {
            request["objective"] = json!({"kind": "proportional"});
            node.post(&format!("{route}?wait=120"), &request).expect(200).json()
        };
        let (mut request, mut hour, mut job) = (tana_day(), 0, Value::Null);
        for (start, hours) in &days {
            (request["start"], request["steps"]) = (start.as_str().into(), (*hours).into());
            request["forecast"]["load_mw"] = load_mw(hour..hour + hours);
            job = by_rule("/v1/dispatch", request);
            (request, hour) = (after(&job), hour + hours);
        }
        for (id, state) in by_rule("/v1/simulate", week(&days))["result"]["final_state"].as_object().unwrap() {
            let volumes = numbers(&json!([state["volume_hm3"], job["result"]["final_state"][id]["volume_hm3"]]));
            assert!((volumes[0] - volumes[1]).abs() < 1e-4, "{id}: {volumes:?}");
        }
    }
}

#[test]
fn a_day_planned_again_from_step_14_is_as_good_as_the_rest_of_the_first_plan() {
    let node = Node::alone(&[]);
    let first = solve(&node, "/v1/dispatch", &tana_day());
    let mut request = after(&first);
    request["start"] = first["result"]["time"][14].clone();
    request["steps"] = 10.into();
    request["forecast"]["load_mw"] = load_mw(14..24);
    node.post("/v1/validate", &request).expect(200);
    let second = solve(&node, "/v1/dispatch", &request);

    let plants = first["result"]["plants"].as_array().unwrap();
    let rest_m: f64 = plants.iter().map(|plant| numbers(&plant["head_m"])[14..].iter().sum::<f64>()).sum();
    let again_m = second["result"]["objective"]["value"].as_f64().unwrap();
    // Either may give up 0.2 mm of mean head for steadiness.
    assert!((again_m - rest_m).abs() < 120.0 * 2e-4, "{again_m} against {rest_m}");

    // The same flows from that state give the same volumes only if the water in transit is right.
    let rest = |plant: &Value| json!({"discharge_m3s": numbers(&plant["discharge_m3s"])[14..], "spill_m3s": numbers(&plant["spill_m3s"])[14..]});
    request["plan"] = plants.iter().map(|plant| (plant["id"].as_str().unwrap(), rest(plant))).collect();
    let replayed = node.post("/v1/evaluate", &request).expect(200).json();
    for (replayed, plant) in replayed["plants"].as_array().unwrap().iter().zip(plants) {
        let gaps = numbers(&replayed["volume_hm3"]).into_iter().zip(numbers(&plant["volume_hm3"]).split_off(14));
        assert!(gaps.map(|(a, b)| (a - b).abs()).all(|gap_hm3| gap_hm3 < 1e-5), "{}", plant["id"]);
    }

    assert_eq!(second["labels"], json!({"after": first["id"]}));
    node.send("DELETE", &format!("/v1/jobs/{}", first["id"].as_str().unwrap()), b"").expect(204);
    let stored = node.get(&format!("/v1/jobs/{}/request", second["id"].as_str().unwrap())).json();
    assert_eq!(solve(&node, "/v1/dispatch", &stored)["result"]["plants"], second["result"]["plants"]);
}

#[test]
fn a_job_that_cannot_be_gone_on_from_is_a_clear_refusal() {
    let node = Node::alone(&[]);
    let ended = |route: &str, field: &str, value: Value| {
        let mut request = tana_day();
        request[field] = value;
        node.post(&format!("{route}?wait=120"), &request).expect(200).json()
    };
    let mut late = after(&solve(&node, "/v1/dispatch", &tana_day()));
    let mut other = late.clone();
    late["start"] = "2030-01-01T00:00:00Z".into();
    other["cascade"]["plants"][4]["id"] = "elsewhere".into();
    let compared = ended("/v1/compare", "variants", json!([{"name": "today"}]));
    let unfinished = node.post("/v1/simulate", &endless_study()).json();
    for (request, words) in [
        (after(&json!({"id": "yesterday"})), "not a job's id"),
        (after(&json!({"id": "019cabe0-6f00-7cc3-98c4-dc0c0c07398f"})), "no job"),
        (after(&unfinished), "is still"),
        (after(&ended("/v1/dispatch", "forecast", json!({"load_mw": [9000]}))), "no schedule"),
        (after(&compared), "kind compare"),
        (other, "another cascade"),
        (late, "does not cover"),
    ] {
        for route in ["dispatch", "simulate", "compare", "hosting-capacity", "validate", "evaluate"] {
            node.post(&format!("/v1/{route}"), &request).problem(422, words);
        }
    }
}
