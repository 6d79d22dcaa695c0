//! The solver against answers that are known without it.

mod batteries;
mod commitment;
mod diagnosis;
mod draw;
mod marginal;
mod power;
mod random_schedules;
mod rules;
mod stopping;
mod water;

use serde_json::{Value, json};

use super::{Extras, Outcome, Solution, Solver, Stop};
use crate::case::{Case, DispatchRequest, SizeLimits};
use crate::physics::{Schedule, is_physical};

/// What 1 m³/s makes in `plant`: 0.9 · 9.81 kN/m³ · 50 m.
const MW_PER_M3S: f64 = 0.44145;

/// A plant at a constant 50 m, with any of its fields replaced.
fn plant(id: &str, fields: Value) -> Value {
    let plant = json!({
        "id": id, "head_curve": [{"volume_hm3": 0, "head_m": 50}], "efficiency": 0.9,
        "max_volume_hm3": 100, "max_discharge_m3s": 200, "max_power_mw": 80,
    });
    merged(plant, fields)
}

/// From 40 m when empty to 60 m when full.
fn sloping() -> Value {
    json!([{"volume_hm3": 0, "head_m": 40}, {"volume_hm3": 100, "head_m": 60}])
}

/// A request in which each plant starts at 50 hm³, unless `fields` says otherwise.
fn request(plants: &[Value], fields: Value) -> Value {
    let ids = plants.iter().map(|plant| plant["id"].as_str().unwrap());
    let initial: Value = ids.map(|id| (id, json!({"volume_hm3": 50}))).collect();
    merged(json!({"cascade": {"plants": plants}, "initial": initial}), fields)
}

fn merged(mut base: Value, changes: Value) -> Value {
    match changes {
        Value::Object(changes) if base.is_object() => {
            for (key, change) in changes {
                base[&key] = merged(base[&key].take(), change);
            }
            base
        }
        replacement => replacement,
    }
}

fn tana_day() -> Value {
    serde_json::from_str(include_str!("../../../examples/tana-day.json")).unwrap()
}

fn case_of(request: &Value) -> Case {
    DispatchRequest::read_case(request, &SizeLimits::default()).unwrap_or_else(|faults| panic!("{faults:?}\n{request}"))
}

fn solve(request: &Value) -> Solution {
    Solver::default().solve(&case_of(request), Extras::All, &Stop::default()).unwrap()
}

/// The schedule of a request that has one.
fn schedule(request: &Value) -> Schedule {
    let solution = solve(request);
    assert_eq!(solution.outcome, Outcome::Optimal, "{:?}", solution.violations);
    let schedule = solution.schedule.unwrap();
    assert!(is_physical(&case_of(request), &schedule));
    schedule
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let all_near = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= tolerance);
    assert!(found.len() == expected.len() && all_near, "found {found:?}, expected {expected:?}");
}
