//! What a program's solution says about the schedule.

use std::collections::BTreeSet;

use super::{Model, Priority};
use crate::case::{Case, Plant};
use crate::lp::{Expr, Optimum};
use crate::physics::{PlantSchedule, Schedule, Way};

impl Model {
    /// The program's own figures, not replayed.
    pub fn schedule(&self, case: &Case, optimum: &Optimum) -> Schedule {
        // The solver's tolerance may leave a quantity a hair below zero.
        let read = |expr: &Expr| optimum.value(expr).max(0.0);
        let mut schedule = Schedule::idle(case);
        for (plant, step) in case.plant_steps() {
            let (now, row) = (&self.vars.plants[plant][step], &mut schedule.plants[plant]);
            let on_curves_m3s = read(&now.discharge_m3s);
            let true_share =
                if on_curves_m3s > 1e-3 { read(&now.flow_m3s(Way::Turbines)) / on_curves_m3s } else { 1.0 };
            row.power_mw[step] = read(&now.power_mw);
            row.discharge_m3s[step] = true_share * on_curves_m3s;
            row.spill_m3s[step] = read(&now.spill_m3s);
            row.volume_hm3[step] =
                case.plants[plant].initial_volume_hm3 + case.hm3_per_m3s() * optimum.value(&now.stored);
            row.head_m[step] = optimum.value(&now.head_m);
            for (unit, machine) in row.units.iter_mut().zip(now.machines()) {
                (unit.power_mw[step], unit.discharge_m3s[step]) =
                    (read(&machine.power_mw), true_share * read(&machine.flow_m3s));
            }
            if now.machines().is_empty() {
                share_among_units(&case.plants[plant], row, step);
            }
            if let Some(pump) = now.pump() {
                row.pump_mw[step] = read(&pump.power_mw);
                row.pump_m3s[step] = if row.pump_mw[step] > 1e-6 { read(&pump.flow_m3s) } else { 0.0 };
            }
        }
        for (row, steps) in schedule.batteries.iter_mut().zip(&self.vars.batteries) {
            row.charge_mw = steps.iter().map(|now| read(&now.charge_mw)).collect();
            row.discharge_mw = steps.iter().map(|now| read(&now.discharge_mw)).collect();
            row.energy_mwh = steps.iter().map(|now| read(&now.energy_mwh)).collect();
        }
        Schedule {
            waterways: self.vars.waterways_m3s.iter().map(|flows_m3s| flows_m3s.iter().map(read).collect()).collect(),
            curtailed_mw: self.vars.curtailed_mw.iter().map(read).collect(),
            unserved_mw: self.vars.unserved_mw.iter().map(read).collect(),
            ..schedule
        }
    }

    /// Each (plant, step) whose head the solution understates, by filling the segments of its curve out of order.
    pub fn understated_heads(&self, case: &Case, optimum: &Optimum) -> impl Iterator<Item = (usize, usize)> {
        case.plant_steps()
            .filter(|&(plant, step)| !optimum.fills_in_order(&self.lp, &self.vars.plants[plant][step].stored))
    }

    /// Each (plant, machine, step) whose power the solution understates by more than this, at a kink.
    pub fn understated_powers(&self, optimum: &Optimum, by_mw: f64) -> impl Iterator<Item = (usize, usize, usize)> {
        self.kinks.iter().filter(move |kink| kink.needless_loss_mw(optimum) > by_mw).map(|kink| kink.place)
    }

    /// The steps in which the first priority that falls short does so, each with its neighbours.
    pub fn troubled_steps(&self, optimum: &Optimum) -> Vec<usize> {
        let short =
            self.lp.priorities.get(optimum.priorities_met).filter(|_| Priority::ALL[optimum.priorities_met].is_duty());
        let last = self.load_rows.len() - 1;
        let steps = short.into_iter().flat_map(|sum| optimum.steps_of(&self.lp, sum)).map(|step| step.unwrap_or(last));
        steps.flat_map(|step| step.saturating_sub(1)..=step + 1).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The water that all turbines pass in all steps, in m³/s held for one step.
    pub fn total_discharge(&self) -> Expr {
        self.vars.plants.iter().flatten().map(|now| &now.discharge_m3s).sum()
    }
}

/// Where a program has only the plant: as few of its units as can pass its discharge, each at the same share of its most.
fn share_among_units(plant: &Plant, row: &mut PlantSchedule, step: usize) {
    let (power_mw, discharge_m3s, mut passable_m3s) = (row.power_mw[step], row.discharge_m3s[step], 0.0);
    let mut running = Vec::new();
    for (unit, machine) in row.units.iter_mut().zip(&plant.machines) {
        if passable_m3s < discharge_m3s && machine.limits[step].can_run() {
            passable_m3s += machine.limits[step].max_discharge_m3s;
            running.push((unit, machine.limits[step].max_discharge_m3s));
        }
    }
    for (unit, most_m3s) in running {
        (unit.power_mw[step], unit.discharge_m3s[step]) =
            (power_mw * most_m3s / passable_m3s, discharge_m3s * most_m3s / passable_m3s);
    }
}
