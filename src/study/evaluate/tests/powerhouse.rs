//! Units, hill charts, rough zones, pumps and reserves. At the fixtures' head, 1 m³/s makes 1 MW.

use serde_json::{Value, json};

use super::{broken, evaluate, evaluated, one_plant};
use crate::case::SizeLimits;
use crate::study::fixtures::{HM3, UNIT_HEAD_M, assert_near, column, plant, pointers, request, with};

/// A plant of two units of 50 MW and 60 m³/s, with some fields of each replaced.
fn two_units(own: Value, [first, second]: [Value; 2], changes: Value) -> Value {
    let unit = |id: &str, changes| {
        with(json!({"id": id, "efficiency": 1, "max_power_mw": 50, "max_discharge_m3s": 60}), changes)
    };
    let units =
        json!({"efficiency": null, "max_discharge_m3s": null, "units": [unit("g1", first), unit("g2", second)]});
    request(&[plant("a", 100.0, with(units, own))], with(json!({"forecast": {}}), changes))
}

fn at_100_m(own: Value) -> Value {
    with(json!({"head_curve": [{"volume_hm3": 0, "head_m": 100}]}), own)
}

#[test]
fn a_hill_chart_is_read_along_the_discharge_and_then_between_the_heads() {
    let point = |head_m, discharge_m3s, efficiency| json!({"head_m": head_m, "discharge_m3s": discharge_m3s, "efficiency": efficiency});
    // At 30 m³/s, 90 m has 0.8 and 130 m has 0.88, so 100 m has 0.82. Past the last discharges they have 0.9 and 0.94.
    let chart = [point(130, 20, 0.86), point(130, 60, 0.94), point(90, 10, 0.7), point(90, 50, 0.9)];
    let own = at_100_m(json!({"efficiency": chart, "generator_efficiency": 0.5}));
    let result = one_plant(own, json!({"plan": {"a": {"discharge_m3s": [30, 100]}}}));
    assert_near(&result["plants"][0]["power_mw"], &[0.981 * 30.0 * 0.82 * 0.5, 0.981 * 100.0 * 0.91 * 0.5]);
}

#[test]
fn a_generator_has_the_efficiency_of_its_electric_power() {
    // P = 50·(0.9 + 0.001·P), so P = 45 ÷ 0.95.
    let curve = json!([{"power_mw": 0, "efficiency": 0.9}, {"power_mw": 100, "efficiency": 1}]);
    let result = one_plant(json!({"generator_efficiency": curve}), json!({"plan": {"a": {"discharge_m3s": [50]}}}));
    assert_near(&result["plants"][0]["power_mw"], &[45.0 / 0.95]);
}

#[test]
fn a_shared_penstock_takes_head_from_both_units_whichever_way_the_plan_is_given() {
    // Both lose 0.002·50² = 5 m, and the first 0.01·30² = 9 m more.
    let penstocks =
        json!([{"units": ["g1", "g2"], "head_loss_s2_per_m5": 0.002}, {"units": ["g1"], "head_loss_s2_per_m5": 0.01}]);
    let (first_mw, second_mw) = (0.009_81 * 86.0 * 30.0, 0.009_81 * 95.0 * 20.0);
    for first in [json!({"discharge_m3s": [30]}), json!({"power_mw": [first_mw]})] {
        let plan = json!({"plan": {"g1": first, "g2": {"power_mw": second_mw}}});
        let result = evaluated(&two_units(at_100_m(json!({"penstocks": penstocks})), [json!({}), json!({})], plan));
        let row = &result["plants"][0];
        assert_eq!(column(&row["units"], "net_head_m"), json!([[86.0], [95.0]]));
        assert_near(&row["discharge_m3s"], &[50.0]);
        assert_near(&row["power_mw"], &[first_mw + second_mw]);
        assert_eq!(result["physical"], true);
    }
}

#[test]
fn a_unit_keeps_its_own_limits_and_may_stand_at_the_edge_of_a_zone() {
    let first = json!({"min_running_mw": 10, "forbidden_mw": [[20, 30]]});
    let plan = json!({"plan": {"g1": {"discharge_m3s": [20, 23, 29, 4, 55]}, "g2": {"power_mw": [0, 0, 0, 0, 70]}}});
    let result = evaluated(&two_units(json!({"max_power_mw": 200}), [first, json!({"max_power_mw": 80})], plan));
    let expected = json!([
        ["forbidden_mw", 1, 3.0],
        ["forbidden_mw", 2, 1.0],
        ["min_running_mw", 3, 6.0],
        ["power_mw", 4, 10.0],
        ["max_power_mw", 4, 5.0]
    ]);
    assert_eq!(broken(&result), expected);
    assert_eq!(column(&result["violations"], "plant"), json!(["g1", "g1", "g1", "g2", "g1"]));
}

