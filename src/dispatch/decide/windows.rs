//! Relax and fix, for many machines or many steps: the choices are made one window of steps after the other, each in
//! a small program of its own. The whole horizon's relaxation says what each window should leave for the later ones.

use std::ops::Range;

use super::tree::{Findings, Root, Tree};
use super::{Approach, Guess, Task, search};
use crate::case::{Case, Plant};
use crate::dispatch::model::{Choice, has_machine_choices};
use crate::dispatch::tuning::{MARKED_SHARE, Tuning};
use crate::lp::{Halt, Stages};
use crate::physics::TOLERANCE;

/// A window that has no solution, or gives up a duty, is doubled backwards, up to this many times its length.
const MOST_WINDOWS_REOPENED: usize = 4;
const COMPLETE_SHARE_OF_A_WINDOW: f64 = 0.15;

#[derive(Clone, Copy)]
pub struct Windows {
    horizon_steps: usize,
    steps: usize,
}

impl Windows {
    /// None without machines to choose, or where one window would hold all steps.
    pub fn of(case: &Case, tuning: &Tuning) -> Option<Self> {
        let machines: usize = case.plants.iter().map(Plant::machines_with_pump).sum();
        let steps = (tuning.machine_steps_in_a_window / machines).max(1);
        (steps < case.steps && has_machine_choices(case)).then_some(Self { horizon_steps: case.steps, steps })
    }
}

/// The choices so far, and what they give up.
#[derive(Clone)]
struct Progress {
    alternatives: Vec<usize>,
    solution: Vec<f64>,
    /// Of the duties and the solar, beside the solution that the sweep follows.
    lost: f64,
}

/// One pass through the horizon.
struct Sweep<'a> {
    stages: Stages<'a>,
    windows: Windows,
    /// The choices of the steps that follow a window are the incumbent's, and not open.
    is_improving: bool,
    window_work: f64,
    /// In which the incumbent falls short by more than the relaxation.
    troubled_steps: Vec<usize>,
}

impl Tree<'_, '_> {
    /// Follows the relaxation.
    pub fn decide_in_windows(&mut self, root: &Root, task: Task) -> Result<(), Halt> {
        let Some(windows) = task.windows else { return Ok(()) };
        let stages = self.session.in_stages(&root.optimum, None, windows.horizon_steps);
        let sweep = Sweep {
            stages,
            windows,
            is_improving: false,
            window_work: task.tuning.window_work,
            troubled_steps: Vec::new(),
        };
        self.sweep(sweep, 0, vec![0; self.choices.len()], task)
    }

    /// Follows the incumbent, each time with the windows' edges in other places, for as long as that gains. Windows
    /// near a shortfall that the relaxation does not have get their work whatever is left for the value.
    pub fn improve_in_windows(&mut self, root: &Root, task: Task) -> Result<(), Halt> {
        let Some(windows) = task.windows else { return Ok(()) };
        let (count, stake) = (windows.horizon_steps.div_ceil(windows.steps) as f64, self.stakes.with_solar.clone());
        for shift in [windows.steps / 2, 0].into_iter().cycle() {
            let (share_at_stake, before, work_before) = (self.share_at_stake(root, &stake), self.cutoff(), self.work());
            let Some(incumbent) = &self.findings.incumbent else { break };
            let window_work = (self.work_left() / count).min(task.tuning.window_work);
            let is_for_value = window_work > 0.1 * task.tuning.window_work;
            if !is_for_value && self.budget.for_duties(share_at_stake) < count * task.tuning.window_work {
                break;
            }
            let stages = self.session.in_stages(&root.optimum, Some(&incumbent.solution), windows.horizon_steps);
            let troubled_steps = stages.above(&stake, &root.optimum, TOLERANCE);
            let (sweep, short) = (
                Sweep { stages, windows, is_improving: true, window_work, troubled_steps },
                stake.at(&incumbent.solution),
            );
            self.sweep(sweep, shift, incumbent.alternatives.clone(), task)?;
            let has_mended = self
                .findings
                .incumbent
                .as_ref()
                .is_some_and(|it| stake.at(&it.solution) < (1.0 - MARKED_SHARE) * short);
            if !is_for_value {
                self.budget.spend_on_duties(self.work() - work_before);
            }
            if !has_mended && (!is_for_value || self.cutoff() >= before - self.gap) {
                break;
            }
        }
        Ok(())
    }

