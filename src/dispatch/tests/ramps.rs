//! The jumps that a ramp allows.

use serde_json::json;

use super::units::powerhouse;
use super::{assert_near, market, request, round_plant, schedule, solve};
use crate::dispatch::Outcome;

#[test]
fn a_stop_does_not_let_the_power_jump_up_nor_a_start_down() {
    let plant = [powerhouse(
        2,
        &json!({"min_running_mw": 30, "max_power_mw": 100, "max_discharge_m3s": 100}),
        json!({"ramp_mw_per_h": 5}),
    )];
    let from = |u0: f64, u1: f64| json!({"u0": {"power_mw": u0}, "u1": {"power_mw": u1}});
    let refused = solve(&request(&plant, json!({"initial": from(30.0, 30.0), "forecast": {"load_mw": [90]}})));
    assert_eq!(refused.outcome, Outcome::Infeasible);
    assert_near(&refused.violations.iter().map(|violation| violation.amount).collect::<Vec<_>>(), &[25.0], 1e-3);
    // To start the second unit would cost nothing, and to stop the first for it lets the power fall by 30 MW. Where
    // that is barred, it falls by the ramp.
    let falling = market(&plant, &[-100.0], json!({"initial": from(100.0, 0.0)}));
    assert_near(&schedule(&falling).plants[0].power_mw, &[70.0], 1e-3);
    let held = [powerhouse(
        2,
        &json!({"min_running_mw": 30, "min_up_h": 2, "max_power_mw": 100, "max_discharge_m3s": 100}),
        json!({"ramp_mw_per_h": 5}),
    )];
    let initial = json!({"u0": {"power_mw": 100, "hours_in_state": 0}, "u1": {"power_mw": 0}});
    assert_near(&schedule(&market(&held, &[-100.0], json!({"initial": initial}))).plants[0].power_mw, &[95.0], 1e-3);
}

#[test]
fn a_machine_crosses_a_rough_zone_that_is_wider_than_its_ramp_from_edge_to_edge() {
    let plant = [round_plant("a", json!({"min_running_mw": 10, "forbidden_mw": [[20, 38]], "ramp_mw_per_h": 15}))];
    let from = |mw: f64| json!({"initial": {"a": {"power_mw": mw}}});
    assert_near(&schedule(&market(&plant, &[90.0; 3], from(15.0))).plants[0].power_mw, &[20.0, 38.0, 53.0], 1e-3);
    assert_near(&schedule(&market(&plant, &[5.0; 3], from(50.0))).plants[0].power_mw, &[38.0, 20.0, 10.0], 1e-3);
    let load_mw = [15.0, 20.0, 38.0, 50.0, 38.0, 20.0];
    for kind in ["max_head", "proportional"] {
        let day = request(&plant, json!({"objective": {"kind": kind}, "forecast": {"load_mw": load_mw}}));
        assert_near(&schedule(&day).plants[0].power_mw, &load_mw, 1e-3);
    }
}

#[test]
fn units_that_start_together_jump_only_by_the_largest_minimum() {
    let mut plant = powerhouse(3, &json!({"min_running_mw": 10}), json!({"ramp_mw_per_h": 5}));
    plant["units"][2]["min_running_mw"] = json!(25);
    let day = market(&[plant], &[90.0; 3], json!({"initial": {"a": {"power_mw": 0}}}));
    // The large unit starts, hands over to a small one, and starts again.
    assert_near(&schedule(&day).plants[0].power_mw, &[25.0, 35.0, 60.0], 1e-3);
}
