//! A steady schedule stands only as long as no freer one gains, as a whole, more than the allowance.

use super::Search;
use super::heuristics::HEURISTICS;
use crate::case::Objective;
use crate::dispatch::decide::Guess;
use crate::dispatch::merit::Merit;
use crate::dispatch::model::{Choices, PowerLaw, Spec};
use crate::dispatch::programs::{Context, Solved};
use crate::dispatch::refine::TrustRegion;
use crate::dispatch::steadiness::{Steadiness, allowance, planned_steps};
use crate::dispatch::tuning::{CHOICE_GAP, value_worth_having};
use crate::lp::Halt;

/// A relaxation runs parts of machines, and promises a few allowances by that alone. It takes this many to be a sign.
const ALLOWANCES_THAT_ARE_A_SIGN: f64 = 4.0;
/// The share of a search's work that a look around the plan takes, and of the allowance that it must find.
const WORK_OF_A_LOOK: f64 = 0.1;
const GAIN_OF_A_LOOK: f64 = 0.5;
/// The shares of its costs with which a schedule that gave up too much is sought again.
const LOWER_START_COSTS: [f64; 2] = [0.4, 0.1];
const LOWER_DEPARTURE_COSTS: [f64; 2] = [0.25, 0.06];

/// By how much one schedule may be better than another that stands.
#[derive(Clone, Copy)]
struct Margin {
    allowance: f64,
    /// What is gained by more starts and movement counts only beyond these costs of them.
    costs: Steadiness,
}

impl Margin {
    fn is_exceeded(self, freer: &Merit, steady: &Merit) -> bool {
        [Steadiness::NONE, self.costs].into_iter().all(|costs| freer.leads(steady, self.allowance, costs))
    }

    fn times(self, share: f64) -> Self {
        Self { allowance: share * self.allowance, ..self }
    }
}

impl Search<'_> {
    /// The only error is an interrupt.
    pub(super) fn keep_within_the_allowance(&mut self, context: &mut Context) -> Result<(), Halt> {
        let (case, Some(steady)) = (context.case, &self.incumbent) else { return Ok(()) };
        // Even without an allowance, a gain that the search cannot tell from none is no reason.
        let allowance = allowance(case, &steady.schedule).max(CHOICE_GAP * value_worth_having(case));
        let (costs, is_small) = (self.steadiness, !context.tuning.has_many_machines(case));
        let planned_steps = planned_steps(case);
        if planned_steps > 0 {
            let at = |departure_cost: f64| Steadiness { departure_cost, ..costs };
            // Leaving the plan in every step then costs the allowance. That spares a large search its ties.
            let free = at(if is_small { 0.0 } else { allowance / planned_steps as f64 });
            let lower = LOWER_DEPARTURE_COSTS.map(|share| at(share * allowance));
            self.hold_against(context, Margin { allowance, costs: at(0.0) }, free, &lower)?;
        }
        // Among many machines each start is a small part of the allowance, and a second search would be dear.
        if case.objective == Objective::MaxEnergy && costs.start_cost_per_mw > 0.0 && is_small {
            let allowance = if planned_steps > 0 { 2.0 * allowance } else { allowance };
            let lower = LOWER_START_COSTS.map(|share| self.steadiness.times(share));
            self.hold_against(context, Margin { allowance, costs: Steadiness::NONE }, Steadiness::NONE, &lower)?;
        }
        Ok(())
    }

    /// Holds the incumbent against the best schedule under the `free` costs. If that leads by more than the margin, the
    /// first of the `lower` costs that comes within the margin of it stands, or else that one itself.
    fn hold_against(
        &mut self,
        context: &mut Context,
        margin: Margin,
        free: Steadiness,
        lower: &[Steadiness],
    ) -> Result<(), Halt> {
        let (Some(steady), mut freest) = (self.merit(), self.anew(context, free)) else { return Ok(()) };
        if !freest.may_lead(context, &steady, margin)? {
            return Ok(());
        }
        let ending = freest.go_through(context, &HEURISTICS);
        let Some(best) = freest.merit().filter(|best| margin.is_exceeded(best, &steady)) else { return ending };
        *self = freest;
        ending?;
        for &costs in lower {
            let mut steadier = self.anew(context, costs);
            steadier.go_through(context, &HEURISTICS)?;
            let stands = |found: Merit| {
                let may_depart =
                    found.changes.departures <= steady.changes.departures || margin.is_exceeded(&found, &steady);
                may_depart && !margin.is_exceeded(&best, &found)
            };
            if steadier.merit().is_some_and(stands) {
                *self = steadier;
                break;
            }
        }
        Ok(())
    }

    fn merit(&self) -> Option<Merit> {
        self.incumbent.as_ref().map(|best| best.merit)
    }

    /// A search with other costs, from the incumbent's heads.
    fn anew(&self, context: &Context, steadiness: Steadiness) -> Self {
        let point = self.incumbent.as_ref().map_or(&self.point, |best| &best.schedule);
        let mut search = self.aside(point.clone(), self.budget);
        search.budget.renew_for_value(context);
        Self { steadiness, must_limits_give: self.goal().lets_limits_give(), ..search }
    }

    /// Whether a whole search is worth its work: by the relaxation, and with many machines, by a short look.
    fn may_lead(&self, context: &mut Context, steady: &Merit, margin: Margin) -> Result<bool, Halt> {
        let Some(promise) = self.with_choices_open(context)? else { return Ok(true) };
        if !margin.is_exceeded(&promise, steady) {
            return Ok(false);
        }
        if !context.tuning.has_many_machines(context.case)
            || margin.times(ALLOWANCES_THAT_ARE_A_SIGN).is_exceeded(&promise, steady)
        {
            return Ok(true);
        }
        let mut look = self.aside(self.point.clone(), self.budget.with_share(context, WORK_OF_A_LOOK));
        let decided =
            look.decide_at_the_point(context, self.goal(), &TrustRegion::wide(context.case), Guess::Trusted, false);
        let found = promise_of(context, decided.map(|decided| decided.solved))?;
        Ok(found.is_none_or(|found| margin.times(GAIN_OF_A_LOOK).is_exceeded(&found, steady)))
    }

    /// What the machines' curves promise if any part of a machine may run.
    fn with_choices_open(&self, context: &mut Context) -> Result<Option<Merit>, Halt> {
        let (goal, region) = (self.goal(), TrustRegion::wide(context.case));
        let (reach, power) = (self.reach(context, goal), PowerLaw::Near(&self.point, &region));
        let spec = Spec { reach, power, goal, choices: Choices::ToMake, steadiness: self.steadiness };
        let solved = self.programs.clone().solve(context, spec, |_| ());
        promise_of(context, solved)
    }
}

/// None of a program without a solution.
fn promise_of(Context { case, .. }: &Context, solved: Result<Solved, Halt>) -> Result<Option<Merit>, Halt> {
    match solved {
        Ok(solved) => {
            let promise = Merit::planned(case, &solved, &solved.model.schedule(case, &solved.optimum));
            tracing::trace!(?promise, "search: with less steadiness");
            Ok(Some(promise))
        }
        Err(Halt::Interrupted) => Err(Halt::Interrupted),
        Err(_) => Ok(None),
    }
}
