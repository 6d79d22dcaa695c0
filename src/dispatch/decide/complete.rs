//! While a limit, the load or a reserve is above its bound, a complete search gets the work.

use super::Task;
use super::tree::{Root, Tree};
use crate::dispatch::model::{Choice, Model, Priority};
use crate::dispatch::tuning::CHOICE_GAP;
use crate::lp::{Expr, Extent, Halt};

const GAP: f64 = CHOICE_GAP * Priority::Load.tie();
/// Solar that is curtailed for want of better choices is worth this many times a window's work.
const WINDOWS_FOR_SOLAR: f64 = 5.0;

/// Sums of shortfalls, each weighed well above the next.
#[derive(Clone)]
pub struct Stakes {
    pub duties: Expr,
    pub with_solar: Expr,
}

impl Stakes {
    /// Of all that are open, or of the duty that is being minimised alone.
    pub fn of(model: &Model, alone: Option<usize>) -> Self {
        let priorities = &model.lp.priorities;
        if let Some(rank) = alone {
            return Self { duties: priorities[rank].clone(), with_solar: priorities[rank].clone() };
        }
        let open = priorities[..Priority::Curtailment as usize].iter().filter(|sum| sum.as_constant().is_none());
        let duties: Expr = open.rev().zip(0..).map(|(sum, rank)| sum * 10f64.powi(rank.min(3))).sum();
        Self { with_solar: &duties * 10.0 + &priorities[Priority::Curtailment as usize], duties }
    }

    pub fn restated(&self, restate: impl Fn(&Expr) -> Expr) -> Self {
        Self { duties: restate(&self.duties), with_solar: restate(&self.with_solar) }
    }
}

impl Tree<'_, '_> {
    /// For the shortfalls alone, which is far easier than for the value too.
    pub fn search_completely(&mut self, root: &Root, task: Task) -> Result<(), Halt> {
        let Stakes { duties, with_solar } = self.stakes.clone();
        let share = if self.has_incumbent() { task.complete_share } else { task.complete_share.max(0.5) };
        let work = share * self.budget.for_duties(self.share_at_stake(root, &duties));
        let is_complete = self.minimise_completely(&duties, work)?;
        self.is_exact |= is_complete && (!self.has_incumbent() || self.session.priority_alone.is_some());
        if self.has_incumbent() && !self.is_exact && self.share_at_stake(root, &duties) == 0.0 {
            let work = share * self.budget.for_duties(self.share_at_stake(root, &with_solar));
            self.minimise_completely(&with_solar, work.min(WINDOWS_FOR_SOLAR * task.tuning.window_work))?;
        }
        Ok(())
    }

    /// The share of the incumbent's shortfall that the relaxation does not have.
    pub fn share_at_stake(&self, root: &Root, sum: &Expr) -> f64 {
        let Some(short) = self.findings.incumbent.as_ref().map(|it| sum.at(&it.solution)) else { return 1.0 };
        let least = root.optimum.value(sum).max(0.0);
        if short > least + GAP { 1.0 - least / short } else { 0.0 }
    }

    /// Returns whether the search ran to its end.
    fn minimise_completely(&mut self, sum: &Expr, work: f64) -> Result<bool, Halt> {
        if work <= 0.0 {
            return Ok(false);
        }
        let known = self.findings.incumbent.as_ref().map(|it| &it.solution[..]);
        let disjunctions = Choice::disjunctions(self.choices);
        let searched = match self.session.search_completely(&disjunctions, sum, known, Extent { gap: GAP, work }) {
            Err(Halt::Inconclusive(_)) => return Ok(false),
            searched => searched?,
        };
        // One that did not end shows that the next will hardly either.
        self.budget.spend_on_duties(if searched.is_complete { searched.work } else { 2.0 * searched.work });
        let before = known.map_or(f64::INFINITY, |known| sum.at(known));
        if let Some(solution) = searched.solution.filter(|found| sum.at(found) < before - GAP) {
            self.session.restore(Some(&solution));
            let alternatives: Vec<usize> = (0..self.choices.len()).map(|choice| self.by_nearness(choice)[0]).collect();
            self.fix_all(alternatives.iter().copied());
            self.offer(alternatives, solution);
            self.findings.is_for_duties_alone = true;
            self.solve_node()?;
        }
        Ok(searched.is_complete)
    }
}
