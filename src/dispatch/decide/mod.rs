//! Makes every discrete choice of a program, whatever its kind.
//!
//! The program is solved with its choices open. If that keeps them all, there is nothing to decide. Otherwise a dive
//! finds an incumbent, and branch-and-bound improves on it: through the whole tree where choices are few, which is exact,
//! and through neighbourhoods of the incumbent where they are many.

mod dive;
mod neighbourhoods;
mod tree;

use super::model::{Choices, Decisions, Goal, Spec};
use super::programs::{Context, Programs, Solved};
use super::tuning::{
    CHOICE_GAP, FEW_COMBINATIONS, IMPROVING_WORK, MOST_CHOICES_FOR_THE_VALUE, MOST_CHOICES_IN_A_TREE,
    value_worth_having,
};
use crate::lp::{Halt, PRIORITY_WEIGHT, Session, knob};
use crate::physics::Score;
use tree::{Effort, Findings, Tree};

/// How to go about it.
#[derive(Clone, Copy)]
pub struct Plan {
    /// The choices that suit the point are an earlier search's work, or the way that water goes by itself. If they give
    /// a solution, no dive is needed.
    pub trusts_the_guess: bool,
    /// The choices bear on the priorities, and hardly on the value. Once those are as good as the relaxation's, a
    /// wider search would only be a proof.
    pub is_for_priorities: bool,
    /// The share of the usual work that goes into improving on the first incumbent.
    pub effort: f64,
}

impl Default for Plan {
    fn default() -> Self {
        Self { trusts_the_guess: false, is_for_priorities: false, effort: 1.0 }
    }
}

pub struct Decided {
    pub solved: Solved,
    pub decisions: Decisions,
    /// Whether they beat the choices that suit the program's point.
    pub beat_the_guess: bool,
    /// No decisions give a lower cost. Only of a program without priorities.
    pub least_cost: f64,
}

/// `Halt::Infeasible` is a proof that no decisions give a solution.
pub fn decide(context: &mut Context, programs: &mut Programs, spec: Spec, plan: Plan) -> Result<Decided, Halt> {
    let gap = match spec.goal {
        Goal::LeastUnserved => CHOICE_GAP * Score::TIE_MWH,
        _ => CHOICE_GAP * value_worth_having(context.case),
    };
    let mut findings = Findings::default();
    let solved =
        programs.solve_by(context, Spec { choices: Choices::ToMake, ..spec }, |context, model, warm_start| {
            // What comes after the choices needs time too.
            let improving_stop = context.stop.after_share(0.6);
            let mut session = Session::open(context.highs, &model.lp, warm_start, context.stop)?;
            findings = Findings::default();
            let result = session.minimise_in_turn(|session| {
                let gap = session.in_present_costs(gap, CHOICE_GAP * Score::TIE_MWH);
                search(
                    Tree::new(session, &model.choices, &mut findings, gap, &improving_stop),
                    spec.point().is_some(),
                    plan,
                )
            });
            session.close(result)
        })?;
    let mut decisions = Decisions::default();
    let chosen = findings.incumbent.iter().flat_map(|incumbent| &incumbent.alternatives);
    decisions.replace(
        solved
            .model
            .choices
            .iter()
            .zip(chosen)
            .map(|(choice, &chosen)| (choice.key, choice.alternatives[chosen].label)),
    );
    let least_cost = solved.optimum.value(&solved.model.lp.cost) - findings.unproven_gain;
    Ok(Decided { solved, decisions, beat_the_guess: findings.beat_the_guess, least_cost })
}

fn search(mut tree: Tree, has_guesses: bool, plan: Plan) -> Result<(), Halt> {
    let Some(relaxed) = tree.solve_root()? else { return tree.finish(f64::NEG_INFINITY) };
    let is_settled = |tree: &Tree| relaxed.cost >= tree.cutoff();
    let trace = |tree: &mut Tree, what: &str| {
        if knob("TRACE", 0.0) != 0.0 {
            tree.trace(what, relaxed.cost)
        }
    };
    trace(&mut tree, &format!("root broken {}", relaxed.broken.len()));
    let root_basis = tree.session.bookmark();
    if has_guesses && !is_settled(&tree) {
        tree.try_the_guess()?;
        trace(&mut tree, "guess");
    }
    if !is_settled(&tree) && !(tree.has_incumbent() && plan.trusts_the_guess) {
        tree.session.rewind(&root_basis)?;
        tree.dive()?;
        trace(&mut tree, "dive");
    }
    let open = tree
        .choices
        .iter()
        .filter(|choice| !choice.is_implied)
        .map(|choice| choice.alternatives.len())
        .filter(|&count| count > 1);
    let (count, combinations) = (open.clone().count(), open.map(|count| count as f64).product::<f64>());
    let work = plan.effort * knob("WORK", IMPROVING_WORK);
    let mut is_exact = is_settled(&tree);
    if plan.is_for_priorities
        && count > MOST_CHOICES_FOR_THE_VALUE
        && tree.cutoff() - relaxed.cost < CHOICE_GAP * PRIORITY_WEIGHT
    {
        let effort = tree.effort(work);
        if !is_exact {
            tree.search_around_changes(effort)?;
        }
        return tree.finish(relaxed.cost);
    }
    if !is_exact && (count <= MOST_CHOICES_IN_A_TREE || !tree.has_incumbent()) {
        let effort = if combinations <= FEW_COMBINATIONS { Effort::UNLIMITED } else { tree.effort(work / 2.0) };
        tree.session.rewind(&root_basis)?;
        is_exact = tree.search_all(effort)?;
        trace(&mut tree, "tree");
    }
    if !is_exact {
        let effort = tree.effort(if count <= MOST_CHOICES_IN_A_TREE { work / 2.0 } else { work });
        tree.search_neighbourhoods(&relaxed, effort)?;
        trace(&mut tree, "neighbourhoods");
    }
    tree.finish(if is_exact { f64::INFINITY } else { relaxed.cost })
}
