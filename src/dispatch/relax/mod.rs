//! The programs with an envelope: the paper's LP, and those that prove something about every physical schedule.

mod bound;
mod proof;
mod reach;
mod reservoir;

pub use bound::bound;
pub use proof::{least_shortfall, rules_out_every_schedule};
pub use reach::Reach;

use super::budget::Budget;
use super::decide::{Approach, decide};
use super::model::{Choices, Goal, PowerLaw, Priority, Spec, has_machine_choices};
use super::programs::{Context, Programs};
use crate::case::Envelope;
use crate::dispatch::steadiness::Steadiness;
use crate::lp::Halt;
use crate::physics::Schedule;

fn spec<'a>(reach: &'a Reach, power: PowerLaw<'a>, goal: Goal) -> Spec<'a> {
    Spec { reach, power, goal, choices: Choices::Open, steadiness: Steadiness::NONE }
}

/// LP (25). As an answer in its own right, which is `Goal::BestAllowed`, it decides which machines run. As a start for
/// the exact search it need not.
pub fn solve_paper(
    context: &mut Context,
    programs: &mut Programs,
    reachable: &Reach,
    goal: Goal,
) -> Result<Schedule, Halt> {
    let case = context.case;
    let whole_range = (case.options.envelope == Envelope::Limits).then(|| reachable.widened_to_limits(case));
    let spec = spec(whole_range.as_ref().unwrap_or(reachable), PowerLaw::PaperEnvelope, goal);
    if reachable.forces_spill(case) {
        programs.expect_shortfall(Priority::Spill);
    }
    let solved = if goal == Goal::BestAllowed && has_machine_choices(case) {
        let mut budget = Budget::new(context);
        decide(context, (programs, &mut budget), spec, Approach { is_thorough: true, ..Approach::default() })?.solved
    } else {
        programs.solve(context, spec, |_| ())?
    };
    Ok(solved.model.schedule(case, &solved.optimum))
}
