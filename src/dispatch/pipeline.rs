//! From a case to its solution: relax, search, and say no more of the answer than is proven.

use super::diagnosis::what_must_give;
use super::model::{Goal, Priority};
use super::programs::{Context, Programs};
use super::relax::{self, Reach};
use super::search::Search;
use super::{Extras, Outcome, Solution};
use crate::case::Method;
use crate::lp::Halt;
use crate::physics::Score;

/// What one case leaves for the next.
#[derive(Default)]
pub struct WarmStarts {
    relaxations: Programs,
    /// Yesterday's last tangents are nearer to today's than today's relaxation is.
    search: Option<Programs>,
}

pub fn solve(context: &mut Context, warm_starts: &mut WarmStarts, extras: Extras) -> Solution {
    let reachable = Reach::of_physical_schedules(context.case, f64::INFINITY);
    let mut solution = match context.case.options.method {
        Method::Exact => search(context, warm_starts, &reachable, extras),
        Method::Relaxed => as_the_paper_does(context, warm_starts, &reachable, extras),
    };
    if let Some(schedule) =
        solution.schedule.as_ref().filter(|_| extras == Extras::All && solution.violations.is_empty())
    {
        solution.bound = relax::bound(context, warm_starts.relaxations.clone(), Score::of(context.case, schedule));
    }
    solution
}

fn as_the_paper_does(
    context: &mut Context,
    warm_starts: &mut WarmStarts,
    reachable: &Reach,
    extras: Extras,
) -> Solution {
    match relax::solve_paper(context, &mut warm_starts.relaxations, reachable, Goal::BestAllowed) {
        Ok(schedule) => {
            let unserved_mwh = Score::of(context.case, &schedule).unserved_mwh;
            let is_claimed = extras == Extras::All && unserved_mwh > Score::TIE_MWH;
            let least_mwh = is_claimed.then(|| relax::least_shortfall(context, reachable, Priority::Load, 0.0).ok());
            Solution {
                schedule: Some(schedule.clone()),
                relaxation: Some(schedule),
                least_unserved_mwh: least_mwh.flatten().map(|mwh| mwh.min(unserved_mwh)),
                ..Solution::bare(Outcome::Optimal)
            }
        }
        Err(Halt::Interrupted) => Solution::bare(Outcome::Undetermined),
        // The search says what would have to give, but a schedule that keeps every limit is not the paper's.
        Err(_) => match search(context, warm_starts, reachable, extras) {
            found if found.outcome > Outcome::Feasible => Solution { relaxation: None, ..found },
            found => Solution { termination: found.termination, ..Solution::bare(Outcome::Undetermined) },
        },
    }
}

fn search(context: &mut Context, warm_starts: &mut WarmStarts, reachable: &Reach, extras: Extras) -> Solution {
    let (case, options) = (context.case, context.case.options);
    let start = relax::solve_paper(context, &mut warm_starts.relaxations, reachable, Goal::Best).ok();
    let relaxation = start.clone().filter(|_| warm_starts.relaxations.first_short >= options.first_to_give());
    // This proof is quick, and stands even if the search is cut short.
    let is_ruled_out =
        relaxation.is_none() && !options.best_effort && relax::rules_out_every_schedule(context, reachable, 0.0);

    let programs = warm_starts.relaxations.followed_from(warm_starts.search.take());
    let mut search = Search::new(context, reachable, extras, programs, start);
    let termination = search.run(context);
    let best = search.incumbent.take();
    let violations = best.as_ref().map(|best| what_must_give(case, &best.schedule)).unwrap_or_default();
    let bare = Solution { termination, relaxation, ..Solution::bare(Outcome::Undetermined) };
    let Some(best) = best.filter(|_| violations.is_empty() || options.best_effort) else {
        let is_proven =
            is_ruled_out || relax::rules_out_every_schedule(context, reachable, search.budget.for_duties(1.0));
        return Solution {
            outcome: if is_proven { Outcome::Infeasible } else { Outcome::Undetermined },
            violations,
            ..bare
        };
    };
    let unserved_mwh = case.step_hours() * best.schedule.unserved_mw.iter().sum::<f64>();
    let is_claimed = extras == Extras::All && violations.is_empty() && unserved_mwh > 0.0;
    let least_mwh = is_claimed.then(|| search.least_unserved_mwh(context, unserved_mwh)).flatten();
    warm_starts.search = Some(search.programs);
    Solution {
        outcome: Outcome::of_a_schedule(termination, &violations),
        schedule: Some(best.schedule),
        least_unserved_mwh: least_mwh.map(|mwh| mwh.min(unserved_mwh)),
        marginal_values: best.margins.of_load,
        water_values_per_hm3: best.margins.of_water,
        violations,
        ..bare
    }
}
