//! Where a schedule stands among others in a search.

use super::model::Priority;
use super::track::Solved;
use crate::case::{Case, Objective};
use crate::physics::{Schedule, Score, TOLERANCE};

#[derive(Clone, Copy, Debug)]
pub struct Standing {
    /// How far limits gave way in a diagnosis, the most rigid first.
    given: [f64; 4],
    pub score: Score,
}

impl Standing {
    pub fn of(case: &Case, solved: &Solved, schedule: &Schedule) -> Self {
        let limits = [Priority::PhysicalLimits, Priority::OperatingRules, Priority::FinalState, Priority::Load];
        let given = limits.map(|priority| solved.optimum.value(&solved.model.lp.priorities[priority as usize]));
        Self { given, score: Score::of(case, schedule) }
    }

    pub fn beats(&self, other: &Self, objective: Objective) -> bool {
        let leads = other.given.iter().zip(&self.given).map(|(other, own)| other - own);
        let lead = leads.take(3).find(|lead| lead.abs() > TOLERANCE);
        let on_load = Some(other.given[3] - self.given[3]).filter(|lead| lead.abs() > 10.0 * TOLERANCE);
        lead.or(on_load).unwrap_or_else(|| self.score.lead_over(&other.score, objective)) >= 0.0
    }

    /// Whether the first limit, load or solar that fell short in `before` now falls short by markedly less.
    pub fn gains_on(&self, before: &Self) -> bool {
        let shortfalls = |standing: &Self| standing.given.into_iter().chain([standing.score.curtailed_mwh]);
        let first = shortfalls(self).zip(shortfalls(before)).find(|(now, before)| now.max(*before) > TOLERANCE);
        first.is_some_and(|(now, before)| now < 0.98 * before)
    }

    /// Whether the two are so close that a search which went from one to the other has converged.
    pub fn is_close_to(&self, other: &Self, case: &Case) -> bool {
        self.is_within(other, 0.02 * value_worth_having(case), case.objective)
    }

    /// Whether the two are all but equal on the earlier priorities, and their values at most `gap` apart.
    pub fn is_within(&self, other: &Self, gap: f64, objective: Objective) -> bool {
        let near = |a: f64, b: f64, tie: f64| (a - b).abs() <= 0.2 * tie + 1e-5 * a.abs();
        let (own, theirs) = (self.score, other.score);
        let wastes_alike = near(own.curtailed_mwh, theirs.curtailed_mwh, Score::TIE_MWH)
            && near(own.spill_hm3, theirs.spill_hm3, Score::TIE_HM3);
        self.given.iter().zip(other.given).all(|(&own, theirs)| near(own, theirs, TOLERANCE))
            && (wastes_alike || objective == Objective::Revenue)
            && (own.value - theirs.value).abs() <= gap
    }
}

/// The least gain in value that an operator would notice: 1 mm of mean head, or 0.01% of the most that could be sold.
pub fn value_worth_having(case: &Case) -> f64 {
    if case.objective == Objective::Revenue {
        let capacity_mw: f64 = case.plants.iter().map(|plant| plant.rating.max_power_mw).sum();
        let prices: f64 = case.price_per_mwh.iter().map(|price| price.abs()).sum();
        (1e-4 * capacity_mw * prices * case.step_hours()).max(0.01)
    } else {
        1e-3 * case.steps as f64 * case.plants.iter().map(|plant| plant.head_weight.abs()).sum::<f64>()
    }
}
