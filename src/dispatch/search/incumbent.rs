//! The best schedule so far, and what is known of its shortfalls.

use super::Search;
use super::rounds::Duties;
use crate::case::Case;
use crate::dispatch::marginal::Margins;
use crate::dispatch::merit::{KEPT_MW, Merit};
use crate::dispatch::model::{Decisions, Priority};
use crate::dispatch::programs::Context;
use crate::dispatch::relax;
use crate::dispatch::tuning::MARKED_SHARE;
use crate::lp::Halt;
use crate::physics::Schedule;

/// It obeys the water balance and the power law, but may break any limit.
pub struct Incumbent {
    pub schedule: Schedule,
    pub merit: Merit,
    pub margins: Margins,
    /// None where the choices were left open, or were not the search's.
    pub decisions: Option<Decisions>,
    /// No small change makes it better.
    pub is_converged: bool,
}

impl Incumbent {
    /// From a replayed schedule, and the merit that a program gave it.
    pub fn new(case: &Case, mut schedule: Schedule, plan: Option<&Merit>) -> Self {
        for step in 0..case.steps {
            let (missing_mw, load_mw) = (schedule.missing_mw(case, step), case.load_mw.as_ref().map(|it| it[step]));
            schedule.unserved_mw[step] =
                if missing_mw > KEPT_MW { missing_mw.min(load_mw.unwrap_or(0.0)) } else { 0.0 };
        }
        let merit = Merit::replayed(case, &schedule, plan);
        Self { schedule, merit, margins: Margins::default(), decisions: None, is_converged: false }
    }
}

impl Search<'_> {
    /// Keeps it if it is the best so far, and returns whether it is.
    pub fn offer(&mut self, candidate: Incumbent) -> bool {
        let is_best = self.incumbent.as_ref().is_none_or(|best| candidate.merit.beats(&best.merit, self.steadiness));
        if is_best {
            self.incumbent = Some(candidate);
        }
        is_best
    }

    /// The first priority that the incumbent does not meet. Without one, none is met.
    pub(super) fn first_short(&self) -> Priority {
        self.incumbent.as_ref().map_or(Priority::Physics, |best| best.merit.shortfalls.first_short())
    }

    /// Whether every duty that falls short is at its proven least, or the choices were searched completely for it.
    pub(super) fn are_duties_settled(&self) -> bool {
        let Some(best) = &self.incumbent else { return false };
        let is_least = |duty: Priority| {
            let least = self.least.as_ref().filter(|(of, _)| *of == duty).and_then(|(_, least)| least.clone().ok());
            best.merit.shortfalls[duty] <= least.unwrap_or(0.0) + duty.tie()
        };
        self.rounds.duties == Duties::SearchedCompletely || Priority::earlier().filter(|it| it.is_duty()).all(is_least)
    }

    /// Whether a relaxation leaves room for a schedule that does markedly better on the first duty that falls short.
    pub(super) fn may_a_duty_gain(&mut self, context: &mut Context) -> bool {
        let first = self.first_short();
        if !first.is_duty() {
            return false;
        }
        // How little a limit could give is not worked out, only whether all can hold.
        let duty = first.max(Priority::Load);
        if self.least.as_ref().is_none_or(|(of, _)| *of != duty) {
            self.least = Some((duty, relax::least_shortfall(context, self.reachable, duty, 0.0)));
        }
        match (&self.least, &self.incumbent) {
            (Some((_, Err(Halt::Infeasible))), _) => false,
            (Some((_, Ok(least))), Some(best)) if first == duty => {
                best.merit.shortfalls[duty] > (1.0 + MARKED_SHARE) * least + duty.tie()
            }
            _ => true,
        }
    }

    /// No physical schedule leaves less load unserved, in MWh. A complete search of the relaxation proves more than its
    /// linear program, and can be hoped to end where that of the choices did.
    pub fn least_unserved_mwh(&self, context: &mut Context, unserved_mwh: f64) -> Option<f64> {
        let known = self.least.as_ref().filter(|(of, _)| *of == Priority::Load).and_then(|(_, it)| it.clone().ok());
        let share = 1.0 - known.unwrap_or(0.0) / unserved_mwh;
        let is_worth_more =
            self.rounds.duties == Duties::SearchedCompletely && share * unserved_mwh > Priority::Load.tie();
        if known.is_some() && !is_worth_more {
            return known;
        }
        let work = if is_worth_more { self.budget.for_duties(share) } else { 0.0 };
        relax::least_shortfall(context, self.reachable, Priority::Load, work).ok().or(known)
    }
}
