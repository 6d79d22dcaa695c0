//! What an outcome claims, and why a search says that it ended.

use serde_json::{Value, json};

use super::{case_of, merged, request, round_plant, solve};
use crate::dispatch::tuning::Tuning;
use crate::dispatch::{Extras, Outcome, Solver, Stop, Termination};

/// Two units that together give 70 MW less `short_mw`, for a load of 70 MW.
fn at_full_power(short_mw: f64) -> Value {
    let efficiency = 1.0 - short_mw / 70.0;
    let unit = |id: &str, mw: f64| json!({"id": id, "max_power_mw": mw, "max_discharge_m3s": mw, "efficiency": efficiency, "min_running_mw": 12});
    let own = json!({"units": [unit("g1", 30.0), unit("g2", 40.0)], "efficiency": null});
    request(&[round_plant("a", own)], json!({"forecast": {"load_mw": [70, 70, 42]}}))
}

#[test]
fn a_load_that_is_missed_by_less_than_the_tolerance_is_served_and_by_more_is_proven_out_of_reach() {
    for short_mw in [2e-7, 2e-6, 5e-4] {
        assert_eq!(solve(&at_full_power(short_mw)).outcome, Outcome::Optimal, "{short_mw}");
    }
    assert_eq!(solve(&at_full_power(0.5)).outcome, Outcome::Infeasible);
}

/// The unit runs at 40 MW or more, so a load of 25 MW goes unserved, which no linear program shows.
fn below_the_minimum(steps: usize) -> Value {
    let fields = json!({"steps": steps, "forecast": {"load_mw": 25}, "options": {"allow_shortfall": true}});
    request(&[round_plant("a", json!({"min_running_mw": 40}))], fields)
}

#[test]
fn a_shortfall_that_only_the_choices_cause_is_proven() {
    let solution = solve(&below_the_minimum(6));
    assert_eq!((solution.outcome, solution.termination), (Outcome::Optimal, Termination::Converged));
    assert!((solution.least_unserved_mwh.unwrap() - 150.0).abs() < 0.01);
    let strict = merged(below_the_minimum(6), json!({"options": {"allow_shortfall": false}}));
    assert_eq!(solve(&strict).outcome, Outcome::Infeasible);
}

#[test]
fn a_shortfall_without_a_proof_or_a_complete_search_is_not_called_optimal() {
    let mut solver = Solver::tuned(Tuning { duties_work: 0.0, value_work: 0.0, ..Tuning::default() });
    let plants = ["a", "b"].map(|id| round_plant(id, json!({"min_running_mw": 40, "max_power_mw": 50})));
    let day = request(&plants, json!({"steps": 6, "forecast": {"load_mw": 65}, "options": {"allow_shortfall": true}}));
    let solution = solver.solve(&case_of(&day), Extras::All, &Stop::default()).unwrap();
    assert_eq!((solution.outcome, solution.termination), (Outcome::Feasible, Termination::WorkLimit));
    assert!(solution.warnings[0].contains("used up its work") && solution.least_unserved_mwh.unwrap() < 0.01);
}

#[test]
fn plants_that_cannot_ramp_down_to_the_load_name_only_the_steps_of_their_surplus() {
    let own = json!({"ramp_mw_per_h": 20, "min_running_mw": 10, "forbidden_mw": [[85, 90]]});
    let fields = json!({"steps": 24, "initial": {"a": {"power_mw": 80}}, "forecast": {"load_mw": 30}});
    let solution = solve(&request(&[round_plant("a", own)], fields));
    let surplus: Vec<_> = solution.violations.iter().map(|it| (it.step, it.amount.round())).collect();
    assert_eq!((solution.outcome, surplus), (Outcome::Infeasible, vec![(0, 30.0), (1, 10.0)]));
}
