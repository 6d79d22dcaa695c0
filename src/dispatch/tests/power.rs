//! Power against its closed forms.

use serde_json::json;

use super::{assert_near, case_of, merged, plant, request, schedule, sloping, solve, tana_day};
use crate::physics::{Score, replay};

#[test]
fn a_hundred_m3s_at_50_m_and_90_percent_make_44_145_mw_by_every_method() {
    for options in [json!({}), json!({"method": "relaxed"}), json!({"method": "relaxed", "envelope": "limits"})] {
        let day = request(&[plant("a", json!({}))], json!({"forecast": {"load_mw": [44.145]}, "options": options}));
        assert_near(&schedule(&day).plants[0].discharge_m3s, &[100.0], 1e-6);
    }
}

#[test]
fn the_head_is_that_at_the_end_of_the_step() {
    // A day of 100 m³/s takes 8.64 hm³, and with them 1.728 m.
    let load_mw = 0.9 * 0.00981 * (50.0 - 1.728) * 100.0;
    let fields = json!({"step_minutes": 1440, "forecast": {"load_mw": [load_mw]}});
    let found = schedule(&request(&[plant("a", json!({"head_curve": sloping()}))], fields));
    assert_near(&found.plants[0].discharge_m3s, &[100.0], 1e-3);
}

#[test]
fn a_tailwater_that_rises_2_m_leaves_8_of_10() {
    let low_head = json!({
        "head_curve": [{"volume_hm3": 0, "head_m": 10}],
        "tailwater_curve": [{"release_m3s": 0, "rise_m": 0}, {"release_m3s": 200, "rise_m": 4}],
    });
    let found =
        schedule(&request(&[plant("a", low_head)], json!({"forecast": {"load_mw": [0.9 * 0.00981 * 8.0 * 100.0]}})));
    assert_near(&found.plants[0].discharge_m3s, &[100.0], 0.01);
}

#[test]
fn head_loss_grows_with_the_square_and_efficiency_follows_the_net_head() {
    // 100 m³/s lose 5 m, and at 45 m the efficiency is 0.85.
    let lossy = json!({
        "head_loss_s2_per_m5": 5e-4,
        "efficiency": [{"head_m": 40, "efficiency": 0.8}, {"head_m": 50, "efficiency": 0.9}],
    });
    let found =
        schedule(&request(&[plant("a", lossy)], json!({"forecast": {"load_mw": [0.85 * 0.00981 * 45.0 * 100.0]}})));
    assert_near(&found.plants[0].discharge_m3s, &[100.0], 0.01);
}

#[test]
fn the_load_goes_to_the_plant_whose_head_falls_least() {
    let steep = json!({"head_curve": [{"volume_hm3": 0, "head_m": 10}, {"volume_hm3": 100, "head_m": 90}]});
    let plants = [plant("steep", steep), plant("gentle", json!({"head_curve": sloping()}))];
    let day = request(&plants, json!({"forecast": {"load_mw": [30, 30]}}));
    assert_near(&schedule(&day).plants[1].power_mw, &[30.0, 30.0], 1e-3);
    let weighted = merged(day, json!({"objective": {"kind": "max_head", "weights": {"gentle": 10}}}));
    assert_near(&schedule(&weighted).plants[0].power_mw, &[30.0, 30.0], 1e-3);
}

#[test]
fn the_papers_lp_agrees_with_an_independent_build_of_it() {
    let day = merged(tana_day(), json!({"options": {"method": "relaxed", "envelope": "limits"}}));
    let (case, promised) = (case_of(&day), solve(&day).schedule.unwrap());
    let real = replay(&case, promised.clone());
    let errors_mw = promised.plants[0].power_mw.iter().zip(&real.plants[0].power_mw).map(|(a, b)| (a - b).abs());
    assert_near(&[Score::of(&case, &promised).value], &[10661.506], 1e-3);
    assert_near(&[errors_mw.sum::<f64>() / 24.0], &[3.76], 0.005);
}

#[test]
fn the_tana_day_is_within_a_millimetre_of_the_optimum_that_a_global_solver_proved() {
    let (optimum, one_mm) = (10660.649, 5.0 * 24.0 * 0.001);
    let solution = solve(&tana_day());
    let value = Score::of(&case_of(&tana_day()), &schedule(&tana_day())).value;
    assert_near(&[value], &[optimum], 0.1 * one_mm);
    assert!((optimum..optimum + one_mm).contains(&solution.bound.unwrap()));
}

#[test]
fn one_instant_in_two_offsets_gives_one_schedule() {
    let from = |start: &str| schedule(&merged(tana_day(), json!({"start": start})));
    assert_eq!(from("2026-03-01T00:00:00+03:00"), from("2026-02-28T21:00:00Z"));
}

#[test]
fn the_days_of_a_clock_change_have_23_and_25_steps() {
    for steps in [23, 25] {
        let found = schedule(&request(&[plant("a", json!({}))], json!({"forecast": {"load_mw": vec![44.145; steps]}})));
        assert_near(&found.plants[0].volume_hm3[steps - 1..], &[50.0 - 0.36 * steps as f64], 1e-6);
    }
}

#[test]
fn the_relaxed_method_warns_of_what_it_approximates() {
    let curved = json!({
        "head_loss_s2_per_m5": 5e-4,
        "efficiency": [{"head_m": 40, "efficiency": 0.8}, {"head_m": 50, "efficiency": 0.9}],
    });
    let day = request(&[plant("a", curved)], json!({"forecast": {"load_mw": [30]}}));
    let warnings = solve(&merged(day.clone(), json!({"options": {"method": "relaxed"}}))).warnings;
    assert!(warnings[0].contains("efficiency") && warnings[1].contains("head_loss_s2_per_m5"), "{warnings:?}");
    assert_eq!(solve(&day).warnings, []);
}
