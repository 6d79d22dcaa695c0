//! The figures of a result, for schedules that are written out here: no solver has a part in them.

use std::time::Duration;

use serde_json::{Value, json};

use super::dispatch_result;
use crate::case::{Case, DispatchRequest, SizeLimits};
use crate::dispatch::{Outcome, Solution};
use crate::physics::{Schedule, replay};
use crate::study::fixtures::{HM3, UNIT_HEAD_M, assert_near, assert_within, column, plant, request, with};

fn case(request: &Value) -> Case {
    DispatchRequest::read_case(request, &SizeLimits::default()).unwrap()
}

fn discharging(case: &Case, discharges_m3s: &[&[f64]]) -> Schedule {
    let mut schedule = Schedule::idle(case);
    for (row, discharge_m3s) in schedule.plants.iter_mut().zip(discharges_m3s) {
        row.discharge_m3s = discharge_m3s.to_vec();
    }
    replay(case, schedule)
}

fn report(case: &Case, schedule: Schedule) -> Value {
    let solution = Solution { schedule: Some(schedule), ..Solution::bare(Outcome::Optimal) };
    json!(dispatch_result(case, &solution, Duration::ZERO))
}

fn two_in_a_row(changes: Value) -> Value {
    let upper = plant("upper", 100.0, json!({"downstream": "lower", "travel_time_h": 1.5}));
    request(&[upper, plant("lower", 100.0, json!({}))], changes)
}

#[test]
fn potential_energy_is_the_integral_of_the_head_plus_the_full_heads_downstream() {
    let curve = |low_m, high_m| json!([{"volume_hm3": 0, "head_m": low_m}, {"volume_hm3": 100, "head_m": high_m}]);
    let upper = json!({"downstream": "lower", "head_curve": curve(40, 60), "efficiency": 0.9, "min_volume_hm3": 10});
    let plants = [plant("upper", 50.0, upper), plant("lower", 50.0, json!({"head_curve": curve(10, 30)}))];
    let case = case(&request(&plants, json!({"forecast": {"load_mw": [0]}})));
    let energy = &report(&case, discharging(&case, &[]))["energy"];

    // A hm³ that falls a metre gives 9.81e9 J, or 2.725 MWh. Upper holds 40 live hm³ at a mean of 46 m.
    let (upper_mwh, lower_mwh, passed_on_mwh) = (2.725 * 0.9 * 46.0 * 40.0, 2.725 * 15.0 * 50.0, 2.725 * 30.0 * 40.0);
    let starts = column(&energy["plants"], "potential_start");
    assert_near(&column(&starts, "own_mwh"), &[upper_mwh, lower_mwh]);
    assert_near(&column(&starts, "cascade_mwh"), &[upper_mwh + passed_on_mwh, lower_mwh]);
    assert_near(&energy["total"]["potential_mean"]["cascade_mwh"], &[upper_mwh + passed_on_mwh + lower_mwh]);
    assert_near(&energy["total"]["mean_live_volume_hm3"], &[90.0]);
    assert_eq!(energy["total"]["mwh_per_hm3"], Value::Null);
}

#[test]
fn energy_figures_count_half_hours_as_half() {
    let plants = [plant("a", 100.0, json!({})), plant("b", 100.0, json!({}))];
    let case = case(&request(&plants, json!({"step_minutes": 30, "forecast": {"load_mw": [40, 80]}})));
    let result = report(&case, discharging(&case, &[&[30.0, 60.0], &[10.0, 20.0]]));
    let (plants, total) = (&result["energy"]["plants"], &result["energy"]["total"]);
    assert_near(&column(plants, "generation_mwh"), &[45.0, 15.0]);
    assert_near(&column(plants, "share_percent"), &[75.0, 25.0]);
    assert_near(&column(plants, "mean_live_volume_hm3"), &[50.0 - 30.0 * HM3, 50.0 - 10.0 * HM3]);
    assert_near(&total["mwh_per_hm3"], &[1.0 / HM3]);
    assert_near(&total["potential_end"]["own_mwh"], &[100.0 / HM3 - 60.0]);
    assert_near(&total["load_mwh"], &[60.0]);
    assert_near(&result["objective"]["value"], &[4.0 * UNIT_HEAD_M]);
    assert_eq!(result["physical"], true);
}

