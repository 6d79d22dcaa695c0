//! Each mistake gets one fault, with its pointer, its value and its limit.

use serde_json::json;

use super::{SizeLimits, assert_refused, assert_value_refused, faults_within, small, with};

#[test]
fn a_misspelt_field_gets_the_nearest_name() {
    let mut request = small();
    let plant = request["cascade"]["plants"][0].as_object_mut().unwrap();
    let rating = plant.remove("max_power_mw").unwrap();
    plant.insert("max_pwer_mw".to_owned(), rating);
    assert_refused(&request, "/cascade/plants/0/max_pwer_mw", &["upper", "Did you mean \"max_power_mw\""]);
    assert_value_refused("/step_minuets", json!(30), &["\"step_minutes\""]);
    assert_value_refused("/options/method", json!("exakt"), &["Did you mean \"exact\""]);
}

#[test]
fn a_misspelt_plant_gets_the_nearest_id_wherever_it_stands() {
    for (pointer, value) in [
        ("/cascade/plants/0/downstream", json!("lowr")),
        ("/cascade/plants/0/spill_to", json!("lowr")),
        ("/initial/lowr", json!({"volume_hm3": 1})),
        ("/final/lowr", json!({"volume_hm3": 1})),
        ("/limits/lowr", json!({"max_power_mw": 1})),
        ("/forecast/inflow_m3s/lowr", json!(1)),
    ] {
        assert_value_refused(pointer, value, &["\"lowr\"", "Did you mean \"lower\""]);
    }
    let weighted = with([("/objective", json!({"kind": "max_head", "weights": {"lowr": 2}}))]);
    assert_refused(&weighted, "/objective/weights/lowr", &["Did you mean \"lower\""]);
}

#[test]
fn a_river_may_not_loop() {
    for (field, to, path) in [
        ("downstream", "upper", "lower → upper → lower"),
        ("spill_to", "upper", "lower → upper → lower"),
        ("downstream", "lower", "lower → lower"),
    ] {
        let faults = faults_within(&with([(&format!("/cascade/plants/1/{field}"), json!(to))]), &SizeLimits::default());
        assert!(matches!(&faults[..], [fault] if fault.detail.contains(path)), "{faults:?}");
    }
}

#[test]
fn ids_are_unique_and_not_reserved() {
    let battery = |id| json!([{"id": id, "max_power_mw": 1, "capacity_mwh": 1, "round_trip_efficiency": 0.9}]);
    for (id, cause) in [("upper", "taken by /cascade/plants/0"), ("outlet", "reserved"), ("a\nb", "control")] {
        assert_refused(&with([("/cascade/batteries", battery(id))]), "/cascade/batteries/0/id", &[cause]);
    }
}

#[test]
fn lists_must_agree_on_the_number_of_steps() {
    assert_value_refused("/forecast/solar_mw", json!([1, 2]), &["has 2 values", "3 steps"]);
    assert_value_refused("/limits/upper/max_power_mw", json!([1, 2, 3, 4]), &["upper", "has 4 values"]);
    assert_value_refused("/forecast/solar_mw", json!([]), &["empty"]);
    assert_refused(&with([("/forecast", json!({"load_mw": 30}))]), "/steps", &["give steps"]);
}

#[test]
fn a_null_in_a_series_is_refused_at_its_step() {
    assert_value_refused("/forecast/load_mw/1", json!(null), &["load_mw[1] is null"]);
    assert_value_refused("/forecast/inflow_m3s/upper/2", json!(null), &["upper", "null"]);
}

#[test]
fn a_percentage_is_told_to_be_a_fraction() {
    assert_value_refused("/cascade/plants/0/efficiency", json!(90), &["upper", "is 90", "limit of 1", "0.9 for 90%"]);
    let curve = with([("/cascade/plants/0/efficiency", json!([{"head_m": 50, "efficiency": 88}]))]);
    assert_refused(&curve, "/cascade/plants/0/efficiency/0/efficiency", &["0.88 for 88%"]);
}