#[test]
fn minimum_times_count_from_before_the_start_and_an_outage_cuts_a_run_short() {
    let first = json!({"min_running_mw": 10, "min_up_h": 3, "min_down_h": 2});
    let changes = json!({
        "initial": {"g1": {"power_mw": 20, "hours_in_state": 0.5}},
        "limits": {"g1": {"max_power_mw": [50, 50, 50, 0, 0, 50]}},
        "plan": {"g1": {"power_mw": [20, 0, 20, 0, 0, 20]}},
    });
    let result = evaluated(&two_units(json!({}), [first, json!({})], changes));
    assert_eq!(broken(&result), json!([["min_up_h", 1, 1.5], ["min_down_h", 2, 1.0]]));
    assert_eq!(result["final_state"]["g1"], json!({"power_mw": 20.0, "hours_in_state": 1.0}));
}

#[test]
fn the_ramp_binds_the_total_but_for_a_start_and_the_return_from_an_outage() {
    let changes = json!({
        "initial": {"g1": {"power_mw": 30}, "g2": {"power_mw": 0}},
        "limits": {"g1": {"max_power_mw": [50, 50, 0, 50, 50]}, "g2": {"max_power_mw": [50, 50, 24, 50, 50]}},
        "plan": {"g1": {"power_mw": [30, 40, 0, 28, 35]}, "g2": {"power_mw": [20, 20, 0, 0, 0]}},
    });
    let own = json!({"ramp_mw_per_h": 5, "min_power_mw": 25});
    let result = evaluated(&two_units(own, [json!({}), json!({"min_running_mw": 20})], changes));
    assert_eq!(
        broken(&result),
        json!([["ramp_mw_per_h", 1, 5.0], ["ramp_mw_per_h", 3, 3.0], ["ramp_mw_per_h", 4, 2.0]])
    );
}

#[test]
fn a_pump_lifts_from_the_reservoir_below_and_pays_for_its_power_and_its_start() {
    // 40 m³/s against the head and a loss of a tenth of it, at an efficiency of 0.8, draw 55 MW.
    let pump = json!({"max_power_mw": 60, "efficiency": 0.8, "start_cost": 7});
    let upper =
        json!({"downstream": "b", "travel_time_h": 5, "head_loss_s2_per_m5": UNIT_HEAD_M / 16_000.0, "pump": pump});
    for (field, value) in [("pump_m3s", 40), ("pump_mw", 55)] {
        let changes = json!({
            "cascade": {"max_import_mw": 60}, "forecast": {"price_per_mwh": 10}, "objective": {"kind": "revenue"},
            "plan": {"a": {"power_mw": 0, field: [0, value]}},
        });
        let result = evaluated(&request(&[plant("a", 100.0, upper.clone()), plant("b", 0.0, json!({}))], changes));
        assert_near(&result["plants"][0]["volume_hm3"], &[50.0, 50.0 + 40.0 * HM3]);
        assert_near(&result["plants"][1]["volume_hm3"], &[50.0, 50.0 - 40.0 * HM3]);
        assert_near(&result["system"]["export_mw"], &[0.0, -55.0]);
        assert_near(&result["objective"]["value"], &[-557.0]);
        assert_near(&result["final_state"]["a"]["pump_mw"], &[55.0]);
        assert_eq!(result["physical"], true);
    }
}

#[test]
fn pumps_of_fixed_speed_keep_their_powers_and_never_run_with_the_turbines() {
    let pump = json!({"max_power_mw": 60, "efficiency": 1, "min_running_mw": 30, "forbidden_mw": [[30, 60]]});
    let changes = json!({
        "cascade": {"max_import_mw": 99},
        "limits": {"a": {"max_pump_mw": [99, 99, 99, 30, 99]}},
        "plan": {"a": {"power_mw": [0, 0, 0, 0, 8], "pump_mw": [60, 20, 35, 60, 30]}},
    });
    let expected =
        json!([["min_running_mw", 1, 10.0], ["forbidden_mw", 2, 5.0], ["max_pump_mw", 3, 30.0], ["pump", 4, 8.0]]);
    assert_eq!(broken(&one_plant(json!({"pump": pump}), changes)), expected);
}

#[test]
fn only_spinning_units_hold_reserve_and_only_up_to_their_next_zone() {
    let (first, second) = (json!({"min_running_mw": 10, "forbidden_mw": [[30, 40]]}), json!({"min_running_mw": 20}));
    let changes = json!({
        "forecast": {"reserve_up_mw": 25, "reserve_down_mw": 12},
        "plan": {"g1": {"power_mw": [25, 45, 25]}, "g2": {"power_mw": [0, 0, 20]}},
    });
    let result = evaluated(&two_units(json!({}), [first, second], changes));
    assert_near(&result["plants"][0]["reserve_up_mw"], &[5.0, 5.0, 25.0]);
    assert_near(&result["plants"][0]["reserve_down_mw"], &[12.0, 5.0, 12.0]);
    assert_eq!(
        broken(&result),
        json!([["reserve_up_mw", 0, 20.0], ["reserve_up_mw", 1, 20.0], ["reserve_down_mw", 1, 7.0]])
    );
    assert_near(&result["energy"]["total"]["reserve_short_mwh"], &[47.0]);
}