#[test]
fn a_power_error_is_absolute_by_plant_and_signed_in_the_total() {
    let plants = [plant("a", 50.0, json!({})), plant("b", 100.0, json!({}))];
    let case = case(&request(&plants, json!({"forecast": {"load_mw": [20, 20]}})));
    let mut schedule = discharging(&case, &[&[10.0, 10.0], &[10.0, 10.0]]);
    (schedule.plants[0].power_mw, schedule.plants[1].power_mw) = (vec![11.0, 7.0], vec![11.0, 12.0]);
    let result = report(&case, schedule);
    let error = &result["schedule_error"];
    assert_near(&column(&error["plants"], "mean_mw"), &[2.0, 1.5]);
    assert_near(&column(&error["plants"], "std_mw"), &[1.0, 0.5]);
    assert_near(&column(&error["plants"], "max_mw"), &[3.0, 2.0]);
    assert_near(&column(&error["plants"], "mean_percent"), &[4.0, 1.5]);
    assert_near(&error["max_total_mw"], &[2.0]);
    assert_eq!((&result["physical"], &result["relaxation_error"]), (&json!(false), &Value::Null));
}

#[test]
fn revenue_counts_sales_starts_and_the_water_on_its_way() {
    let mut request = two_in_a_row(json!({
        "forecast": {"price_per_mwh": [30, -5]},
        "objective": {"kind": "revenue", "water_value_per_hm3": {"lower": 1000}},
    }));
    request["cascade"]["plants"][0]["start_cost"] = json!(70);
    let case = case(&request);
    let result = report(&case, discharging(&case, &[&[100.0, 20.0]]));
    assert_near(&result["objective"]["value"], &[3000.0 - 100.0 - 70.0 + 1000.0 * (50.0 + 120.0 * HM3)]);
    assert_eq!(result["system"]["load_mw"], Value::Null);
}

#[test]
fn the_final_state_continues_the_schedule_as_if_it_had_not_been_cut() {
    let whole = case(&two_in_a_row(json!({"forecast": {"load_mw": [10, 20, 40, 0, 0]}})));
    let uncut = discharging(&whole, &[&[10.0, 20.0, 40.0, 0.0, 0.0]]);
    let first = case(&two_in_a_row(json!({"forecast": {"load_mw": [10, 20, 40]}})));
    let state = report(&first, discharging(&first, &[&[10.0, 20.0, 40.0]]))["final_state"].clone();
    assert_near(&state["upper"]["past_discharge_m3s"], &[20.0, 40.0]);
    assert_near(&state["upper"]["power_mw"], &[40.0]);

    let second = case(&with(two_in_a_row(json!({"forecast": {"load_mw": [0, 0]}})), json!({"initial": state})));
    assert!(
        second.warnings.iter().all(|warning| warning.contains("max_discharge_m3s of 1000")),
        "{:?}",
        second.warnings
    );
    let continued = discharging(&second, &[]);
    assert_within(&json!(continued.plants[1].volume_hm3), &uncut.plants[1].volume_hm3[3..], 1e-6);
}

#[test]
fn times_keep_the_offset_of_the_start_and_are_absent_without_one() {
    let times = |start: Value| {
        let case = case(&two_in_a_row(json!({"start": start, "step_minutes": 45, "forecast": {"load_mw": [0, 0]}})));
        report(&case, discharging(&case, &[])).get("time").cloned()
    };
    let expected = json!(["2026-12-31T23:30:00-03:30", "2027-01-01T00:15:00-03:30"]);
    assert_eq!(times(json!("2026-12-31T23:30:00-03:30")), Some(expected));
    assert_eq!(times(Value::Null), None);
}

#[test]
fn without_a_schedule_the_lists_are_empty_and_the_figures_null() {
    let case = case(&two_in_a_row(json!({"forecast": {"load_mw": [500]}})));
    let result = json!(dispatch_result(&case, &Solution::bare(Outcome::Infeasible), Duration::ZERO));
    assert_eq!([&result["plants"], &result["system"]["hydro_mw"]], [&json!([]); 2]);
    assert_eq!([&result["energy"], &result["final_state"], &result["objective"]["value"]], [&Value::Null; 3]);
    assert_eq!((&result["physical"], &result["system"]["load_mw"]), (&json!(false), &json!([500.0])));
}
