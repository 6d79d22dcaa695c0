//! Weeks, which go to the interior-point method, and whose machines are chosen in windows.

use serde_json::{Value, json};

use super::units::{peaked_efficiency, powerhouse};
use super::{HM3, assert_near, case_of, market, merged, request, round_plant, schedule, solve, tana_day, value};
use crate::dispatch::Outcome;
use crate::dispatch::tuning::{Tuning, sum_of_heads_per_mm, value_worth_having};
use crate::physics::{Score, is_physical};

fn value_and_bound(week: &Value) -> [f64; 2] {
    let (case, solution) = (case_of(week), solve(week));
    assert!(Tuning::default().is_too_large_for_simplex(&case));
    let found = solution.schedule.unwrap();
    assert!(solution.outcome == Outcome::Optimal && is_physical(&case, &found));
    [Score::of(&case, &found).value, solution.bound.unwrap()]
}

#[test]
fn a_chain_sells_its_one_lakes_water_in_the_dearest_hours_of_the_week() {
    let ids = ["a", "b", "c", "d", "e"];
    let link = |index: usize| {
        let max_volume_hm3 = if index == 0 { 100 } else { 0 };
        round_plant(ids[index], json!({"downstream": ids.get(index + 1), "max_volume_hm3": max_volume_hm3}))
    };
    let mut initial: Value = ids.into_iter().map(|id| (id, json!({"volume_hm3": 0}))).collect();
    initial["a"]["volume_hm3"] = json!(40.0 * 100.0 * HM3);
    // Each price from 0 to 167 comes once, and the water lasts for 40 hours.
    let prices: Vec<f64> = (0..168).map(|hour| f64::from(hour * 47 % 168)).collect();
    let week = market(&[0, 1, 2, 3, 4].map(link), &prices, json!({"initial": initial}));
    let best = 500.0 * f64::from((128..168).sum::<i32>());
    let ([value, bound], worth) = (value_and_bound(&week), value_worth_having(&case_of(&week)));
    assert_near(&[value], &[best], 1e-4 * worth);
    assert_near(&[bound], &[best], 0.1 * worth);
}

#[test]
fn a_week_of_tana_is_within_3_mm_of_its_bound() {
    let day = merged(tana_day(), json!({"options": {"steadiness_mm": 0}}));
    let week = merged(day.clone(), json!({"forecast": {"load_mw": case_of(&day).load_mw.unwrap().repeat(7)}}));
    let [value, bound] = value_and_bound(&week);
    let gap_mm = (bound - value) / sum_of_heads_per_mm(&case_of(&week));
    assert!((0.0..3.0).contains(&gap_mm), "{gap_mm} mm");
}

/// Twenty rivers that share a load can do at least what each does with a twentieth of it, by the simplex.
#[test]
fn many_rivers_in_flood_spill_hardly_more_than_each_would_alone() {
    let rivers = |count: usize| {
        let (mut plants, mut initial, mut inflow_m3s) = (Vec::new(), json!({}), json!({}));
        for (river, upper) in (0..count).flat_map(|river| (0..5).map(move |upper| (river, upper))) {
            let id = |number: usize| format!("{river}-{number}");
            let fields = json!({
                "downstream": (upper < 4).then(|| id(upper + 1)), "spillway": "gated", "max_volume_hm3": 4,
                "head_curve": [{"volume_hm3": 0, "head_m": 60 + 5 * upper}, {"volume_hm3": 4, "head_m": 100}],
                "tailwater_curve": [{"release_m3s": 0, "rise_m": 0}, {"release_m3s": 400, "rise_m": 4}],
                "head_loss_s2_per_m5": 3e-4,
            });
            plants.push(round_plant(&id(upper), fields));
            (initial[id(upper)], inflow_m3s[id(upper)]) =
                (json!({"volume_hm3": 3}), json!([90, 10, 10, 10, 10][upper]));
        }
        let load_mw: Vec<usize> = (0..24).map(|hour| count * (250 + 10 * (hour % 12))).collect();
        request(&plants, json!({"initial": initial, "forecast": {"load_mw": load_mw, "inflow_m3s": inflow_m3s}}))
    };
    let spill_hm3 = |request: &Value| Score::of(&case_of(request), &schedule(request)).spill_hm3;
    assert!(
        Tuning::default().suits_interior_point(&case_of(&rivers(20)))
            && !Tuning::default().suits_interior_point(&case_of(&rivers(1)))
    );
    let (alone, together) = (spill_hm3(&rivers(1)), spill_hm3(&rivers(20)) / 20.0);
    assert!(alone > 1.0 && together <= 1.001 * alone, "{together} against {alone}");
    // The schedule ends in a projection, whose own sensitivities are several times these.
    let head_per_mwh = |count: usize| -> f64 {
        solve(&rivers(count)).marginal_values.unwrap().objective_per_mwh.into_iter().flatten().sum()
    };
    let ratio = head_per_mwh(20) / head_per_mwh(1);
    assert!((0.8..1.25).contains(&ratio), "{ratio}");
}

/// Eight units over a week, which only windows can decide.
fn week_of_units(week: Value) -> Value {
    assert!(Tuning::default().has_many_machines(&case_of(&week)));
    week
}

#[test]
fn through_a_week_as_many_units_run_as_the_load_has_best_points() {
    let plant = powerhouse(8, &json!({"efficiency": peaked_efficiency(), "min_running_mw": 10}), json!({}));
    let counts: Vec<f64> = (0..168).map(|hour| f64::from(hour * 5 % 7 + 1)).collect();
    let load_mw: Vec<f64> = counts.iter().map(|count| 36.0 * count).collect();
    let fields = json!({
        "objective": {"kind": "max_energy"}, "forecast": {"load_mw": load_mw, "inflow_m3s": {"a": 150}},
    });
    let found = schedule(&week_of_units(request(&[plant], fields)));
    assert_near(&found.plants[0].discharge_m3s, &counts.iter().map(|count| 40.0 * count).collect::<Vec<_>>(), 0.05);
}

#[test]
fn early_windows_leave_the_water_for_the_dearest_hours_at_the_end_of_the_week() {
    let plant = powerhouse(8, &json!({"min_running_mw": 30, "min_up_h": 2, "start_cost": 10}), json!({}));
    // The water lasts for 20 hours at 400 MW.
    let prices: Vec<f64> = (0..168).map(f64::from).collect();
    let week = market(&[plant], &prices, json!({"initial": {"a": {"volume_hm3": 20.0 * 400.0 * HM3}}}));
    let best = 400.0 * f64::from((148..168).sum::<i32>()) - 8.0 * 10.0;
    assert_near(&[value(&week_of_units(week))], &[best], 1.0);
}

/// Only one unit may run in a trough, and a unit that stops rests for 12 hours, which is longer than a window.
#[test]
fn windows_keep_rest_times_that_reach_across_them() {
    let plant = powerhouse(8, &json!({"min_running_mw": 30, "min_down_h": 12}), json!({}));
    let load_mw: Vec<f64> = (0..168).map(|hour| if hour % 24 == 6 { 45.0 } else { 150.0 }).collect();
    let fields = json!({"forecast": {"load_mw": load_mw, "inflow_m3s": {"a": 150}}});
    assert_near(&schedule(&week_of_units(request(&[plant], fields))).plants[0].power_mw, &load_mw, 1e-3);
}
