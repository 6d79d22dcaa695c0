//! Units, their efficiencies, rough zones, minimum times and penstocks.

use serde_json::{Value, json};

use super::{HM3, ROUND_HEAD_M, assert_near, market, merged, request, round_plant, schedule, value};

/// Plant `a`, of units `u0`, `u1`, … that each pass 50 m³/s.
pub fn powerhouse(count: usize, unit_fields: &Value, fields: Value) -> Value {
    let unit = |number| {
        let unit = json!({"id": format!("u{number}"), "efficiency": 1, "max_discharge_m3s": 50, "max_power_mw": 50});
        merged(unit, unit_fields.clone())
    };
    let units: Value = (0..count).map(unit).collect();
    round_plant(
        "a",
        merged(json!({"units": units, "efficiency": null, "max_discharge_m3s": null, "max_power_mw": null}), fields),
    )
}

/// Best at 40 m³/s, where it makes 36 MW.
pub fn peaked_efficiency() -> Value {
    [(10, 0.7), (40, 0.9), (50, 0.88)]
        .map(|(m3s, efficiency)| json!({"discharge_m3s": m3s, "efficiency": efficiency}))
        .into()
}

/// Of the first plant's units in a step, the least first.
pub fn unit_powers_mw(day: &Value, step: usize) -> Vec<f64> {
    let mut powers_mw: Vec<f64> = schedule(day).plants[0].units.iter().map(|unit| unit.power_mw[step]).collect();
    powers_mw.sort_by(f64::total_cmp);
    powers_mw
}

#[test]
fn of_two_identical_units_one_serves_a_small_load_and_both_share_a_large_one() {
    for min_running_mw in [0, 5] {
        let plant =
            powerhouse(2, &json!({"efficiency": peaked_efficiency(), "min_running_mw": min_running_mw}), json!({}));
        let day = request(&[plant], json!({"objective": {"kind": "max_energy"}, "forecast": {"load_mw": [36, 72]}}));
        assert_near(&unit_powers_mw(&day, 0), &[0.0, 36.0], 0.01);
        assert_near(&unit_powers_mw(&day, 1), &[36.0, 36.0], 0.02);
        assert_near(&schedule(&day).plants[0].discharge_m3s, &[40.0, 80.0], 0.01);
    }
}

#[test]
fn a_hill_chart_is_read_between_its_heads_and_the_generator_takes_its_share() {
    let point = |(m, m3s, efficiency)| json!({"head_m": m, "discharge_m3s": m3s, "efficiency": efficiency});
    let fields = json!({
        "head_curve": [{"volume_hm3": 0, "head_m": 110}], "max_discharge_m3s": 50,
        "efficiency": ([(80, 20, 0.7), (80, 60, 0.86), (120, 20, 0.78), (120, 60, 0.94)].map(point)),
        "generator_efficiency": [{"power_mw": 0, "efficiency": 0.9}, {"power_mw": 100, "efficiency": 1}],
    });
    // 0.82 at 80 m and 0.9 at 120 m make 0.88. Then P = shaft·(0.9 + P/1000).
    let shaft_mw = 0.88 * 50.0 * 110.0 / ROUND_HEAD_M;
    let found = schedule(&market(&[round_plant("a", fields)], &[500.0], json!({})));
    assert_near(&found.plants[0].power_mw, &[0.9 * shaft_mw / (1.0 - shaft_mw / 1000.0)], 1e-3);
}

#[test]
fn a_load_inside_a_rough_zone_is_served_up_to_its_edge_and_the_rest_by_a_dearer_plant() {
    let rough = round_plant("a", json!({"forbidden_mw": [[30, 50]]}));
    let fields = json!({"forecast": {"load_mw": [29, 49, 50]}, "options": {"allow_shortfall": true}});
    assert_near(&schedule(&request(std::slice::from_ref(&rough), fields.clone())).unserved_mw, &[0.0, 19.0, 0.0], 1e-3);

    let dear_b = json!({"objective": {"water_value_per_mwh": null, "water_value_per_hm3": {"a": 1000, "b": 9000}}});
    let found = schedule(&market(&[rough, round_plant("b", json!({}))], &[0.0; 3], merged(fields, dear_b)));
    assert_near(&found.plants[0].power_mw, &[29.0, 30.0, 50.0], 1e-3);
    assert_near(&found.plants[1].power_mw, &[0.0, 19.0, 0.0], 1e-3);
}

#[test]
fn two_units_straddle_their_rough_zone() {
    let plant = powerhouse(2, &json!({"min_running_mw": 15, "forbidden_mw": [[20, 45]]}), json!({}));
    assert_near(&unit_powers_mw(&request(&[plant], json!({"forecast": {"load_mw": [60]}})), 0), &[15.0, 45.0], 1e-3);
}

/// Of a plant that runs at 20 to 100 MW.
fn power_with_times_mw(times: Value, prices: &[f64], fields: Value) -> Vec<f64> {
    let plant = round_plant("a", merged(json!({"min_running_mw": 20}), times));
    schedule(&market(&[plant], prices, fields)).plants.remove(0).power_mw
}

