//! The order in which a case is tried: in full; then with the load giving; then with every limit giving.
//!
//! A request with `allow_shortfall` takes the very steps of one without it before it sheds anything. So it never sheds
//! load that the other would serve.

use super::diagnose::{Diagnosis, diagnose};
use super::model::Goal;
use super::programs::{Context, Programs};
use super::relax::{self, Reach};
use super::search::{Incumbent, Search};
use super::{Extras, Outcome, Solution};
use crate::case::{Case, Method, Options};
use crate::lp::Halt;
use crate::physics::{Schedule, Score, is_physical, violations};

/// What one case leaves for the next.
#[derive(Default)]
pub struct WarmStarts {
    relaxations: Programs,
    /// Yesterday's last tangents are nearer to today's than today's relaxation is.
    search: Option<Programs>,
}

pub struct Pipeline<'a> {
    context: Context<'a>,
    warm_starts: &'a mut WarmStarts,
    reachable: Reach,
    extras: Extras,
}

/// What a search under one set of options came to.
struct Attempt {
    /// The solution of the paper's LP.
    relaxation: Option<Schedule>,
    found: Option<Solution>,
    /// A valid relaxation has no solution.
    is_ruled_out: bool,
}

impl<'a> Pipeline<'a> {
    pub fn new(context: Context<'a>, warm_starts: &'a mut WarmStarts, extras: Extras) -> Self {
        let reachable = Reach::of_physical_schedules(context.case, f64::INFINITY);
        Self { context, warm_starts, reachable, extras }
    }

    pub fn solve(mut self) -> Solution {
        let case = self.context.case;
        let may_shed = case.options.allow_shortfall;
        let with = |options: Options| Case { options, ..case.clone() };
        let unshed = may_shed.then(|| with(Options { allow_shortfall: false, best_effort: false, ..case.options }));
        let strict = unshed.as_ref().unwrap_or(case);

        let in_full = self.attempt(strict);
        if let Some(solution) = in_full.found {
            return self.with_bounds(Solution { relaxation: in_full.relaxation, ..solution });
        }
        if self.context.stop.is_due() {
            return Solution { relaxation: in_full.relaxation, ..Solution::bare(Outcome::Undetermined) };
        }
        let method = if may_shed { case.options.method } else { Method::Exact };
        let lenient = with(Options { allow_shortfall: true, method, ..case.options });
        let shedding = (case.load_mw.is_some() || case.has_reserves()).then(|| self.attempt(&lenient));
        let is_ruled_out = shedding.as_ref().filter(|_| may_shed).unwrap_or(&in_full).is_ruled_out;
        let (shedding_relaxation, shed) = shedding.map_or((None, None), |attempt| (attempt.relaxation, attempt.found));
        let relaxation = if may_shed { shedding_relaxation } else { in_full.relaxation };
        let solution = self.settle_for_less(strict, shed, in_full.is_ruled_out, is_ruled_out);
        self.with_bounds(Solution { relaxation, ..solution })
    }

    fn attempt(&mut self, case: &Case) -> Attempt {
        let context = &mut self.context.with_case(case);
        let paper = relax::solve_paper(context, &mut self.warm_starts.relaxations, &self.reachable);
        let start = match &paper {
            Err(Halt::Infeasible) if !relax::paper_is_valid(case) => {
                relax::solve_valid(context, &mut self.warm_starts.relaxations, &self.reachable)
            }
            paper => paper.clone(),
        };
        let is_ruled_out = start == Err(Halt::Infeasible);
        let found = match case.options.method {
            Method::Relaxed => paper
                .clone()
                .ok()
                .map(|schedule| Solution { schedule: Some(schedule), ..Solution::bare(Outcome::Optimal) }),
            Method::Exact => start.ok().and_then(|start| {
                let reach = self.reachable.with_margin(case);
                let programs = self.warm_starts.relaxations.followed_from(self.warm_starts.search.take());
                let search = Search::new(case, &reach, Goal::Best, self.extras, programs, start)
                    .run(context)
                    .restart_with_gates_held(context);
                self.warm_starts.search = search.incumbent.is_some().then_some(search.programs);
                search
                    .incumbent
                    .filter(|best| is_physical(case, &best.schedule))
                    .map(|best| solution_of(best, search.was_cut_short))
            }),
        };
        Attempt { relaxation: paper.ok(), found, is_ruled_out }
    }

    /// The load could not be served in full. `shed` is the best schedule that may leave some of it unserved.
    fn settle_for_less(
        &mut self,
        strict: &Case,
        shed: Option<Solution>,
        must_shed: bool,
        is_ruled_out: bool,
    ) -> Solution {
        let Options { method, best_effort, allow_shortfall, .. } = self.context.case.options;
        let unserved =
            shed.as_ref().and_then(|shed| shed.schedule.as_ref()).map(|schedule| violations(strict, schedule));
        let is_settled =
            unserved.as_ref().is_some_and(|unserved| must_shed || unserved.is_empty() || method == Method::Relaxed);
        // A search that merely stalled may yet find a schedule with every limit elastic.
        let elastic = (!is_settled && !self.context.stop.is_due()).then(|| {
            let case = if shed.is_some() { strict } else { self.context.case };
            diagnose(&mut self.context.with_case(case), self.extras)
        });
        let (closest, must_give) = match (shed, unserved, elastic) {
            (_, _, Some(Diagnosis { closest: Some(best), must_give, was_cut_short })) if must_give.is_empty() => {
                (Some(solution_of(best, was_cut_short)), must_give)
            }
            (Some(shed), ..) if allow_shortfall => return shed,
            (Some(shed), Some(unserved), _) => (Some(shed), unserved),
            (.., elastic) => {
                elastic.map_or((None, Vec::new()), |it| (it.closest.map(|best| solution_of(best, false)), it.must_give))
            }
        };
        match closest {
            Some(solution) if must_give.is_empty() => {
                if method == Method::Exact {
                    solution
                } else {
                    Solution::bare(Outcome::Undetermined)
                }
            }
            Some(solution) if best_effort => {
                Solution { outcome: Outcome::BestEffort, violations: must_give, ..solution }
            }
            _ => {
                let is_ruled_out = is_ruled_out
                    || relax::least_unserved_mwh(&mut self.context, &self.reachable) == Err(Halt::Infeasible);
                Solution {
                    violations: must_give,
                    ..Solution::bare(if is_ruled_out { Outcome::Infeasible } else { Outcome::Undetermined })
                }
            }
        }
    }

    fn with_bounds(&mut self, mut solution: Solution) -> Solution {
        let is_claimed =
            self.extras == Extras::All && !self.context.stop.is_due() && solution.outcome != Outcome::BestEffort;
        let Some(schedule) = solution.schedule.as_ref().filter(|_| is_claimed) else { return solution };
        let score = Score::of(self.context.case, schedule);
        if score.unserved_mwh > Score::TIE_MWH {
            let least_mwh = relax::least_unserved_mwh(&mut self.context, &self.reachable);
            solution.least_unserved_mwh = least_mwh.ok().map(|mwh| mwh.min(score.unserved_mwh));
        }
        solution.bound = relax::bound(&mut self.context, self.warm_starts.relaxations.clone(), score);
        solution
    }
}

fn solution_of(best: Incumbent, was_cut_short: bool) -> Solution {
    Solution {
        schedule: Some(best.schedule),
        marginal_values: best.margins.of_load,
        water_values_per_hm3: best.margins.of_water,
        ..Solution::bare(if was_cut_short { Outcome::Feasible } else { Outcome::Optimal })
    }
}
