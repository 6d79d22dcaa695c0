//! The proven bound on the objective's value.

use super::{Reach, spec};
use crate::case::{Method, Objective};
use crate::dispatch::model::{Goal, PowerLaw};
use crate::dispatch::programs::{Context, Programs};
use crate::dispatch::tuning::value_worth_having;
use crate::physics::{Score, TOLERANCE};

/// A value that no physical schedule beats while doing as well as `score` on the earlier priorities.
pub fn bound(context: &mut Context, mut programs: Programs, score: Score) -> Option<f64> {
    let case = context.case;
    let spill_budget_hm3 =
        if case.objective == Objective::Revenue { f64::INFINITY } else { score.spill_hm3 + Score::TIE_HM3 };
    let reach = Reach::of_physical_schedules(case, spill_budget_hm3);
    let solved = programs.solve(context, spec(&reach, PowerLaw::ValidEnvelope, Goal::Bound(score)), |_| ()).ok()?;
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
