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
use super::tuning::{CHOICE_GAP, FEW_COMBINATIONS, IMPROVING_WORK, MOST_CHOICES_IN_A_TREE, value_worth_having};
use crate::lp::{Halt, Session, knob};
use crate::physics::Score;
use tree::{Effort, Findings, Tree};

pub struct Decided {
    pub solved: Solved,
    pub decisions: Decisions,
    /// Whether they beat the choices that suit the program's point.
    pub beat_the_guess: bool,
    /// No decisions give a lower cost. Only of a program without priorities.
    pub least_cost: f64,
}

/// `Halt::Infeasible` is a proof that no decisions give a solution.
pub fn decide(
    context: &mut Context,
    programs: &mut Programs,
    spec: Spec,
    trusts_the_guess: bool,
) -> Result<Decided, Halt> {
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
                    trusts_the_guess,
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

fn search(mut tree: Tree, has_guesses: bool, trusts_the_guess: bool) -> Result<(), Halt> {
    let Some(relaxed) = tree.solve_root()? else { return tree.finish(f64::NEG_INFINITY) };
    let is_settled = |tree: &Tree| relaxed.cost >= tree.cutoff();
    let trace = |tree: &mut Tree, what: &str| {
        if knob("TRACE", 0.0) != 0.0 {
            tree.trace(what, relaxed.cost)
        }
    };
    trace(&mut tree, &format!("root broken {}", relaxed.broken().count()));
    let root_basis = tree.session.bookmark();
    if has_guesses && !is_settled(&tree) {
        tree.try_the_guess()?;
        trace(&mut tree, "guess");
    }
    // A guess that is near the relaxation is an earlier search's work, or the only way that the water can go.
    if !is_settled(&tree) && !(tree.has_incumbent() && trusts_the_guess) {
        tree.session.rewind(&root_basis)?;
        tree.dive()?;
        trace(&mut tree, "dive");
    }
    let open = tree.choices.iter().map(|choice| choice.alternatives.len()).filter(|&count| count > 1);
    let (count, combinations) = (open.clone().count(), open.map(|count| count as f64).product::<f64>());
    let work = knob("WORK", IMPROVING_WORK);
    let mut is_exact = is_settled(&tree);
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
