//! The solver against answers that are known without it.

mod batteries;
mod best_effort;
mod bound;
mod brute_force;
mod choices;
mod commitment;
mod conservation;
mod control_room;
mod diagnosis;
mod dice;
mod draw;
mod long_horizons;
mod marginal;
mod mixed_integer;
mod order;
mod outages;
mod own_schedules;
mod paths;
mod power;
mod proofs;
mod pumps;
mod ramps;
mod random_schedules;
mod replan;
mod reserves;
mod rich_draw;
mod river;
mod rules;
mod steadiness;
mod stopping;
mod units;
mod water;
mod water_values;

use serde_json::{Value, json};

use super::{Extras, Outcome, Solution, Solver, Stop};
use crate::case::{Case, DispatchRequest, SizeLimits};
use crate::physics::{Schedule, Score, is_physical};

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

/// What is wrong with each of the seeds' draws.
fn faults_in(seeds: std::ops::Range<u64>, fault_in: fn(u64) -> Option<String>) -> Vec<String> {
    seeds.filter_map(|seed| fault_in(seed).map(|fault| format!("draw {seed}: {fault}"))).collect()
}

/// A field that no draw gives is tested by none. The names stand apart by spaces.
#[track_caller]
fn assert_each_is_given(names: &str, mut requests: impl Iterator<Item = Value>) {
    let mut missing: Vec<&str> = names.split_whitespace().collect();
    while let Some(text) = requests.next().filter(|_| !missing.is_empty()).map(|request| request.to_string()) {
        missing.retain(|name| {
            text.matches(&format!("\"{name}\"")).count() == text.matches(&format!("\"{name}\":null")).count()
        });
    }
    assert_eq!(missing, [""; 0]);
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// The head at which each m³/s makes as many MW as its efficiency.
const ROUND_HEAD_M: f64 = 1000.0 / 9.81;
/// What 1 m³/s carries in an hour, and so what a MWh takes from a `round_plant`.
const HM3: f64 = 0.0036;

/// A plant of 100 MW that makes 1 MW of each m³/s, with any of its fields replaced.
fn round_plant(id: &str, fields: Value) -> Value {
    let head_curve = json!([{"volume_hm3": 0, "head_m": ROUND_HEAD_M}]);
    let round = json!({"head_curve": head_curve, "efficiency": 1, "max_discharge_m3s": 100, "max_power_mw": 100});
    plant(id, merged(round, fields))
}

/// Sells at the prices, while the water that a `round_plant` makes a MWh of is worth 40.
fn market(plants: &[Value], prices: &[f64], fields: Value) -> Value {
    let objective = json!({"kind": "revenue", "water_value_per_mwh": 40});
    request(plants, merged(json!({"objective": objective, "forecast": {"price_per_mwh": prices}}), fields))
}

/// The objective's value of the schedule of a request that has one.
fn value(request: &Value) -> f64 {
    Score::of(&case_of(request), &schedule(request)).value
}
