//! The same small requests with a plan that was issued, against the best combination and the best that keeps to it.

use serde_json::{Value, json};

use super::draw::small_request;
use super::{QUICK_SEEDS, best_of_all_combinations};
use crate::dispatch::steadiness::allowance;
use crate::dispatch::tests::dice::Dice;
use crate::dispatch::tests::{case_of, merged, solve};
use crate::dispatch::tuning::value_worth_having;
use crate::physics::{Score, is_physical};

fn with_a_plan(seed: u64) -> Value {
    let (mut request, mut dice) = (small_request(seed), Dice::with_seed(!seed));
    let case = case_of(&request);
    for machine in case.plants.iter().flat_map(|plant| &plant.machines).filter(|it| it.has_minimum_power()) {
        let states = (0..case.steps).map(|_| dice.one_of(&[None, None, Some(true), Some(true), Some(false)]));
        request["planned_running"][&machine.id] = states.collect();
    }
    let options = json!({
        "frozen_steps": dice.one_of(&[0, 0, 1]), "steadiness_percent": dice.one_of(&[0.0, 0.15, 5.0, 50.0]),
    });
    merged(request, json!({"options": options}))
}

#[test]
fn a_plan_is_kept_where_that_costs_less_than_the_allowance_and_left_where_it_costs_more() {
    let (mut kept, mut left) = (0, 0);
    for seed in QUICK_SEEDS {
        let request = with_a_plan(seed);
        if request["planned_running"].is_null() {
            continue;
        }
        let (case, found) = (case_of(&request), solve(&request).schedule);
        let best = best_of_all_combinations(&case);
        assert_eq!(found.is_some(), best.is_some(), "draw {seed}");
        let Some((found, best)) = found.zip(best) else { continue };
        assert!(is_physical(&case, &found), "draw {seed}");

        let leads_by = |margin: f64, other| {
            let best = Score::of(&case, &best);
            Score { value: best.value - margin, ..best }.lead_over(&Score::of(&case, other), case.objective) > 0.0
        };
        // Under `max_energy`, starts and movement have an allowance of their own.
        let shares = if request["objective"]["kind"] == "max_energy" { 2.0 } else { 1.0 };
        let given_up = shares * allowance(&case, &found).max(allowance(&case, &best));
        assert!(!leads_by(given_up + 0.2 * value_worth_having(&case), &found), "draw {seed} gives up too much");

        let all_frozen = case_of(&merged(request.clone(), json!({"options": {"frozen_steps": case.steps}})));
        let Some(best_kept) = best_of_all_combinations(&all_frozen) else { continue };
        if leads_by(0.5 * allowance(&case, &best_kept) + 1e-6, &best_kept) {
            left += usize::from(!is_physical(&all_frozen, &found));
        } else {
            assert!(is_physical(&all_frozen, &found), "draw {seed} leaves the plan for too little: {request}");
            kept += 1;
        }
    }
    assert!(kept >= 5 && left >= 5, "only {kept} plans are kept, and {left} are left");
}
