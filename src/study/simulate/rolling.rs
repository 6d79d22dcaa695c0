//! The run through a period's windows, on one solver, so that each starts from the basis of the last.

use std::ops::Range;

use indexmap::IndexMap;

use super::{Period, window};
use crate::case::Case;
use crate::dispatch::{Extras, Outcome, Solution, SolveError, Solver, Stop};
use crate::physics::{Schedule, Violation, when};

/// Different warnings of single windows. Past this many they tell nothing new.
const MOST_WARNINGS: usize = 50;
/// How far back a slow ramp may reopen the schedule. It keeps the joint solve near the size of a window.
const MOST_STEPS_BACK: usize = 168;

pub struct Rolling<'a> {
    pub period: &'a Period,
    /// The steps solved so far.
    pub schedule: Schedule,
    /// The relaxed LP's figures, for the windows that solved one.
    pub relaxation: Schedule,
    /// Only the last can be without a schedule.
    pub windows: Vec<Window>,
    /// Those of the window without a schedule.
    pub violations: Vec<Violation>,
    /// Each with the first step of the first window that gave it, and the number of windows that did.
    warnings: IndexMap<String, (usize, usize)>,
    solver: Solver,
    lp_count: usize,
}

pub struct Window {
    pub steps: Range<usize>,
    pub outcome: Outcome,
    pub lp_count: usize,
    /// How long the relaxation was before this window.
    relaxed_before: usize,
}

impl<'a> Rolling<'a> {
    pub fn new(period: &'a Period) -> Self {
        Self {
            period,
            schedule: window::empty(&period.case),
            relaxation: window::empty(&period.case),
            windows: Vec::new(),
            violations: Vec::new(),
            warnings: IndexMap::new(),
            solver: Solver::default(),
            lp_count: 0,
        }
    }

    /// Solves the next window, and returns the steps whose schedule is new. None at the end of the period, and at a
    /// window without a schedule.
    pub fn advance(&mut self, stop: &Stop) -> Result<Option<Range<usize>>, SolveError> {
        let Period { case, window_steps, lookahead_steps } = self.period;
        if self.is_complete() {
            return Ok(None);
        }
        let (lps_before, index) = (self.lp_count, self.windows.len());
        let steps = self.steps_solved()..case.steps.min(self.steps_solved() + window_steps);
        let horizon_end = case.steps.min(steps.end + lookahead_steps);
        let mut solution = self.solve(&self.cut(steps.start..horizon_end), stop)?;
        if solution.schedule.is_none() && horizon_end > steps.end {
            // What has no schedule may lie in the lookahead, and then it stops a later window.
            solution = self.solve(&self.cut(steps.clone()), stop)?;
        }
        let mut first_new = index;
        if solution.schedule.is_none()
            && let Some(joint) = self.solve_with_earlier_windows(steps.clone(), stop)?
        {
            (first_new, solution) = joint;
        }
        for warning in solution.warnings {
            self.warn(warning, steps.start);
        }
        self.windows.push(Window {
            steps: steps.clone(),
            outcome: solution.outcome,
            lp_count: self.lp_count - lps_before,
            relaxed_before: self.relaxation.unserved_mw.len(),
        });
        let Some(schedule) = solution.schedule else {
            let window = self.cut(steps.clone());
            let in_period = |violation| window::in_period(violation, &window, case, steps.start);
            self.violations = solution.violations.into_iter().map(in_period).collect();
            return Ok(None);
        };
        let new = self.windows[first_new].steps.start..steps.end;
        window::stitch(&mut self.schedule, schedule, new.clone());
        self.keep_relaxation(solution.relaxation, first_new);
        Ok(Some(new))
    }

    /// In place of any that the windows from `first` on had before.
    fn keep_relaxation(&mut self, relaxation: Option<Schedule>, first: usize) {
        let mut length = self.windows[first].relaxed_before;
        for window in &mut self.windows[first..] {
            window.relaxed_before = length;
            length += if relaxation.is_some() { window.steps.len() } else { 0 };
        }
        let relaxation = relaxation.unwrap_or_else(|| window::empty(&self.period.case));
        window::stitch(&mut self.relaxation, relaxation, self.windows[first].relaxed_before..length);
    }

