//! The programs with an envelope: the paper's LP, and those that prove something about every physical schedule.

mod bound;
mod reach;
mod reservoir;

pub use bound::bound;
pub use reach::Reach;

use super::decide::{Plan, decide};
use super::model::{Choices, Goal, PowerLaw, Spec, has_machine_choices};
use super::programs::{Context, Programs, Solved};
use crate::case::{Case, Envelope, Method};
use crate::lp::Halt;
use crate::physics::Schedule;

fn spec<'a>(reach: &'a Reach, power: PowerLaw<'a>, goal: Goal) -> Spec<'a> {
    Spec { reach, power, goal, choices: Choices::Open, movement_cost: 0.0 }
}

/// LP (25). As an answer in its own right it decides which machines run; as a start for the exact search it need not.
pub fn solve_paper(context: &mut Context, programs: &mut Programs, reachable: &Reach) -> Result<Schedule, Halt> {
    let case = context.case;
    let whole_range = (case.options.envelope == Envelope::Limits).then(|| reachable.widened_to_limits(case));
    let spec = spec(whole_range.as_ref().unwrap_or(reachable), PowerLaw::PaperEnvelope, Goal::Best);
    if reachable.forces_spill(case) {
        programs.expect_spill();
    }
    let solved = if case.options.method == Method::Relaxed && has_machine_choices(case) {
        decide(context, programs, spec, Plan::default())?.solved
    } else {
        programs.solve(context, spec, |_| ())?
    };
    Ok(schedule_of(case, &solved))
}

/// Whether every physical schedule satisfies the paper's LP.
pub fn paper_is_valid(case: &Case) -> bool {
    case.plants.iter().all(|plant| plant.has_constant_efficiency() || !plant.efficiency_follows_head_alone())
}

pub fn solve_valid(context: &mut Context, programs: &mut Programs, reachable: &Reach) -> Result<Schedule, Halt> {
    let solved = programs.solve(context, spec(reachable, PowerLaw::ValidEnvelope, Goal::Best), |_| ())?;
    Ok(schedule_of(context.case, &solved))
}

fn schedule_of(case: &Case, solved: &Solved) -> Schedule {
    solved.model.schedule(case, &solved.optimum)
}

/// No physical schedule leaves less load unserved than this, in MWh. `Halt::Infeasible` proves that there is none.
pub fn least_unserved_mwh(context: &mut Context, reachable: &Reach) -> Result<f64, Halt> {
    let spec = spec(reachable, PowerLaw::ValidEnvelope, Goal::LeastUnserved);
    Ok(decide(context, &mut Programs::default(), spec, Plan::default())?.least_cost().max(0.0))
}
