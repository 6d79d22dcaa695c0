//! Diving: fix the clearest of the broken choices, solve again, and go on until none is broken.

use std::collections::HashSet;

use super::tree::{Effort, Node, Root, Tree};
use crate::lp::Halt;

/// How many dead ends a dive backs out of.
const MOST_REPAIRS: usize = 12;

impl Tree<'_, '_> {
    /// Aims to take the effort. With an incumbent it gives up once the whole budget is spent.
    pub fn dive(&mut self, root: &Root, effort: Effort) -> Result<(), Halt> {
        self.fixed.fill(None);
        self.session.rewind(&root.basis)?;
        let work = effort.until_work - self.work();
        let (work_before, nodes_before) = (self.work(), self.nodes);
        let (mut node, mut repairs, mut most_at_once) = (self.solve_node()?, 0, usize::MAX);
        while let Some(parent) = node.take() {
            let broken = self.clearest_first(&parent);
            let Some(&clearest) = broken.first() else { break };
            let spent = self.work() - work_before;
            if self.has_incumbent() && self.work_left() <= 0.0 {
                break;
            }
            // As few at a time as the work allows. A choice that is fixed often breaks another, hence the 3.
            let affordable = (work / spent - 1.0) * (self.nodes - nodes_before) as f64;
            let mut count = ((3.0 * broken.len() as f64 / affordable.max(3.0)).ceil() as usize).min(most_at_once);
            let (by_nearness, basis) = (self.by_nearness(clearest), self.session.bookmark());
            while count > 1 && node.is_none() {
                node = self.fix_together(&broken[..count], &parent)?;
                if node.is_none() {
                    self.session.rewind(&basis)?;
                    count /= 3;
                    most_at_once = count.max(1);
                }
            }
            most_at_once = most_at_once.saturating_add(1 + most_at_once / 4);
            if node.is_none() {
                node = self.fix_at_its_best(clearest, &by_nearness, &parent, affordable > 0.0)?;
            }
            if node.is_none() && !self.has_incumbent() && repairs < MOST_REPAIRS {
                repairs += 1;
                node = self.repair(clearest, by_nearness[0], repairs)?;
            }
        }
        Ok(())
    }

    /// The broken choices. Those of one step make up for each other, so every step has one turn before any has a second.
    fn clearest_first(&self, node: &Node) -> Vec<usize> {
        let mut broken: Vec<(usize, f64)> = node.broken.clone();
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
        for &choice in choices {
            self.fixed[choice] = Some(parent.nearest[choice].0);
        }
        let child = self
            .solve_node()?
            .filter(|child| child.cost <= parent.cost + 0.1 * self.session.last_weight + 0.01 * parent.cost.abs());
        if child.is_none() {
            for &choice in choices {
                self.fixed[choice] = None;
            }
        }
        Ok(child)
    }

    /// To the nearest alternative if that costs next to nothing or there is no time, and otherwise to the cheaper of two.
    fn fix_at_its_best(
        &mut self,
        choice: usize,
        alternatives: &[usize],
        parent: &Node,
        has_time: bool,
    ) -> Result<Option<Node>, Halt> {
        let (mut best, mut last): (Option<(usize, Node)>, usize) = (None, 0);
        for (tried, &alternative) in alternatives.iter().enumerate() {
            if best.as_ref().is_some_and(|(_, best)| !has_time || tried >= 2 || best.cost <= parent.cost + self.gap) {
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