    fn cut(&self, steps: Range<usize>) -> Case {
        window::cut(&self.period.case, steps, &self.schedule)
    }

    fn solve(&mut self, case: &Case, stop: &Stop) -> Result<Solution, SolveError> {
        if stop.is_cancelled() {
            return Err(SolveError::Cancelled);
        }
        if stop.is_due() {
            let warnings = vec!["The time limit ended the simulation.".to_owned()];
            return Ok(Solution { warnings, ..Solution::bare(Outcome::Undetermined) });
        }
        let solution = self.solver.solve(case, Extras::None, stop)?;
        self.lp_count += solution.lp_count;
        Ok(solution)
    }

    /// A window may end with a plant at full power on an empty reservoir, which the next cannot ramp down in time.
    /// That is a fault of the cut, not of the request. So if the power handed over is all that stands in the way, the
    /// window is solved as one with those before it, back to where the slowest plant could have begun to stop.
    /// Returns the first of these windows too.
    fn solve_with_earlier_windows(
        &mut self,
        steps: Range<usize>,
        stop: &Stop,
    ) -> Result<Option<(usize, Solution)>, SolveError> {
        let mut unbound = self.cut(steps.clone());
        let ramping = unbound.plants.iter().filter(|plant| plant.ramp_mw_per_h.is_finite());
        let hours_to_stop = ramping.map(|plant| plant.rating.max_power_mw / plant.ramp_mw_per_h).reduce(f64::max);
        let Some(hours_to_stop) = hours_to_stop.filter(|_| steps.start > 0) else { return Ok(None) };
        let steps_back = ((hours_to_stop / unbound.step_hours()).ceil() as usize).min(MOST_STEPS_BACK);
        for plant in &mut unbound.plants {
            plant.initial_power_mw = None;
        }
        if self.solve(&unbound, stop)?.schedule.is_none() {
            return Ok(None);
        }
        let count = steps_back.div_ceil(self.period.window_steps).max(1);
        let first = self.windows.len().saturating_sub(count);
        let mut joint = self.solve(&self.cut(self.windows[first].steps.start..steps.end), stop)?;
        joint.warnings.push("A window was solved together with earlier steps, to keep the ramps.".to_owned());
        Ok(joint.schedule.is_some().then_some((first, joint)))
    }

    fn warn(&mut self, warning: String, first_step: usize) {
        if self.warnings.len() < MOST_WARNINGS || self.warnings.contains_key(&warning) {
            self.warnings.entry(warning).or_insert((first_step, 0)).1 += 1;
        }
    }

    pub fn steps_solved(&self) -> usize {
        self.schedule.unserved_mw.len()
    }

    pub fn fraction_solved(&self) -> f64 {
        self.steps_solved() as f64 / self.period.case.steps as f64
    }

    pub fn is_complete(&self) -> bool {
        self.steps_solved() == self.period.case.steps
    }

    pub fn lp_count(&self) -> usize {
        self.lp_count
    }

    /// The worst of any window.
    pub fn outcome(&self) -> Outcome {
        self.windows.iter().map(|window| window.outcome).max().unwrap_or(Outcome::Undetermined)
    }

    /// Each of the windows' warnings once, and where it was given unless that is everywhere.
    pub fn warnings(&self) -> Vec<String> {
        let sentences = self.warnings.iter().map(|(warning, &(first_step, count))| {
            let start = when(&self.period.case, first_step);
            match count {
                _ if count == self.windows.len() => warning.clone(),
                1 => format!("{warning} (In the window that starts {start}.)"),
                _ => format!("{warning} (In {count} windows, of which the first starts {start}.)"),
            }
        });
        sentences.collect()
    }
}
