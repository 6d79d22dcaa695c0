//! The summaries of the studies.

use super::alarms::{NOTICEABLE, alarm, amount, violations};
use super::schedule;
use super::text::{columns, number, number_or_dash, row, word};
use crate::cli::output::printable;
use crate::study::{CompareResult, HostingResult, SimulateResult};

pub fn simulation(result: &SimulateResult) -> String {
    let (windows, period) = (&result.windows, &result.period);
    let note = if let Some(failed) = windows.last().filter(|window| window.generation_mwh.is_none()) {
        let when = failed.time.clone().unwrap_or_else(|| format!("step {}", failed.first_step));
        format!("Stopped in window {}, from {when}. The figures are of the steps before it.\n", windows.len())
    } else {
        let short = windows.iter().filter(|window| window.unserved_mwh.is_some_and(|mwh| mwh > 0.01)).count();
        format!("Windows: {}, of which {short} with unserved load\n", windows.len())
    };
    schedule::summary(period, &note)
}

pub fn comparison(result: &CompareResult) -> String {
    let mut table = vec![row([
        "Variant",
        "outcome",
        "mean live hm³",
        "mean stored MWh",
        "change %",
        "spill hm³",
        "curtailed MWh",
        "unserved MWh",
    ])];
    let mut shares = Vec::new();
    let mut troubles = Vec::new();
    for variant in &result.variants {
        let mut cells = vec![variant.name.clone(), word(variant.outcome)];
        if let Some(figures) = &variant.figures {
            cells.extend([
                number(figures.mean_live_volume_hm3, 1),
                number(figures.mean_potential_cascade_mwh, 0),
                number_or_dash(variant.change.as_ref().and_then(|change| change.potential_cascade_percent), 2),
                number(figures.spill_hm3, 1),
                number(figures.curtailed_mwh, 0),
                number(figures.unserved_mwh, 0),
            ]);
            let name = printable(&variant.name);
            if !variant.violations.is_empty() {
                troubles.push(
                    alarm(&format!("LIMITS BROKEN in {name}")) + &violations(&variant.violations, variant.outcome),
                );
            }
            if figures.unserved_mwh > NOTICEABLE {
                troubles.push(alarm(&format!("UNSERVED LOAD in {name}: {} MWh", amount(figures.unserved_mwh))));
            }
            if shares.is_empty() {
                shares.push(row(["Share of generation, %"]));
                shares.extend(figures.plants.iter().map(|plant| row([&plant.id])));
            }
            let column = figures.plants.iter().map(|plant| number(plant.share_percent, 1));
            for (cells, cell) in shares.iter_mut().zip([variant.name.clone()].into_iter().chain(column)) {
                cells.push(cell);
            }
        } else {
            let (name, step) = (printable(&variant.name), variant.steps_solved);
            troubles
                .push(format!("{name} stopped at step {step}.\n{}", violations(&variant.violations, variant.outcome)));
        }
        table.push(cells);
    }
    let correlation =
        result.inflow_solar_correlation.map(|r| format!("Correlation of inflow with solar: {}\n", number(r, 2)));
    let parts = [columns(&table, 2), columns(&shares, 1)].into_iter().chain(correlation).chain(troubles);
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

pub fn hosting_capacity(result: &HostingResult) -> String {
    columns(&result.summary.iter().map(|sentence| row([sentence])).collect::<Vec<_>>(), 1)
}
