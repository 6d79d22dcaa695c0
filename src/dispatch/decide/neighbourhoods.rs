//! Neighbourhood search: free some of the incumbent's choices, hold the rest, and search that small tree.

use super::tree::{Effort, Node, Order, Tree};
use crate::dispatch::model::Choice;
use crate::lp::{ByKey, Halt};

/// A stretch of steps has about this many choices, and each neighbourhood may take this many programs.
const CHOICES_IN_A_STRETCH: usize = 40;
const NODES_IN_A_NEIGHBOURHOOD: usize = 30;

impl Tree<'_, '_> {
    /// Around the incumbent's changes, then where it departs from the relaxation, and then in overlapping stretches of
    /// steps, for as long as that gains.
    pub fn search_neighbourhoods(&mut self, relaxed: &Node, effort: Effort) -> Result<(), Halt> {
        let choices = self.choices;
        let steps = choices.iter().map(|choice| choice.step + 1).max().unwrap_or(0);
        let count = self.open_choices();
        let width = (CHOICES_IN_A_STRETCH * steps / count.max(1)).max(2);
        while !self.is_spent(effort) {
            let before = self.cutoff();
            self.search_around_changes(effort)?;
            self.search_among(effort, 3, |choice, chosen| relaxed.nearest[choice] != (chosen, 0.0))?;
            for first in (0..steps).step_by(width.div_ceil(2)) {
                self.search_among(effort, 1, |choice, _| (first..first + width).contains(&choices[choice].step))?;
            }
            if self.cutoff() >= before || self.has_reached(relaxed) {
                break;
            }
        }
        Ok(())
    }

    /// The choices next to a change in the incumbent: a start or a stop, a reservoir that fills, a battery that turns.
    pub fn search_around_changes(&mut self, effort: Effort) -> Result<(), Halt> {
        let (choices, Some(incumbent)) = (self.choices, &self.findings.incumbent) else { return Ok(()) };
        let chosen: ByKey<usize> =
            choices.iter().map(|choice| choice.key).zip(incumbent.alternatives.iter().copied()).collect();
        self.search_among(effort, 2, |choice, alternative| {
            let Choice { key, step, .. } = choices[choice];
            let steps = step.checked_sub(1).into_iter().chain([step + 1]);
            let mut neighbours = steps.filter_map(|step| chosen.get(key.in_step(step)));
            neighbours.any(|other| other != alternative)
        })
    }

    /// `is_free` is told a choice and the incumbent's alternative for it. `size` multiplies the nodes allowed.
    fn search_among(
        &mut self,
        effort: Effort,
        size: usize,
        is_free: impl Fn(usize, usize) -> bool,
    ) -> Result<(), Halt> {
        let Some(incumbent) = &self.findings.incumbent else { return Ok(()) };
        self.session.rewind(&incumbent.basis)?;
        let held = incumbent.alternatives.iter().enumerate();
        self.fixed = held
            .map(|(choice, &chosen)| (!self.choices[choice].is_implied() && !is_free(choice, chosen)).then_some(chosen))
            .collect();
        self.branch_and_bound(Order::MostBrokenFirst, &mut Effort { nodes: size * NODES_IN_A_NEIGHBOURHOOD, ..effort })
            .map(drop)
    }
}
