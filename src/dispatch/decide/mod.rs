//! Makes every discrete choice of a program, whatever its kind.
//!
//! The program is solved with its choices open. If that keeps them all, there is nothing to decide. Otherwise a dive
//! finds an incumbent, and branch-and-bound improves on it: through the whole tree where choices are few, which is exact,
//! and through neighbourhoods of the incumbent where they are many. With many machines or steps, all that is also done
//! one window of steps at a time, and with very many only so.

mod dive;
mod neighbourhoods;
mod tree;
mod windows;

use super::model::{Choices, Decisions, Goal, Model, Spec};
use super::programs::{Context, Programs, Solved};
use super::tuning::{
    CHOICE_GAP, DIVE_WORK, EFFORT_AFTER_A_GAIN, EFFORT_AFTER_NONE, FEW_COMBINATIONS, IMPROVING_WORK, LEAST_EFFORT,
    MOST_CHOICES_FOR_THE_VALUE, MOST_CHOICES_IN_A_TREE, MOST_DIVE_WORK, Windows, value_worth_having,
};
use crate::lp::{Bookmark, Halt, Session, WarmStart};
use crate::physics::Score;
use tree::{Effort, Findings, Node, Tree};

/// How to go about it.
#[derive(Clone, Copy)]
pub struct Plan {
    pub guess: Guess,
    /// The choices bear on the priorities, and hardly on the value. Once those are as good as the relaxation's, a
    /// wider search would only be a proof.
    pub is_for_priorities: bool,
    /// The share of the usual work that goes into improving on the first incumbent.
    pub effort: f64,
    /// The work that a dive aims for.
    pub dive_work: f64,
    /// A dive that is lost ends even without an incumbent.
    pub may_give_up: bool,
}

/// What is made of the choices that suit the program's point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Guess {
    Ignored,
    Tried,
    /// They are an earlier search's work, or the way that water goes by itself. If they give a solution, no dive is needed.
    Trusted,
}

impl Default for Plan {
    fn default() -> Self {
        Self { guess: Guess::Ignored, is_for_priorities: false, effort: 1.0, dive_work: DIVE_WORK, may_give_up: false }
    }
}

pub struct Decided {
    pub solved: Solved,
    pub decisions: Decisions,
    pub findings: Findings,
}

impl Decided {
    /// No decisions give a lower cost. Only of a program without priorities.
    pub fn least_cost(&self) -> f64 {
        self.solved.optimum.value(&self.solved.model.lp.cost) - self.findings.unproven_gain
    }
}

/// `Halt::Infeasible` is a proof that no decisions give a solution.
pub fn decide(context: &mut Context, programs: &mut Programs, spec: Spec, plan: Plan) -> Result<Decided, Halt> {
    let worth = if spec.goal == Goal::LeastUnserved { Score::TIE_MWH } else { value_worth_having(context.case) };
    let windows = Windows::of(context.case);
    let mut findings = Findings { effort: plan.effort, ..Findings::default() };
    let make_choices = |context: &mut Context, model: &mut Model, warm_start: &mut WarmStart| {
        // What comes after the choices needs time too.
        let improving_stop = context.stop.after_share(0.6);
        let mut session = Session::open(context.lp_solver, &model.lp, warm_start, context.stop)?;
        findings = Findings { effort: findings.effort, ..Findings::default() };
        let result = session.minimise_in_turn(|session| {
            let gap = CHOICE_GAP * session.in_present_costs(worth, Score::TIE_MWH);
            let tree = Tree::new(session, &model.choices, &mut findings, gap, &improving_stop);
            search(tree, plan, windows)
        });
        session.close(result)
    };
    let solved = programs.solve_by(context, Spec { choices: Choices::ToMake, ..spec }, make_choices)?;
    let chosen = solved.model.choices.iter().zip(findings.incumbent.iter().flat_map(|best| &best.alternatives));
    let decisions = chosen.map(|(choice, &chosen)| (choice.key, choice.alternatives[chosen].label)).collect();
    Ok(Decided { solved, decisions, findings })
}

