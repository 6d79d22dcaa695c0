//! Spinning reserves.

use serde_json::json;

use super::units::{powerhouse, unit_powers_mw};
use super::{HM3, assert_near, case_of, market, request, round_plant, schedule};
use crate::physics::Score;

#[test]
fn a_reserve_beyond_one_units_room_starts_a_second() {
    let plant = [powerhouse(2, &json!({"min_running_mw": 20, "start_cost": 100}), json!({}))];
    for (reserve_mw, expected_mw) in [(10, [0.0, 40.0]), (11, [20.0, 20.0])] {
        let day = market(&plant, &[50.0], json!({"forecast": {"load_mw": 40, "reserve_up_mw": reserve_mw}}));
        assert_near(&unit_powers_mw(&day, 0), &expected_mw, 1e-3);
    }
}

#[test]
fn reserves_keep_a_plant_below_its_maximum_and_above_its_minimum() {
    let reserves = json!({"forecast": {"reserve_up_mw": 25, "reserve_down_mw": 15}});
    let found = schedule(&market(&[round_plant("a", json!({"min_running_mw": 20}))], &[90.0, 30.0], reserves));
    assert_near(&found.plants[0].power_mw, &[75.0, 35.0], 1e-3);
}

#[test]
fn a_reserve_does_not_reach_across_a_rough_zone() {
    // Above the zone there are only 20 MW of room.
    let plant = round_plant("a", json!({"forbidden_mw": [[60, 80]]}));
    let found = schedule(&market(&[plant], &[90.0, 90.0], json!({"forecast": {"reserve_up_mw": [20, 21]}})));
    assert_near(&found.plants[0].power_mw, &[80.0, 39.0], 1e-3);
}

#[test]
fn a_reserve_needs_the_water_for_its_whole_duration() {
    let fields = json!({
        "cascade": {"reserve_duration_h": 2}, "initial": {"a": {"volume_hm3": 70.0 * HM3}}, "forecast": {"reserve_up_mw": 20},
    });
    assert_near(&schedule(&market(&[round_plant("a", json!({}))], &[90.0], fields)).plants[0].power_mw, &[30.0], 1e-3);
}

#[test]
fn a_battery_holds_the_reserve_that_its_energy_backs() {
    let battery = json!({"id": "cell", "max_power_mw": 50, "capacity_mwh": 40, "round_trip_efficiency": 0.81});
    let fields = json!({
        "cascade": {"batteries": [battery], "reserve_duration_h": 0.5}, "initial": {"cell": {"energy_mwh": 10}},
        "forecast": {"reserve_up_mw": 9},
    });
    // Each MWh in store backs 1.8 MW, and would sell as only 0.9. So it keeps the 5 that free the plant.
    let found = schedule(&market(&[round_plant("a", json!({}))], &[1000.0], fields));
    assert_near(&found.batteries[0].energy_mwh, &[5.0], 1e-3);
    assert_near(&found.plants[0].power_mw, &[100.0], 1e-3);
}

#[test]
fn a_pump_holds_what_it_could_draw_less_or_more_within_its_zone() {
    let pump = json!({"max_power_mw": 50, "efficiency": 0.8, "min_running_mw": 10, "forbidden_mw": [[30, 40]]});
    let reserves = json!({"reserve_up_mw": [10, 11, 0, 0, 21], "reserve_down_mw": [0, 0, 4, 11, 0]});
    let day = market(
        &[round_plant("a", json!({"pump": pump}))],
        &[10.0; 5],
        json!({"cascade": {"max_import_mw": 90}, "forecast": reserves}),
    );
    assert_near(&schedule(&day).plants[0].pump_mw, &[50.0, 30.0, 46.0, 19.0, 0.0], 1e-3);
}

#[test]
fn the_upward_room_ends_at_the_maximum_release() {
    let plant = round_plant("a", json!({"max_release_m3s": 40}));
    let found = schedule(&market(&[plant], &[90.0], json!({"forecast": {"reserve_up_mw": 30}})));
    assert_near(&found.plants[0].power_mw, &[10.0], 1e-3);
}

#[test]
fn the_grid_connection_must_carry_the_reserve_too() {
    let plant = [round_plant("a", json!({"pump": {"max_power_mw": 50, "efficiency": 0.8}}))];
    let fields = json!({
        "cascade": {"max_export_mw": 60, "max_import_mw": 30},
        "forecast": {"reserve_up_mw": [25, 0], "reserve_down_mw": [0, 10]},
    });
    let found = schedule(&market(&plant, &[90.0, 10.0], fields));
    assert_near(&[found.plants[0].power_mw[0], found.plants[0].pump_mw[1]], &[35.0, 20.0], 1e-3);
    let fields = json!({
        "cascade": {"max_export_mw": 60}, "options": {"allow_shortfall": true},
        "forecast": {"load_mw": [50], "reserve_up_mw": 25},
    });
    let day = request(&plant, fields);
    let score = Score::of(&case_of(&day), &schedule(&day));
    assert_near(&[score.unserved_mwh, score.reserve_short_mwh], &[0.0, 15.0], 1e-3);
}

#[test]
fn with_shortfall_allowed_the_reserve_gives_before_the_load() {
    let fields = json!({"options": {"allow_shortfall": true}, "forecast": {"load_mw": [90, 105], "reserve_up_mw": 30}});
    let day = request(&[round_plant("a", json!({}))], fields);
    let score = Score::of(&case_of(&day), &schedule(&day));
    assert_near(&[score.unserved_mwh, score.reserve_short_mwh], &[5.0, 20.0 + 30.0], 1e-3);
}
