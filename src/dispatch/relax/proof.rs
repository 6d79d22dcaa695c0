//! What no physical schedule can do, because not even the valid envelope can.
//!
//! A linear program's least cost is worked out from its duals, and its lack of a solution rests on a checked Farkas ray
//! or on HiGHS. Where choices matter, HiGHS's complete search may prove more.

use super::{Reach, spec};
use crate::dispatch::model::{Choice, Choices, Goal, Model, PowerLaw, Priority, Spec, has_machine_choices};
use crate::dispatch::programs::{Context, Programs};
use crate::dispatch::tuning::CHOICE_GAP;
use crate::lp::{Algorithm, Extent, Halt, Session, Start, WarmStart};

/// No physical schedule that meets the priorities before this one falls short on it by less. `work` is for the choices.
pub fn least_shortfall(context: &mut Context, reachable: &Reach, priority: Priority, work: f64) -> Result<f64, Halt> {
    Ok(least_cost(context, reachable, Goal::Least(priority), work)?.max(0.0))
}

/// Of those that the request's options allow. A schedule may use its tolerances, so rounding proves nothing here.
pub fn rules_out_every_schedule(context: &mut Context, reachable: &Reach, work: f64) -> bool {
    least_cost(context, reachable, Goal::AnyAllowed, work) == Err(Halt::Infeasible)
}

fn least_cost(context: &mut Context, reachable: &Reach, goal: Goal, work: f64) -> Result<f64, Halt> {
    let (open, mut programs) = (spec(reachable, PowerLaw::ValidEnvelope, goal), Programs::default());
    programs.expect_shortfall(Priority::Physics);
    let (gap, has_hulls) = (CHOICE_GAP * Priority::Load.tie(), has_machine_choices(context.case));
    // Among the many hulls that cost nothing, the simplex goes round for seconds.
    let choose_algorithm = |model: &mut Model| {
        if has_hulls || model.lp.algorithm != Algorithm::Simplex {
            model.lp.algorithm = Algorithm::InteriorPoint { tolerance: gap, start: Start::Cold };
        }
    };
    let solved = programs.solve(context, open, choose_algorithm)?;
    let relaxed = solved.optimum.proven_least_cost(&solved.model.lp);
    if work <= 0.0 {
        return Ok(relaxed);
    }
    let model = Model::build(context.case, Spec { choices: Choices::ToMake, ..open }, Priority::Physics, context.stop)?;
    let (disjunctions, mut cold) = (Choice::disjunctions(&model.choices), WarmStart::default());
    if disjunctions.is_empty() {
        return Ok(relaxed);
    }
    let extent = Extent { gap, work };
    let session = Session::open(context.lp_solver, &model.lp, &mut cold, context.stop)?;
    match session.search_completely(&disjunctions, &model.lp.cost, None, extent) {
        Ok(searched) if searched.least_cost == f64::INFINITY => Err(Halt::Infeasible),
        searched => Ok(searched.map_or(relaxed, |searched| searched.least_cost.max(relaxed))),
    }
}
