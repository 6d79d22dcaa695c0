//! Weeks, which go to the interior-point method.

use serde_json::{Value, json};

use super::{HM3, assert_near, case_of, market, merged, round_plant, solve, tana_day};
use crate::dispatch::Outcome;
use crate::dispatch::tuning::{suits_interior_point, sum_of_heads_per_mm, value_worth_having};
use crate::physics::{Score, is_physical};

fn value_and_bound(week: &Value) -> [f64; 2] {
    let (case, solution) = (case_of(week), solve(week));
    assert!(suits_interior_point(&case));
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
    assert_near(&value_and_bound(&week), &[best; 2], 0.1 * value_worth_having(&case_of(&week)));
}

#[test]
fn a_week_of_tana_is_within_3_mm_of_its_bound() {
    let day = merged(tana_day(), json!({"options": {"steadiness_mm": 0}}));
    let week = merged(day.clone(), json!({"forecast": {"load_mw": case_of(&day).load_mw.unwrap().repeat(7)}}));
    let [value, bound] = value_and_bound(&week);
    let gap_mm = (bound - value) / sum_of_heads_per_mm(&case_of(&week));
    assert!((0.0..3.0).contains(&gap_mm), "{gap_mm} mm");
}
