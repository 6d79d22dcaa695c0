//! Makes every discrete choice of a program, whatever its kind.
//!
//! The program is solved with its choices open. Each heuristic in turn then offers solutions that keep them all, until
//! one is as good as that relaxation, the tree has been searched through, or the list is at its end.

mod complete;
mod dive;
mod neighbourhoods;
mod tree;
mod windows;

use super::budget::Budget;
use super::model::{Choices, DeadEnd, Decisions, Model, Priority, Spec, has_machine_choices};
use super::programs::{Context, Programs, Solved};
use super::tuning::{CHOICE_GAP, Tuning, value_worth_having};
use crate::lp::{Halt, Session, WarmStart};
use complete::Stakes;
use tree::{Findings, Root, Tree};
use windows::Windows;

/// How to go about it.
#[derive(Clone, Copy, Default)]
pub struct Approach<'a> {
    pub guess: Guess,
    /// The choices bear on the priorities, and hardly on the value. Once those are as good as the relaxation's, a
    /// wider search would only be a proof.
    pub is_for_priorities: bool,
    /// Whether a duty that falls short gets a complete search of the whole program.
    pub is_thorough: bool,
    pub dead_ends: &'a [DeadEnd],
}

/// What is made of the choices that suit the program's point.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Guess {
    #[default]
    Ignored,
    Tried,
    /// They are an earlier search's work, or the way that water goes by itself. If they give a solution, no dive is needed.
    Trusted,
}

pub struct Decided {
    pub solved: Solved,
    pub decisions: Decisions,
    pub beat_the_guess: bool,
    /// No decisions fall short by less on any duty, in this program.
    pub is_complete_for_duties: bool,
    /// They were made with no regard to the value.
    pub is_for_duties_alone: bool,
}

#[derive(Clone, Copy, Debug)]
enum Heuristic {
    Guess,
    Windows,
    Dive,
    WholeTree,
    Completely,
    WindowsAgain,
    Neighbourhoods,
}

const HEURISTICS: [Heuristic; 7] = [
    Heuristic::Guess,
    Heuristic::Windows,
    Heuristic::WindowsAgain,
    Heuristic::Dive,
    Heuristic::WholeTree,
    Heuristic::Completely,
    Heuristic::Neighbourhoods,
];

/// What a tree's search needs beside the tree.
#[derive(Clone, Copy)]
struct Task<'a> {
    approach: Approach<'a>,
    tuning: &'a Tuning,
    /// None in a window, and where the horizon is not to be cut into any.
    windows: Option<Windows>,
    /// The share of the work for the duties that a complete search may take.
    complete_share: f64,
}

pub fn decide(
    context: &mut Context,
    (programs, budget): (&mut Programs, &mut Budget),
    spec: Spec,
    approach: Approach,
) -> Result<Decided, Halt> {
    let (case, tuning) = (context.case, context.tuning);
    let (mut findings, mut is_complete_for_duties) = (Findings::default(), true);
    let make_choices = |context: &mut Context, model: &mut Model, warm_start: &mut WarmStart| {
        model.rule_out(approach.dead_ends);
        (findings, is_complete_for_duties) = (Findings::default(), true);
        let mut session = Session::open(context.lp_solver, &model.lp, warm_start, context.stop)?;
        let mut windows = Windows::of(case, tuning);
        let result = session.minimise_in_turn(Priority::Curtailment as usize, |session| {
            let duty = session.priority_alone.filter(|&rank| Priority::ALL[rank].is_duty());
            let stakes = Stakes::of(model, duty);
            let gap = CHOICE_GAP * session.in_present_costs(value_worth_having(case), Priority::Load.tie());
            let complete_share = if approach.is_thorough && duty.is_some() { 0.8 } else { 0.0 };
            let task = Task { approach, tuning, windows: windows.take(), complete_share };
            let is_exact = search(Tree::new(session, &model.choices, (&mut findings, budget), stakes, gap), task);
            is_complete_for_duties &= duty.is_none() || is_exact == Ok(true);
            is_exact.map(drop)
        });
        session.close(result)
    };
    if has_machine_choices(case) {
        // A dive or a window that may shed some load meets no dead end.
        programs.expect_shortfall(Priority::Surplus);
    }
    let solved = programs.solve_by(context, Spec { choices: Choices::ToMake, ..spec }, make_choices)?;
    let chosen = solved.model.choices.iter().zip(findings.incumbent.iter().flat_map(|best| &best.alternatives));
    let decisions = chosen.map(|(choice, &chosen)| (choice.key, choice.alternatives[chosen].label)).collect();
    Ok(Decided {
        solved,
        decisions,
        beat_the_guess: findings.beat_the_guess,
        is_complete_for_duties,
        is_for_duties_alone: findings.is_for_duties_alone,
    })
}

/// Leaves the best solution that it finds in the session. Returns whether no other is better.
fn search(mut tree: Tree, task: Task) -> Result<bool, Halt> {
    if tree.findings.is_for_duties_alone {
        tree.solve_the_incumbent()?;
    }
    let is_affordable = !tree.has_incumbent() || task.complete_share > 0.0 || tree.work_left() > 0.0;
    if is_affordable && let Some(root) = tree.solve_root()? {
        for heuristic in HEURISTICS {
            tree.is_exact |= tree.has_reached(&root.node);
            if !tree.is_exact && heuristic.suits(&tree, &root, task) {
                heuristic.run(&mut tree, &root, task)?;
                tree.log(heuristic, &root.node);
            }
        }
        tree.is_exact |= tree.has_reached(&root.node);
    }
    tree.finish()
}

impl Heuristic {
    fn suits(self, tree: &Tree, root: &Root, Task { approach, tuning, windows, complete_share }: Task) -> bool {
        let (is_needed, is_cheap) = (!tree.has_incumbent(), !tree.session.is_interior() && tree.work_left() > 0.0);
        let is_only_for_proof = approach.is_for_priorities
            && tree.open_choices() > tuning.most_choices_for_the_value
            && !tree.is_a_priority_at_stake(&root.node);
        match self {
            Self::Guess => approach.guess != Guess::Ignored && is_needed,
            Self::Windows => windows.is_some() && (is_needed || approach.guess != Guess::Trusted),
            Self::WindowsAgain => windows.is_some(),
            Self::Dive => is_needed || (is_cheap && approach.guess != Guess::Trusted),
            Self::WholeTree => is_cheap && tree.open_choices() <= tuning.most_choices_in_a_tree && !is_only_for_proof,
            Self::Completely => is_needed || complete_share > 0.0,
            Self::Neighbourhoods => is_cheap,
        }
    }

    fn run(self, tree: &mut Tree, root: &Root, task: Task) -> Result<(), Halt> {
        let effort = tree.effort(0.5);
        match self {
            Self::Guess => tree.try_the_guess(),
            Self::Windows => tree.decide_in_windows(root, task),
            Self::WindowsAgain => tree.improve_in_windows(root, task),
            Self::Dive => tree.dive(root, effort),
            Self::WholeTree => tree.search_all(root, effort),
            Self::Completely => tree.search_completely(root, task),
            Self::Neighbourhoods if task.approach.is_for_priorities && !tree.is_a_priority_at_stake(&root.node) => {
                tree.search_around_changes(effort)
            }
            Self::Neighbourhoods => tree.search_neighbourhoods(&root.node, effort),
        }
    }
}