    /// The first window is `shift` steps short.
    fn sweep(&mut self, mut sweep: Sweep, shift: usize, alternatives: Vec<usize>, task: Task) -> Result<(), Halt> {
        let Windows { horizon_steps, steps } = sweep.windows;
        let mut so_far = Progress { alternatives, solution: sweep.stages.solution(), lost: 0.0 };
        let mut reopening_helps = true;
        for first in (0..horizon_steps + shift).step_by(steps) {
            let mut window = first.saturating_sub(shift)..horizon_steps.min(first + steps - shift);
            let has_lost = |progress: &Progress| progress.lost > so_far.lost.max(0.0) + TOLERANCE;
            let mut best: Option<Progress> = None;
            loop {
                let next = self.decide_window(&mut sweep, window.clone(), task, &so_far)?;
                best = best.into_iter().chain(next).min_by(|a, b| a.lost.total_cmp(&b.lost));
                // Earlier windows may be to blame.
                let is_wanting = best.as_ref().is_none_or(|best| reopening_helps && has_lost(best));
                if !is_wanting || window.start == 0 || window.len() >= MOST_WINDOWS_REOPENED * steps {
                    break;
                }
                window.start = window.start.saturating_sub(window.len().max(steps));
            }
            let Some(best) = best else { return Ok(()) };
            reopening_helps &= first == 0 || !has_lost(&best);
            so_far = best;
        }
        self.offer(so_far.alternatives, so_far.solution);
        Ok(())
    }

    /// None if it has no solution.
    fn decide_window(
        &mut self,
        Sweep { stages, windows, is_improving, window_work, troubled_steps }: &mut Sweep,
        window: Range<usize>,
        task: Task,
        before: &Progress,
    ) -> Result<Option<Progress>, Halt> {
        stages.restore(&before.solution);
        let seen = window.start..window.end + windows.steps.div_ceil(3);
        let mut part = stages.part(seen.clone());
        let mut alternatives = before.alternatives.clone();
        let (mut choices, mut places) = (Vec::new(), Vec::new());
        for (choice, so_far) in self.choices.iter().zip(&mut alternatives) {
            if window.contains(&choice.step) {
                choices.push(Choice { guess: *so_far, ..choice.restated(window.start, |it| stages.within(&part, it)) });
                places.push(so_far);
            } else if *is_improving && seen.contains(&choice.step) && !choice.is_implied() {
                stages.hold(&mut part, choice.key, &choice.alternatives[*so_far].excess);
            }
        }
        let stakes = self.stakes.restated(|sum| stages.within(&part, sum).without_constant());
        let gap = self.gap * window.len() as f64 / windows.horizon_steps as f64;
        let guess = if *is_improving { Guess::Tried } else { Guess::Ignored };
        let is_troubled = troubled_steps.iter().any(|step| (window.start..seen.end + windows.steps).contains(step));
        let window_work = if is_troubled { task.tuning.window_work } else { *window_work };
        let complete_share = if is_troubled || !*is_improving { COMPLETE_SHARE_OF_A_WINDOW } else { 0.0 };
        let task = Task { approach: Approach { guess, ..task.approach }, windows: None, complete_share, ..task };
        let (mut findings, work) = (Findings::default(), window.len().div_ceil(windows.steps) as f64 * window_work);
        let result = self.budget.lend(self.session.work(), work, |budget| {
            self.session.solve_part((stages, &part), |session| {
                search(Tree::new(session, &choices, (&mut findings, budget), stakes, gap), task).map(drop)
            })
        });
        tracing::trace!(?window, ?result, lost = stages.rise_before(&self.stakes.with_solar, window.end), "window");
        for (place, &alternative) in places.into_iter().zip(findings.incumbent.iter().flat_map(|it| &it.alternatives)) {
            *place = alternative;
        }
        match result {
            Ok(()) => {
                let lost = stages.rise_before(&self.stakes.with_solar, window.end);
                Ok(Some(Progress { alternatives, solution: stages.solution(), lost }))
            }
            Err(Halt::Interrupted) => Err(Halt::Interrupted),
            Err(_) => Ok(None),
        }
    }
}
