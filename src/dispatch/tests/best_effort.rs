//! Where a rule cannot be kept, the diagnosis names it, and `best_effort` breaks it by that much and no more.

use serde_json::{Value, json};

use super::{HM3, assert_near, case_of, market, merged, request, round_plant, schedule, sloping, solve};
use crate::dispatch::Outcome;
use crate::physics::{Schedule, replay, violations};

/// Asserts that just one limit gives, by `amount` over all steps, and returns the best effort.
#[track_caller]
fn breaks(day: &Value, constraint: &str, amount: f64) -> Schedule {
    let (refused, eased) = (solve(day), solve(&merged(day.clone(), json!({"options": {"best_effort": true}}))));
    assert_eq!((refused.outcome, eased.outcome), (Outcome::Infeasible, Outcome::BestEffort));
    let (case, found) = (case_of(day), eased.schedule.unwrap());
    let real = replay(&case, found.clone());
    for broken in [refused.violations, eased.violations, violations(&case, &real)] {
        assert!(broken.iter().all(|violation| violation.constraint == constraint), "{broken:?}");
        assert_near(&[broken.iter().map(|violation| violation.amount).sum()], &[amount], 1e-3);
    }
    for (said, real) in found.plants.iter().zip(&real.plants) {
        assert_near(&said.power_mw, &real.power_mw, 1e-3);
        assert_near(&said.volume_hm3, &real.volume_hm3, 1e-4);
    }
    found
}

/// One hour of one plant, which has the water for `mwh`.
fn hour_with(mwh: f64, plant_fields: Value, fields: Value) -> Value {
    market(
        &[round_plant("a", plant_fields)],
        &[50.0],
        merged(json!({"initial": {"a": {"volume_hm3": mwh * HM3}}}), fields),
    )
}

#[test]
fn a_reserve_gives_before_the_load() {
    for (field, load_mw) in [("reserve_up_mw", 90), ("reserve_down_mw", 10)] {
        let day = hour_with(1000.0, json!({}), json!({"forecast": {"load_mw": load_mw, field: 25}}));
        assert_near(&breaks(&day, field, 15.0).plants[0].power_mw, &[f64::from(load_mw)], 1e-3);
    }
}

#[test]
fn a_load_inside_a_rough_zone() {
    breaks(
        &hour_with(1000.0, json!({"forbidden_mw": [[30, 50]]}), json!({"forecast": {"load_mw": 45}})),
        "load_mw",
        15.0,
    );
}

#[test]
fn a_minimum_spill_without_the_water() {
    breaks(&hour_with(10.0, json!({"min_spill_m3s": 25}), json!({})), "min_spill_m3s", 15.0);
}

#[test]
fn a_waterways_minimum_without_the_water() {
    let canal = json!({"id": "canal", "from": "a", "to": "outlet", "min_flow_m3s": 25});
    breaks(&hour_with(10.0, json!({}), json!({"cascade": {"waterways": [canal]}})), "min_flow_m3s", 15.0);
}

#[test]
fn a_release_ramp_without_the_water() {
    let past = json!({"initial": {"a": {"past_discharge_m3s": 50}}});
    breaks(&hour_with(10.0, json!({"release_ramp_m3s_per_h": 5}), past), "release_ramp_m3s_per_h", 35.0);
}

#[test]
fn a_lake_that_falls_too_fast_or_too_low_by_itself() {
    // It loses 0.36 hm³, which is 0.072 m.
    let losing = json!({"forecast": {"inflow_m3s": {"a": -100}}});
    for (field, limit) in [("max_drawdown_m_per_h", 0.05), ("min_level_m", 1049.95)] {
        let plant = round_plant("a", json!({"head_curve": sloping(), "tailwater_level_m": 1000, field: limit}));
        breaks(&market(&[plant], &[90.0], losing.clone()), field, 0.022);
    }
}

#[test]
fn a_flood_beyond_the_gates_curve() {
    let curve = json!([{"volume_hm3": 0, "flow_m3s": 0}, {"volume_hm3": 100, "flow_m3s": 300}]);
    let flood = json!({"forecast": {"inflow_m3s": {"a": 500}}});
    breaks(&hour_with(100.0 / HM3, json!({"max_spill_curve": curve}), flood), "max_spill_curve", 100.0);
}

#[test]
fn a_minimum_discharge_gives_before_the_intake() {
    let curve = json!([{"volume_hm3": 0, "flow_m3s": 20}, {"volume_hm3": 100, "flow_m3s": 20}]);
    let plant = json!({"max_discharge_curve": curve, "min_discharge_m3s": 30});
    breaks(&hour_with(1000.0, plant, json!({})), "min_discharge_m3s", 10.0);
}

#[test]
fn a_minimum_time_on_without_the_water() {
    let running = json!({"initial": {"a": {"power_mw": 20, "hours_in_state": 2}}});
    breaks(&hour_with(0.0, json!({"min_running_mw": 20, "min_up_h": 3}), running), "min_up_h", 1.0);
}

/// The inflow must pass the turbines of a plant that can neither store nor spill it.
fn forced_through(m3s: f64, plant_fields: Value, fields: Value) -> Value {
    let plant = merged(json!({"max_volume_hm3": 0, "max_spill_m3s": 0}), plant_fields);
    hour_with(0.0, plant, merged(json!({"forecast": {"inflow_m3s": {"a": m3s}}}), fields))
}

#[test]
fn a_minimum_time_off_gives_before_a_closed_spillway() {
    let resting = json!({"initial": {"a": {"power_mw": 0, "hours_in_state": 2}}});
    breaks(&forced_through(40.0, json!({"min_running_mw": 20, "min_down_h": 3}), resting), "min_down_h", 1.0);
}

#[test]
fn a_rough_zone_gives_before_a_closed_spillway() {
    breaks(&forced_through(40.0, json!({"forbidden_mw": [[30, 55]]}), json!({})), "forbidden_mw", 10.0);
}

#[test]
fn a_batterys_minimum_beyond_what_it_can_charge() {
    let battery = json!({"id": "cell", "max_power_mw": 10, "capacity_mwh": 40, "round_trip_efficiency": 0.81});
    let fields = json!({
        "cascade": {"batteries": [battery]}, "initial": {"cell": {"energy_mwh": 0}}, "limits": {"cell": {"min_energy_mwh": [30]}},
    });
    breaks(&hour_with(1000.0, json!({}), fields), "min_energy_mwh", 21.0);
}

#[test]
fn beside_a_lake_that_evaporates_at_its_minimum_the_others_are_still_run_at_their_best() {
    let plants = [round_plant("a", json!({"min_volume_hm3": 50})), round_plant("b", json!({}))];
    let day = market(&plants, &[90.0, 10.0], json!({"forecast": {"inflow_m3s": {"a": [0, -10]}}}));
    let found = breaks(&day, "min_volume_hm3", 10.0 * HM3);
    assert_near(&found.plants[0].power_mw, &[0.0; 2], 1e-3);
    assert_near(&found.plants[1].power_mw, &[100.0, 0.0], 1e-3);
}

#[test]
fn it_changes_nothing_where_every_limit_can_be_kept() {
    let day =
        request(&[round_plant("a", json!({"head_curve": sloping()}))], json!({"forecast": {"load_mw": [20, 30]}}));
    assert_eq!(schedule(&merged(day.clone(), json!({"options": {"best_effort": true}}))), schedule(&day));
}
