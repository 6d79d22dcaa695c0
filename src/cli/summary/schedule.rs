//! The summary of a dispatch or a simulation.

use super::alarms::{alarms, violations};
use super::text::{columns, number, number_or_dash, word};
use super::{equipment, steps};
use crate::case::Objective;
use crate::dispatch::Outcome;
use crate::physics::Money;
use crate::report::{DispatchResult, Energy, ObjectiveResult, SystemResult};

/// `note` goes below the headline. The alarms come again at the end, since the top may have scrolled away.
pub fn summary(result: &DispatchResult, note: &str) -> String {
    let alarms = alarms(result);
    let mut parts = vec![headline(result) + &alarms + note, violations(&result.violations, result.outcome)];
    if let Some(energy) = &result.energy {
        parts.extend([steps::power(result), steps::units(result), steps::switches(result), steps::reserves(result)]);
        parts.extend([
            equipment::plants(&result.plants, energy),
            equipment::units(result),
            equipment::waterways(result),
        ]);
        parts.extend([totals_and_proof(result, energy), alarms]);
    }
    parts.retain(|part| !part.is_empty());
    parts.join("\n")
}

fn headline(result: &DispatchResult) -> String {
    let verdict = match result.outcome {
        Outcome::Optimal => "Optimal schedule",
        Outcome::Feasible => "Feasible schedule (not shown to be the best)",
        Outcome::BestEffort => "Best effort: no schedule keeps every limit, and this one breaks least",
        Outcome::Infeasible => "No schedule exists",
        Outcome::Undetermined => "No schedule was found, and none was ruled out",
    };
    let from = result.time.iter().flatten().next().map(|time| format!(" from {time}")).unwrap_or_default();
    let (steps, minutes) = (number(result.system.solar_mw.len() as f64, 0), result.step_minutes);
    let (method, seconds) = (word(result.method), number(result.solver.time_s, 3));
    format!("{verdict}: {steps} steps of {minutes} minutes{from} ({method}, {seconds} s)\n")
}

/// The name of an objective's value, its unit and its decimals.
fn wording(objective: Objective) -> (&'static str, &'static str, usize) {
    match objective {
        Objective::Revenue => ("Revenue and water", "", 2),
        Objective::MinCost => ("Water less costs", "", 2),
        Objective::MaxEnergy => ("Energy gained", " MWh", 1),
        Objective::MaxHead | Objective::Proportional => ("Sum of heads", " m", 3),
    }
}

/// A row for each.
pub fn totals(
    system: &SystemResult,
    energy: &Energy,
    objective: ObjectiveResult,
    money: Option<Money>,
) -> Vec<Vec<String>> {
    let (total, mwh) = (&energy.total, |mwh| format!("{} MWh", number(mwh, 1)));
    let mut rows = Vec::new();
    let mut add = |name: &str, text: String| rows.push(vec![name.to_owned(), text]);
    if system.load_mw.is_some() {
        add("Load", format!("{}, of which {} unserved", mwh(total.load_mwh), mwh(total.unserved_mwh)));
    }
    if total.solar_mwh > 0.0 {
        add("Solar", format!("{}, of which {} curtailed", mwh(total.solar_mwh), mwh(total.curtailed_mwh)));
    }
    if let Some(pumped_mwh) = total.pumped_mwh {
        add("Pumping", mwh(pumped_mwh));
    }
    let (start, end) = (total.potential_start.cascade_mwh, total.potential_end.cascade_mwh);
    add("Stored energy", format!("{} at the start, {} at the end", mwh(start), mwh(end)));
    if let Some(money) = money {
        let parts = [
            ("Sales", money.sales),
            ("Starts and stops", money.starts_and_stops),
            ("Battery wear", money.wear),
            ("Left in store", money.left_in_store),
        ];
        parts.into_iter().filter(|&(_, amount)| amount != 0.0).for_each(|(name, amount)| add(name, number(amount, 2)));
    }
    let (name, unit, decimals) = wording(objective.kind);
    let bound = objective.bound.map(|bound| format!("; no schedule beats {}{unit}", number(bound, decimals)));
    add(name, format!("{}{unit}{}", number_or_dash(objective.value, decimals), bound.unwrap_or_default()));
    rows
}

fn totals_and_proof(result: &DispatchResult, energy: &Energy) -> String {
    let (mut rows, (_, unit, decimals)) =
        (totals(&result.system, energy, result.objective, result.money), wording(result.objective.kind));
    let mut add = |name: &str, text: String| rows.push(vec![name.to_owned(), text]);
    if let Some(plan) = &result.lookahead {
        let gap = plan.gap.map(|gap| format!("; no plan is better by more than {}{unit}", number(gap, decimals)));
        add("Lookahead", format!("{} more steps were planned{}", plan.steps, gap.unwrap_or_default()));
    }
    if let Some(error) = &result.schedule_error {
        let verdict = if result.physical { "the schedule obeys the physics" } else { "the schedule is NOT physical" };
        add("Power error", format!("at most {} MW: {verdict}", number(error.max_total_mw, 3)));
    }
    columns(&rows, 2)
}
