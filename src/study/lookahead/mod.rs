//! A dispatch's lookahead: its steps are planned with the others, and then dropped.

use std::time::Instant;

use indexmap::IndexMap;

use super::lack::Lack;
use super::simulate::cut;
use crate::case::{Case, Warning, WarningCode};
use crate::dispatch::{Solution, SolveError};
use crate::physics::{Schedule, Score, is_running};
use crate::report::{DispatchResult, LookaheadResult, dispatch_result, round};

/// The result of the steps that are kept. The lookahead is a guess, so they never go short for its sake: where the
/// plan leaves them wanting, they are solved alone too, and the better of the two stands.
pub fn dispatch(
    case: &Case,
    mut solve: impl FnMut(&Case) -> Result<Solution, SolveError>,
) -> Result<DispatchResult, SolveError> {
    let started = Instant::now();
    let plan = solve(case)?;
    if case.lookahead_steps == 0 {
        return Ok(dispatch_result(case, &plan, started.elapsed()));
    }
    let kept_steps = case.final_step() + 1;
    let kept_case = Case { warnings: case.warnings.clone(), ..cut(case, 0..kept_steps, &Schedule::zeros(case, 0)) };
    let (mut figures, trouble) = (figures(case, &plan), trouble_ahead(case, &plan));
    let mut kept = plan.first_steps(kept_steps);
    let lack = Lack::of(&kept_case, &kept);
    if !lack.is_none() {
        let alone = solve(&kept_case)?;
        let lp_count = kept.lp_count + alone.lp_count;
        if kept.schedule.is_none() || Lack::of(&kept_case, &alone).is_less_than(&lack, 0.0) {
            let warning = alone.schedule.is_some().then(|| without_lookahead(kept.schedule.is_some()));
            (kept, figures) = (Solution { bound: None, ..alone }, None);
            kept.warnings.extend(warning);
        } else {
            kept = Solution { least_unserved_mwh: alone.least_unserved_mwh, ..kept.after(alone.termination) };
        }
        kept.lp_count = lp_count;
    }
    kept.warnings.extend(trouble.filter(|_| kept.schedule.is_some()));
    Ok(DispatchResult { lookahead: figures, ..dispatch_result(&kept_case, &kept, started.elapsed()) })
}

fn figures(case: &Case, plan: &Solution) -> Option<LookaheadResult> {
    let schedule = plan.schedule.as_ref()?;
    let (value, mut running) = (Score::of(case, schedule).value, IndexMap::new());
    for (plant, row) in case.plants.iter().zip(&schedule.plants) {
        for (number, machine) in plant.machines.iter().enumerate().filter(|(_, it)| it.has_minimum_power()) {
            let ahead_mw = &row.machine_power_mw(number)[case.final_step() + 1..];
            running.insert(machine.id.clone(), ahead_mw.iter().copied().map(is_running).collect());
        }
    }
    Some(LookaheadResult {
        steps: case.lookahead_steps,
        value: round(value),
        bound: plan.bound.map(round),
        gap: plan.bound.map(|bound| round(bound - value)),
        running,
    })
}

fn without_lookahead(has_plan: bool) -> Warning {
    let cause = if has_plan {
        "With the lookahead, the steps that are kept would fall short for the sake of later ones"
    } else {
        "No schedule was found with the lookahead"
    };
    WarningCode::LookaheadDropped.says(format!("{cause}, so this one was made without lookahead_steps."))
}

/// The first thing that goes wrong in the lookahead: the operator still has time to act on it.
fn trouble_ahead(case: &Case, plan: &Solution) -> Option<Warning> {
    let is_ahead = |step: usize| step > case.final_step();
    if let Some(violation) = plan.violations.iter().find(|violation| is_ahead(violation.step)) {
        return Some(WarningCode::TroubleInLookahead.says(format!("In the lookahead, {}.", violation.detail)));
    }
    let unserved_mw = &plan.schedule.as_ref()?.unserved_mw[case.final_step() + 1..];
    let unserved_mwh = case.step_hours() * unserved_mw.iter().sum::<f64>();
    (unserved_mwh > Score::TIE_MWH).then(|| {
        WarningCode::TroubleInLookahead
            .says(format!("In the lookahead, the plan leaves {unserved_mwh:.2} MWh of load unserved."))
    })
}

#[cfg(test)]
mod tests;
