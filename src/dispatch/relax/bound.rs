//! The proven bound on the objective's value.

use super::{Reach, spec};
use crate::case::{Case, Method, Plant};
use crate::dispatch::model::{Goal, Model, PowerLaw, has_machine_choices};
use crate::dispatch::programs::{Context, Programs};
use crate::dispatch::tuning::value_worth_having;
use crate::lp::{Algorithm, Start};
use crate::physics::{Score, TOLERANCE};

/// With units or pumps, the interior-point method is the quicker from this many steps of machines, and soon by ten times.
const LEAST_MACHINE_STEPS_FOR_INTERIOR_POINT: usize = 150;
/// How near to its optimum it must come, as a share of the value worth having.
const PRECISION: f64 = 0.03;

/// A value that no physical schedule beats while doing as well as `score` on the earlier priorities.
pub fn bound(context: &mut Context, mut programs: Programs, score: Score) -> Option<f64> {
    let case = context.case;
    let spill_budget_hm3 = if case.objective.counts_money() { f64::INFINITY } else { score.spill_hm3 + Score::TIE_HM3 };
    let reach = Reach::of_physical_schedules(case, spill_budget_hm3);
    let spec = spec(&reach, PowerLaw::ValidEnvelope, Goal::Bound(score));
    let solved = programs.solve(context, spec, |model| choose_algorithm(case, model)).ok()?;
    let mut bound = -solved.optimum.proven_least_cost(&solved.model.lp);
    if score.value > bound {
        // The schedule has used its tolerance on the load, so the bound must allow every schedule as much.
        bound += TOLERANCE * solved.optimum.sum_of_duals(solved.model.load_rows.iter().flatten().copied());
    }
    // Its other tolerances can put it a hair above still. More is no proof.
    let is_refuted = case.options.method == Method::Exact
        && score.value > bound + 0.1 * value_worth_having(case) + 1e-9 * bound.abs();
    (bound.is_finite() && !is_refuted).then_some(bound.max(score.value))
}

fn choose_algorithm(case: &Case, model: &mut Model) {
    let machine_steps = case.steps * case.plants.iter().map(Plant::machines_with_pump).sum::<usize>();
    if has_machine_choices(case) && machine_steps >= LEAST_MACHINE_STEPS_FOR_INTERIOR_POINT {
        model.lp.algorithm =
            Algorithm::InteriorPoint { tolerance: PRECISION * value_worth_having(case), start: Start::Cold };
    }
}
