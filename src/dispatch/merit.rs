//! How a schedule ranks among others in a search.

use super::programs::Solved;
use super::steadiness::{Changes, Steadiness};
use super::tuning::MARKED_SHARE;
use crate::case::Case;
use crate::physics::{Constraint, Priority, Schedule, Score, Shortfalls, TOLERANCE, violations};

const LIMITS: [Priority; 3] = [Priority::PhysicalLimits, Priority::OperatingRules, Priority::FinalState];
/// A step that misses its load or its reserve by less than this keeps them, even once its figures are rounded.
pub const KEPT_MW: f64 = 0.9 * TOLERANCE;

#[derive(Clone, Copy, Debug)]
pub struct Merit {
    pub shortfalls: Shortfalls,
    value: f64,
    pub changes: Changes,
}

impl Merit {
    fn of(case: &Case, schedule: &Schedule) -> Self {
        let score = Score::of(case, schedule);
        Self { shortfalls: score.shortfalls(case.objective), value: score.value, changes: Changes::of(case, schedule) }
    }

    /// With the limits and the surplus as a program has them.
    pub fn planned(case: &Case, Solved { model, optimum }: &Solved, schedule: &Schedule) -> Self {
        let mut merit = Self::of(case, schedule);
        for priority in LIMITS.into_iter().chain([Priority::Surplus]) {
            merit.shortfalls[priority] =
                priority.per_step(case) * optimum.value(&model.lp.priorities[priority as usize]);
        }
        merit
    }

    /// Of a replayed schedule. A duty that fails in any step never ties with one that is kept. Limits of different kinds
    /// are weighed as the `plan` weighs them, and without one count as the gravest.
    pub fn replayed(case: &Case, schedule: &Schedule, plan: Option<&Self>) -> Self {
        let mut merit = Self::of(case, schedule);
        let mut total = |priority: Priority, short_mw: &dyn Fn(usize) -> f64| {
            let failures_mw: f64 = (0..case.steps).map(short_mw).filter(|&mw| mw > KEPT_MW).sum();
            let amount = (case.step_hours() * failures_mw).max(2.0 * priority.tie());
            merit.shortfalls[priority] = if failures_mw > 0.0 { amount } else { 0.0 };
        };
        total(Priority::Surplus, &|step| -schedule.missing_mw(case, step));
        total(Priority::Load, &|step| schedule.missing_mw(case, step));
        total(Priority::Reserve, &|step| {
            let short = schedule.reserve_shortfall(case, step);
            [short.up_mw, short.down_mw].into_iter().filter(|&mw| mw > KEPT_MW).sum()
        });
        let counted =
            [Constraint::LoadUnserved, Constraint::LoadExceeded, Constraint::ReserveUp, Constraint::ReserveDown];
        let broken =
            violations(case, schedule).into_iter().filter(|it| !it.code.is_some_and(|it| counted.contains(&it)));
        if let Some(plan) = plan.filter(|plan| plan.breaks_limits()) {
            // Even within the tolerances, so that a schedule that keeps its limits exactly comes first.
            for limit in LIMITS {
                merit.shortfalls[limit] = plan.shortfalls[limit];
            }
        } else if let Some(amount) = broken.map(|violation| violation.amount).reduce(|sum, amount| sum + amount) {
            merit.shortfalls[Priority::PhysicalLimits] = amount.max(2.0 * TOLERANCE);
        }
        merit
    }

    pub fn breaks_limits(&self) -> bool {
        self.shortfalls.first_short() < Priority::Surplus
    }

    /// The value, less the cost of its changes.
    fn steadied(&self, steadiness: Steadiness) -> f64 {
        self.value - steadiness.cost_of(self.changes)
    }

    /// Or ties with it.
    pub fn beats(&self, other: &Self, steadiness: Steadiness) -> bool {
        let on_value = self.steadied(steadiness) - other.steadied(steadiness);
        self.shortfalls.lead_over(&other.shortfalls).map_or(on_value, |(_, lead)| lead) >= 0.0
    }

    /// On an earlier priority, or else by more than the allowance.
    pub fn leads(&self, other: &Self, allowance: f64, steadiness: Steadiness) -> bool {
        let on_value = self.steadied(steadiness) - other.steadied(steadiness) - allowance;
        self.shortfalls.lead_over(&other.shortfalls).map_or(on_value, |(_, lead)| lead) > 0.0
    }

    /// Whether the first limit, load, reserve or solar that fell short in `before` now falls short by markedly less.
    pub fn gains_on(&self, before: &Self) -> bool {
        let pairs = Priority::earlier()
            .filter(|&it| it < Priority::Spill)
            .map(|it| (self.shortfalls[it], before.shortfalls[it]));
        let first = pairs.into_iter().find(|(now, before)| now.max(*before) > TOLERANCE);
        first.is_some_and(|(now, before)| now < (1.0 - MARKED_SHARE) * before)
    }

    /// The first priority on which the two differ markedly, if this is the worse on it.
    pub fn falls_short_of(&self, promise: &Self) -> Option<Priority> {
        let exceeds = |one: &Self, other: &Self, it: Priority| {
            one.shortfalls[it] > (1.0 + MARKED_SHARE) * other.shortfalls[it] + it.tie()
        };
        let first = Priority::earlier().find(|&it| exceeds(self, promise, it) || exceeds(promise, self, it));
        first.filter(|&it| exceeds(self, promise, it))
    }

    /// Whether the two are all but equal before the value, and their values at most `gap` apart.
    pub fn is_within(&self, other: &Self, gap: f64, steadiness: Steadiness) -> bool {
        let is_near = |it: Priority| {
            (self.shortfalls[it] - other.shortfalls[it]).abs() <= 0.2 * it.tie() + 1e-5 * self.shortfalls[it].abs()
        };
        Priority::earlier().all(is_near) && (self.steadied(steadiness) - other.steadied(steadiness)).abs() <= gap
    }
}
