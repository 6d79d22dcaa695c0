use serde_json::{Value, json};

use crate::case::SizeLimits;
use crate::study::fixtures::{HM3, assert_near, plant, pointers, request, run, warns, with};
use crate::study::{Kind, Task};

/// A plant of 100 MW, and four steps in two windows.
fn small(own: Value, changes: Value) -> Value {
    let base = json!({
        "window_steps": 2,
        "cascade": {"solar_capacity_mw": 0},
        "forecast": {"load_mw": [20, 40, 40, 20], "solar_capacity_factor": [0, 1, 0.5, 0]},
    });
    request(&[plant("a", 100.0, own)], with(base, changes))
}

fn host(own: Value, changes: Value) -> Value {
    run(Kind::HostingCapacity, &small(own, changes))
}

#[test]
fn with_water_to_spare_the_load_is_limited_by_power_and_found_in_one_trial() {
    let result = host(json!({}), json!({"cascade": {"solar_capacity_mw": 30}}));
    let load = &result["load"];
    assert_near(&json!([load["peak_mw"], load["scale"], load["energy_mwh"]]), &[115.0, 2.875, 345.0]);
    assert_eq!(load["trials"].as_array().unwrap().len(), 1);
    assert_eq!(result["outcome"], "optimal");
}

#[test]
fn with_little_water_the_load_is_limited_by_energy() {
    // Three times the peak must fit in 200 MWh.
    let result = host(json!({}), json!({"initial": {"a": {"volume_hm3": 200.0 * HM3}}, "tolerance_mw": 0.1}));
    assert_near(&result["load"]["peak_mw"], &[66.6]);
    assert!(result["load"]["limited_by"].as_str().unwrap().starts_with("At 66.7 MW, load first goes unserved in step"));
}

#[test]
fn a_load_too_small_for_the_minimum_power_sends_the_search_up() {
    // Peaks from 80 to 86⅔ MW pass.
    let result = host(json!({"min_power_mw": 40}), json!({"initial": {"a": {"volume_hm3": 260.0 * HM3}}}));
    assert_near(&result["load"]["peak_mw"], &[86.0]);
}

#[test]
fn solar_stops_where_the_curtailed_share_is_reached() {
    // (c − 40) / 1.5c = 0.2 below 80 MW, and (1.5c − 80) / 1.5c = 0.6 above.
    for (share, capacity_mw, is_within) in [(0.0, 40.0, true), (0.2, 57.142, true), (0.6, 133.333, false)] {
        let result = host(json!({}), json!({"max_curtailed_share": share}));
        let solar = &result["solar"];
        assert_near(&json!([solar["capacity_mw"], solar["curtailed_share"]]), &[capacity_mw, share]);
        assert_near(&json!([solar["percent_of_hydro_rating"], result["rule_of_thumb_mw"]]), &[capacity_mw, 120.0]);
        assert_eq!(solar["within_rule_of_thumb"], is_within);
    }
}

#[test]
fn a_slow_ramp_lowers_the_solar_that_can_be_hosted() {
    // From 20 MW the plant can only fall to 15 in step 1, so 25 MW of the load are left for the sun.
    let changes = json!({"max_curtailed_share": 0, "window_steps": 4, "forecast": {"load_mw": [20, 40, 20, 20], "solar_capacity_factor": [0, 1, 0, 0]}});
    assert_near(&host(json!({"ramp_mw_per_h": 5}), changes)["solar"]["capacity_mw"], &[25.0]);
}

#[test]
fn says_so_when_nothing_passes_or_time_runs_out() {
    let dry = host(json!({}), json!({"initial": {"a": {"volume_hm3": 0}}}));
    assert_eq!((&dry["outcome"], &dry["load"]["peak_mw"]), (&json!("infeasible"), &Value::Null));
    let late = host(json!({}), json!({"options": {"time_limit_s": 1e-9}}));
    assert_eq!([&late["outcome"], &late["solar"]["limited_by"]], ["undetermined", "The time limit ended the search."]);
}

#[test]
fn without_solar_answers_for_the_load_and_without_a_load_refuses() {
    let result = host(json!({}), json!({"forecast": {"solar_capacity_factor": null}}));
    assert_eq!((&result["solar"], &result["load"]["peak_mw"]), (&Value::Null, &json!(100.0)));
    assert!(result["warnings"].to_string().contains("no solar to scale"));
    let read =
        |changes| pointers(Task::read(Kind::HostingCapacity, &small(json!({}), changes), &SizeLimits::default()));
    assert_eq!(read(json!({"forecast": {"load_mw": 0}})), ["/forecast/load_mw"]);
    assert_eq!(read(json!({"max_curtailed_share": 5})), ["/max_curtailed_share"]);
}

#[test]
fn the_load_leaves_room_for_the_upward_reserve() {
    let by_power = host(json!({}), json!({"forecast": {"reserve_up_mw": 25}}));
    assert_near(&by_power["load"]["peak_mw"], &[75.0]);
    // Three times the peak, and an hour of the reserve, must fit in 200 MWh.
    let changes = json!({"forecast": {"reserve_up_mw": 25}, "initial": {"a": {"volume_hm3": 200.0 * HM3}}});
    let by_water = host(json!({}), changes);
    assert_near(&by_water["load"]["peak_mw"], &[58.0]);
    assert!(by_water["load"]["limited_by"].as_str().unwrap().contains("upward reserve"), "{}", by_water["load"]);
}

#[test]
fn a_pump_hosts_solar_beyond_the_load() {
    let pump = json!({"pump": {"max_power_mw": 30, "efficiency": 0.9}});
    let changes =
        json!({"max_curtailed_share": 0, "objective": {"kind": "max_energy"}, "options": {"best_effort": true}});
    let result = host(pump, changes);
    assert_near(&result["solar"]["capacity_mw"], &[70.0]);
    assert!(warns(&result, "best_effort is not used"));
}
