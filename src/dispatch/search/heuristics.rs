//! The ways to a better schedule, in the order in which they are tried, and when each is worth its work.

use super::rounds::Duties;
use super::{Progress, Search};
use crate::case::Case;
use crate::dispatch::merit::Merit;
use crate::dispatch::model::{Choices, Goal, Priority, has_machine_choices};
use crate::dispatch::programs::Context;
use crate::dispatch::refine::TrustRegion;
use crate::dispatch::tuning::value_worth_having;
use crate::lp::Halt;

/// A gain of less than this share of the value worth having is no reason to try everything again.
const GAIN_FOR_A_ROUND: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Heuristic {
    /// Goes on refining the incumbent, or the first point if there is no machine to choose.
    Refine,
    /// Makes the choices anew on the machines' curves at the last schedule.
    Decide(Goal),
    FollowTheRule,
    /// Makes them so as to leave the most water, which the objective may not care for and a duty may need.
    SaveWater,
    /// Makes them on the envelope, which rules out nothing that another head would allow.
    DecideOnTheEnvelope,
    /// Makes them at a schedule that owes nothing to those before.
    StartElsewhere,
    /// Changes the choices of one step at random, and asks the physics.
    Vary,
    HoldTheGates,
}

pub const HEURISTICS: [Heuristic; 9] = [
    Heuristic::Refine,
    Heuristic::SaveWater,
    Heuristic::Decide(Goal::Best),
    Heuristic::Decide(Goal::LeastViolation),
    Heuristic::FollowTheRule,
    Heuristic::DecideOnTheEnvelope,
    Heuristic::StartElsewhere,
    Heuristic::Vary,
    Heuristic::HoldTheGates,
];