#[test]
fn a_volume_in_cubic_metres_is_recognised() {
    assert_value_refused("/initial/upper/volume_hm3", json!(60e6), &["upper", "m³", "60 hm³"]);
    assert_value_refused("/initial/lower/volume_hm3", json!(500_000), &["lower", "m³", "0.5 hm³"]);
    assert_value_refused("/cascade/plants/0/max_volume_hm3", json!(100e6), &["m³", "100 hm³"]);
    assert_value_refused("/final/upper/volume_hm3", json!(50e6), &["m³", "50 hm³"]);
}

#[test]
fn a_head_curve_must_rise_and_cover_the_volumes() {
    assert_value_refused("/cascade/plants/0/head_curve/1/head_m", json!(45), &["from 50 to 45", "never fall"]);
    assert_value_refused("/cascade/plants/0/head_curve/1/volume_hm3", json!(0), &["must rise"]);
    let short = with([("/cascade/plants/0/head_curve/1/volume_hm3", json!(80))]);
    assert_refused(&short, "/cascade/plants/0/head_curve", &["upper", "0 to 80 hm³", "0 to 100 hm³"]);
    assert_value_refused("/cascade/plants/0/head_curve", json!([]), &["empty"]);
}

#[test]
fn limits_may_not_cross() {
    assert_value_refused("/cascade/plants/0/min_power_mw", json!(41), &["41", "max_power_mw of 40"]);
    assert_value_refused("/cascade/plants/0/min_head_m", json!(61), &["61", "full reservoir has 60 m"]);
    let series = with([("/limits/upper/min_volume_hm3", json!([0, 101, 0]))]);
    assert_refused(&series, "/limits/upper/min_volume_hm3/1", &["step 1", "101", "100"]);
}

#[test]
fn an_objective_needs_its_series() {
    assert_value_refused("/forecast/load_mw", json!(null), &["missing"]);
    assert_refused(&with([("/objective/kind", json!("revenue"))]), "/forecast/price_per_mwh", &["missing"]);
    let factor = with([("/forecast/solar_capacity_factor", json!(0.5))]);
    assert_refused(&factor, "/cascade/solar_capacity_mw", &["missing"]);
}

#[test]
fn a_start_needs_an_offset() {
    assert_value_refused("/start", json!("2026-03-02T00:00:00"), &["no offset"]);
    assert_value_refused("/start", json!("2 March"), &["2026-03-02T00:00:00+03:00"]);
    assert_value_refused("/start", json!("9999-12-30T00:00:00Z"), &["9998"]);
}

#[test]
fn faults_of_shape_and_of_meaning_come_in_one_list() {
    let request = with([
        ("/cascade/plants/0/efficiency", json!(90)),
        ("/cascade/plants/0/downstream", json!("lowr")),
        ("/cascade/plants/1/max_power_mw", json!("18")),
        ("/forecast/load_mw/1", json!(null)),
        ("/forecast/solar_mw", json!([1, 2])),
        ("/step_minutes", json!(1)),
        ("/optoins", json!({})),
    ]);
    let mut pointers: Vec<_> = faults_within(&request, &SizeLimits::default()).into_iter().map(|f| f.pointer).collect();
    pointers.sort();
    let expected = [
        "/cascade/plants/0/downstream",
        "/cascade/plants/0/efficiency",
        "/cascade/plants/1/max_power_mw",
        "/forecast/load_mw/1",
        "/forecast/solar_mw",
        "/optoins",
        "/step_minutes",
    ];
    assert_eq!(pointers, expected);
}

#[test]
fn a_pointer_escapes_the_slashes_in_a_key() {
    let mut request = small();
    request["forecast"]["inflow_m3s"]["a/b~c"] = json!(1);
    assert_refused(&request, "/forecast/inflow_m3s/a~1b~0c", &["no plant"]);
}
