//! Requests with known faults, and what the checks make of sound ones.

mod defaults;
mod faults;
mod json;
mod robustness;
mod size;
mod start;

use serde_json::{Value, json};

use super::{Case, DispatchRequest, Fault, SizeLimits};

/// Two plants over three steps. `upper` has a head of 50 m when empty and 60 m when full.
fn small() -> Value {
    json!({
        "cascade": {"plants": [
            {
                "id": "upper", "downstream": "lower", "travel_time_h": 2, "efficiency": 0.9,
                "head_curve": [{"volume_hm3": 0, "head_m": 50}, {"volume_hm3": 100, "head_m": 60}],
                "max_volume_hm3": 100, "max_discharge_m3s": 80, "max_power_mw": 40,
            },
            {
                "id": "lower", "efficiency": 0.9, "head_curve": [{"volume_hm3": 0, "head_m": 20}],
                "max_volume_hm3": 5, "max_discharge_m3s": 100, "max_power_mw": 18,
            },
        ]},
        "initial": {"upper": {"volume_hm3": 60, "past_discharge_m3s": 30}, "lower": {"volume_hm3": 2}},
        "forecast": {"load_mw": [30, 35, 40], "inflow_m3s": {"upper": [20, 20, 20]}},
    })
}

/// The small request with each value put at its pointer.
fn with<const N: usize>(changes: [(&str, Value); N]) -> Value {
    let mut request = small();
    for (pointer, value) in changes {
        let place = pointer.split('/').skip(1).fold(&mut request, |parent, key| match key.parse::<usize>() {
            Ok(index) => &mut parent[index],
            Err(_) => &mut parent[key],
        });
        *place = value;
    }
    request
}

fn case_of(request: &Value) -> Case {
    DispatchRequest::read_case(request, &SizeLimits::default()).unwrap()
}

fn faults_within(request: &Value, size: &SizeLimits) -> Vec<Fault> {
    DispatchRequest::read_case(request, size).map(drop).unwrap_err().into_vec()
}

#[track_caller]
fn assert_only_fault(faults: &[Fault], pointer: &str, words: &[&str]) {
    let [fault] = faults else { panic!("expected one fault at {pointer}: {faults:#?}") };
    assert_eq!(fault.pointer, pointer, "{}", fault.detail);
    assert!(words.iter().all(|word| fault.detail.contains(word)), "{words:?} should be in: {}", fault.detail);
}

#[track_caller]
fn assert_refused(request: &Value, pointer: &str, words: &[&str]) {
    assert_only_fault(&faults_within(request, &SizeLimits::default()), pointer, words);
}

/// The value is refused at its own pointer, and nothing else is.
#[track_caller]
fn assert_value_refused(pointer: &str, value: Value, words: &[&str]) {
    assert_refused(&with([(pointer, value)]), pointer, words);
}
