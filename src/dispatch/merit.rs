//! How a schedule ranks among others in a search.

use super::model::Priority;
use super::programs::Solved;
use super::steadiness::movement_mw;
use crate::case::{Case, Objective};
use crate::physics::{Schedule, Score, TOLERANCE};

#[derive(Clone, Copy, Debug)]
pub struct Merit {
    /// How far limits gave way in a diagnosis, the most rigid first.
    given: [f64; 4],
    score: Score,
    movement_mw: f64,
}

impl Merit {
    pub fn of(case: &Case, solved: &Solved, schedule: &Schedule) -> Self {
        let limits = [Priority::PhysicalLimits, Priority::OperatingRules, Priority::FinalState, Priority::Surplus];
        let given = limits.map(|priority| solved.optimum.value(&solved.model.lp.priorities[priority as usize]));
        Self { given, score: Score::of(case, schedule), movement_mw: movement_mw(case, schedule) }
    }

    /// The score, with the cost of the movement taken from its value.
    fn steadied(&self, movement_cost: f64) -> Score {
        Score { value: self.score.value - movement_cost * self.movement_mw, ..self.score }
    }

    pub fn beats(&self, other: &Self, objective: Objective, movement_cost: f64) -> bool {
        let leads = other.given.iter().zip(&self.given).map(|(other, own)| other - own);
        let lead = leads.take(3).find(|lead| lead.abs() > TOLERANCE);
        let on_load = Some(other.given[3] - self.given[3]).filter(|lead| lead.abs() > 10.0 * TOLERANCE);
        let on_score = || self.steadied(movement_cost).lead_over(&other.steadied(movement_cost), objective);
        lead.or(on_load).unwrap_or_else(on_score) >= 0.0
    }

    /// Whether its limits gave way by more, on the first kind on which the two differ.
    pub fn breaks_more_than(&self, other: &Self) -> bool {
        let mut excesses = self.given.iter().zip(&other.given).map(|(own, theirs)| (own - theirs) / (1.0 + theirs));
        excesses.find(|excess| excess.abs() > 10.0 * TOLERANCE).is_some_and(|excess| excess > 0.0)
    }

    /// (amount, tie) of each limit and each priority before the value, in their order.
    fn shortfalls(&self, objective: Objective) -> impl Iterator<Item = (f64, f64)> + use<> {
        self.given
            .map(|amount| (amount, TOLERANCE))
            .into_iter()
            .chain(self.score.earlier_priorities(objective).map(|(it, amount)| (amount, it.tie())))
    }

    /// Whether the first limit, load, reserve or solar that fell short in `before` now falls short by markedly less.
    pub fn gains_on(&self, before: &Self, objective: Objective) -> bool {
        let pairs = self.shortfalls(objective).zip(before.shortfalls(objective)).take(self.given.len() + 3);
        let first = pairs.map(|(now, before)| (now.0, before.0)).find(|(now, before)| now.max(*before) > TOLERANCE);
        first.is_some_and(|(now, before)| now < 0.98 * before)
    }

    /// Whether it is worse than a promise on something before the value, by more than a model's error explains.
    pub fn falls_short_of(&self, promise: &Self, objective: Objective) -> bool {
        let mut pairs = self.shortfalls(objective).zip(promise.shortfalls(objective));
        pairs.any(|((own, tie), (promised, _))| own > 1.02 * promised + tie)
    }

    pub fn spill_hm3(&self) -> f64 {
        self.score.spill_hm3
    }

    pub fn loses_nothing_but_water(&self) -> bool {
        let Score { unserved_mwh, reserve_short_mwh, curtailed_mwh, .. } = self.score;
        self.given.iter().chain([&unserved_mwh, &reserve_short_mwh, &curtailed_mwh]).all(|&amount| amount <= TOLERANCE)
    }

    /// Whether the two are all but equal before the value, and their values at most `gap` apart.
    pub fn is_within(&self, other: &Self, gap: f64, objective: Objective, movement_cost: f64) -> bool {
        let mut pairs = self.shortfalls(objective).zip(other.shortfalls(objective));
        pairs.all(|((own, tie), (theirs, _))| (own - theirs).abs() <= 0.2 * tie + 1e-5 * own.abs())
            && (self.steadied(movement_cost).value - other.steadied(movement_cost).value).abs() <= gap
    }
}