impl Search<'_> {
    pub(super) fn try_heuristic(&mut self, context: &mut Context, heuristic: Heuristic) -> Result<Progress, Halt> {
        if self.rounds.used_up.contains(&heuristic) || !self.suits(context, heuristic) {
            return if context.stop.is_due() && !self.are_duties_settled() {
                Err(Halt::Interrupted)
            } else {
                Ok(Progress::None)
            };
        }
        let (before, was_short, work_before) =
            (self.incumbent.as_ref().map(|best| best.merit), self.first_short().is_duty(), context.lp_solver.work());
        if matches!(heuristic, Heuristic::SaveWater | Heuristic::FollowTheRule | Heuristic::HoldTheGates) {
            self.rounds.used_up.push(heuristic);
        }
        let was_converged = self.incumbent.as_ref().is_some_and(|best| best.is_converged);
        let result = match heuristic {
            Heuristic::Refine => self.refine_further(context),
            Heuristic::Decide(goal) => self.decide_and_refine(context, goal),
            Heuristic::FollowTheRule => Ok(self.follow_the_rule(context.case, context.stop)),
            Heuristic::SaveWater => self.save_water(context),
            Heuristic::DecideOnTheEnvelope => self.decide_on_the_envelope(context),
            Heuristic::StartElsewhere => self.start_elsewhere(context),
            Heuristic::Vary => self.vary(context),
            Heuristic::HoldTheGates => self.hold_the_gates(context),
        };
        let work = context.lp_solver.work();
        tracing::trace!(?result, work, merit = ?self.incumbent.as_ref().map(|it| it.merit), "search: {heuristic:?}");
        if result == Err(Halt::Interrupted) {
            return result;
        }
        if was_short && before.is_some() {
            self.budget.spend_on_duties(work - work_before);
        }
        let Some(best) = &mut self.incumbent else { return Ok(result.unwrap_or(Progress::None)) };
        if before.is_none() && has_machine_choices(context.case) {
            // The first schedule with machines to start shows what movement there is to save.
            best.is_converged &= !self.steadiness.price_head(context.case, &best.schedule);
        }
        let (merit, point, is_converged) = (best.merit, best.schedule.clone(), best.is_converged);
        let has_gained =
            (was_converged && !is_converged) || before.is_none_or(|before| self.has_gained_on(context.case, &before));
        let progress = if has_gained { Progress::Gained } else { result.unwrap_or(Progress::None) };
        if progress != Progress::Misled {
            self.point = point;
        }
        if was_short && before.is_some_and(|before| merit.gains_on(&before)) {
            self.after_a_gain_on_a_duty(heuristic);
        }
        Ok(progress)
    }

    pub(super) fn has_gained_on(&self, case: &Case, before: &Merit) -> bool {
        let gap = GAIN_FOR_A_ROUND * value_worth_having(case);
        self.incumbent.as_ref().is_some_and(|best| !best.merit.is_within(before, gap, self.steadiness))
    }

    fn suits(&mut self, context: &mut Context, heuristic: Heuristic) -> bool {
        let (has_curves, first_short) = (has_machine_choices(context.case), self.first_short());
        let has_work = self.budget.for_value(context.lp_solver.work()) > self.rounds.last_work;
        match heuristic {
            Heuristic::Refine => match &self.incumbent {
                Some(best) => !best.is_converged && (best.decisions.is_some() || !(has_curves || self.do_choices_bind)),
                None => !has_curves && !self.do_choices_bind,
            },
            Heuristic::Decide(goal) => {
                let is_the_goal = match goal {
                    Goal::LeastViolation => self.must_limits_give || first_short < Priority::Surplus,
                    _ => !self.must_limits_give,
                };
                let has_choices = has_curves || self.do_choices_bind || first_short < Priority::Surplus;
                let is_unmade = self.incumbent.as_ref().is_some_and(|it| !it.is_converged && it.decisions.is_none());
                let is_unmade = is_unmade && self.rounds.failures == 0;
                is_the_goal
                    && has_choices
                    && (self.is_a_duty_pending(goal) || is_unmade || (has_work && !self.rounds.is_as_foreseen))
            }
            Heuristic::FollowTheRule => self.may_a_duty_gain(context),
            Heuristic::SaveWater => {
                has_curves
                    && context.case.objective.counts_money()
                    && self.incumbent.is_some()
                    && self.may_a_duty_gain(context)
            }
            Heuristic::DecideOnTheEnvelope => has_curves && has_work && self.may_a_duty_gain(context),
            Heuristic::StartElsewhere => has_work && self.may_a_duty_gain(context),
            Heuristic::Vary => {
                has_curves
                    && (first_short < Priority::Value || self.rounds.has_dropped_a_zone)
                    && (self.may_a_duty_gain(context) || !first_short.is_duty())
            }
            Heuristic::HoldTheGates => !first_short.is_duty(),
        }
    }

    /// The limits give where the incumbent, or the relaxation, shows that they have to.
    pub(super) fn goal(&self) -> Goal {
        let breaks_limits = self.incumbent.as_ref().is_some_and(|best| best.merit.breaks_limits());
        if self.must_limits_give || breaks_limits { Goal::LeastViolation } else { Goal::Best }
    }

    /// Spillways and batteries mostly keep their rules by themselves, and then this is all that a search does.
    fn refine_further(&mut self, context: &mut Context) -> Result<Progress, Halt> {
        if self.incumbent.is_none() && self.steadiness.movement_cost_per_mw == 0.0 {
            self.steadiness.price_head(context.case, &self.point);
        }
        let decisions = self.incumbent.as_ref().and_then(|best| best.decisions.clone());
        let choices = decisions.as_ref().map_or(Choices::Open, Choices::Made);
        let region = TrustRegion::for_choices_made(context.case);
        self.refine_to_a_schedule(context, (self.goal(), choices), region, 0)?;
        if decisions.is_none() && self.incumbent.as_ref().is_some_and(|best| best.is_converged) && !self.do_choices_bind
        {
            self.rounds.duties = Duties::SearchedCompletely;
        }
        Ok(Progress::None)
    }
}
