//! The tree of decisions: its nodes are the program with some choices fixed, solved from the last node's basis.

use super::Heuristic;
use super::complete::Stakes;
use crate::dispatch::budget::Budget;
use crate::dispatch::model::Choice;
use crate::dispatch::tuning::CHOICE_GAP;
use crate::lp::{Bookmark, Halt, Optimum, Session};

/// What outlasts the search under one set of costs.
#[derive(Default)]
pub struct Findings {
    pub incumbent: Option<Leaf>,
    pub beat_the_guess: bool,
    /// The incumbent was found with no regard to the later priorities and the value.
    pub is_for_duties_alone: bool,
}

/// A solution that keeps every choice.
pub struct Leaf {
    pub alternatives: Vec<usize>,
    pub solution: Vec<f64>,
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

/// The node in which no choice is fixed.
pub struct Root {
    pub node: Node,
    pub basis: Bookmark,
    pub optimum: Optimum,
}

/// Where a search ends: at a total of work, or after some more nodes.
#[derive(Clone, Copy)]
pub struct Effort {
    pub until_work: f64,
    pub nodes: usize,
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
    /// No solution is better than the incumbent, or there is none.
    pub is_exact: bool,
    pub budget: &'t mut Budget,
    pub stakes: Stakes,
    /// How many have been solved.
    pub nodes: usize,
}

impl<'t, 's> Tree<'t, 's> {
    pub fn new(
        session: &'t mut Session<'s>,
        choices: &'t [Choice],
        (findings, budget): (&'t mut Findings, &'t mut Budget),
        stakes: Stakes,
        gap: f64,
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
            is_exact: false,
            budget,
            stakes,
            nodes: 0,
        }
    }

    pub fn log(&self, heuristic: Heuristic, relaxed: &Node) {
        let above_root = (self.incumbent_cost - relaxed.cost) / self.session.cost_scale;
        tracing::trace!(
            choices = self.choices.len(),
            nodes = self.nodes,
            work = self.work(),
            above_root,
            short = self.findings.incumbent.as_ref().map(|it| self.stakes.with_solar.at(&it.solution)),
            "decide: {heuristic:?}"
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
        self.cutoff() - node.cost >= CHOICE_GAP * self.session.last_weight
    }

    pub fn work(&self) -> f64 {
        self.session.work()
    }

    pub fn work_left(&self) -> f64 {
        self.budget.for_value(self.work())
    }

    /// A share of the work that is left.
    pub fn effort(&self, share: f64) -> Effort {
        Effort { until_work: self.work() + share * self.work_left(), nodes: usize::MAX }
    }

    pub fn is_spent(&self, effort: Effort) -> bool {
        effort.nodes == 0 || self.work() >= effort.until_work
    }

    /// How many choices have more than one alternative.
    pub fn open_choices(&self) -> usize {
        self.choices.iter().filter(|choice| !choice.is_implied() && choice.alternatives.len() > 1).count()
    }

    /// None if nothing can beat the incumbent, or the engine gave up.
    pub fn solve_root(&mut self) -> Result<Option<Root>, Halt> {
        let node = self.solve_node()?;
        self.is_exact = node.is_none() && !self.has_lost_a_node;
        Ok(node.map(|node| Root { node, basis: self.session.bookmark(), optimum: self.session.optimum().clone() }))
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
        let (implied, others): (Vec<_>, Vec<_>) = broken.partition(|&(choice, _)| self.choices[choice].is_implied());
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
            self.findings.incumbent = Some(Leaf { alternatives, solution, basis: self.session.bookmark() });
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

    /// Holds every choice that is not implied to an alternative.
    pub fn fix_all(&mut self, alternatives: impl Iterator<Item = usize>) {
        self.fixed =
            self.choices.iter().zip(alternatives).map(|(it, held)| (!it.is_implied()).then_some(held)).collect();
    }

    /// Makes the best of the incumbent's choices under the present costs, and frees them again.
    pub fn solve_the_incumbent(&mut self) -> Result<(), Halt> {
        let alternatives = self.findings.incumbent.as_ref().map(|it| it.alternatives.clone());
        self.fix_all(alternatives.into_iter().flatten());
        self.solve_node()?;
        self.fixed.fill(None);
        Ok(())
    }

    /// The choices that suit the program's point.
    pub fn try_the_guess(&mut self) -> Result<(), Halt> {
        self.fix_all(self.choices.iter().map(|choice| choice.guess));
        self.solve_node()?;
        self.findings.beat_the_guess = false;
        Ok(())
    }

    pub fn search_all(&mut self, root: &Root, mut effort: Effort) -> Result<(), Halt> {
        self.fixed.fill(None);
        self.session.rewind(&root.basis)?;
        self.is_exact = self.branch_and_bound(Order::EarliestFirst, &mut effort)? && !self.has_lost_a_node;
        Ok(())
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

    /// Leaves the incumbent in the session, and returns whether it is the best.
    pub fn finish(self) -> Result<bool, Halt> {
        let incumbent = self.findings.incumbent.as_ref();
        self.session.restore(incumbent.map(|incumbent| &incumbent.solution[..]));
        match incumbent {
            Some(_) => Ok(self.is_exact),
            None if self.is_exact => Err(Halt::Infeasible),
            None => Err(Halt::Inconclusive("no choices were found that keep every rule".to_owned())),
        }
    }
}
