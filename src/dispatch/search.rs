//! The search for the best physical schedule: decide and refine, in turn.

use super::decide::{Guess, Plan, decide};
use super::marginal::Margins;
use super::merit::Merit;
use super::model::{Choices, Goal, PowerLaw, Spec, has_machine_choices};
use super::programs::{Context, Programs};
use super::refine::{Refined, TrustRegion};
use super::relax::Reach;
use super::tuning::{
    CHOICE_GAP, GAIN_FOR_A_ROUND, MOST_ROUNDS, RADIUS_AFTER_CURVES, RADIUS_AFTER_FAILURE, has_many_machines,
    value_worth_having,
};
use super::{Extras, steadiness};
use crate::case::{Case, Objective};
use crate::lp::Halt;
use crate::physics::{Schedule, replay};

/// The best schedule so far on which a program and the physics agreed.
pub struct Incumbent {
    pub schedule: Schedule,
    pub merit: Merit,
    pub margins: Margins,
}

pub struct Search<'a> {
    pub reach: &'a Reach,
    pub goal: Goal,
    pub extras: Extras,
    pub programs: Programs,
    /// Where the next program is true.
    pub point: Schedule,
    pub movement_cost: f64,
    /// The share of the usual work that goes into improving on the choices.
    pub effort: f64,
    pub incumbent: Option<Incumbent>,
    pub was_cut_short: bool,
    /// The last refinement used up its programs.
    pub is_unsettled: bool,
}

impl<'a> Search<'a> {
    pub fn new(case: &Case, reach: &'a Reach, goal: Goal, extras: Extras, programs: Programs, start: Schedule) -> Self {
        let point = replay(case, start);
        Self {
            reach,
            goal,
            extras,
            programs,
            point,
            movement_cost: 0.0,
            effort: 1.0,
            incumbent: None,
            was_cut_short: false,
            is_unsettled: false,
        }
    }

    pub fn run(mut self, context: &mut Context) -> Self {
        self.was_cut_short |= self.decide_and_refine(context) == Err(Halt::Interrupted) || self.is_unsettled;
        self
    }

    fn decide_and_refine(&mut self, context: &mut Context) -> Result<(), Halt> {
        let (case, has_curves) = (context.case, has_machine_choices(context.case));
        if !has_curves {
            // Spillways and batteries mostly keep their rules by themselves, and then this is all.
            if self.incumbent.is_none() {
                self.movement_cost = steadiness::movement_cost(case, &self.point);
            }
            if self.refine(context, Choices::Open, TrustRegion::wide(case), 0)? == Refined::Finished {
                return Ok(());
            }
        }
        let mut last = Round::Failed;
        for number in 0..MOST_ROUNDS {
            // The first schedule with machines to start shows what movement there is to save.
            let unsteady = self.incumbent.as_ref().filter(|_| has_curves && self.movement_cost == 0.0);
            let movement_cost =
                unsteady.map_or(self.movement_cost, |best| steadiness::movement_cost(case, &best.schedule));
            let is_new_cost = std::mem::replace(&mut self.movement_cost, movement_cost) != movement_cost;
            last = self.round(context, last, number, is_new_cost)?;
            if last == Round::Settled {
                break;
            }
        }
        Ok(())
    }

    /// Makes the choices at the present point, and refines with them.
    fn round(&mut self, context: &mut Context, last: Round, number: usize, is_new_cost: bool) -> Result<Round, Halt> {
        let (case, has_curves) = (context.case, has_machine_choices(context.case));
        let mut region = TrustRegion::wide(case);
        if last == Round::Failed && number > 1 {
            // The model has misled twice, so it is trusted less far each time.
            region.tighten(case, RADIUS_AFTER_FAILURE.powi(number as i32 - 1));
        }
        let (power, choices) = (PowerLaw::Near(&self.point, &region), Choices::ToMake);
        let spec = Spec { reach: self.reach, power, goal: self.goal, choices, movement_cost: self.movement_cost };
        let plan = Plan {
            guess: if last == Round::Gained || !has_curves { Guess::Trusted } else { Guess::Tried },
            is_for_priorities: !has_curves && !case.objective.counts_money(),
            effort: self.effort,
            ..Plan::default()
        };
        let decided = decide(context, &mut self.programs, spec, plan)?;
        self.effort = decided.findings.effort;
        self.was_cut_short |= decided.findings.was_cut_short;
        if last == Round::Gained && !decided.findings.beat_the_guess && !is_new_cost {
            return Ok(Round::Settled);
        }
        let planned = decided.solved.model.schedule(case, &decided.solved.optimum);
        let (promise, before) =
            (Merit::of(case, &decided.solved, &planned), self.incumbent.as_ref().map(|best| best.merit));
        self.point = replay(case, planned);
        if has_curves {
            region.tighten(case, RADIUS_AFTER_CURVES);
        }
        let refined =
            self.refine(context, Choices::Made(&decided.decisions), region, decided.solved.optimum.priorities_met)?;

        let (objective, worth) = (case.objective, value_worth_having(case));
        let Some(best) = self.incumbent.as_ref().map(|best| best.merit) else { return Ok(Round::Failed) };
        let is_near = |other: Merit, gap: f64| best.is_within(&other, gap, objective, self.movement_cost);
        let is_as_foreseen = !has_curves && is_near(promise, CHOICE_GAP * worth);
        let gained_little = before.is_some_and(|before| is_near(before, GAIN_FOR_A_ROUND * worth));
        let awaits_steadiness = has_curves && objective == Objective::MaxHead && before.is_none();
        // In a flood the curves waste more water than the machines can, and their promise is never kept.
        let is_worth_no_more = gained_little && has_many_machines(case) && best.loses_nothing_but_water();
        Ok(if refined == Refined::NeedsDecisions || (best.falls_short_of(&promise, objective) && !is_worth_no_more) {
            Round::Failed
        } else if is_as_foreseen || gained_little || (decided.findings.is_too_dear_to_improve && !awaits_steadiness) {
            Round::Settled
        } else {
            Round::Gained
        })
    }
}

/// What a round of deciding and refining came to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    /// The physics did not bear out what the choices promised.
    Failed,
    /// The point has moved enough for other choices to be better there.
    Gained,
    Settled,
}
