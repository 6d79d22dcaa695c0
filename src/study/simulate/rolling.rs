//! The run through a period's windows, on one solver, so that each starts from the basis of the last.

use std::ops::Range;
use std::time::Instant;

use indexmap::IndexMap;

use super::{Period, window};
use crate::case::{Case, Warning, WarningCode};
use crate::dispatch::{Extras, Outcome, Solution, SolveError, Solver, Stop, Termination};
use crate::physics::{Schedule, Violation, when};
use crate::report::shortfall_warnings;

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
    /// By plant, then by step. None unless they were asked for, and every window gave them.
    pub water_values_per_hm3: Option<Vec<Vec<f64>>>,
    /// What the windows break under `best_effort`, and those of a window without a schedule.
    pub violations: Vec<Violation>,
    /// Each with the first step of the first window that gave it, and the number of windows that did.
    warnings: IndexMap<Warning, (usize, usize)>,
    solver: Solver,
    lp_count: usize,
    /// The worst of any solve.
    pub termination: Termination,
    /// When the first window began, if the windows share the time.
    sharing_since: Option<Instant>,
}

pub struct Window {
    pub steps: Range<usize>,
    pub outcome: Outcome,
    pub lp_count: usize,
    /// How long the relaxation was before this window.
    relaxed_before: usize,
}

/// Some steps of the period with their lookahead, and their solution.
pub(super) struct Plan {
    pub first_step: usize,
    pub case: Case,
    pub solution: Solution,
}

impl<'a> Rolling<'a> {
    pub fn new(period: &'a Period) -> Self {
        Self {
            period,
            schedule: window::empty(&period.case),
            relaxation: window::empty(&period.case),
            windows: Vec::new(),
            water_values_per_hm3: None,
            violations: Vec::new(),
            warnings: IndexMap::new(),
            solver: Solver::default(),
            lp_count: 0,
            termination: Termination::Converged,
            sharing_since: None,
        }
    }

    pub fn with_water_values(self) -> Self {
        Self { water_values_per_hm3: Some(vec![Vec::new(); self.period.case.plants.len()]), ..self }
    }

    /// No window then takes the time that the later ones need.
    pub fn sharing_time(self) -> Self {
        Self { sharing_since: Some(Instant::now()), ..self }
    }

    /// Solves the next window, and returns the steps whose schedule is new. None at the end of the period, and at a
    /// window without a schedule.
    pub fn advance(&mut self, stop: &Stop) -> Result<Option<Range<usize>>, SolveError> {
        let case = &self.period.case;
        if self.is_complete() {
            return Ok(None);
        }
        let lps_before = self.lp_count;
        let steps = self.period.window_from(self.steps_solved());
        let windows_left = (case.steps - steps.start).div_ceil(steps.len());
        let share = self
            .sharing_since
            .map_or_else(|| stop.clone(), |since| stop.for_one_of(windows_left, self.windows.len(), since.elapsed()));
        let mut own = self.plan(steps.clone(), &share)?;
        if own.solution.schedule.is_none() && share.is_due() && !stop.is_due() {
            // Without a schedule here, the later windows would have no use for their time.
            own = self.plan(steps.clone(), stop)?;
        }
        let Plan { first_step, case: planned, solution } = self.reopen(own, &steps, &share)?;
        self.termination = self.termination.max(solution.termination);
        let new = first_step..steps.end;
        let solution = solution.first_steps(new.len());
        for warning in solution.warnings {
            self.warn(warning, steps.start);
        }
        self.windows.push(Window {
            steps,
            outcome: solution.outcome,
            lp_count: self.lp_count - lps_before,
            relaxed_before: self.relaxation.unserved_mw.len(),
        });
        let in_period = |violation| window::in_period(violation, &planned, case, first_step);
        self.violations.extend(solution.violations.into_iter().map(in_period));
        let Some(schedule) = solution.schedule else { return Ok(None) };
        window::stitch(&mut self.schedule, schedule, new.clone());
        let first_window = self.windows.partition_point(|window| window.steps.start < first_step);
        self.keep_relaxation(solution.relaxation, first_window);
        self.keep_water_values(solution.water_values_per_hm3, first_step);
        Ok(Some(new))
    }

    /// What has no schedule may lie in the lookahead. Then the steps are solved alone, and it stops a later window.
    pub(super) fn plan(&mut self, steps: Range<usize>, stop: &Stop) -> Result<Plan, SolveError> {
        let (period, first_step) = (self.period, steps.start);
        let mut plan_until = |end: usize| {
            let case = window::cut(&period.case, first_step..end, &self.schedule);
            self.solve(&case, stop).map(|solution| Plan { first_step, case, solution })
        };
        let horizon_end = period.case.steps.min(steps.end + period.lookahead_steps);
        let plan = plan_until(horizon_end)?;
        if plan.solution.schedule.is_none() && horizon_end > steps.end { plan_until(steps.end) } else { Ok(plan) }
    }

    fn keep_water_values(&mut self, new: Option<Vec<Vec<f64>>>, first_step: usize) {
        self.water_values_per_hm3 = self.water_values_per_hm3.take().zip(new).map(|(mut so_far, new)| {
            for (values, more) in so_far.iter_mut().zip(new) {
                values.splice(first_step.., more);
            }
            so_far
        });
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

    pub(super) fn solve(&mut self, case: &Case, stop: &Stop) -> Result<Solution, SolveError> {
        if stop.is_cancelled() {
            return Err(SolveError::Cancelled);
        }
        if stop.is_due() {
            let warnings = vec![WarningCode::CutShort.says("The time limit ended the simulation.")];
            return Ok(Solution { warnings, ..Solution::bare(Outcome::Undetermined) });
        }
        let extras = if self.water_values_per_hm3.is_some() { Extras::Values } else { Extras::None };
        let solution = self.solver.solve(case, extras, stop)?;
        self.lp_count += solution.lp_count;
        Ok(solution)
    }

    fn warn(&mut self, warning: Warning, first_step: usize) {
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

    /// Those of the windows, and what a complete schedule leaves short. For a study that does not give the schedule.
    pub fn warnings_with_shortfalls(&self) -> Vec<Warning> {
        let shortfalls = self.is_complete().then(|| shortfall_warnings(&self.period.case, &self.schedule, None));
        self.warnings().into_iter().chain(shortfalls.into_iter().flatten()).collect()
    }

    /// Each of the windows' warnings once, and where it was given unless that is everywhere.
    pub fn warnings(&self) -> Vec<Warning> {
        let sentences = self.warnings.iter().map(|(warning, &(first_step, count))| {
            let start = when(&self.period.case, first_step);
            let sentence = &warning.detail;
            warning.code.says(match count {
                _ if count == self.windows.len() => sentence.clone(),
                1 => format!("{sentence} (In the window that starts {start}.)"),
                _ => format!("{sentence} (In {count} windows, of which the first starts {start}.)"),
            })
        });
        sentences.collect()
    }
}
