//! Waterways, backwater, licence rules and the value of water.

use serde_json::{Value, json};

use super::{broken, evaluated, one_plant};
use crate::study::fixtures::{HM3, assert_near, assert_within, plant, request, with};

/// Plant a above plant b, an hour apart.
fn two_in_a_row(a: Value, b: Value, changes: Value) -> Value {
    let plants = [plant("a", 100.0, with(json!({"downstream": "b", "travel_time_h": 1}), a)), plant("b", 100.0, b)];
    evaluated(&request(&plants, with(json!({"forecast": {}, "plan": {"a": {}, "b": {"power_mw": 0}}}), changes)))
}

#[test]
fn a_waterway_takes_its_water_at_once_and_brings_it_after_its_travel_time() {
    let waterways = json!([
        {"id": "tunnel", "from": "a", "to": "b", "travel_time_h": 1.5, "max_flow_m3s": 50},
        {"id": "canal", "from": "b", "to": "outlet", "min_flow_m3s": 10},
        {"id": "drain", "from": "a", "to": "outlet", "min_flow_m3s": 5},
    ]);
    let changes = json!({
        "cascade": {"waterways": waterways}, "initial": {"tunnel": {"past_flow_m3s": 20}},
        "plan": {"a": {"power_mw": 0}, "tunnel": {"flow_m3s": [40, 60]}, "drain": {"flow_m3s": [3, 25]}},
    });
    let result = two_in_a_row(json!({}), json!({}), changes);
    assert_within(&result["plants"][0]["volume_hm3"], &[50.0 - 43.0 * HM3, 50.0 - 128.0 * HM3], 1e-6);
    assert_within(&result["plants"][1]["volume_hm3"], &[50.0 + 10.0 * HM3, 50.0 + 30.0 * HM3], 1e-6);
    assert_eq!(broken(&result), json!([["min_flow_m3s", 0, 2.0], ["max_flow_m3s", 1, 10.0]]));
    assert_eq!(result["final_state"]["tunnel"]["past_flow_m3s"], json!([40.0, 60.0]));
    assert_near(&result["energy"]["total"]["spill_hm3"], &[20.0 * HM3]);
    // Each m³/s for an hour makes 1 MWh at b. The tunnel holds 30 of them at the start, and 80 at the end.
    let below = &result["energy"]["plants"][1];
    assert_near(&below["potential_start"]["cascade_mwh"], &[50.0 / HM3 + 30.0]);
    assert_near(&below["potential_end"]["cascade_mwh"], &[50.0 / HM3 + 30.0 + 80.0]);
}

#[test]
fn the_tailwater_stands_at_the_higher_of_its_curve_and_the_lake_below() {
    let a = json!({
        "head_curve": null, "level_curve": [{"volume_hm3": 0, "level_m": 600}], "tailwater_level_m": 500,
        "backwater": true, "travel_time_h": 0,
        "tailwater_curve": [{"release_m3s": 0, "level_m": 500}, {"release_m3s": 100, "level_m": 510}],
    });
    // b starts at 501 m, and each m³/s raises it by 5 cm in an hour.
    let levels = json!([{"volume_hm3": 50, "level_m": 501}, {"volume_hm3": 50.0 + 1000.0 * HM3, "level_m": 551}]);
    let b = json!({"head_curve": null, "level_curve": levels, "tailwater_level_m": 450, "min_volume_hm3": 50, "max_volume_hm3": 53.6});
    let powers_mw = [0.009_81 * 96.0 * 40.0, 0.009_81 * 96.5 * 10.0];
    for plan in [json!({"discharge_m3s": [40, 10]}), json!({"power_mw": powers_mw})] {
        let result = two_in_a_row(
            a.clone(),
            b.clone(),
            json!({"initial": {"b": {"volume_hm3": null, "level_m": 501}}, "plan": {"a": plan}}),
        );
        assert_near(&result["plants"][1]["level_m"], &[503.0, 503.5]);
        assert_near(&result["plants"][0]["net_head_m"], &[96.0, 96.5]);
        assert_near(&result["plants"][0]["power_mw"], &powers_mw);
    }
}

#[test]
fn intakes_and_gates_pass_what_their_curves_give_at_the_final_volume() {
    // Both pass 100 m³/s at 50 hm³, and half a m³/s less for each that leaves in an hour.
    let curve = json!([{"volume_hm3": 50.0 - 200.0 * HM3, "flow_m3s": 0}, {"volume_hm3": 50, "flow_m3s": 100}]);
    let own = json!({"max_discharge_curve": curve, "max_spill_curve": curve, "spillway": "gated"});
    let result = one_plant(own.clone(), json!({"plan": {"a": {"discharge_m3s": [50], "spill_m3s": 60}}}));
    assert_eq!(broken(&result), json!([["max_discharge_curve", 0, 5.0], ["max_spill_curve", 0, 15.0]]));
    let result = one_plant(with(own, json!({"min_release_m3s": 90})), json!({"plan": {"a": {"discharge_m3s": [0]}}}));
    assert_near(&result["plants"][0]["spill_m3s"], &[200.0 / 3.0]);
}

