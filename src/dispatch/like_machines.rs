//! Like machines are not swapped for nothing: the one that runs goes on running, and the first listed starts first.
//!
//! A search cannot tell them apart, so its finished schedule is relabelled. That changes no plant's power or flow.

use std::ops::Range;

use super::{Solution, Stop};
use crate::case::{Case, Machine, Method, Plant};
use crate::physics::{PlantSchedule, is_running, powerhouse_violations};

/// A schedule that breaks a limit stays as it is, since its violations name machines.
pub fn relabel(case: &Case, solution: &mut Solution, stop: &Stop) {
    let is_physical = case.options.method == Method::Exact && solution.violations.is_empty();
    let Some(schedule) = solution.schedule.as_mut().filter(|_| is_physical) else { return };
    for (plant, row) in case.plants.iter().zip(&mut schedule.plants) {
        let pairs = (0..row.units.len()).flat_map(|first| (first + 1..row.units.len()).map(move |it| [first, it]));
        let pairs: Vec<[usize; 2]> = pairs.filter(|&pair| are_alike(plant, pair)).collect();
        for step in (0..case.steps).take_while(|_| !stop.is_due()) {
            // Each exchange saves two switches in this step, or moves a start up the list, so this ends.
            while pairs
                .iter()
                .any(|&pair| is_out_of_turn(plant, row, pair, step) && exchange(case, plant, row, pair, step))
            {
            }
        }
    }
}

fn are_alike(plant: &Plant, pair: [usize; 2]) -> bool {
    let [one, other] = pair.map(|number| {
        let Machine { efficiency, generator_efficiency, forbidden_mw, switching: own, .. } = &plant.machines[number];
        let ratings = (plant.machines[number].rated_power_mw, plant.machines[number].rated_discharge_m3s);
        let penstocks = plant.penstocks.iter().enumerate().filter(|(_, it)| it.machines.contains(&number));
        let losses: Vec<_> =
            penstocks.map(|(index, it)| ((it.machines.len() > 1).then_some(index), it.head_loss_s2_per_m5)).collect();
        (efficiency, generator_efficiency, forbidden_mw, ratings, own.start_cost, own.stop_cost, losses)
    });
    one == other
}

/// One stops as the other starts, or the second starts while the first stays off.
fn is_out_of_turn(plant: &Plant, row: &PlantSchedule, pair: [usize; 2], step: usize) -> bool {
    let states = pair.map(|number| {
        let power_mw = row.machine_power_mw(number);
        (plant.machines[number].runs_after(&power_mw[..step]), is_running(power_mw[step]))
    });
    matches!(states, [(_, false), (false, true)] | [(false, true), (true, false)])
}

/// Gives each the other's work from a step on: to the end, or else until they are next in the same state. Returns
/// whether either could be done without breaking a rule or departing further from the plan.
fn exchange(case: &Case, plant: &Plant, row: &mut PlantSchedule, pair: [usize; 2], first_step: usize) -> bool {
    let runs = |step: usize| pair.map(|number| is_running(row.machine_power_mw(number)[step]));
    let is_possible = |step: usize| {
        let [one, other] = pair.map(|number| plant.machines[number].limits[step]);
        let [one, other] = [one, other].map(|it| (it.max_power_mw, it.max_discharge_m3s, it.min_running_mw));
        // Other limits would leave another reserve.
        one == other || runs(step) == [false; 2]
    };
    let rejoining = (first_step..case.steps).find(|&step| matches!(runs(step), [true, true] | [false, false]));
    let last_end = (first_step..case.steps).find(|&step| !is_possible(step)).unwrap_or(case.steps);
    let faults = |row: &PlantSchedule| {
        let departures = pair.map(|number| plant.machines[number].departures(row.machine_power_mw(number)));
        (powerhouse_violations(case, plant, row).len(), departures[0] + departures[1])
    };
    let before = faults(row);
    for end in [case.steps].into_iter().chain(rejoining).filter(|&end| end <= last_end) {
        swap(row, pair, first_step..end);
        let after = faults(row);
        if after.0 <= before.0 && after.1 <= before.1 {
            return true;
        }
        swap(row, pair, first_step..end);
    }
    false
}

fn swap(row: &mut PlantSchedule, [first, second]: [usize; 2], steps: Range<usize>) {
    let (earlier, later) = row.units.split_at_mut(second);
    let (one, other) = (&mut earlier[first], &mut later[0]);
    one.power_mw[steps.clone()].swap_with_slice(&mut other.power_mw[steps.clone()]);
    one.discharge_m3s[steps.clone()].swap_with_slice(&mut other.discharge_m3s[steps]);
}