fn search(mut tree: Tree, plan: Plan, windows: Option<Windows>) -> Result<(), Halt> {
    let Some(relaxed) = tree.solve_root()? else { return tree.finish(f64::NEG_INFINITY) };
    if let Some(windows) = windows.filter(|windows| windows.come_first && !tree.has_reached(&relaxed)) {
        tree.decide_in_windows(windows, plan)?;
        tree.log("windows", &relaxed);
        if windows.are_the_only_way || !tree.is_a_priority_at_stake(&relaxed) {
            tree.findings.is_too_dear_to_improve = true;
            return tree.finish(relaxed.cost);
        }
        tree.session.turn_to_highs()?;
        return search(tree, Plan { guess: plan.guess.min(Guess::Tried), ..plan }, None);
    }
    let root_basis = tree.session.bookmark();
    if plan.guess != Guess::Ignored && !tree.has_reached(&relaxed) {
        tree.try_the_guess()?;
        tree.log("guess", &relaxed);
    }
    if !(tree.has_reached(&relaxed) || (tree.has_incumbent() && plan.guess == Guess::Trusted)) {
        dive_and_then_windows(&mut tree, (&relaxed, &root_basis), plan, windows)?;
    }
    let is_exact = tree.has_reached(&relaxed) || improve(&mut tree, (&relaxed, &root_basis), plan)?;
    tree.log("improved", &relaxed);
    tree.finish(if is_exact { f64::INFINITY } else { relaxed.cost })
}

/// A dive sees the whole horizon, but can afford few programs. Windows can afford many. Either may do much better.
fn dive_and_then_windows(
    tree: &mut Tree,
    (relaxed, root_basis): (&Node, &Bookmark),
    plan: Plan,
    windows: Option<Windows>,
) -> Result<(), Halt> {
    tree.session.rewind(root_basis)?;
    let may_give_up = plan.may_give_up || windows.is_some() || tree.has_incumbent();
    tree.dive(plan.dive_work, if may_give_up { MOST_DIVE_WORK } else { f64::INFINITY })?;
    tree.log("dive", relaxed);
    let Some(windows) = windows.filter(|_| !tree.has_reached(relaxed)) else { return Ok(()) };
    tree.fixed.fill(None);
    tree.session.rewind(root_basis)?;
    if tree.solve_node()?.is_some() {
        tree.decide_in_windows(windows, plan)?;
        tree.log("windows", relaxed);
    }
    Ok(())
}

/// Returns whether the whole tree was searched.
fn improve(tree: &mut Tree, (relaxed, root_basis): (&Node, &Bookmark), plan: Plan) -> Result<bool, Halt> {
    let sizes = tree.choices.iter().filter(|choice| !choice.is_implied).map(|choice| choice.alternatives.len());
    let (count, combinations) =
        (sizes.clone().filter(|&size| size > 1).count(), sizes.map(|size| size as f64).product::<f64>());
    let (work, before) = (tree.findings.effort * IMPROVING_WORK, tree.cutoff());
    if plan.is_for_priorities && count > MOST_CHOICES_FOR_THE_VALUE && !tree.is_a_priority_at_stake(relaxed) {
        return tree.search_around_changes(tree.effort(work)).map(|()| false);
    }
    let tries_the_whole_tree = count <= MOST_CHOICES_IN_A_TREE || !tree.has_incumbent();
    if tries_the_whole_tree {
        tree.session.rewind(root_basis)?;
        if tree.search_all(if combinations <= FEW_COMBINATIONS {
            Effort::UNLIMITED
        } else {
            tree.effort(work / 2.0)
        })? {
            return Ok(true);
        }
    }
    tree.search_neighbourhoods(relaxed, tree.effort(if tries_the_whole_tree { work / 2.0 } else { work }))?;
    // Every priority and every round has a search like this one, and each finds less than the one before.
    let share = if tree.cutoff() < before { EFFORT_AFTER_A_GAIN } else { EFFORT_AFTER_NONE };
    if tree.has_incumbent() && tree.findings.effort > LEAST_EFFORT {
        tree.findings.effort = (share * tree.findings.effort).max(LEAST_EFFORT);
    }
    Ok(false)
}
