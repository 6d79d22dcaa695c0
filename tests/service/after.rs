//! Requests that go on from a stored job.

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

/// A zone, the start of a week, and the hours of its fourth day.
const WEEKS: [(&str, &str, usize); 4] = [
    ("Europe/Oslo", "2026-03-26T00:00:00+01:00", 23),
    ("Europe/Oslo", "2026-10-22T00:00:00+02:00", 25),
    ("America/Santiago", "2027-03-31T00:00:00-03:00", 25),
    ("America/Santiago", "2027-09-02T00:00:00-04:00", 23),
];

#[test]
fn seven_local_days_chained_across_a_change_of_the_clocks_equal_a_simulation_of_them() {
    let node = Node::alone(&[]);
    for (zone, start, odd_hours) in WEEKS {
        let mut request = tana_day();
        (request["zone"], request["start"], request["days"]) = (zone.into(), start.into(), 7.into());
        request["forecast"]["load_mw"] = load_mw(0..6 * 24 + odd_hours);
        let week = solve(&node, "/v1/simulate", &request)["result"].take();
        let mut hour = 0;
        for (day, hours) in [24, 24, 24, odd_hours, 24, 24, 24].into_iter().enumerate() {
            (request["days"], request["forecast"]["load_mw"]) = (1.into(), load_mw(hour..hour + hours));
            let job = solve(&node, "/v1/dispatch", &request);
            assert_eq!(week["windows"][day]["steps"], hours);
            assert_eq!(job["result"]["time"], json!(week["time"].as_array().unwrap()[hour..hour + hours]));
            for (chained, simulated) in
                job["result"]["plants"].as_array().unwrap().iter().zip(week["plants"].as_array().unwrap())
            {
                let (chained, simulated) = (numbers(&chained["head_m"]), numbers(&simulated["head_m"]));
                let gap_m = chained.iter().zip(&simulated[hour..]).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
                assert!(gap_m < 1e-3, "{start}, day {day}: the heads differ by {gap_m} m");
            }
            (request, hour) = (after(&job), hour + hours);
        }
    }
}

/// Two units of 20 to 50 MW that stay off for 4 hours, behind a ramp of 25 MW an hour, are planned to run all day.
#[test]
fn after_a_trip_the_plant_is_where_its_units_are_and_the_unit_stays_off() {
    let unit = |id| json!({"id": id, "max_power_mw": 50, "max_discharge_m3s": 60, "efficiency": 0.9, "min_running_mw": 20, "min_down_h": 4});
    let plant = json!({
        "id": "dam", "head_curve": [{"volume_hm3": 0, "head_m": 100}], "max_volume_hm3": 100, "ramp_mw_per_h": 25,
        "units": [unit("g1"), unit("g2")],
    });
    let mut request = json!({
        "cascade": {"plants": [plant]}, "start": "2026-05-04T00:00:00+02:00", "steps": 12,
        "initial": {"dam": {"volume_hm3": 50}, "g1": {"power_mw": 50}, "g2": {"power_mw": 50}},
        "forecast": {"price_per_mwh": 90}, "objective": {"kind": "revenue", "water_value_per_hm3": {"dam": 1}},
    });
    let node = Node::alone(&[]);
    request["after"] = solve(&node, "/v1/dispatch", &request)["id"].take();
    (request["start"], request["steps"]) = ("2026-05-04T06:15:00+02:00".into(), 5.into());
    request["initial"] = json!({"g1": {"power_mw": 0}, "g2": {"power_mw": 20}});
    let result = solve(&node, "/v1/dispatch", &request)["result"].take();
    let powers_mw = numbers(&result["plants"][0]["power_mw"]).into_iter().map(f64::round);
    assert_eq!(powers_mw.collect::<Vec<_>>(), [45.0, 50.0, 50.0, 50.0, 75.0]);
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

#[test]
fn set_points_and_switches_come_as_narrow_tables() {
    let node = Node::alone(&[]);
    let job = solve(&node, "/v1/dispatch", &tana_day());
    let lines = |format: &str| {
        let text =
            node.get(&format!("/v1/jobs/{}/result?format={format}", job["id"].as_str().unwrap())).expect(200).text();
        text.lines().map(str::to_owned).collect::<Vec<_>>()
    };
    let (set_points, switches) = (lines("set_points"), lines("switches"));
    assert_eq!((set_points[0].as_str(), set_points.len()), ("time,unit,power_mw", 1 + 5 * 24));
    let first_hour_mw: f64 =
        set_points[1..=5].iter().map(|row| row.rsplit(',').next().unwrap().parse::<f64>().unwrap()).sum();
    assert!((first_hour_mw - numbers(&load_mw(0..1))[0]).abs() < 1e-3);
    assert_eq!(
        (switches[0].as_str(), switches.len() - 1),
        ("time,unit,action", job["result"]["switches"].as_array().unwrap().len())
    );
}

#[test]
fn a_job_is_evaluated_with_the_actual_inflow_and_a_gauge() {
    let node = Node::alone(&[]);
    let job = solve(&node, "/v1/dispatch", &tana_day());
    let planned_hm3 = job["result"]["final_state"]["masinga"]["volume_hm3"].as_f64().unwrap();
    let forecast_m3s = tana_day()["forecast"]["inflow_m3s"]["masinga"].as_f64().unwrap();
    // 10 m³/s carry 0.864 hm³ in a day, and the gauge shows twice that.
    let actual = json!({
        "plan_from": job["id"], "forecast": {"inflow_m3s": {"masinga": forecast_m3s + 10.0}},
        "measured": {"masinga": {"volume_hm3": planned_hm3 + 2.0 * 0.864}},
    });
    let reading = node.post("/v1/evaluate", &actual).expect(200).json()["deviations"][0].take();
    let [above_hm3, extra_m3s] = ["above_replay_hm3", "extra_inflow_m3s"].map(|field| reading[field].as_f64().unwrap());
    assert!((above_hm3 - 0.864).abs() < 0.005 && (extra_m3s - 10.0).abs() < 0.05, "{reading}");

    let unchanged = node.post("/v1/evaluate", &json!({"plan_from": job["id"]})).expect(200).json();
    assert_eq!(unchanged["violations"], json!([]));
    let by_result = json!({"cascade": tana_day()["cascade"], "plan_from": job["result"]});
    assert_eq!(node.post("/v1/evaluate", &by_result).expect(200).json()["plants"], unchanged["plants"]);
    node.post("/v1/evaluate", &json!({"plan_from": "yesterday"})).problem(422, "not a job's id");
}
