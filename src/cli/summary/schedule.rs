//! The summary of a dispatch or a simulation.

use super::text::{columns, number, number_or_dash, row, word};
use crate::case::Objective;
use crate::cli::output::printable;
use crate::dispatch::Outcome;
use crate::physics::Violation;
use crate::report::{DispatchResult, Energy};

/// A schedule that is larger than a screen is left to `--csv`.
const MOST_STEPS_SHOWN: usize = 50;
const MOST_PLANTS_SHOWN: usize = 8;
const MOST_VIOLATIONS_SHOWN: usize = 20;

/// `note` goes below the headline.
pub fn summary(result: &DispatchResult, note: &str) -> String {
    let mut parts = vec![headline(result) + note, violations(&result.violations)];
    if let Some(energy) = &result.energy {
        parts.extend([steps(result), plants(result, energy), totals(result, energy)]);
    }
    parts.retain(|part| !part.is_empty());
    parts.join("\n")
}

fn headline(result: &DispatchResult) -> String {
    let verdict = match result.outcome {
        Outcome::Optimal => "Optimal schedule",
        Outcome::Feasible => "Feasible schedule (the search was cut short)",
        Outcome::BestEffort => "Best effort: no schedule keeps every limit, and this one breaks least",
        Outcome::Infeasible => "No schedule exists",
        Outcome::Undetermined => "No schedule was found, and none was ruled out",
    };
    let from = result.time.iter().flatten().next().map(|time| format!(" from {time}")).unwrap_or_default();
    let (steps, minutes) = (number(result.system.solar_mw.len() as f64, 0), result.step_minutes);
    let (method, seconds) = (word(result.method), number(result.solver.time_s, 3));
    format!("{verdict}: {steps} steps of {minutes} minutes{from} ({method}, {seconds} s)\n")
}

pub fn violations(violations: &[Violation]) -> String {
    if violations.is_empty() {
        return String::new();
    }
    let shown = violations.iter().take(MOST_VIOLATIONS_SHOWN).map(|violation| printable(&violation.detail));
    let others = violations.len().saturating_sub(MOST_VIOLATIONS_SHOWN);
    let lines: Vec<_> = shown.chain((others > 0).then(|| format!("and {others} more: see --json"))).collect();
    format!("The least that would have to give:\n  {}\n", lines.join("\n  "))
}

/// Power in each step, without the series that are zero throughout.
fn steps(result: &DispatchResult) -> String {
    let system = &result.system;
    if system.hydro_mw.len() > MOST_STEPS_SHOWN {
        return String::new();
    }
    let mut series = vec![match &system.load_mw {
        Some(load_mw) => ("load", load_mw.clone()),
        None => ("export", system.export_mw.clone()),
    }];
    if result.plants.len() > MOST_PLANTS_SHOWN {
        series.push(("hydro", system.hydro_mw.clone()));
    } else {
        series.extend(result.plants.iter().map(|plant| (plant.id.as_str(), plant.power_mw.clone())));
    }
    for battery in result.batteries.iter().take(MOST_PLANTS_SHOWN) {
        series.push((
            &battery.id,
            battery.discharge_mw.iter().zip(&battery.charge_mw).map(|(out, into)| out - into).collect(),
        ));
    }
    let others = [("solar", &system.solar_mw), ("curtailed", &system.curtailed_mw), ("unserved", &system.unserved_mw)];
    series.extend(
        others.into_iter().filter(|(_, mw)| mw.iter().any(|&mw| mw > 0.0)).map(|(name, mw)| (name, mw.clone())),
    );

    let mut rows = vec![["MW"].into_iter().chain(series.iter().map(|(name, _)| *name)).map(str::to_owned).collect()];
    for step in 0..system.hydro_mw.len() {
        let time = result.time.as_ref().and_then(|times| times[step].get(5..16));
        let label = time.map_or_else(|| format!("step {step}"), |time| time.replace('T', " "));
        rows.push([label].into_iter().chain(series.iter().map(|(_, mw)| number(mw[step], 1))).collect());
    }
    columns(&rows, 1)
}

fn plants(result: &DispatchResult, energy: &Energy) -> String {
    let mut rows = vec![row(["Plant", "MWh", "share %", "peak MW", "spill hm³", "final hm³", "final head m"])];
    for (plant, figures) in result.plants.iter().zip(&energy.plants) {
        rows.push(vec![
            plant.id.clone(),
            number(figures.generation_mwh, 1),
            number(figures.share_percent, 1),
            number(plant.power_mw.iter().copied().fold(0.0, f64::max), 1),
            number(figures.spill_hm3, 3),
            number_or_dash(plant.volume_hm3.last().copied(), 3),
            number_or_dash(plant.head_m.last().copied(), 2),
        ]);
    }
    columns(&rows, 1)
}

fn totals(result: &DispatchResult, energy: &Energy) -> String {
    let (total, objective, mwh) = (&energy.total, result.objective, |mwh| format!("{} MWh", number(mwh, 1)));
    let mut rows = Vec::new();
    let mut add = |name: &str, text: String| rows.push(vec![name.to_owned(), text]);
    if result.system.load_mw.is_some() {
        add("Load", format!("{}, of which {} unserved", mwh(total.load_mwh), mwh(total.unserved_mwh)));
    }
    if total.solar_mwh > 0.0 {
        add("Solar", format!("{}, of which {} curtailed", mwh(total.solar_mwh), mwh(total.curtailed_mwh)));
    }
    let (start, end) = (total.potential_start.cascade_mwh, total.potential_end.cascade_mwh);
    add("Stored energy", format!("{} at the start, {} at the end", mwh(start), mwh(end)));
    let (name, unit, decimals) = match objective.kind {
        Objective::Revenue => ("Revenue and water", "", 2),
        Objective::MaxEnergy => ("Energy gained", " MWh", 1),
        Objective::MaxHead | Objective::Proportional => ("Sum of heads", " m", 3),
    };
    let bound = objective.bound.map(|bound| format!("; no schedule beats {}{unit}", number(bound, decimals)));
    add(name, format!("{}{unit}{}", number_or_dash(objective.value, decimals), bound.unwrap_or_default()));
    if let Some(error) = &result.schedule_error {
        let verdict = if result.physical { "the schedule obeys the physics" } else { "the schedule is NOT physical" };
        add("Power error", format!("at most {} MW: {verdict}", number(error.max_total_mw, 3)));
    }
    columns(&rows, 2)
}
