//! The tree of decisions: its nodes are the program with some choices fixed, solved from the last node's basis.

use crate::dispatch::Stop;
use crate::dispatch::model::Choice;
use crate::dispatch::tuning::CHOICE_GAP;
use crate::lp::{Bookmark, Halt, PRIORITY_WEIGHT, Session};

/// What outlasts the search under one set of costs.
#[derive(Default)]
pub struct Findings {
    pub incumbent: Option<Incumbent>,
    pub beat_the_guess: bool,
    /// The share of the usual work that the next search for improvements is worth.
    pub effort: f64,
    /// The time limit ended the improving.
    pub was_cut_short: bool,
    /// The program is so large that the work allows only a dive.
    pub is_too_dear_to_improve: bool,
    /// How much lower than the incumbent's the cost might still be, in the program's own units.
    pub unproven_gain: f64,
}

/// The best solution so far that keeps every choice.
pub struct Incumbent {
    pub alternatives: Vec<usize>,
    solution: Vec<f64>,
    pub basis: Bookmark,
}

/// A solved node.
pub struct Node {
    pub cost: f64,
    /// For each choice, the alternative nearest to holding, and its misfit.
    pub nearest: Vec<(usize, f64)>,
    /// The choices to branch on, each with its least misfit: the implied ones while any of those is broken.
    pub broken: Vec<(usize, f64)>,
}

/// Where a search ends: at a total of work, or after some more nodes.
#[derive(Clone, Copy)]
pub struct Effort {
    pub until_work: f64,
    pub nodes: usize,
}

impl Effort {
    pub const UNLIMITED: Self = Self { until_work: f64::INFINITY, nodes: usize::MAX };
}

/// Which broken choice a branch-and-bound takes next.
#[derive(Clone, Copy)]
pub enum Order {
    /// Early steps settle what the reservoirs hold later, which keeps a tree over the whole horizon small.
    EarliestFirst,
    MostBrokenFirst,
}

pub struct Tree<'t, 's> {
    pub session: &'t mut Session<'s>,
    pub choices: &'t [Choice],
    /// The alternative that each choice is held to.
    pub fixed: Vec<Option<usize>>,
    pub findings: &'t mut Findings,
    incumbent_cost: f64,
    /// A gain smaller than this is not sought.
    pub gap: f64,
    /// The engine gave up on a node, so its subtree may hold anything.
    has_lost_a_node: bool,
    pub improving_stop: &'t Stop,
    /// How many have been solved.
    pub nodes: usize,
}

impl<'t, 's> Tree<'t, 's> {
    pub fn new(
        session: &'t mut Session<'s>,
        choices: &'t [Choice],
        findings: &'t mut Findings,
        gap: f64,
        improving_stop: &'t Stop,
    ) -> Self {
        let incumbent_cost = findings.incumbent.as_ref().map_or(f64::INFINITY, |it| session.cost_of(&it.solution));
        let fixed = vec![None; choices.len()];
        Self {
            session,
            choices,
            fixed,
            findings,
            incumbent_cost,
            gap,
            has_lost_a_node: false,
            improving_stop,
            nodes: 0,
        }
    }

    pub fn log(&self, stage: &str, relaxed: &Node) {
        let above_root = (self.incumbent_cost - relaxed.cost) / self.session.cost_scale;
        tracing::trace!(
            choices = self.choices.len(),
            nodes = self.nodes,
            work = self.work(),
            above_root,
            "decide: {stage}"
        );
    }

    pub fn has_incumbent(&self) -> bool {
        self.findings.incumbent.is_some()
    }

    /// Only a node that costs less than this can lead to a gain worth having.
    pub fn cutoff(&self) -> f64 {
        if self.has_incumbent() {
            self.incumbent_cost - self.gap - 1e-9 * self.incumbent_cost.abs()
        } else {
            f64::INFINITY
        }
    }

    /// Whether the incumbent is as good as a node, within the gap.
    pub fn has_reached(&self, node: &Node) -> bool {
        node.cost >= self.cutoff()
    }

    /// Whether a node is so much better than the incumbent that more than the value must lie between them.
    pub fn is_a_priority_at_stake(&self, node: &Node) -> bool {
        self.cutoff() - node.cost >= CHOICE_GAP * PRIORITY_WEIGHT
    }

    pub fn work(&self) -> f64 {
        self.session.work()
    }

    pub fn effort(&self, work: f64) -> Effort {
        Effort { until_work: self.work() + work, ..Effort::UNLIMITED }
    }

    pub fn is_spent(&mut self, effort: Effort) -> bool {
        let is_done = effort.nodes == 0 || self.work() >= effort.until_work;
        self.findings.was_cut_short |= !is_done && self.has_incumbent() && self.improving_stop.is_due();
        is_done || self.findings.was_cut_short
    }

    /// With no choice fixed. None if nothing can beat the incumbent.
    pub fn solve_root(&mut self) -> Result<Option<Node>, Halt> {
        let root = self.solve_node()?;
        if root.is_none() && !self.has_incumbent() && !self.has_lost_a_node { Err(Halt::Infeasible) } else { Ok(root) }
    }

