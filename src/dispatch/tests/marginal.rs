//! Marginal values against a closed form and against finite differences.

use serde_json::{Value, json};

use super::{MW_PER_M3S, assert_near, case_of, merged, plant, request, schedule, solve, tana_day};
use crate::physics::Score;

#[test]
fn a_mwh_takes_the_water_that_makes_it_or_none_while_solar_is_curtailed() {
    let day = request(&[plant("a", json!({}))], json!({"forecast": {"load_mw": [30, 30], "solar_mw": [0, 50]}}));
    let water_m3: Vec<f64> = solve(&day).marginal_values.unwrap().water_m3_per_mwh.into_iter().flatten().collect();
    assert_near(&water_m3, &[3600.0 / MW_PER_M3S, 0.0], 1e-3);
}

fn assert_they_match_a_solve_with_more_load(day: &Value, steps: impl Iterator<Item = usize>) {
    const EXTRA_MW: f64 = 0.2;
    let figures = |day: &Value| {
        let found = schedule(day);
        let turbined_m3 = 3600.0 * found.plants.iter().flat_map(|row| &row.discharge_m3s).sum::<f64>();
        [turbined_m3, -Score::of(&case_of(day), &found).value]
    };
    let (before, values) = (figures(day), solve(day).marginal_values.unwrap());
    for step in steps {
        let mut busier = day.clone();
        let load_mw = &mut busier["forecast"]["load_mw"][step];
        *load_mw = json!(load_mw.as_f64().unwrap() + EXTRA_MW);
        let stated = [values.water_m3_per_mwh[step].unwrap(), values.objective_per_mwh[step].unwrap()];
        for ((after, before), stated) in figures(&busier).into_iter().zip(before).zip(stated) {
            assert_near(&[(after - before) / EXTRA_MW], &[stated], 0.02 * stated.abs());
        }
    }
}

#[test]
fn on_the_tana_day_they_match_a_solve_with_more_load() {
    assert_they_match_a_solve_with_more_load(&merged(tana_day(), json!({"options": {"steadiness_mm": 0}})), 0..24);
}

/// A cost on movement has a kink where the load equals its neighbour's, so more and less of it cost differently there.
#[test]
fn with_steadiness_they_match_wherever_the_load_moves() {
    let load_mw = case_of(&tana_day()).load_mw.unwrap();
    let moves = |step: &usize| {
        [step.wrapping_sub(1), step + 1].iter().all(|&other| load_mw.get(other) != Some(&load_mw[*step]))
    };
    assert_they_match_a_solve_with_more_load(&tana_day(), (0..24).filter(moves));
}