#[test]
fn an_overflow_spillway_passes_its_minimum_at_any_level() {
    let own = json!({"min_spill_m3s": 5});
    assert_near(&one_plant(own.clone(), json!({"plan": {"a": {"power_mw": [9]}}}))["plants"][0]["spill_m3s"], &[5.0]);
    let result = one_plant(own, json!({"plan": {"a": {"power_mw": 9, "spill_m3s": [5, 2, 7]}}}));
    assert_eq!(broken(&result), json!([["min_spill_m3s", 1, 3.0], ["spillway", 2, 2.0]]));
}

#[test]
fn the_release_ramp_binds_from_a_past_discharge_and_crosses_into_the_next_request() {
    let (own, plan) = (json!({"release_ramp_m3s_per_h": 20}), json!({"plan": {"a": {"discharge_m3s": [50, 25]}}}));
    let first = one_plant(own.clone(), plan.clone());
    assert_eq!(broken(&first), json!([["release_ramp_m3s_per_h", 1, 5.0]]));
    let second = one_plant(own, with(plan, json!({"initial": first["final_state"]})));
    assert_eq!(broken(&second), json!([["release_ramp_m3s_per_h", 0, 5.0], ["release_ramp_m3s_per_h", 1, 5.0]]));
}

#[test]
fn the_return_from_an_outage_crosses_into_the_next_request() {
    let own = json!({"ramp_mw_per_h": 10, "min_power_mw": 30});
    let first = one_plant(own.clone(), json!({"limits": {"a": {"max_power_mw": [0]}}, "plan": {"a": {"power_mw": 0}}}));
    let second = one_plant(own, json!({"initial": first["final_state"], "plan": {"a": {"power_mw": [30]}}}));
    assert_eq!(broken(&second), json!([]));
}

#[test]
fn the_level_may_fall_only_so_fast_and_its_limits_are_named_as_levels() {
    // 100 m³/s lower it by 0.36 m in an hour.
    let levels = json!([{"volume_hm3": 0, "level_m": 520}, {"volume_hm3": 100, "level_m": 620}]);
    let own = json!({"head_curve": null, "level_curve": levels, "tailwater_level_m": 500, "max_drawdown_m_per_h": 0.3, "min_level_m": 569.5});
    let result = one_plant(own, json!({"plan": {"a": {"discharge_m3s": [100, 50]}}}));
    assert_eq!(broken(&result), json!([["max_drawdown_m_per_h", 0, 0.06], ["min_level_m", 1, 0.04]]));
}

#[test]
fn the_water_left_is_valued_by_table_by_worth_or_by_cuts() {
    // a ends with 49.64 hm³, and b has 50.36 with what is on its way. A hm³ yields 1 ÷ 0.0036 MWh at each.
    let table = json!([{"volume_hm3": 10, "value_per_hm3": 30}, {"volume_hm3": 40, "value_per_hm3": 10}]);
    let cuts = json!([{"constant": 900, "per_hm3": {"a": 1}}, {"constant": 5, "per_hm3": {"a": 2, "b": 10}}]);
    for (objective, value) in [
        (json!({"kind": "revenue", "water_value_per_hm3": {"a": table, "b": 2}}), 1200.0 + 96.4 + 100.72),
        (json!({"kind": "revenue", "water_value_per_mwh": 0.36}), 200.0 * 49.64 + 100.0 * 50.36),
        (json!({"kind": "revenue", "cuts": cuts}), 5.0 + 99.28 + 503.6),
        (json!({"kind": "max_energy"}), -100.0),
    ] {
        let changes =
            json!({"objective": objective, "forecast": {"price_per_mwh": [0]}, "plan": {"a": {"power_mw": 100}}});
        assert_near(&two_in_a_row(json!({}), json!({}), changes)["objective"]["value"], &[value]);
    }
}

#[test]
fn a_lookahead_is_left_out_with_a_warning() {
    let changes = json!({"steps": 2, "lookahead_steps": 3, "forecast": {"load_mw": [5, 6, 7]}, "plan": {"a": {"power_mw": [5, 6]}}});
    let result = one_plant(json!({}), changes);
    assert_near(&result["system"]["load_mw"], &[5.0, 6.0]);
    assert!(result["warnings"].to_string().contains("lookahead_steps has no effect"));
}
