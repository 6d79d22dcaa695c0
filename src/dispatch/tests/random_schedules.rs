//! Given the load of a random physical schedule, the solver does at least as well, and its bound holds.

use serde_json::json;

use super::conservation::leak_in;
use super::draw::{Draw, draw};
use super::rich_draw::{QUICK_SEEDS, long_rich_draw, rich_draw};
use super::{case_of, faults_in, merged, solve};
use crate::dispatch::Outcome;
use crate::dispatch::steadiness::allowance;
use crate::dispatch::tuning::value_worth_having;
use crate::physics::{Score, is_physical, violations};

/// What is wrong with the answer to one draw, if anything.
fn fault_in(seed: u64) -> Option<String> {
    fault_of(draw(seed))
}

fn rich_fault_in(seed: u64) -> Option<String> {
    fault_of(rich_draw(seed))
}

fn long_rich_fault_in(seed: u64) -> Option<String> {
    fault_of(long_rich_draw(seed))
}

fn fault_of(Draw { request, known: known_schedule }: Draw) -> Option<String> {
    let (case, solution) = (case_of(&request), solve(&request));
    if !is_physical(&case, &known_schedule) {
        return Some(format!("the known schedule is at fault: {:?}", violations(&case, &known_schedule)));
    }
    let Some(schedule) = solution.schedule.filter(|schedule| is_physical(&case, schedule)) else {
        return Some(format!("no schedule: {:?}, {:?}", solution.outcome, solution.violations.first()));
    };
    if let Some(leak) = leak_in(&request, &case, &schedule) {
        return Some(leak);
    }
    let (found, known) = (Score::of(&case, &schedule), Score::of(&case, &known_schedule));
    let slack = 0.1 * value_worth_having(&case) + 1e-9 * known.value.abs();
    let known = Score { value: known.value - slack, ..known };
    if found.lead_over(&known, case.objective) < 0.0 {
        // Only steadiness may excuse it: by no more than it allows, and the solver must do as well without.
        let has_plan = request["planned_running"].is_object();
        let allowances = u8::from(has_plan) + u8::from(!case.objective.counts_money());
        let allowed = f64::from(allowances) * allowance(&case, &schedule).max(allowance(&case, &known_schedule));
        let is_steadier =
            allowed > 0.0 && found.lead_over(&Score { value: known.value - allowed, ..known }, case.objective) >= 0.0;
        let request = merged(request, json!({"options": {"steadiness_mm": 0, "steadiness_percent": 0}}));
        let worse = || Some(format!("worse: {found:?} against {known:?}"));
        return if is_steadier { fault_of(Draw { request, known: known_schedule }) } else { worse() };
    }
    let wastes_no_more = known.curtailed_mwh <= found.curtailed_mwh + Score::TIE_MWH
        && known.spill_hm3 <= found.spill_hm3 + Score::TIE_HM3
        && known.pumped_mwh <= found.pumped_mwh + Score::TIE_MWH;
    match solution.bound {
        None => Some("no bound".to_owned()),
        Some(bound) if known.value > bound && (wastes_no_more || case.objective.counts_money()) => {
            Some(format!("bound refuted: {bound} against {known:?}"))
        }
        Some(_) => None,
    }
}

#[test]
fn the_solver_matches_or_beats_a_known_schedule() {
    assert_eq!(faults_in(0..200, fault_in), [""; 0]);
}

/// A gate that can pass millions of m³/s, each for a gain below the solver's tolerance.
#[test]
fn the_bound_holds_where_the_solver_stops_short_of_the_optimum() {
    assert_eq!(fault_in(1_003_272), None);
}

/// Draws on which the survey once found no bound, load shed, solar curtailed, and no schedule.
#[test]
fn the_hardest_draws_of_the_survey() {
    assert_eq!([1_002_697, 1_005_202, 1_006_312, 1_005_260].map(fault_in), [const { None }; 4]);
}

/// The first choices leave a reservoir further below its minimum than the trust region can mend.
#[test]
fn a_refinement_without_room_widens_its_region() {
    assert_eq!(fault_in(1_008_082), None);
}

#[test]
#[ignore = "takes minutes: a survey, to be run after a change to the search"]
fn survey_of_ten_thousand_draws() {
    assert_eq!(faults_in(1_000_000..1_010_000, fault_in), [""; 0]);
}

#[test]
fn the_solver_matches_or_beats_a_known_schedule_of_units_pumps_reserves_and_river_rules() {
    assert_eq!(faults_in(QUICK_SEEDS, rich_fault_in), [""; 0]);
}

/// The first schedule has a plant just below the power from which it holds downward reserve.
#[test]
fn a_plant_is_raised_to_where_it_can_hold_reserve() {
    assert_eq!([rich_fault_in(1_000_265), long_rich_fault_in(1_000_405)], [None, None]);
}

#[test]
fn rich_draws_that_the_survey_once_failed_on() {
    let short = [12, 58, 61, 212, 231, 376, 634, 667].map(|seed| rich_fault_in(1_000_000 + seed));
    assert_eq!(short, [const { None }; 8]);
}

#[test]
fn long_rich_draws_that_the_survey_once_failed_on() {
    let long = [83, 257, 353, 406, 612].map(|seed| long_rich_fault_in(1_000_000 + seed));
    assert_eq!(long, [const { None }; 5]);
}

#[test]
#[ignore = "takes minutes: a survey, to be run after a change to the search"]
fn survey_of_two_thousand_rich_draws() {
    let faults = [rich_fault_in, long_rich_fault_in].map(|fault_in| faults_in(1_000_000..1_001_000, fault_in));
    assert_eq!(faults, [[""; 0]; 2]);
}

/// With the load raised at random, most draws lose their schedule. They must say why, and shortfall must mend them.
fn diagnosis_fault_in(seed: u64) -> Option<String> {
    let mut request = draw(seed).request;
    let mut dice = fastrand::Rng::with_seed(seed);
    for load_mw in request["forecast"]["load_mw"].as_array_mut()? {
        *load_mw = (load_mw.as_f64()? * (1.0 + dice.f64()) + 1.0).into();
    }
    let [strict, lenient] = [false, true].map(|allow_shortfall| {
        request["options"]["allow_shortfall"] = allow_shortfall.into();
        solve(&request)
    });
    let case = case_of(&request);
    let Some(eased) = lenient.schedule else { return Some("no schedule with shortfall".to_owned()) };
    let unserved_mw: f64 = eased.unserved_mw.iter().sum();
    let only_load_gives = strict.violations.iter().all(|violation| violation.constraint == "load_mw");
    let given_mw: f64 = strict.violations.iter().map(|violation| violation.amount).sum();
    let is_explained = strict.schedule.is_some() || given_mw > 0.0;
    let is_sound = strict.outcome != Outcome::Infeasible || unserved_mw > 0.0;
    let agree = (given_mw - unserved_mw).abs() <= 0.02 * unserved_mw + 0.01 * case.steps as f64;
    (!(only_load_gives && is_explained && is_sound && agree)).then(|| {
        format!(
            "{:?}: {given_mw} MW against {unserved_mw}, {:?}",
            strict.outcome,
            strict.violations.iter().find(|v| v.constraint != "load_mw")
        )
    })
}

#[test]
fn a_load_beyond_a_known_schedule_is_diagnosed_as_the_shortfall() {
    assert_eq!(faults_in(0..60, diagnosis_fault_in), [""; 0]);
}
