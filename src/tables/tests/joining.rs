//! Several files, and a request to put them into.

use serde_json::{Value, json};

use super::{options, read_all};
use crate::case::{SizeLimits, Warning};
use crate::study::Kind;
use crate::tables::TableForecast;

const HALF_HOURS: &str = "time,load_mw\n2026-03-02T00:00+03:00,1\n2026-03-02T00:30+03:00,2\n";

fn join(first: &str, second: &str) -> Result<TableForecast, String> {
    read_all(&[first.as_bytes(), second.as_bytes()], &options(""), &SizeLimits::default())
}

fn put(file: &str, mut request: Value) -> Result<(Value, Vec<String>), String> {
    let forecast = read_all(&[file.as_bytes()], &options(""), &SizeLimits::default())?;
    let warnings = forecast
        .put_into(Kind::Dispatch, request.as_object_mut().unwrap(), &options(""))
        .map_err(|faults| faults.to_string())?;
    Ok((request, Warning::sentences(&warnings)))
}

#[test]
fn longer_steps_are_held_over_the_shorter() {
    let joined = join("Time (UTC),price\n2026-03-01 21:00 - 2026-03-01 22:00,50\n", HALF_HOURS).unwrap();
    assert_eq!(json!(joined.forecast), json!({"load_mw": [1.0, 2.0], "price_per_mwh": [50.0, 50.0]}));
    assert_eq!((joined.step_minutes, joined.warnings.len()), (Some(30), 1));
}

#[test]
fn files_must_cover_one_period_and_give_each_series_once() {
    let solar = HALF_HOURS.replace("load_mw", "solar_mw");
    for (second, words) in [
        (solar.replace("+03:00", "Z"), "b.csv at 2026-03-02T00:00:00+00:00"),
        (solar.replace("+03:00", ""), "One has no zone"),
        ("solar_mw\n1\n2\n3\n".to_owned(), "b.csv has 3 steps"),
        (HALF_HOURS.to_owned(), "Both a.csv and b.csv give load_mw"),
    ] {
        let faults = join(HALF_HOURS, &second).unwrap_err();
        assert!(faults.contains(words), "{faults}");
    }
}

#[test]
fn a_table_replaces_only_what_it_gives() {
    let request = json!({
        "step_minutes": 60, "steps": 24, "initial": {"masinga": {"past_discharge_m3s": [4, 5]}},
        "forecast": {"load_mw": 9, "solar_capacity_factor": 0.5, "inflow_m3s": {"masinga": 1, "três_marias": 2}},
    });
    let file = "time,solar,inflow masinga\n2026-03-02T00:00Z,1,3\n2026-03-02T00:30Z,2,4\n";
    let expected = json!({
        "start": "2026-03-02T00:00:00+00:00", "step_minutes": 30,
        "initial": {"masinga": {"past_discharge_m3s": [4, 5], "past_step_minutes": 60}},
        "forecast": {"load_mw": 9, "solar_mw": [1.0, 2.0], "inflow_m3s": {"masinga": [3.0, 4.0], "três_marias": 2}},
    });
    let warning = "The tables override the request's step_minutes: it is 30, and was 60.";
    assert_eq!(put(file, request), Ok((expected, vec![warning.to_owned()])));
}

#[test]
fn the_requests_start_settles_what_the_table_leaves_open() {
    let request = json!({"start": "2026-01-01T00:00:00-03:00"});
    let (dated, warnings) = put(&HALF_HOURS.replace("+03:00", ""), request.clone()).unwrap();
    assert_eq!((&dated["start"], warnings.len()), (&json!("2026-03-02T00:00:00-03:00"), 2));
    assert_eq!(put("time,load\n00:00,1\n", request.clone()).unwrap().0["start"], request["start"]);
    assert!(put("time,load\n06:00,1\n", request).unwrap_err().contains("starts at 00:00, and the table at 06:00"));
}

#[test]
fn past_flows_keep_the_default_step_of_a_request_that_has_steps_of_its_own() {
    let past_step = |forecast: Value| {
        let request = json!({"initial": {"masinga": {"past_discharge_m3s": [4, 5]}}, "forecast": forecast});
        put(HALF_HOURS, request).unwrap().0["initial"]["masinga"]["past_step_minutes"].clone()
    };
    assert_eq!(past_step(json!({"load_mw": [1, 2]})), 60);
    assert_eq!(past_step(json!({"inflow_m3s": {"masinga": 3}})), Value::Null);
}

#[test]
fn lists_that_were_written_for_other_times_are_named() {
    let warnings = |start: &str, minutes: u32| {
        let request = json!({
            "start": start, "step_minutes": minutes, "limits": {"masinga": {"max_power_mw": [0, 40]}},
            "forecast": {"load_mw": [1, 2], "solar_mw": 0, "inflow_m3s": {"masinga": [3, 4]}},
        });
        put(HALF_HOURS, request).unwrap().1.concat()
    };
    assert_eq!(warnings("2026-03-01T21:00:00Z", 30), "");
    for warning in [warnings("2026-03-01T00:00:00+03:00", 30), warnings("2026-03-02T00:00:00+03:00", 60)] {
        assert!(warning.ends_with(": /forecast/inflow_m3s/masinga, /limits/masinga/max_power_mw."), "{warning}");
    }
}

#[test]
fn a_warning_says_what_the_tables_override() {
    let warnings = |request| put(HALF_HOURS, request).unwrap().1.concat();
    assert!(
        warnings(json!({"start": "2026-03-01T00:00Z"}))
            .ends_with("start: it is 2026-03-02T00:00:00+03:00, and was 2026-03-01T00:00Z.")
    );
    assert!(warnings(json!({"step_minutes": 30, "steps": 48})).ends_with("number of steps: it is 2, and was 48."));
    assert!(warnings(json!({"step_minutes": 30, "forecast": {"load_mw": [1, 2, 3]}})).ends_with("it is 2, and was 3."));
    assert_eq!(warnings(json!({"start": "2026-03-01T21:00Z", "step_minutes": 30, "steps": 2})), "");
}

#[test]
fn a_table_may_reach_into_the_lookahead() {
    let (request, warnings) = put(HALF_HOURS, json!({"step_minutes": 30, "steps": 1, "lookahead_steps": 4})).unwrap();
    assert_eq!((&request["steps"], warnings.len()), (&json!(1), 0));
}
