//! The way from a case to a solution: relax, refine, bound; or diagnose.

use super::diagnosis::{Diagnosis, diagnose};
use super::model::Goal;
use super::reach::Reach;
use super::refine::{Candidate, Refinement};
use super::track::{Bench, Solved, Track};
use super::{Outcome, Solution, SolveError, Stop, proportional, relaxation, warnings};
use crate::case::{Case, Method, Objective, Options};
use crate::lp::{Halt, Highs};
use crate::physics::{Schedule, Score, Violation, is_physical, violations};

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

/// Why a search has no schedule.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Miss {
    RuledOut,
    NotFound,
}

impl Attempt<'_> {
    fn solve(mut self) -> Solution {
        let (relaxation, found) = self.search();
        Solution { relaxation, ..found.unwrap_or_else(|miss| self.diagnose(miss)) }
    }

    /// Returns the solution of the paper's LP too.
    fn search(&mut self) -> (Option<Schedule>, Result<Solution, Miss>) {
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
        let found = match (case.options.method, &paper, start) {
            (Method::Relaxed, Ok(schedule), _) => Ok(self.with_schedule(schedule.clone(), was_cut_short)),
            (Method::Exact, _, Ok(start)) => self.refine(start).ok_or(Miss::NotFound),
            (.., Err(Halt::Infeasible)) => Err(Miss::RuledOut),
            _ => Err(Miss::NotFound),
        };
        (paper.ok(), found)
    }

    fn refine(&mut self, start: Schedule) -> Option<Solution> {
        let case = self.bench.case;
        let reach = self.reachable.with_margin(case);
        let mut refinement = Refinement::new(case, &reach, Goal::Best, self.extras, self.track.clone(), start);
        refinement.search(&mut self.bench);
        refinement.was_cut_short |= refinement.descend_with_gates_held(&mut self.bench) == Err(Halt::Interrupted);
        Some(self.with_candidate(refinement.best?, refinement.was_cut_short))
    }

    fn diagnose(&mut self, miss: Miss) -> Solution {
        let shortfall = self.shortfall();
        // A search that merely stalled may yet find a schedule with every limit elastic.
        let elastic = (shortfall.is_none() || miss == Miss::NotFound).then(|| diagnose(&mut self.bench, self.extras));
        let violations = match (shortfall, elastic) {
            (_, Some(Diagnosis::Schedule { candidate, was_cut_short })) => {
                return match self.bench.case.options.method {
                    Method::Exact => self.with_candidate(candidate, was_cut_short),
                    Method::Relaxed => Solution::bare(Outcome::Undetermined),
                };
            }
            (Some(violations), _) | (None, Some(Diagnosis::MustGive(violations))) => violations,
            (None, None) => Vec::new(),
        };
        let is_ruled_out =
            miss == Miss::RuledOut || relaxation::rules_out_every_schedule(&mut self.bench, &self.reachable);
        Solution {
            violations,
            ..Solution::bare(if is_ruled_out { Outcome::Infeasible } else { Outcome::Undetermined })
        }
    }

    /// Load gives first. Where that is enough, what must give is what `allow_shortfall` would leave unserved.
    fn shortfall(&mut self) -> Option<Vec<Violation>> {
        let strict = self.bench.case;
        if strict.options.allow_shortfall || strict.load_mw.is_none() {
            return None;
        }
        let options = Options { allow_shortfall: true, method: Method::Exact, ..strict.options };
        let bench = Bench { case: &Case { options, ..strict.clone() }, highs: self.bench.highs, stop: self.bench.stop };
        let (track, reachable) = (&mut Track::default(), self.reachable.clone());
        let schedule = Attempt { bench, track, reachable, extras: Extras::None }.search().1.ok()?.schedule?;
        Some(violations(strict, &schedule)).filter(|unserved| !unserved.is_empty())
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
