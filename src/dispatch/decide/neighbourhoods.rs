//! Neighbourhood search: free some of the incumbent's choices, hold the rest, and search that small tree.

use super::tree::{Effort, Node, Order, Tree};
use crate::dispatch::tuning::{CHOICES_IN_A_WINDOW, NODES_IN_A_NEIGHBOURHOOD};
use crate::lp::{ByKey, Halt, Key, knob};

impl Tree<'_, '_> {
    /// First the choices around its changes, then those on which the incumbent departs from the relaxation, and then overlapping windows of steps, for
    /// as long as that gains.
    pub fn search_neighbourhoods(&mut self, relaxed: &Node, effort: Effort) -> Result<(), Halt> {
        let choices = self.choices;
        let steps = choices.iter().map(|choice| choice.step + 1).max().unwrap_or(0);
        let width = (knob("WINDOW", CHOICES_IN_A_WINDOW as f64) as usize * steps
            / choices.iter().filter(|choice| !choice.is_implied).count().max(1))
        .max(2);
        while !self.is_spent(effort) {
            let before = self.cutoff();
            self.search_around_changes(effort)?;
            self.search_among(effort, 3, |choice, chosen| relaxed.nearest[choice] != (chosen, 0.0))?;
            for first in (0..steps).step_by(width.div_ceil(2)) {
                self.search_among(effort, 1, |choice, _| (first..first + width).contains(&choices[choice].step))?;
            }
            if self.cutoff() >= before || relaxed.cost >= self.cutoff() {
                break;
            }
        }
        Ok(())
    }

    /// The choices next to a change in the incumbent: a start or a stop, a reservoir that fills, a battery that turns.
    pub fn search_around_changes(&mut self, effort: Effort) -> Result<(), Halt> {
        let (choices, Some(incumbent)) = (self.choices, &self.findings.incumbent) else { return Ok(()) };
        let mut chosen = ByKey::default();
        chosen.replace(
            choices.iter().zip(&incumbent.alternatives).map(|(choice, &alternative)| (choice.key, alternative)),
        );
        self.search_among(effort, 2, |choice, alternative| {
            let Key { family, index } = choices[choice].key;
            let before = (choices[choice].step > 0).then(|| index - 1);
            let mut neighbours =
                before.into_iter().chain([index + 1]).filter_map(|index| chosen.get(Key { family, index }));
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
            .map(|(choice, &chosen)| (!self.choices[choice].is_implied && !is_free(choice, chosen)).then_some(chosen))
            .collect();
        self.branch_and_bound(
            if knob("BRANCH", 0.0) == 0.0 { Order::MostBrokenFirst } else { Order::EarliestFirst },
            &mut Effort { nodes: size * knob("NODES", NODES_IN_A_NEIGHBOURHOOD as f64) as usize, ..effort },
        )
        .map(drop)
    }
}
