//! The run through a period's windows, on one solver, so that each starts from the basis of the last.

use std::ops::Range;

use indexmap::IndexMap;

use super::{Period, window};
use crate::case::Case;
use crate::dispatch::{Extras, Outcome, Solution, SolveError, Solver, Stop};
use crate::physics::{Schedule, Violation, when};

/// Different warnings of single windows. Past this many they tell nothing new.
const MOST_WARNINGS: usize = 50;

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
        let (lps_before, mut relaxed_before) = (self.lp_count, self.relaxation.unserved_mw.len());
        let steps = self.steps_solved()..case.steps.min(self.steps_solved() + window_steps);
        let horizon_end = case.steps.min(steps.end + lookahead_steps);
        let mut solution = self.solve(&self.cut(steps.start..horizon_end), stop)?;
        if solution.schedule.is_none() && horizon_end > steps.end {
            // What has no schedule may lie in the lookahead, and then it stops a later window.
            solution = self.solve(&self.cut(steps.clone()), stop)?;
        }
        let mut new = steps.clone();
        if solution.schedule.is_none()
            && let Some(joint) = self.solve_with_the_window_before(steps.clone(), stop)?
        {
            let before = &self.windows[self.windows.len() - 1];
            (new.start, relaxed_before, solution) = (before.steps.start, before.relaxed_before, joint);
        }
        for warning in solution.warnings {
            self.warn(warning, steps.start);
        }
        if let Some(relaxation) = solution.relaxation.filter(|_| solution.schedule.is_some()) {
            window::stitch(&mut self.relaxation, relaxation, relaxed_before..relaxed_before + new.len());
        }
        self.windows.push(Window {
            steps: steps.clone(),
            outcome: solution.outcome,
            lp_count: self.lp_count - lps_before,
            relaxed_before: self.relaxation.unserved_mw.len().min(relaxed_before + steps.start - new.start),
        });
        let Some(schedule) = solution.schedule else {
            let window = self.cut(steps.clone());
            let in_period = |violation| window::in_period(violation, &window, case, steps.start);
            self.violations = solution.violations.into_iter().map(in_period).collect();
            return Ok(None);
        };
        window::stitch(&mut self.schedule, schedule, new.clone());
        Ok(Some(new))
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
    /// two windows are solved as one.
    fn solve_with_the_window_before(
        &mut self,
        steps: Range<usize>,
        stop: &Stop,
    ) -> Result<Option<Solution>, SolveError> {
        let Some(first_step) = self.windows.last().map(|before| before.steps.start) else { return Ok(None) };
        let mut unbound = self.cut(steps.clone());
        if unbound.plants.iter().all(|plant| plant.ramp_mw_per_h.is_infinite()) {
            return Ok(None);
        }
        for plant in &mut unbound.plants {
            plant.initial_power_mw = None;
        }
        if self.solve(&unbound, stop)?.schedule.is_none() {
            return Ok(None);
        }
        let mut joint = self.solve(&self.cut(first_step..steps.end), stop)?;
        joint
            .warnings
            .push("A window was solved together with the one before, to keep the ramps between them.".to_owned());
        Ok(joint.schedule.is_some().then_some(joint))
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
