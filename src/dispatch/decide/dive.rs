//! Diving: fix the clearest of the broken choices, solve again, and go on until none is broken.

use std::collections::HashSet;

use super::tree::{Node, Tree};
use crate::dispatch::tuning::{DIVE_WORK, MOST_REPAIRS};
use crate::lp::{Halt, PRIORITY_WEIGHT, knob};

impl Tree<'_, '_> {
    pub fn dive(&mut self) -> Result<(), Halt> {
        self.fixed.fill(None);
        let (work_before, budget) = (self.work(), knob("DIVE", DIVE_WORK));
        let (mut node, mut solves, mut repairs) = (self.solve_node()?, 1.0, 0);
        while let Some(parent) = node.take() {
            // As few at a time as the work allows: each round brings about two new broken choices for three fixed.
            let spent = self.work() - work_before;
            let affordable = ((budget - spent) / (spent / solves)).max(3.0);
            let broken = self.clearest_first(&parent);
            let mut count = ((3.0 * broken.len() as f64 / affordable).ceil() as usize).min(broken.len());
            if knob("TRACE", 0.0) == -2.0 {
                eprintln!(
                    "   dive broken {} count {count} cost {:.2} misfit {:?}",
                    broken.len(),
                    parent.cost / self.session.cost_scale,
                    broken.first().map(|&c| (self.choices[c].key.index, parent.nearest[c]))
                );
            }
            let by_nearness = broken.first().map(|&choice| self.by_nearness(choice));
            while count > 1 && node.is_none() {
                node = self.fix_together(&broken[..count], &parent)?;
                (count, solves) = (count / 3, solves + 1.0);
            }
            if let (None, Some(alternatives)) = (&node, by_nearness) {
                node = self.fix_at_its_best(broken[0], &alternatives, &parent)?;
                solves += 1.5;
            }
            if node.is_none()
                && !self.has_incumbent()
                && repairs < MOST_REPAIRS
                && let Some(&stuck) = broken.first()
            {
                repairs += 1;
                node = self.repair(stuck, parent.nearest[stuck].0, repairs)?;
            }
        }
        Ok(())
    }

    /// The broken choices. Those of one step make up for each other, so every step has one turn before any has a second.
    fn clearest_first(&self, node: &Node) -> Vec<usize> {
        let mut broken: Vec<(usize, f64)> = node.broken().collect();
        broken.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut steps = HashSet::new();
        let (first, rest): (Vec<usize>, Vec<usize>) =
            broken.into_iter().map(|(choice, _)| choice).partition(|&choice| steps.insert(self.choices[choice].step));
        [first, rest].concat()
    }

    /// At a dead end: fixes the choice that has no way left, and frees those around it, further off until that helps.
    fn repair(&mut self, stuck: usize, nearest: usize, repairs: usize) -> Result<Option<Node>, Halt> {
        let (choices, mut reach) = (self.choices, repairs / 2);
        loop {
            for (choice, fixed) in choices.iter().zip(&mut self.fixed) {
                fixed.take_if(|_| choice.step.abs_diff(choices[stuck].step) <= reach);
            }
            let is_all_free = self.fixed.iter().all(Option::is_none);
            let count = choices[stuck].alternatives.len();
            for turn in 0..count {
                self.fixed[stuck] = Some((nearest + turn) % count);
                if let Some(node) = self.solve_node()? {
                    return Ok(Some(node));
                }
            }
            if is_all_free {
                return Ok(None);
            }
            reach = 3 * reach + 1;
        }
    }

    /// Each to its nearest alternative, unless that costs a priority.
    fn fix_together(&mut self, choices: &[usize], parent: &Node) -> Result<Option<Node>, Halt> {
        choices.iter().for_each(|&choice| self.fixed[choice] = Some(parent.nearest[choice].0));
        let child = self
            .solve_node()?
            .filter(|child| child.cost <= parent.cost + 0.1 * PRIORITY_WEIGHT + 0.01 * parent.cost.abs());
        if child.is_none() {
            choices.iter().for_each(|&choice| self.fixed[choice] = None);
        }
        Ok(child)
    }

    /// To the nearest alternative if that costs next to nothing, and otherwise to the cheapest.
    fn fix_at_its_best(&mut self, choice: usize, alternatives: &[usize], parent: &Node) -> Result<Option<Node>, Halt> {
        let (mut best, mut last): (Option<(usize, Node)>, usize) = (None, 0);
        for (tried, &alternative) in alternatives.iter().enumerate() {
            if best
                .as_ref()
                .is_some_and(|(_, best)| tried >= 2 || best.cost <= parent.cost + knob("STRONG", 1.0) * self.gap)
            {
                break;
            }
            (self.fixed[choice], last) = (Some(alternative), alternative);
            let child = self.solve_node()?.filter(|child| best.as_ref().is_none_or(|(_, best)| child.cost < best.cost));
            best = child.map(|child| (alternative, child)).or(best);
        }
        let Some((alternative, child)) = best else { return Ok(None) };
        self.fixed[choice] = Some(alternative);
        // The next round reads the session's solution.
        if alternative == last { Ok(Some(child)) } else { self.solve_node() }
    }
}
