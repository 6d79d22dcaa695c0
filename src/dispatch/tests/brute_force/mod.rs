//! Small requests at fixed heads, against the best of all their combinations of choices.
//!
//! Each combination is a linear program of the test's own. Nothing of the solver's model or search takes part.

mod choices;
mod draw;
mod plans;
mod program;

use serde_json::json;

use super::{assert_each_is_given, case_of, faults_in, merged, solve};
use crate::case::Case;
use crate::dispatch::tuning::value_worth_having;
use crate::lp::LpSolver;
use crate::physics::{Schedule, Score, is_physical, violations};
use draw::small_request;
use program::Program;

const QUICK_SEEDS: std::ops::Range<u64> = 0..150;

/// Minimises each priority over all the combinations, and goes on with those that reach the least.
fn best_of_all_combinations(case: &Case) -> Option<Schedule> {
    const ROUNDING: f64 = 1e-6;
    let mut highs = LpSolver::by_highs();
    let mut programs: Vec<Program> = choices::combinations(case).map(|steps| Program::new(case, &steps)).collect();
    for rank in 0..programs.first()?.aims() {
        let reached: Vec<Option<f64>> = programs.iter_mut().map(|program| program.minimise(rank, &mut highs)).collect();
        let least = reached.iter().flatten().copied().reduce(f64::min)?;
        let mut reached = reached.into_iter();
        programs.retain(|_| reached.next().flatten().is_some_and(|amount| amount <= least + ROUNDING));
        for program in &mut programs {
            program.hold(rank, least + 2.0 * ROUNDING);
        }
    }
    Some(programs[0].schedule())
}

fn fault_in(seed: u64) -> Option<String> {
    let request = merged(small_request(seed), json!({"options": {"steadiness_percent": 0}}));
    let (case, solution) = (case_of(&request), solve(&request));
    let (found, best) = match (solution.schedule, best_of_all_combinations(&case)) {
        (None, None) => return None,
        (None, Some(best)) => {
            return Some(format!("{:?}, but there is {:?}", solution.outcome, Score::of(&case, &best)));
        }
        (Some(_), None) => return Some("a schedule, though no combination has one".to_owned()),
        (Some(found), Some(best)) => (found, best),
    };
    assert!(is_physical(&case, &best), "draw {seed} is at fault itself: {:?}", violations(&case, &best));
    if !is_physical(&case, &found) {
        return Some(format!("not physical: {:?}", violations(&case, &found)));
    }
    let (found, best, slack) = (Score::of(&case, &found), Score::of(&case, &best), 0.1 * value_worth_having(&case));
    let beats =
        |one: Score, other: Score| Score { value: one.value - slack, ..one }.lead_over(&other, case.objective) > 0.0;
    let mut priorities = found.earlier_priorities(case.objective).zip(best.earlier_priorities(case.objective));
    let spends_a_tie = priorities.any(|((priority, own), (_, least))| own > least + 0.01 * priority.tie());
    if beats(best, found) {
        Some(format!("worse: {found:?} against {best:?}"))
    } else if beats(found, best) && !spends_a_tie {
        Some(format!("better than every combination, so the test misses one: {found:?} against {best:?}"))
    } else {
        let holds = solution.bound.is_some_and(|bound| best.value - slack <= bound);
        (!holds).then(|| format!("bound refuted: {:?} against {best:?}", solution.bound))
    }
}

#[test]
fn no_combination_of_choices_is_better_than_the_solvers() {
    assert_eq!(faults_in(QUICK_SEEDS, fault_in), [""; 0]);
}

#[test]
fn the_quick_draws_that_have_a_schedule_give_every_field() {
    let fields = "min_running_mw start_cost units discharge_m3s generator_efficiency forbidden_mw min_up_h min_down_h \
        hours_in_state penstocks overflow batteries pump pump_mw outages min_power_mw min_discharge_m3s reserve_up_mw \
        reserve_down_mw backwater waterways max_discharge_curve max_spill_curve min_spill_m3s release_ramp_m3s_per_h \
        max_drawdown_m_per_h max_release_m3s value_per_hm3 water_value_per_mwh cuts max_energy min_energy_mwh wear_cost_per_mwh \
        battery_value_per_mwh min_cost stop_cost running pump_hours_in_state";
    assert_each_is_given(fields, QUICK_SEEDS.map(small_request).filter(|request| solve(request).schedule.is_some()));
}

#[test]
#[ignore = "takes minutes: a survey, to be run after a change to the search"]
fn survey_of_three_thousand_small_requests() {
    assert_eq!(faults_in(1_000_000..1_003_000, fault_in), [""; 0]);
}

#[test]
fn allow_shortfall_never_sheds_load_that_is_served_without_it() {
    let mut served = 0;
    for seed in QUICK_SEEDS {
        let request = small_request(seed);
        let with = |allowed: bool| merged(request.clone(), json!({"options": {"allow_shortfall": allowed}}));
        if !request["forecast"]["load_mw"].is_null() && solve(&with(false)).schedule.is_some() {
            let score = Score::of(&case_of(&with(true)), &solve(&with(true)).schedule.unwrap());
            assert!(score.unserved_mwh.max(score.reserve_short_mwh) <= Score::TIE_MWH, "draw {seed}: {score:?}");
            served += 1;
        }
    }
    assert!(served >= 20, "only {served} draws have a load that can be served");
}
