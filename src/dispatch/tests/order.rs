//! The order in which a request lists its equipment does not change the schedule.

use std::collections::BTreeMap;

use serde_json::Value;

use super::rich_draw::long_rich_draw;
use super::{case_of, faults_in, solve};

fn reversed(mut request: Value) -> Value {
    let reverse = |list: Option<&mut Value>| list.and_then(Value::as_array_mut).into_iter().for_each(|it| it.reverse());
    for plant in request["cascade"]["plants"].as_array_mut().unwrap() {
        reverse(plant.get_mut("units"));
        reverse(plant.get_mut("penstocks"));
    }
    for name in ["plants", "batteries", "waterways"] {
        reverse(request["cascade"].get_mut(name));
    }
    request
}

/// By plant: its power and its spill, and its units' powers in rising order, as like units may change places.
fn by_id(request: &Value) -> BTreeMap<String, Vec<f64>> {
    let (case, schedule) = (case_of(request), solve(request).schedule.unwrap_or_default());
    let rows = case.plants.iter().zip(schedule.plants).map(|(plant, row)| {
        let mut units_mw: Vec<f64> = row.units.iter().flat_map(|unit| unit.power_mw.clone()).collect();
        units_mw.sort_by(f64::total_cmp);
        (plant.id.clone(), [row.power_mw, row.spill_m3s, units_mw].concat())
    });
    rows.collect()
}

#[test]
fn a_request_with_every_list_reversed_gets_the_same_schedule() {
    let fault_in = |seed: u64| {
        let request = long_rich_draw(seed).request;
        let [first, second] = [by_id(&request), by_id(&reversed(request))];
        let numbers = first.values().flatten().zip(second.values().flatten());
        let is_same = first.keys().eq(second.keys()) && numbers.into_iter().all(|(a, b)| (a - b).abs() < 1e-9);
        (!is_same).then(|| format!("{:?} against {:?}", first.values().next(), second.values().next()))
    };
    assert_eq!(faults_in(0..20, fault_in), [""; 0]);
}
