//! Relax and fix, for many machines or many steps: the choices are made one window of steps after the other, each in
//! a small program of its own. The whole horizon's relaxation says what each window should leave for the later ones.

use std::ops::Range;

use super::tree::{Findings, Tree};
use super::{Guess, Plan, search};
use crate::dispatch::model::{Choice, Priority};
use crate::dispatch::tuning::{MOST_WINDOWS_REOPENED, WINDOW_EFFORT, Windows};
use crate::lp::{Halt, Stages};
use crate::physics::TOLERANCE;

impl Tree<'_, '_> {
    /// From the root's solution.
    pub fn decide_in_windows(&mut self, windows: Windows, plan: Plan) -> Result<(), Halt> {
        let steps = windows.horizon_steps;
        let mut stages = self.session.in_stages(steps);
        let (mut alternatives, mut window) = (vec![0; self.choices.len()], 0..windows.steps.min(steps));
        // Where the whole horizon can be searched, that does more for a priority than reopening does.
        let (mut lost_mw, mut reopening_helps, mut solved_until) = (0.0, windows.are_the_only_way, 0);
        while !window.is_empty() {
            match self.decide_window(&mut stages, window.clone(), windows, plan, &mut alternatives) {
                Ok(()) => solved_until = window.end,
                Err(Halt::Interrupted) => return Err(Halt::Interrupted),
                Err(_) => {}
            }
            // Earlier windows may be to blame if it has no solution, or loses load, reserve or solar.
            let (is_solved, now_mw) =
                (solved_until == window.end, stages.ground_lost(Priority::Spill as usize, window.end));
            let has_lost = now_mw > lost_mw + TOLERANCE;
            let may_reopen = window.start > 0 && window.len() < MOST_WINDOWS_REOPENED * windows.steps;
            if may_reopen && (!is_solved || (has_lost && reopening_helps)) {
                window.start = window.start.saturating_sub(window.len());
            } else if is_solved {
                (lost_mw, reopening_helps) = (now_mw.max(lost_mw), reopening_helps && !has_lost);
                window = window.end..(window.end + windows.steps).min(steps);
            } else {
                break;
            }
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
        let guess = if plan.guess == Guess::Trusted { Guess::Trusted } else { Guess::Ignored };
        let plan = Plan { guess, dive_work: length * length * windows.dive_work(), may_give_up: length > 1.0, ..plan };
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
