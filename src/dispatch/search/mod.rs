//! The search for the best schedule. Each heuristic proposes choices and a point to start from, a refinement makes a
//! schedule of them, and the incumbent only ever gets better.
//!
//! It is the same search whatever the request allows to fall short. So `allow_shortfall` and `best_effort` decide what
//! is made of its answer, and never change a schedule that keeps every limit.

mod allowance;
mod heuristics;
mod incumbent;
mod plan;
mod rounds;
mod starts;
mod variations;

use std::cell::OnceCell;

use super::budget::Budget;
use super::model::{DeadEnd, Goal, Priority};
use super::programs::{Context, Programs};
use super::relax::Reach;
use super::steadiness::Steadiness;
use super::{Extras, Termination};
use crate::lp::Halt;
use crate::physics::Schedule;
use heuristics::{HEURISTICS, Heuristic};
pub use incumbent::Incumbent;

pub struct Search<'a> {
    /// What physical schedules can reach.
    reachable: &'a Reach,
    /// Where the programs look while the limits hold, and while they give.
    reaches: [OnceCell<Reach>; 2],
    pub extras: Extras,
    pub programs: Programs,
    pub budget: Budget,
    /// Where the next program is true.
    pub point: Schedule,
    pub steadiness: Steadiness,
    pub incumbent: Option<Incumbent>,
    /// Not even the relaxation keeps every limit.
    must_limits_give: bool,
    /// A program has broken a choice that was left open.
    do_choices_bind: bool,
    rounds: rounds::Rounds,
    dead_ends: Vec<DeadEnd>,
    /// In which the last program of a refinement left a duty short.
    pub troubled_steps: Vec<usize>,
    /// The last proof of how little a duty could fall short.
    least: Option<(Priority, Result<f64, Halt>)>,
}

/// What a heuristic came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Progress {
    /// The incumbent has moved enough for every heuristic to be worth another try.
    Gained,
    /// The physics did not bear out what it promised, and it has learnt from that.
    Misled,
    None,
}

impl<'a> Search<'a> {
    /// Without a relaxation to start from, the limits give from the first.
    pub fn new(
        context: &Context,
        reachable: &'a Reach,
        extras: Extras,
        programs: Programs,
        start: Option<Schedule>,
    ) -> Self {
        let must_limits_give = start.is_none();
        let point = starts::first_point(context.case, start);
        Self {
            reachable,
            reaches: Default::default(),
            extras,
            programs,
            budget: Budget::new(context),
            must_limits_give,
            steadiness: Steadiness::at_first(context.case, &point),
            point,
            incumbent: None,
            do_choices_bind: false,
            rounds: rounds::Rounds::default(),
            dead_ends: Vec::new(),
            troubled_steps: Vec::new(),
            least: None,
        }
    }

    /// Improves on the incumbent until no heuristic gains, or the time is up.
    pub fn run(&mut self, context: &mut Context) -> Termination {
        let ending = self.start_from_the_plan(context).and_then(|()| self.go_through(context, &HEURISTICS));
        if ending.and_then(|()| self.keep_within_the_allowance(context)).is_err() {
            self.fall_back_on_the_rule(context);
            return Termination::TimeLimit;
        }
        match &self.incumbent {
            Some(best) if best.is_converged && self.are_duties_settled() => Termination::Converged,
            Some(best)
                if best.is_converged
                    && (self.rounds.duties == rounds::Duties::OutOfWork
                        || self.budget.for_duties(1.0) <= self.rounds.last_work) =>
            {
                Termination::WorkLimit
            }
            _ => Termination::Stalled,
        }
    }

    /// The only error is an interrupt.
    fn go_through(&mut self, context: &mut Context, heuristics: &[Heuristic]) -> Result<(), Halt> {
        let mut next = 0;
        while let Some(&heuristic) = heuristics.get(next) {
            next = match self.try_heuristic(context, heuristic)? {
                Progress::Gained => 0,
                Progress::Misled => next,
                Progress::None => next + 1,
            };
        }
        Ok(())
    }

    pub fn reach(&self, context: &Context, goal: Goal) -> &Reach {
        match goal {
            Goal::LeastViolation => self.reaches[1].get_or_init(|| Reach::of_physical_limits(context.case)),
            _ => self.reaches[0].get_or_init(|| self.reachable.with_margin(context.case)),
        }
    }
}
