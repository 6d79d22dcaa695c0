//! The way from a case to a solution: relax, refine, bound; or diagnose.

use super::diagnosis::{Diagnosis, diagnose};
use super::model::Goal;
use super::reach::Reach;
use super::refine::{Candidate, Refinement};
use super::track::{Bench, Solved, Track};
use super::{Outcome, Solution, SolveError, Stop, proportional, relaxation, warnings};
use crate::case::{Case, Method, Objective};
use crate::lp::{Halt, Highs};
use crate::physics::{Schedule, Score, is_physical};

pub use crate::lp::version as highs_version;

/// What a solve works out beside the schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extras {
    /// The bound and the marginal values.
    All,
    None,
}

/// Solves cases, each from the basis that the one before left. The same cases in the same order give the same
/// schedules, so a request gets a solver of its own. Not `Send`.
#[derive(Default)]
pub struct Solver {
    highs: Highs,
    relaxation: Track,
}

impl Solver {
    /// `stop` holds the time limit: the caller narrows it to `case.options.time_limit`.
    pub fn solve(&mut self, case: &Case, extras: Extras, stop: &Stop) -> Result<Solution, SolveError> {
        if case.objective == Objective::Proportional {
            return proportional::solve(case, stop, |case| self.solve(case, Extras::None, stop));
        }
        let runs_before = self.highs.runs();
        let bench = Bench { case, highs: &mut self.highs, stop };
        let reachable = Reach::of_physical_schedules(case, f64::INFINITY);
        let mut solution = Attempt { bench, track: &mut self.relaxation, reachable, extras }.solve();
        if stop.is_cancelled() {
            return Err(SolveError::Cancelled);
        }
        solution.lp_count = self.highs.runs() - runs_before;
        solution.warnings = warnings::about(case, &solution, stop);
        Ok(solution)
    }
}

struct Attempt<'a> {
    bench: Bench<'a>,
    track: &'a mut Track,
    reachable: Reach,
    extras: Extras,
}

impl Attempt<'_> {
    fn solve(mut self) -> Solution {
        let case = self.bench.case;
        let read = |solved: &Solved| solved.model.schedule(case, &solved.optimum);
        let paper = relaxation::solve_paper(&mut self.bench, self.track, &self.reachable);
        let was_cut_short = paper.as_ref().is_ok_and(|solved| solved.optimum.was_cut_short);
        let paper = paper.map(|solved| read(&solved));
        let start = match &paper {
            Err(Halt::Infeasible) if !relaxation::paper_is_valid(case) => {
                relaxation::solve_valid(&mut self.bench, self.track, &self.reachable).map(|solved| read(&solved))
            }
            paper => paper.clone(),
        };
        let solution = match (case.options.method, &paper, start) {
            (Method::Relaxed, Ok(schedule), _) => self.with_schedule(schedule.clone(), was_cut_short),
            (Method::Exact, _, Ok(start)) => self.refine(start),
            (.., start) => self.diagnose(start == Err(Halt::Infeasible)),
        };
        Solution { relaxation: paper.ok(), ..solution }
    }

    fn refine(&mut self, start: Schedule) -> Solution {
        let case = self.bench.case;
        let reach = self.reachable.with_margin(case);
        let mut refinement = Refinement::new(case, &reach, Goal::Best, self.extras, self.track.clone(), start);
        refinement.search(&mut self.bench);
        refinement.was_cut_short |= refinement.descend_with_gates_held(&mut self.bench) == Err(Halt::Interrupted);
        match refinement.best {
            Some(candidate) => self.with_candidate(candidate, refinement.was_cut_short),
            None => self.diagnose(false),
        }
    }

    fn diagnose(&mut self, is_ruled_out: bool) -> Solution {
        match diagnose(&mut self.bench, self.extras) {
            Diagnosis::Schedule { candidate, was_cut_short } if self.bench.case.options.method == Method::Exact => {
                self.with_candidate(candidate, was_cut_short)
            }
            Diagnosis::Schedule { .. } => Solution::bare(Outcome::Undetermined),
            Diagnosis::MustGive(violations) => {
                let is_ruled_out =
                    is_ruled_out || relaxation::rules_out_every_schedule(&mut self.bench, &self.reachable);
                Solution {
                    violations,
                    ..Solution::bare(if is_ruled_out { Outcome::Infeasible } else { Outcome::Undetermined })
                }
            }
        }
    }

    /// The last gate: an exact schedule leaves only if its replay passes.
    fn with_candidate(&mut self, candidate: Candidate, was_cut_short: bool) -> Solution {
        if !is_physical(self.bench.case, &candidate.schedule) {
            return Solution::bare(Outcome::Undetermined);
        }
        Solution { marginal_values: candidate.marginal_values, ..self.with_schedule(candidate.schedule, was_cut_short) }
    }

    fn with_schedule(&mut self, schedule: Schedule, was_cut_short: bool) -> Solution {
        let score = Score::of(self.bench.case, &schedule);
        let bound = (self.extras == Extras::All).then(|| relaxation::bound(&mut self.bench, self.track.clone(), score));
        Solution {
            schedule: Some(schedule),
            bound: bound.flatten(),
            ..Solution::bare(if was_cut_short { Outcome::Feasible } else { Outcome::Optimal })
        }
    }
}
