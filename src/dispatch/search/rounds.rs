//! A round of the search: make the choices, refine with them, and learn from it where the physics disagrees.

use super::heuristics::Heuristic;
use super::starts::thrifty;
use super::{Progress, Search};
use crate::dispatch::decide::{Approach, Decided, Guess, decide};
use crate::dispatch::merit::Merit;
use crate::dispatch::model::{Choices, DeadEnd, Goal, PowerLaw, Priority, Spec, has_machine_choices};
use crate::dispatch::programs::{Context, Solved};
use crate::dispatch::refine::{Refined, TrustRegion};
use crate::dispatch::tuning::{CHOICE_GAP, value_worth_having};
use crate::lp::{Halt, Key};
use crate::physics::replay;

/// How often in a row the choices may be made anew after the physics has not borne them out.
const MOST_FAILURES: usize = 8;
/// From the second failure on, each leaves this share of how far the flows are trusted.
const TRUST_AFTER_A_FAILURE: f64 = 0.3;

/// What the rounds so far have shown.
#[derive(Clone, Default)]
pub(super) struct Rounds {
    pub failures: usize,
    /// What the last choices took.
    pub last_work: f64,
    /// Under these goals, the choices were made thoroughly for the duties as the incumbent has them.
    tried_for_duties: Vec<Goal>,
    pub duties: Duties,
    /// The last choices gave what they promised, and another round would make the same.
    pub is_as_foreseen: bool,
    pub starts_elsewhere: u64,
    pub variations: u64,
    /// What the last refinement took.
    pub refinement_work: f64,
    /// The last curves did not reach a zone, which another head might.
    pub has_dropped_a_zone: bool,
    /// The last choices between rules, each with its number of alternatives.
    pub rules: Vec<(Key, usize)>,
    /// Those that have nothing more to give.
    pub used_up: Vec<Heuristic>,
}

/// What is known of whether other choices would leave less of a duty short.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Duties {
    #[default]
    Unknown,
    /// None would, at the incumbent's heads.
    SearchedCompletely,
    OutOfWork,
}