#[test]
fn a_run_lasts_its_minimum_time_unless_the_horizon_ends_first() {
    let prices = [90.0, 30.0, 30.0, 30.0, 30.0, 90.0];
    let found_mw = power_with_times_mw(json!({"min_up_h": 2.5}), &prices, json!({}));
    assert_near(&found_mw, &[100.0, 20.0, 20.0, 0.0, 0.0, 100.0], 1e-3);
}

#[test]
fn a_peak_that_does_not_pay_for_the_minimum_run_is_passed_over() {
    // The two steps at the minimum lose 400.
    for (peak, expected_mw) in [(43.0, [0.0; 4]), (45.0, [100.0, 20.0, 20.0, 0.0])] {
        assert_near(
            &power_with_times_mw(json!({"min_up_h": 3}), &[peak, 30.0, 30.0, 30.0], json!({})),
            &expected_mw,
            1e-3,
        );
    }
}

#[test]
fn a_machine_runs_through_a_dip_that_is_shorter_than_its_minimum_time_off() {
    for (min_down_h, dip_mw) in [(1, 0.0), (2, 20.0)] {
        let found_mw = power_with_times_mw(json!({"min_down_h": min_down_h}), &[90.0, 30.0, 90.0], json!({}));
        assert_near(&found_mw, &[100.0, dip_mw, 100.0], 1e-3);
    }
}

#[test]
fn the_hours_before_the_start_count_toward_a_minimum_time() {
    let times = json!({"min_up_h": 3, "min_down_h": 3});
    let an_hour_at = |mw: f64| json!({"initial": {"a": {"power_mw": mw, "hours_in_state": 1}}});
    assert_near(&power_with_times_mw(times.clone(), &[30.0; 3], an_hour_at(50.0)), &[20.0, 20.0, 0.0], 1e-3);
    assert_near(&power_with_times_mw(times, &[90.0; 3], an_hour_at(0.0)), &[0.0, 0.0, 100.0], 1e-3);
}

#[test]
fn an_outage_cuts_a_run_short() {
    let outage = json!({"limits": {"a": {"max_power_mw": [100, 0, 100]}}});
    assert_near(&power_with_times_mw(json!({"min_up_h": 3}), &[90.0, 90.0, 30.0], outage), &[100.0, 0.0, 0.0], 1e-3);
}

#[test]
fn a_shared_penstock_loses_by_the_square_of_the_summed_discharge() {
    let penstocks = json!({"penstocks": [{"units": ["u0", "u1"], "head_loss_s2_per_m5": 0.001}]});
    let plant = [powerhouse(2, &json!({}), penstocks)];
    assert_near(
        &unit_powers_mw(&market(&plant, &[500.0], json!({})), 0),
        &[50.0 * (1.0 - 10.0 / ROUND_HEAD_M); 2],
        1e-3,
    );

    // At a price of 50, the gain 10·q − 50·k·q³/H is greatest where 150·k·q²/H = 10.
    let best_m3s = (10.0 * ROUND_HEAD_M / 0.15).sqrt();
    let gain = value(&market(&plant, &[50.0], json!({}))) - 40.0 * 50.0 / HM3;
    assert_near(&[gain], &[10.0 * best_m3s * 2.0 / 3.0], 0.05);
}

#[test]
fn the_second_unit_to_run_is_the_one_on_the_other_penstock() {
    let penstock = |units: &[&str]| json!({"units": units, "head_loss_s2_per_m5": 0.001});
    let fields = json!({"penstocks": [penstock(&["u0", "u1"]), penstock(&["u2"])]});
    let day = json!({"objective": {"kind": "max_energy"}, "forecast": {"load_mw": [80]}});
    let found = schedule(&request(&[powerhouse(3, &json!({"min_running_mw": 30}), fields)], day));
    let units = &found.plants[0].units;
    assert_near(&[units[0].power_mw[0] * units[1].power_mw[0]], &[0.0], 1e-3);
    // q·(1 − k·q²/H) = 40 at 40.6594 m³/s.
    assert_near(&found.plants[0].discharge_m3s, &[2.0 * 40.6594], 0.002);
}

/// The least spill has the unit as wasteful as its load allows, which is no more wasteful than its curve says.
#[test]
fn in_a_flood_a_unit_at_its_best_point_passes_what_its_curve_says() {
    let plant = powerhouse(1, &json!({"efficiency": peaked_efficiency()}), json!({"max_volume_hm3": 50}));
    let day = request(&[plant], json!({"forecast": {"load_mw": [36, 36], "inflow_m3s": {"a": 100}}}));
    let found = schedule(&day);
    assert_near(&found.plants[0].discharge_m3s, &[40.0; 2], 1e-3);
    assert_near(&found.plants[0].spill_m3s, &[60.0; 2], 1e-3);
}
