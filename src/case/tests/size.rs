//! A request at a size limit passes, and one past it is refused by the limit's name.

use serde_json::json;

use super::{assert_only_fault, assert_refused, faults_within, small, with};
use crate::case::{DispatchRequest, JsonError, SizeLimits, parse_json};
use crate::study::{Kind, Task};

fn limits(name: &str, value: usize) -> SizeLimits {
    serde_json::from_value(json!({name: value})).unwrap()
}

#[test]
fn each_limit_of_a_request_binds_just_past_its_value() {
    let request = with([("/options/time_limit_s", json!(30))]);
    for (name, needed, pointer) in [
        ("max_plants", 2, "/cascade/plants"),
        ("max_steps", 3, "/forecast/load_mw"),
        ("max_plant_steps", 6, "/forecast/load_mw"),
        ("max_curve_points", 2, "/cascade/plants/0/head_curve"),
        ("max_travel_time_h", 2, "/cascade/plants/0/travel_time_h"),
        ("max_solve_time_s", 30, "/options/time_limit_s"),
    ] {
        assert!(DispatchRequest::read_case(&request, &limits(name, needed)).is_ok(), "{name}");
        let words = format!("the limit {name} is {}.", needed - 1);
        assert_only_fault(&faults_within(&request, &limits(name, needed - 1)), pointer, &[&words]);
    }
}

#[test]
fn a_horizon_too_large_for_one_solve_is_sent_to_simulate() {
    let read = |most| Task::read(Kind::Dispatch, &small(), &limits("max_horizon_plant_steps", most)).map(drop);
    assert!(read(6).is_ok());
    assert_only_fault(&read(5).unwrap_err().into_vec(), "/forecast", &["max_horizon_plant_steps", "Simulate"]);
}

/// Two billion steps would take 200 GB if anything were built before the check.
#[test]
fn a_short_body_cannot_ask_for_much_memory() {
    let request = with([("/forecast", json!({"load_mw": 30})), ("/steps", json!(2_000_000_000))]);
    assert_refused(&request, "/steps", &["max_steps"]);
    let in_transit =
        faults_within(&with([("/cascade/plants/0/travel_time_h", json!(500))]), &limits("max_plant_steps", 100));
    assert_only_fault(&in_transit, "/forecast/load_mw", &["travel times", "max_plant_steps"]);
}

#[test]
fn json_is_counted_before_it_is_parsed() {
    let text = br#"{"a": [[1, 2]], "b": "[[[,,,\"[["}"#;
    for (name, needed) in [("max_nesting", 3), ("max_json_values", 6)] {
        assert!(parse_json(text, &limits(name, needed)).is_ok(), "{name}");
        let refusal = parse_json(text, &limits(name, needed - 1));
        assert!(matches!(&refusal, Err(JsonError::TooLarge(sentence)) if sentence.contains(name)), "{refusal:?}");
    }
}

#[test]
fn the_list_of_faults_has_an_end() {
    let nulls = faults_within(&with([("/forecast/load_mw", json!(vec![(); 8760]))]), &SizeLimits::default());
    assert_eq!(nulls.len(), 11);
    let strangers: serde_json::Map<_, _> = (0..5000).map(|index| (format!("plant{index}"), json!(1))).collect();
    let faults = faults_within(&with([("/forecast/inflow_m3s", strangers.into())]), &SizeLimits::default());
    assert_eq!((faults.len(), faults[1000].detail.as_str()), (1001, "Only the first 1000 faults are listed."));
}
