//! Small requests whose answers can be worked out on paper.

use serde_json::{Value, json};

use super::{Control, Kind, Task};
use crate::case::{Faults, SizeLimits};

/// The head at which, with an efficiency of 1, each m³/s makes 1 MW.
pub const UNIT_HEAD_M: f64 = 1000.0 / 9.81;
/// What 1 m³/s carries in an hour, so what 1 MWh takes from a [`plant`].
pub const HM3: f64 = 0.0036;

/// A plant of 100 hm³ that makes 1 MW of each m³/s, with some fields replaced.
pub fn plant(id: &str, max_power_mw: f64, changes: Value) -> Value {
    let plant = json!({
        "id": id,
        "head_curve": [{"volume_hm3": 0, "head_m": UNIT_HEAD_M}],
        "efficiency": 1,
        "max_volume_hm3": 100,
        "max_discharge_m3s": 1000,
        "max_power_mw": max_power_mw,
    });
    with(plant, changes)
}

/// Plants that start half full, with some fields replaced.
pub fn request(plants: &[Value], changes: Value) -> Value {
    let half_full = |plant: &Value| json!({"volume_hm3": plant["max_volume_hm3"].as_f64().unwrap() / 2.0});
    let initial: Value = plants.iter().map(|plant| (plant["id"].as_str().unwrap(), half_full(plant))).collect();
    with(json!({"cascade": {"plants": plants}, "initial": initial}), changes)
}

/// The Tana day, repeated.
pub fn tana(days: usize, changes: Value) -> Value {
    let mut request: Value = serde_json::from_str(include_str!("../../examples/tana-day.json")).unwrap();
    request["forecast"]["load_mw"] = json!(numbers(&request["forecast"]["load_mw"]).repeat(days));
    with(request, changes)
}

/// Objects are merged, and anything else is replaced.
pub fn with(mut base: Value, changes: Value) -> Value {
    let (Value::Object(fields), true) = (&mut base, changes.is_object()) else { return changes };
    for (name, change) in changes.as_object().unwrap() {
        let field = fields.entry(name).or_insert(Value::Null);
        *field = with(field.take(), change.clone());
    }
    base
}

/// The result as it goes over the wire.
pub fn run(kind: Kind, request: &Value) -> Value {
    let task = Task::read(kind, request, &SizeLimits::default()).unwrap_or_else(|faults| panic!("{faults}"));
    json!(task.run(&Control::default()).unwrap())
}

pub fn pointers<T>(answer: Result<T, Faults>) -> Vec<String> {
    answer.err().expect("the request has faults").iter().map(|fault| fault.pointer.clone()).collect()
}

/// Those of a list, or the one.
pub fn numbers(value: &Value) -> Vec<f64> {
    let number = |value: &Value| value.as_f64().unwrap_or_else(|| panic!("{value} is no number"));
    value.as_array().map_or_else(|| vec![number(value)], |list| list.iter().map(number).collect())
}

/// One field of each item of a list.
pub fn column(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

#[track_caller]
pub fn assert_near(value: &Value, expected: &[f64]) {
    assert_within(value, expected, 1e-3);
}

#[track_caller]
pub fn assert_within(value: &Value, expected: &[f64], tolerance: f64) {
    let found = numbers(value);
    let agree = found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(agree, "{found:?} should be {expected:?}");
}

/// Whether one of a result's warnings has these words.
pub fn warns(result: &Value, words: &str) -> bool {
    result["warnings"].as_array().unwrap().iter().any(|warning| warning.as_str().unwrap().contains(words))
}
