//! What a steadier schedule may cost under `max_head`.
//!
//! With a cost w on each MW of movement, the best schedule gives up at most w times the movement that it saves. So w is
//! the head that may be given up, divided by the most that could be saved.

use super::tuning::sum_of_heads_per_mm;
use crate::case::{Case, Objective};
use crate::physics::{Schedule, count_starts};

/// Σ |P[t] − P[t−1]| over the plants. A start of a machine with a minimum running power counts as a move by its rating.
pub fn movement_mw(case: &Case, schedule: &Schedule) -> f64 {
    let mut total_mw = 0.0;
    for (plant, row) in case.plants.iter().zip(&schedule.plants) {
        total_mw += (0..case.steps)
            .filter_map(|step| Some((row.power_mw[step] - plant.power_before_mw(row, step)?).abs()))
            .sum::<f64>();
        for (number, machine) in plant.machines.iter().enumerate().filter(|(_, it)| it.limits[0].min_running_mw > 0.0) {
            let starts = count_starts(machine.initial_power_mw.unwrap_or(0.0), row.machine_power_mw(number));
            total_mw += machine.rated_power_mw * starts as f64;
        }
    }
    total_mw
}

/// In Σ ξ·head for each MW, given a schedule that was made without regard to steadiness.
pub fn movement_cost(case: &Case, unsteady: &Schedule) -> f64 {
    if case.objective != Objective::MaxHead {
        return 0.0;
    }
    let moved_mw = movement_mw(case, unsteady);
    // The plants together must follow the load in any case.
    let needed_mw: f64 =
        (1..case.steps).map(|step| (unsteady.hydro_mw(step) - unsteady.hydro_mw(step - 1)).abs()).sum();
    let avoidable_mw = (moved_mw - needed_mw).max(0.25 * moved_mw).max(1.0);
    // Rounded up to a coarse scale, so that a small change in the request leaves the cost as it was.
    let avoidable_mw = ((8.0 * avoidable_mw.log2()).ceil() / 8.0).exp2();
    case.options.steadiness_mm * sum_of_heads_per_mm(case) / avoidable_mw
}
