//! What water is worth: as the request values it, and as the result does.

use serde_json::{Value, json};

use super::units::peaked_efficiency;
use super::{
    HM3, assert_near, case_of, market, merged, request, round_plant, schedule, sloping, solve, tana_day, value,
};

fn valued_by(field: &str, values: &Value) -> Value {
    merged(json!({"objective": {"water_value_per_mwh": null}}), json!({"objective": {field: values}}))
}

#[test]
fn a_plant_sells_down_to_where_its_table_passes_the_price() {
    let knee_hm3 = 50.0 - 30.0 * HM3;
    let table =
        json!([{"volume_hm3": 0, "value_per_hm3": 60.0 / HM3}, {"volume_hm3": knee_hm3, "value_per_hm3": 20.0 / HM3}]);
    let day = market(&[round_plant("a", json!({}))], &[40.0], valued_by("water_value_per_hm3", &json!({"a": table})));
    assert_near(&schedule(&day).plants[0].power_mw, &[30.0], 1e-3);
    assert_near(&[value(&day)], &[40.0 * 30.0 + 60.0 * knee_hm3 / HM3], 0.05);
}

#[test]
fn cuts_that_value_the_emptier_reservoir_make_the_two_end_level() {
    let cuts = json!([{"constant": 7, "per_hm3": {"a": 1000}}, {"constant": 7, "per_hm3": {"b": 1000}}]);
    let fields = json!({"initial": {"a": {"volume_hm3": 50.0 + 20.0 * HM3}}, "forecast": {"load_mw": 60}});
    let plants = ["a", "b"].map(|id| round_plant(id, json!({})));
    let day = market(&plants, &[0.0], merged(fields, valued_by("cuts", &cuts)));
    assert_near(&schedule(&day).plants[0].power_mw, &[40.0], 1e-3);
    assert_near(&[value(&day)], &[7.0 + 1000.0 * (50.0 - 20.0 * HM3)], 0.01);
}

#[test]
fn a_value_per_mwh_counts_every_plant_below_and_the_water_on_its_way() {
    let plants = [round_plant("a", json!({"downstream": "b", "travel_time_h": 3})), round_plant("b", json!({}))];
    let day = market(&plants, &[39.0, 41.0], json!({}));
    assert_near(&schedule(&day).plants[0].power_mw, &[0.0, 100.0], 1e-3);
    assert_near(&[value(&day)], &[200.0 + 40.0 * (2.0 + 1.0) * 50.0 / HM3], 0.05);
}

#[test]
fn max_energy_spares_a_turbine_far_from_its_best_point_where_max_head_does_not() {
    let wasteful = round_plant("a", json!({"efficiency": peaked_efficiency(), "max_discharge_m3s": 50}));
    let plants = [wasteful, round_plant("b", json!({"head_curve": sloping()}))];
    let day = |kind: &str| request(&plants, json!({"objective": {"kind": kind}, "forecast": {"load_mw": [7]}}));
    assert_near(&schedule(&day("max_head")).plants[0].power_mw, &[7.0], 1e-3);
    assert_near(&schedule(&day("max_energy")).plants[0].power_mw, &[0.0], 1e-3);
    // At `a`, the 7 MWh would have taken 9.
    assert_near(&[value(&day("max_energy"))], &[-7.0], 0.01);
}

#[test]
fn scarce_water_is_worth_the_price_at_which_the_last_of_it_sells() {
    // The second step has room for more, and the third gets only its own inflow.
    let fields = json!({
        "initial": {"a": {"volume_hm3": 150.0 * HM3}}, "forecast": {"inflow_m3s": {"a": [0, 0, 10, 10]}},
    });
    let day = market(&[round_plant("a", json!({}))], &[90.0, 70.0, 50.0, 10.0], fields);
    let per_mwh: Vec<f64> = solve(&day).water_values_per_hm3.unwrap()[0].iter().map(|per_hm3| per_hm3 * HM3).collect();
    assert_near(&per_mwh, &[70.0, 70.0, 50.0, 40.0], 1e-3);
}

/// At a kink, more and less water differ in worth, and anything between the two is right.
fn assert_they_match_solves_with_more_and_less_water(day: &Value) {
    const EXTRA_M3S: f64 = 2.0;
    let (case, before, stated) = (case_of(day), value(day), solve(day).water_values_per_hm3.unwrap());
    for (index, step) in [(0, 0), (1, 7), (2, 19), (3, 12), (4, 3)] {
        let plant = &case.plants[index];
        let [more, less] = [EXTRA_M3S, -EXTRA_M3S].map(|extra_m3s| {
            let mut inflow_m3s = plant.inflow_m3s.clone();
            inflow_m3s[step] += extra_m3s;
            (value(&merged(day.clone(), json!({"forecast": {"inflow_m3s": {&plant.id: inflow_m3s}}}))) - before)
                / (extra_m3s * HM3)
        });
        let stated = stated[index][step];
        assert_near(&[stated], &[stated.clamp(more.min(less), more.max(less))], 0.02 * stated.abs());
        assert_near(&[more], &[less], 0.25 * stated.abs());
    }
}

#[test]
fn on_the_tana_day_they_match_finite_differences_of_head() {
    assert_they_match_solves_with_more_and_less_water(&merged(tana_day(), json!({"options": {"steadiness_mm": 0}})));
}

#[test]
fn on_the_tana_day_they_match_finite_differences_of_energy() {
    assert_they_match_solves_with_more_and_less_water(&merged(
        tana_day(),
        json!({"objective": {"kind": "max_energy"}}),
    ));
}

#[test]
fn without_a_load_they_match_finite_differences_of_revenue() {
    let prices: Vec<f64> = case_of(&tana_day()).load_mw.unwrap().iter().map(|mw| mw / 5.0 - 40.0).collect();
    let selling = json!({
        "objective": {"kind": "revenue", "water_value_per_mwh": 44.5}, "forecast": {"load_mw": null, "price_per_mwh": prices},
    });
    assert_they_match_solves_with_more_and_less_water(&merged(tana_day(), selling));
}
