//! Steadiness, and the ties that go the way an operator would.

use serde_json::{Value, json};

use super::units::powerhouse;
use super::{assert_near, case_of, market, merged, request, round_plant, schedule, tana_day};
use crate::physics::{Score, count_starts};

#[test]
fn it_buys_less_movement_with_no_more_head_than_it_is_allowed() {
    let head_and_movement = |steadiness_mm: Value| {
        let day = merged(tana_day(), json!({"options": {"steadiness_mm": steadiness_mm}}));
        let found = schedule(&day);
        let moves_mw =
            found.plants.iter().flat_map(|row| row.power_mw.windows(2)).map(|pair| (pair[1] - pair[0]).abs());
        (1000.0 * Score::of(&case_of(&day), &found).value / (5.0 * 24.0), moves_mw.sum::<f64>())
    };
    let (best_mm, mut most_mw) = head_and_movement(json!(0));
    let unsteady_mw = most_mw;
    for (given, allowed_mm) in [(Value::Null, 0.2), (json!(2), 2.0), (json!(20), 20.0)] {
        let (head_mm, movement_mw) = head_and_movement(given);
        assert!(best_mm - head_mm <= allowed_mm, "{} mm given up for {allowed_mm}", best_mm - head_mm);
        assert!(movement_mw <= most_mw + 0.01, "{movement_mw} MW at {allowed_mm} mm, after {most_mw}");
        most_mw = movement_mw;
    }
    assert!(most_mw < 0.9 * unsteady_mw, "{most_mw} MW of {unsteady_mw} are left");
}

fn with_a_battery(energy_mwh: f64, fields: Value) -> Value {
    let battery = json!({"id": "cell", "max_power_mw": 20, "capacity_mwh": 40, "round_trip_efficiency": 1});
    merged(json!({"cascade": {"batteries": [battery]}, "initial": {"cell": {"energy_mwh": energy_mwh}}}), fields)
}

#[test]
fn solar_that_cannot_be_sold_is_stored_before_it_is_curtailed() {
    let fields = with_a_battery(0.0, json!({"cascade": {"max_export_mw": 10}, "forecast": {"solar_mw": 35}}));
    let found = schedule(&market(&[round_plant("a", json!({}))], &[30.0], fields));
    assert_near(&[found.batteries[0].charge_mw[0], found.curtailed_mw[0]], &[20.0, 5.0], 1e-3);
}

#[test]
fn a_battery_with_nothing_to_gain_is_idle() {
    let plant = [round_plant("a", json!({}))];
    let keeps = json!({"final": {"cell": {"min_energy_mwh": 20}}});
    let serving = request(&plant, with_a_battery(20.0, json!({"forecast": {"load_mw": [30, 30, 30, 30]}})));
    for day in [serving, market(&plant, &[50.0; 4], with_a_battery(20.0, keeps))] {
        assert_near(&schedule(&day).batteries[0].energy_mwh, &[20.0; 4], 1e-3);
    }
}

#[test]
fn power_stays_where_it_is_between_plants_that_are_equally_good() {
    let plants = ["a", "b"].map(|id| round_plant(id, json!({})));
    let fields =
        json!({"initial": {"a": {"power_mw": 35}, "b": {"power_mw": 25}}, "forecast": {"load_mw": [60, 60, 60]}});
    let under = |kind: &str| request(&plants, merged(fields.clone(), json!({"objective": {"kind": kind}})));
    for day in [under("max_head"), under("max_energy"), market(&plants, &[50.0; 3], fields.clone())] {
        assert_near(&schedule(&day).plants[0].power_mw, &[35.0; 3], 1e-3);
    }
}

#[test]
fn the_unit_that_runs_is_not_swapped_for_its_twin() {
    let fields =
        json!({"initial": {"u0": {"power_mw": 0}, "u1": {"power_mw": 40}}, "forecast": {"load_mw": [40, 45, 35, 40]}});
    let found = schedule(&request(&[powerhouse(2, &json!({"min_running_mw": 30}), json!({}))], fields));
    assert_eq!(count_starts(0.0, &found.plants[0].units[0].power_mw), 0);
}
