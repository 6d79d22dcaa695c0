//! What an operator should know about a solve.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::{Outcome, Solution, Termination};
use crate::case::{Case, Method, Plant, Warning, WarningCode};
use crate::physics::{Schedule, violations};

type HasField = fn(&Plant) -> bool;

pub fn about(case: &Case, solution: &Solution) -> Vec<Warning> {
    let mut warnings: Vec<Warning> =
        about_outcome(case, solution).into_iter().chain(about_termination(solution)).collect();
    if let (Method::Relaxed, Some(schedule)) = (case.options.method, &solution.schedule) {
        warnings.extend(approximations(case, schedule).into_iter().map(|it| WarningCode::Approximated.says(it)));
    }
    warnings
}

fn about_outcome(case: &Case, solution: &Solution) -> Option<Warning> {
    let is_explained = !solution.violations.is_empty();
    Some(WarningCode::NoScheduleFound.says(match solution.outcome {
        Outcome::Undetermined if solution.termination == Termination::TimeLimit => {
            "The time limit came before any schedule was found."
        }
        Outcome::Undetermined if is_explained => {
            "No schedule was found, and none was ruled out. The violations are those of the closest."
        }
        Outcome::Undetermined if case.options.method == Method::Relaxed => {
            "The paper's LP has no solution, but a physical schedule may exist: use the exact method."
        }
        Outcome::Undetermined => "No schedule was found, and none was ruled out.",
        Outcome::Infeasible if !is_explained => {
            "No schedule exists, but the search for what would have to give did not finish."
        }
        Outcome::Optimal | Outcome::Feasible | Outcome::BestEffort | Outcome::Infeasible => return None,
    }))
}

pub fn about_termination(solution: &Solution) -> Option<Warning> {
    let cause = match solution.termination {
        Termination::Converged => return None,
        Termination::WorkLimit => "The search used up its work before it had proven the shortfall to be the least",
        Termination::Stalled => "The search stalled",
        Termination::TimeLimit => "The search was cut short by the time limit",
    };
    let effect = match &solution.schedule {
        _ if !solution.violations.is_empty() => "less than the violations say may have to give",
        Some(_) => "this is the best schedule found so far",
        None => return None,
    };
    Some(WarningCode::CutShort.says(format!("{cause}: {effect}.")))
}

/// The fields that the paper's LP holds only roughly, and the rules that it cannot hold and has broken.
fn approximations(case: &Case, schedule: &Schedule) -> Vec<String> {
    let mut sentences: IndexMap<String, BTreeSet<&str>> = IndexMap::new();
    let approximated: [(&str, HasField); 5] = [
        ("takes efficiency at the initial head", |plant| {
            plant.efficiency_follows_head_alone() && !plant.efficiency.is_constant()
        }),
        ("bounds an efficiency that changes with flow or power by straight lines", |plant| {
            !plant.efficiency_follows_head_alone()
        }),
        ("bounds tailwater_curve and head_loss_s2_per_m5 by straight lines", Plant::has_losses),
        ("bounds the losses of penstocks and backwater by straight lines", |plant| {
            !plant.penstocks.is_empty() || plant.backwater.is_some()
        }),
        ("bounds the power of a pump by straight lines", |plant| plant.pump.is_some()),
    ];
    for (what, has) in approximated {
        for plant in case.plants.iter().filter(|plant| has(plant)) {
            sentences.entry(what.to_owned()).or_default().insert(&plant.id);
        }
    }
    let broken = violations(case, schedule);
    for violation in &broken {
        let what = match violation.constraint.as_str() {
            "spillway" => "lets an overflow spillway spill before its reservoir is full".to_owned(),
            "batteries" => "lets a battery discharge while it charges or solar is curtailed".to_owned(),
            "pump" => "lets a plant pump while it generates".to_owned(),
            field => format!("does not keep {field}"),
        };
        sentences.entry(what).or_default().extend(violation.plant.as_deref());
    }
    let sentence = |(what, ids): (String, BTreeSet<&str>)| match (ids.first(), ids.len()) {
        (None, _) => format!("The relaxed method {what}."),
        (Some(id), 1) => format!("The relaxed method {what}: {id}."),
        (Some(id), count) => format!("The relaxed method {what}: {id} and {} more.", count - 1),
    };
    sentences.into_iter().map(sentence).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::case::{DispatchRequest, SizeLimits};
    use crate::study::fixtures::{plant, request};

    #[test]
    fn the_relaxed_method_names_what_it_approximates_and_each_rule_that_it_breaks() {
        let own = json!({"forbidden_mw": [[10, 30]], "pump": {"max_power_mw": 30, "efficiency": 0.9}});
        let body = request(&[plant("a", 100.0, own)], json!({"forecast": {"load_mw": [20]}}));
        let case = DispatchRequest::read_case(&body, &SizeLimits::default()).unwrap();
        let mut schedule = Schedule::idle(&case);
        schedule.plants[0].power_mw[0] = 20.0;
        let told = json!(approximations(&case, &schedule));
        assert_eq!(
            told,
            json!([
                "The relaxed method bounds the power of a pump by straight lines: a.",
                "The relaxed method does not keep forbidden_mw: a.",
            ])
        );
    }
}
