//! The `proportional` rule: every plant runs at the same fraction of its rating, as far as its water and its limits
//! let it. No LP: the schedule is built a step at a time from the physics itself.
//!
//! A step that cannot keep a limit (too little water for a minimum release, too much power to ramp down from) puts a
//! [`Guard`] on the step before, which is then made again.

mod batteries;
mod commitment;
mod guard;
mod plant;
mod share;
#[cfg(test)]
mod tests;

use super::{Outcome, Solution, SolveError, Stop};
use crate::case::{Case, Method, Objective, Warning, WarningCode, Waterway};
use crate::physics::{Constraint, Schedule, Score, TOLERANCE, Violation, first_violations, replay};
use guard::{Guard, Guards};
use share::Rule;

/// How often a step may be made, on average, before the rule is taken to be going in circles.
const MOST_TRIES_A_STEP: usize = 300;

/// `search` solves a case under `max_head`. It takes over where the rule cannot keep a limit, since only a search
/// can tell whether any schedule does.
pub fn solve(
    case: &Case,
    stop: &Stop,
    search: impl FnOnce(&Case) -> Result<Solution, SolveError>,
) -> Result<Solution, SolveError> {
    let mut lenient = case.clone();
    lenient.options.allow_shortfall = true;
    let Some(schedule) = follow_the_rule(case, MOST_TRIES_A_STEP, stop).map(|schedule| replay(case, schedule)) else {
        return if stop.is_cancelled() { Err(SolveError::Cancelled) } else { Ok(out_of_time()) };
    };
    let broken = first_violations(&lenient, &schedule, 1).pop().or_else(|| missing_reserve(case, &schedule));
    let mut solution = match broken {
        Some(broken) => search_instead(case, &broken, search)?,
        None => judge(case, schedule),
    };
    if case.options.method == Method::Relaxed {
        solution
            .warnings
            .push(WarningCode::NoEffect.says("The proportional rule has no relaxation: its schedule is exact."));
    }
    Ok(solution)
}

/// The rule's schedule under any objective, if it is physical.
pub fn by_the_rule(case: &Case, stop: &Stop) -> Option<Schedule> {
    under_any_objective(case, MOST_TRIES_A_STEP, stop).filter(|schedule| first_violations(case, schedule, 1).is_empty())
}

/// The same with little going back, whatever limits it breaks.
pub fn in_haste(case: &Case, stop: &Stop) -> Option<Schedule> {
    under_any_objective(case, 3, stop)
}

/// Without a load, the plants are asked for half their most.
fn under_any_objective(case: &Case, tries_a_step: usize, stop: &Stop) -> Option<Schedule> {
    let half_mw = |step: usize| case.plants.iter().map(|plant| plant.limits[step].power_mw.max / 2.0).sum::<f64>();
    let loaded = case.load_mw.is_none().then(|| Case {
        load_mw: Some((0..case.steps).map(|step| case.solar_mw[step] + half_mw(step)).collect()),
        ..case.clone()
    });
    let mut schedule = replay(case, follow_the_rule(loaded.as_ref().unwrap_or(case), tries_a_step, stop)?);
    if loaded.is_some() {
        schedule.unserved_mw.fill(0.0);
    }
    Some(schedule)
}

/// The first reserve that must be held, and is not.
fn missing_reserve(case: &Case, schedule: &Schedule) -> Option<Violation> {
    (0..case.steps).take_while(|_| case.has_reserves() && !case.options.allow_shortfall).find_map(|step| {
        let short = schedule.reserve_shortfall(case, step);
        let sides = [(Constraint::ReserveUp, short.up_mw), (Constraint::ReserveDown, short.down_mw)];
        let (constraint, short_mw) = sides.into_iter().find(|&(_, short_mw)| short_mw > TOLERANCE)?;
        Some(constraint.broken(case, None, step, short_mw))
    })
}

/// What the request offers or asks, and the rule's own schedule passes over.
fn left_out(case: &Case, schedule: &Schedule) -> Vec<Warning> {
    let has_a_choice = |waterway: &Waterway| waterway.flow_m3s.iter().any(|flow_m3s| flow_m3s.width() > 0.0);
    let omissions = [
        (case.plants.iter().any(|plant| plant.pump.is_some()), "leaves every pump idle"),
        (case.waterways.iter().any(has_a_choice), "keeps all waterways at their min_flow_m3s"),
        (schedule.reserve_short_mwh(case) > Score::TIE_MWH, "does not plan for reserves, and here they fall short"),
    ];
    omissions
        .iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, what)| WarningCode::Approximated.says(format!("The proportional rule {what}.")))
        .collect()
}

/// The schedule may break a limit that no guard could save. None when stopped.
fn follow_the_rule(case: &Case, tries_a_step: usize, stop: &Stop) -> Option<Schedule> {
    let (rule, mut guards, mut schedule) = (Rule::new(case, stop), Guards::new(case), Schedule::idle(case));
    let mut tries_left = tries_a_step * case.steps;
    let mut now = 0;
    while now < case.steps {
        if stop.is_due() {
            return None;
        }
        rule.make_step(&mut schedule, now, guards.at(now));
        if tries_left > 0 && guards.tighten_before(case, &schedule, now) {
            now -= 1;
        } else {
            now += 1;
        }
        tries_left = tries_left.saturating_sub(1);
    }
    Some(schedule)
}

/// For a schedule that keeps every limit, but may leave load unserved.
fn judge(case: &Case, schedule: Schedule) -> Solution {
    let short = schedule.unserved_mw.iter().enumerate().filter(|&(_, &mw)| mw > TOLERANCE);
    if case.options.allow_shortfall || short.clone().next().is_none() {
        let warnings = left_out(case, &schedule);
        return Solution { schedule: Some(schedule), warnings, ..Solution::bare(Outcome::Optimal) };
    }
    let violations = short.map(|(step, &mw)| Constraint::LoadUnserved.broken(case, None, step, mw)).collect();
    let mut warnings = vec![
        WarningCode::Approximated
            .says("This is the shortfall of the proportional rule. max_head may serve more of the load."),
    ];
    if !case.options.best_effort {
        return Solution { violations, warnings, ..Solution::bare(Outcome::Infeasible) };
    }
    warnings.extend(left_out(case, &schedule));
    Solution { schedule: Some(schedule), violations, warnings, ..Solution::bare(Outcome::BestEffort) }
}

fn search_instead(
    case: &Case,
    broken: &Violation,
    search: impl FnOnce(&Case) -> Result<Solution, SolveError>,
) -> Result<Solution, SolveError> {
    let mut searched = Case { objective: Objective::MaxHead, ..case.clone() };
    searched.options.method = Method::Exact;
    let found = search(&searched)?;
    if found.schedule.is_none() {
        return Ok(found);
    }
    let owner = broken.plant.as_ref().map(|id| format!(" of {id}")).unwrap_or_default();
    let warning = WarningCode::Approximated.says(format!(
        "The proportional rule cannot keep {}{owner}, so it was approximated: this is the schedule of max_head.",
        broken.constraint
    ));
    let warnings = std::iter::once(warning).chain(found.warnings).collect();
    let bare = Solution { termination: found.termination, ..Solution::bare(found.outcome.max(Outcome::Feasible)) };
    Ok(Solution { schedule: found.schedule, violations: found.violations, lp_count: found.lp_count, warnings, ..bare })
}

fn out_of_time() -> Solution {
    let warnings = vec![
        WarningCode::NoScheduleFound
            .says("The time limit came before the proportional rule had reached the last step."),
    ];
    Solution { warnings, ..Solution::bare(Outcome::Undetermined) }
}