    /// Solves with the fixed choices, and keeps a solution that breaks no other. None if it cannot beat the incumbent.
    pub fn solve_node(&mut self) -> Result<Option<Node>, Halt> {
        self.nodes += 1;
        let fixed = self.choices.iter().zip(&self.fixed).enumerate();
        let restrictions = fixed
            .filter_map(|(number, (choice, &chosen))| Some(((number, chosen?), &choice.alternatives[chosen?].excess)));
        let cutoff = self.cutoff();
        let cost = match self.session.restrict(restrictions).and_then(|()| self.session.minimise(cutoff)) {
            Ok(cost) => cost,
            Err(Halt::Interrupted) => return Err(Halt::Interrupted),
            Err(halt) => {
                self.has_lost_a_node |= halt != Halt::Infeasible;
                return Ok(None);
            }
        };
        let nearest = |(choice, fixed): (usize, &Option<usize>)| match *fixed {
            Some(chosen) => (chosen, 0.0),
            None => self.misfits(choice).enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default(),
        };
        let nearest: Vec<(usize, f64)> = self.fixed.iter().enumerate().map(nearest).collect();
        let broken = nearest.iter().map(|&(_, misfit)| misfit).enumerate().filter(|&(_, misfit)| misfit > 0.0);
        let (implied, others): (Vec<_>, Vec<_>) = broken.partition(|&(choice, _)| self.choices[choice].is_implied);
        let node =
            Node { cost, nearest, broken: if implied.is_empty() || others.is_empty() { others } else { implied } };
        if node.broken.is_empty() {
            let alternatives = node.nearest.iter().map(|&(alternative, _)| alternative).collect();
            self.offer(alternatives, self.session.solution());
        }
        Ok(Some(node))
    }

    /// Keeps a solution that breaks no choice, if it is the best so far.
    pub fn offer(&mut self, alternatives: Vec<usize>, solution: Vec<f64>) {
        let cost = self.session.cost_of(&solution);
        if cost < self.incumbent_cost {
            self.findings.incumbent = Some(Incumbent { alternatives, solution, basis: self.session.bookmark() });
            (self.incumbent_cost, self.findings.beat_the_guess) = (cost, true);
        }
    }

    /// Of each alternative, in the last solution.
    fn misfits(&self, choice: usize) -> impl Iterator<Item = f64> {
        self.choices[choice].alternatives.iter().map(|it| it.misfit(self.session.value(&it.excess)))
    }

    /// A choice's alternatives, the nearest to the last solution first.
    pub fn by_nearness(&self, choice: usize) -> Vec<usize> {
        let mut alternatives: Vec<(usize, f64)> = self.misfits(choice).enumerate().collect();
        alternatives.sort_by(|a, b| a.1.total_cmp(&b.1));
        alternatives.into_iter().map(|(alternative, _)| alternative).collect()
    }

    /// The choices that suit the program's point.
    pub fn try_the_guess(&mut self) -> Result<(), Halt> {
        let is_first = !self.has_incumbent();
        self.fixed = self.choices.iter().map(|choice| (!choice.is_implied).then_some(choice.guess)).collect();
        if self.solve_node()?.is_some() && is_first {
            self.findings.beat_the_guess = false;
        }
        Ok(())
    }

    /// Returns whether the whole tree was searched.
    pub fn search_all(&mut self, mut effort: Effort) -> Result<bool, Halt> {
        self.fixed.fill(None);
        Ok(self.branch_and_bound(Order::EarliestFirst, &mut effort)? && !self.has_lost_a_node)
    }

    /// Depth first, from the present node. Returns whether its subtree was searched to the end.
    pub fn branch_and_bound(&mut self, order: Order, effort: &mut Effort) -> Result<bool, Halt> {
        if self.is_spent(*effort) {
            return Ok(false);
        }
        effort.nodes -= 1;
        let Some(node) = self.solve_node()? else { return Ok(true) };
        let urgency = |&(choice, misfit): &(usize, f64)| match order {
            Order::EarliestFirst => misfit - self.choices[choice].step as f64,
            Order::MostBrokenFirst => misfit,
        };
        let Some((choice, _)) = node.broken.iter().copied().max_by(|a, b| urgency(a).total_cmp(&urgency(b))) else {
            return Ok(true);
        };
        let (cost, mut is_complete) = (node.cost, true);
        drop(node);
        for alternative in self.by_nearness(choice) {
            if is_complete && cost < self.cutoff() {
                self.fixed[choice] = Some(alternative);
                is_complete = self.branch_and_bound(order, effort)?;
            }
        }
        self.fixed[choice] = None;
        Ok(is_complete)
    }

    /// Leaves the incumbent in the session. No solution costs less than it or `least_cost`.
    pub fn finish(self, least_cost: f64) -> Result<(), Halt> {
        let incumbent = self.findings.incumbent.as_ref();
        self.session.restore(incumbent.map(|incumbent| &incumbent.solution[..]));
        self.findings.unproven_gain = (self.incumbent_cost - least_cost).max(self.gap) / self.session.cost_scale;
        match incumbent {
            Some(_) => Ok(()),
            None if least_cost == f64::INFINITY => Err(Halt::Infeasible),
            None => Err(Halt::Inconclusive("no choices were found that keep every rule".to_owned())),
        }
    }
}
