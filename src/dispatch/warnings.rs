//! What an operator should know about a solve.

use super::{Outcome, Solution, Stop};
use crate::case::{Case, Method, Plant};
use crate::physics::{Schedule, violations};

pub fn about(case: &Case, solution: &Solution, stop: &Stop) -> Vec<String> {
    let mut warnings: Vec<String> = about_outcome(case, solution, stop).map(str::to_owned).into_iter().collect();
    if let (Method::Relaxed, Some(schedule)) = (case.options.method, &solution.schedule) {
        warnings.extend(approximations(case, schedule));
    }
    warnings
}

fn about_outcome(case: &Case, solution: &Solution, stop: &Stop) -> Option<&'static str> {
    let is_explained = !solution.violations.is_empty();
    Some(match solution.outcome {
        Outcome::Feasible => "The search was cut short: this is the best schedule found so far.",
        Outcome::Undetermined if stop.is_due() => "The time limit came before any schedule was found.",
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
        Outcome::Optimal | Outcome::BestEffort | Outcome::Infeasible => return None,
    })
}

/// The fields that the paper's LP holds only roughly, and the rules that it cannot hold and has broken.
fn approximations(case: &Case, schedule: &Schedule) -> Vec<String> {
    let plants_with =
        |has: fn(&Plant) -> bool| case.plants.iter().filter(|plant| has(plant)).map(|plant| &plant.id).collect();
    let broken = violations(case, schedule);
    let breaking =
        |field: &str| broken.iter().filter(|one| one.constraint == field).flat_map(|one| &one.plant).collect();
    let approximated: [(&str, Vec<&String>); 4] = [
        ("takes efficiency at the initial head", plants_with(|plant| !plant.efficiency.is_constant())),
        ("bounds tailwater_curve and head_loss_s2_per_m5 by straight lines", plants_with(Plant::has_losses)),
        ("lets an overflow spillway spill before its reservoir is full", breaking("spillway")),
        ("lets a battery discharge while it charges or solar is curtailed", breaking("batteries")),
    ];
    let sentence = |(what, mut ids): (&str, Vec<&String>)| {
        ids.sort();
        ids.dedup();
        let others = if ids.len() > 1 { format!(" and {} more", ids.len() - 1) } else { String::new() };
        Some(format!("The relaxed method {what}: {}{others}.", ids.first()?))
    };
    approximated.into_iter().filter_map(sentence).collect()
}