#[test]
fn a_reserve_must_be_backed_by_water_or_energy_for_its_duration() {
    // The water above the minimum makes 60 MWh, and the battery can give 0.9·(30 − 10) and take (48 − 30) ÷ 0.9 MWh.
    let battery = json!({"id": "cell", "max_power_mw": 50, "capacity_mwh": 48, "min_energy_mwh": 10, "round_trip_efficiency": 0.81});
    let changes = json!({
        "cascade": {"reserve_duration_h": 2, "batteries": [battery], "max_import_mw": 50},
        "initial": {"cell": {"energy_mwh": 30}},
        "forecast": {"reserve_up_mw": [100, 13], "reserve_down_mw": 100},
        "options": {"allow_shortfall": true},
        "plan": {"a": {"power_mw": 0}},
    });
    let own = json!({"min_volume_hm3": 50.0 - 60.0 * HM3});
    let narrow =
        one_plant(own.clone(), with(changes.clone(), json!({"cascade": {"max_export_mw": 26, "max_import_mw": 4}})));
    assert_near(&narrow["plants"][0]["reserve_up_mw"], &[20.0, 10.0]);
    assert_near(&narrow["batteries"][0]["reserve_down_mw"], &[4.0, 4.0]);
    let result = one_plant(own, changes);
    assert_near(&result["plants"][0]["reserve_up_mw"], &[30.0, 10.0]);
    assert_near(&result["batteries"][0]["reserve_up_mw"], &[9.0, 3.0]);
    assert_near(&result["batteries"][0]["reserve_down_mw"], &[10.0, 10.0]);
    assert_eq!(result["physical"], true);
}

#[test]
fn a_battery_pays_for_its_wear_is_worth_what_it_keeps_and_has_a_floor() {
    let battery = json!({"id": "cell", "max_power_mw": 50, "capacity_mwh": 40, "round_trip_efficiency": 1, "min_energy_mwh": 15, "wear_cost_per_mwh": 3});
    let changes = json!({
        "cascade": {"batteries": [battery]}, "initial": {"cell": {"energy_mwh": 30}},
        "forecast": {"price_per_mwh": [10]}, "objective": {"kind": "revenue", "battery_value_per_mwh": {"cell": 5}},
        "plan": {"a": {"power_mw": 0}, "cell": {"discharge_mw": 20}},
    });
    let result = one_plant(json!({}), changes);
    assert_near(&result["objective"]["value"], &[200.0 - 60.0 + 50.0]);
    assert_eq!(broken(&result), json!([["min_energy_mwh", 0, 5.0]]));
}

#[test]
fn a_plant_with_units_is_planned_by_its_units() {
    let faults = |plan: Value| {
        let body = two_units(json!({}), [json!({}), json!({})], json!({"steps": 1, "plan": plan}));
        pointers(evaluate(&body, &SizeLimits::default()))
    };
    assert_eq!(faults(json!({})), ["/plan/a"]);
    assert_eq!(faults(json!({"a": {"power_mw": 5, "pump_mw": 1}})), ["/plan/a/power_mw", "/plan/a/pump_mw"]);
    assert_eq!(faults(json!({"g1": {"power_mw": 5, "spill_m3s": 1}})), ["/plan/g1/spill_m3s"]);
}

#[test]
fn a_plan_is_held_to_running_and_to_the_minimum_times_of_its_pump_and_pays_for_its_stops() {
    let pump = json!({"max_power_mw": 60, "efficiency": 0.8, "min_running_mw": 10, "min_up_h": 3, "min_down_h": 2, "stop_cost": 7});
    let changes = json!({
        "cascade": {"max_import_mw": 60}, "objective": {"kind": "min_cost", "water_value_per_mwh": 0},
        "limits": {"g1": {"running": [true, false, null]}},
        "plan": {"a": {"pump_mw": [20, 0, 20]}, "g1": {"power_mw": [0, 30, 0]}, "g2": {"power_mw": 0}},
    });
    let result = evaluated(&two_units(
        json!({"pump": pump}),
        [json!({"min_running_mw": 10, "stop_cost": 100}), json!({})],
        changes,
    ));
    assert_eq!(
        column(&result["violations"], "code"),
        json!(["must_run", "must_not_run", "pump_min_up", "pump_min_down"])
    );
    assert_near(&column(&result["violations"], "amount"), &[1.0, 1.0, 2.0, 1.0]);
    assert_eq!(result["money"], json!({"sales": 0.0, "starts_and_stops": -107.0, "wear": 0.0, "left_in_store": 0.0}));
}

#[test]
fn a_start_that_a_meter_reads_just_below_the_minimum_still_jumps_past_the_ramp() {
    let changes =
        json!({"initial": {"a": {"power_mw": 0}}, "plan": {"a": {"power_mw": [29.9]}}, "tolerance": {"power_mw": 0.2}});
    assert_eq!(broken(&one_plant(json!({"min_running_mw": 30, "ramp_mw_per_h": 5}), changes)), json!([]));
}
