//! Relax and fix, for many machines or many steps: the choices are made one window of steps after the other, each in
//! a small program of its own. The whole horizon's relaxation says what each window should leave for the later ones.

use std::ops::Range;

use super::tree::{Findings, Tree};
use super::{Plan, search};
use crate::dispatch::model::{Choice, Priority, step_of};
use crate::dispatch::tuning::{MOST_WINDOWS_REOPENED, WINDOW_DIVE_WORK, WINDOW_EFFORT, Windows};
use crate::lp::{Halt, Stages};
use crate::physics::TOLERANCE;

impl Tree<'_, '_> {
    /// From the root's solution.
    pub fn decide_in_windows(&mut self, windows: Windows, plan: Plan) -> Result<(), Halt> {
        let steps = windows.horizon_steps;
        let mut stages = self.session.in_stages(|key| step_of(key, steps));
        let (mut alternatives, mut window) = (vec![0; self.choices.len()], 0..windows.steps.min(steps));
        let mut lost_mw: f64 = 0.0;
        while !window.is_empty() {
            let may_reopen = window.start > 0 && window.len() < MOST_WINDOWS_REOPENED * windows.steps;
            let decided = self.decide_window(&mut stages, window.clone(), windows, plan, &mut alternatives);
            window = match decided.map(|()| stages.ground_lost(Priority::Spill as usize, window.end)) {
                Err(Halt::Interrupted) => return Err(Halt::Interrupted),
                Ok(now_mw) if now_mw <= lost_mw + TOLERANCE || !may_reopen => {
                    lost_mw = lost_mw.max(now_mw);
                    window.end..(window.end + windows.steps).min(steps)
                }
                // It has no solution, or loses load, reserve or solar. Earlier windows may be to blame.
                _ if may_reopen => window.start.saturating_sub(window.len())..window.end,
                _ => break,
            };
        }
        let solution = self.session.solution_of(&stages);
        if window.is_empty() {
            self.offer(alternatives, solution);
        }
        Ok(())
    }

    fn decide_window(
        &mut self,
        stages: &mut Stages,
        window: Range<usize>,
        windows: Windows,
        plan: Plan,
        alternatives: &mut [usize],
    ) -> Result<(), Halt> {
        let part = stages.part(window.start..window.end + windows.lookahead_steps);
        let own = self.choices.iter().zip(alternatives).filter(|(choice, _)| window.contains(&choice.step));
        let (choices, places): (Vec<Choice>, Vec<&mut usize>) =
            own.map(|(choice, place)| (choice.restated(window.start, |it| stages.within(&part, it)), place)).unzip();
        let gap = self.gap * window.len() as f64 / windows.horizon_steps as f64;
        let length = window.len().div_ceil(windows.steps) as f64;
        // A guess from a relaxation next to never holds.
        let plan = Plan { has_guesses: plan.trusts_the_guess, dive_work: length * length * WINDOW_DIVE_WORK, ..plan };
        let mut findings = Findings { effort: length * WINDOW_EFFORT * plan.effort, ..Findings::default() };
        let result = stages.solve(&part, |session| {
            search(Tree::new(session, &choices, &mut findings, gap, self.improving_stop), plan, None)
        });
        tracing::trace!(?window, ?result, "window");
        for (place, &alternative) in places.into_iter().zip(findings.incumbent.iter().flat_map(|it| &it.alternatives)) {
            *place = alternative;
        }
        self.findings.was_cut_short |= findings.was_cut_short;
        result
    }
}