impl Search<'_> {
    pub(super) fn is_a_duty_pending(&self, goal: Goal) -> bool {
        let has_work = self.incumbent.is_none() || self.budget.for_duties(1.0) > self.rounds.last_work;
        has_work && !self.are_duties_settled() && !self.rounds.tried_for_duties.contains(&goal)
    }

    /// What was learnt on the way to the old shortfall says nothing of the new one.
    pub(super) fn after_a_gain_on_a_duty(&mut self, by: Heuristic) {
        self.rounds.tried_for_duties.clear();
        if !matches!(by, Heuristic::Decide(_) | Heuristic::Refine) {
            self.rounds.duties = Duties::Unknown;
        }
        self.rounds.is_as_foreseen = false;
        self.forget_failures();
    }

    fn forget_failures(&mut self) {
        self.rounds.failures = 0;
        self.dead_ends.clear();
    }

    pub(super) fn decide_and_refine(&mut self, context: &mut Context, goal: Goal) -> Result<Progress, Halt> {
        let (case, has_curves, failures) = (context.case, has_machine_choices(context.case), self.rounds.failures);
        let work_before = context.lp_solver.work();
        let is_for_duties = self.is_a_duty_pending(goal);
        let is_at_the_best = self.incumbent.as_ref().is_some_and(|best| best.schedule == self.point);
        let mut region = TrustRegion::wide(case);
        if failures > 1 {
            region.tighten(case, TRUST_AFTER_A_FAILURE.powi(failures as i32 / 2));
        }
        let guess = if is_at_the_best || !has_curves { Guess::Trusted } else { Guess::Ignored };
        let is_thorough = is_for_duties && self.incumbent.is_some() && self.dead_ends.is_empty();
        let thrifty = (is_for_duties && self.rounds.used_up.contains(&Heuristic::SaveWater)).then(|| thrifty(case));
        let deciding = &mut context.with_case(thrifty.as_ref().unwrap_or(case));
        let decided = match self.decide_at_the_point(deciding, goal, &region, guess, is_thorough) {
            Err(Halt::Interrupted) => return Err(Halt::Interrupted),
            Err(_) => return Ok(self.give_up(goal)),
            Ok(decided) => decided,
        };
        self.rounds.last_work = context.lp_solver.work() - work_before;
        if decided.is_for_duties_alone || thrifty.is_some() {
            self.budget.renew_for_value(context);
            self.rounds.last_work = 0.0;
        }
        let promise =
            Merit::planned(case, &decided.solved, &decided.solved.model.schedule(case, &decided.solved.optimum));
        let keeps_its_rules = decided.solved.optimum.priorities_met > 0;
        let is_known =
            is_at_the_best && !decided.beat_the_guess && self.incumbent.as_ref().is_some_and(|it| it.is_converged);
        if !is_known || self.incumbent.as_ref().is_some_and(|best| promise.gains_on(&best.merit)) {
            self.refine_from(context, goal, &decided, region)?;
        }
        let best = self.incumbent.as_ref().map(|best| best.merit);
        let Some(unkept) = best.map_or(Some(Priority::Physics), |best| best.falls_short_of(&promise)) else {
            if is_for_duties && is_at_the_best && keeps_its_rules {
                self.rounds.duties = match (decided.is_complete_for_duties, self.dead_ends.is_empty() && failures < 2) {
                    (true, true) => Duties::SearchedCompletely,
                    (true, false) => Duties::Unknown,
                    (false, _) => Duties::OutOfWork,
                };
                self.rounds.tried_for_duties.push(goal);
            }
            let gap = CHOICE_GAP * value_worth_having(case);
            self.rounds.is_as_foreseen =
                !has_curves && best.is_some_and(|it| it.is_within(&promise, gap, self.steadiness));
            self.forget_failures();
            return Ok(Progress::None);
        };
        let has_work = !unkept.is_duty() || best.is_none() || self.budget.for_duties(1.0) > 0.0;
        if failures >= MOST_FAILURES
            || !has_work
            || (!keeps_its_rules && failures > 0)
            || (is_known && !unkept.is_duty())
        {
            return Ok(self.give_up(goal));
        }
        if unkept.is_duty() && (failures > 0 || is_known) {
            self.dead_ends.push(DeadEnd { decisions: decided.decisions, steps: self.troubled_steps.clone() });
        }
        self.rounds.failures += 1;
        Ok(Progress::Misled)
    }

    fn give_up(&mut self, goal: Goal) -> Progress {
        self.rounds.tried_for_duties.push(goal);
        self.forget_failures();
        Progress::None
    }

    pub(super) fn decide_at_the_point(
        &mut self,
        context: &mut Context,
        goal: Goal,
        region: &TrustRegion,
        guess: Guess,
        is_thorough: bool,
    ) -> Result<Decided, Halt> {
        let (mut programs, mut budget) = (std::mem::take(&mut self.programs), self.budget);
        if goal.lets_limits_give() {
            programs.expect_shortfall(Priority::Physics);
        }
        let (reach, power) = (self.reach(context, goal), PowerLaw::Near(&self.point, region));
        let spec = Spec { reach, power, goal, choices: Choices::ToMake, steadiness: self.steadiness };
        let is_for_priorities =
            !has_machine_choices(context.case) && Priority::Spill.counts_under(context.case.objective);
        let approach = Approach { guess, is_for_priorities, is_thorough, dead_ends: &self.dead_ends };
        let decided = decide(context, (&mut programs, &mut budget), spec, approach);
        (self.programs, self.budget) = (programs, budget);
        if let Ok(Decided { solved: Solved { model, .. }, .. }) = &decided {
            (self.rounds.has_dropped_a_zone, self.rounds.rules) = (model.has_dropped_a_zone, model.rules());
        }
        decided
    }

    pub(super) fn refine_from(
        &mut self,
        context: &mut Context,
        goal: Goal,
        Decided { solved, decisions, .. }: &Decided,
        mut region: TrustRegion,
    ) -> Result<(), Halt> {
        self.point = replay(context.case, solved.model.schedule(context.case, &solved.optimum));
        region.after_curves(context.case);
        self.refine_to_a_schedule(context, (goal, Choices::Made(decisions)), region, solved.optimum.priorities_met)
    }

    /// Where the limits cannot hold with these choices and there is no incumbent yet, they give.
    pub(super) fn refine_to_a_schedule(
        &mut self,
        context: &mut Context,
        (goal, choices): (Goal, Choices),
        region: TrustRegion,
        priorities_promised: usize,
    ) -> Result<(), Halt> {
        let work_before = context.lp_solver.work();
        let mut refined = self.refine(context, (goal, choices), region, priorities_promised)?;
        if refined == Refined::Stalled && self.incumbent.is_none() && !goal.lets_limits_give() {
            refined = self.refine(context, (Goal::LeastViolation, choices), TrustRegion::wide(context.case), 0)?;
        }
        self.rounds.refinement_work = context.lp_solver.work() - work_before;
        self.do_choices_bind |= refined == Refined::NeedsDecisions;
        Ok(())
    }
}
