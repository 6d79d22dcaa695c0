//! The proven bound on the objective's value.

use super::{Reach, spec};
use crate::case::{Case, Method, Options, Plant};
use crate::dispatch::model::{Goal, Model, PowerLaw, has_machine_choices};
use crate::dispatch::programs::{Context, Programs, Solved};
use crate::dispatch::tuning::value_worth_having;
use crate::lp::{Algorithm, Halt, Start};
use crate::physics::{Score, TOLERANCE};

/// With units or pumps, the interior-point method is the quicker from this many steps of machines, and soon by ten times.
const LEAST_MACHINE_STEPS_FOR_INTERIOR_POINT: usize = 150;
/// How near to its optimum it must come, as a share of the value worth having.
const PRECISION: f64 = 0.03;
/// A gap of more than this many times the value worth having is narrowed by branching.
const WIDE_GAP: f64 = 30.0;
/// The work of all branching: about a fifth of a second.
const BRANCHING_WORK: f64 = 2e7;
/// A window of about this many plant-steps can mostly be searched through.
const PLANT_STEPS_IN_A_WINDOW: usize = 8;

/// A value that no physical schedule beats while doing as well as `score` on the earlier priorities.
pub fn bound(context: &mut Context, mut programs: Programs, score: Score) -> Option<f64> {
    let case = context.case;
    let spill_budget_hm3 = if case.objective.counts_money() { f64::INFINITY } else { score.spill_hm3 + Score::TIE_HM3 };
    let reach = Reach::of_physical_schedules(case, spill_budget_hm3);
    let spec = spec(&reach, PowerLaw::ValidEnvelope, Goal::Bound(score));
    let solved = match programs.solve(context, spec, |model| choose_algorithm(case, model)) {
        // The schedule needs its tolerance on the load or a reserve, so every schedule is allowed a tie on them.
        Err(Halt::Infeasible) if !case.options.allow_shortfall => {
            let lenient = Case { options: Options { allow_shortfall: true, ..case.options }, ..case.clone() };
            return bound(&mut context.with_case(&lenient), programs, score);
        }
        solved => solved.ok()?,
    };
    let mut bound = -solved.optimum.proven_least_cost(&solved.model.lp);
    // Its tolerances can put the schedule a hair above a bound. More is no proof.
    let is_above = |bound: f64| score.value > bound + 0.1 * value_worth_having(case) + 1e-9 * bound.abs();
    if !solved.model.modes.is_empty() && bound - score.value > WIDE_GAP * value_worth_having(case) {
        // A schedule that uses its tolerances may lie in a branch that holds no exact one.
        let narrowed = bound - gain_of_branching(context, &solved);
        bound = if is_above(narrowed) { bound } else { narrowed };
    }
    if score.value > bound {
        // The schedule has used its tolerance on the load, so the bound must allow every schedule as much.
        bound += TOLERANCE * solved.optimum.sum_of_duals(solved.model.load_rows.iter().flatten().copied());
    }
    let is_refuted = case.options.method == Method::Exact && is_above(bound);
    (bound.is_finite() && !is_refuted).then_some(bound.max(score.value))
}

fn choose_algorithm(case: &Case, model: &mut Model) {
    let machine_steps = case.steps * case.plants.iter().map(Plant::machines_with_pump).sum::<usize>();
    if has_machine_choices(case) && machine_steps >= LEAST_MACHINE_STEPS_FOR_INTERIOR_POINT {
        model.lp.algorithm =
            Algorithm::InteriorPoint { tolerance: PRECISION * value_worth_having(case), start: Start::Cold };
    }
}

/// What the bound falls by when each plant must run in one way in each step, and not in a mix of several.
fn gain_of_branching(context: &mut Context, Solved { model, optimum }: &Solved) -> f64 {
    let case = context.case;
    let steps = (PLANT_STEPS_IN_A_WINDOW / case.plants.len()).max(1);
    let windows = optimum.windows(&model.lp, &model.modes, steps);
    let work = BRANCHING_WORK / windows.len() as f64;
    windows.iter().map(|window| window.gain(context.lp_solver, work, context.stop).unwrap_or(0.0)).sum()
}
