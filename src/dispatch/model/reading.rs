//! What a program's solution says about the schedule.

use super::Model;
use crate::case::Case;
use crate::lp::{Expr, Optimum};
use crate::physics::{BatterySchedule, PlantSchedule, Schedule};

impl Model {
    /// The program's own figures, not replayed.
    pub fn schedule(&self, case: &Case, optimum: &Optimum) -> Schedule {
        // The solver's tolerance may leave a quantity a hair below zero.
        let read = |expr: &Expr| optimum.value(expr).max(0.0);
        let plants = case.plants.iter().zip(&self.vars.plants).map(|(plant, steps)| PlantSchedule {
            power_mw: steps.iter().map(|now| read(&now.power_mw)).collect(),
            discharge_m3s: steps.iter().map(|now| read(&now.discharge_m3s)).collect(),
            spill_m3s: steps.iter().map(|now| read(&now.spill_m3s)).collect(),
            volume_hm3: steps
                .iter()
                .map(|now| plant.initial_volume_hm3 + case.hm3_per_m3s() * optimum.value(&now.stored))
                .collect(),
            head_m: steps.iter().map(|now| optimum.value(&now.head_m)).collect(),
            ..PlantSchedule::zeros(plant, case.steps)
        });
        let batteries = self.vars.batteries.iter().map(|steps| BatterySchedule {
            charge_mw: steps.iter().map(|now| read(&now.charge_mw)).collect(),
            discharge_mw: steps.iter().map(|now| read(&now.discharge_mw)).collect(),
            energy_mwh: steps.iter().map(|now| read(&now.energy_mwh)).collect(),
        });
        Schedule {
            plants: plants.collect(),
            batteries: batteries.collect(),
            waterways: vec![vec![0.0; case.steps]; case.waterways.len()],
            curtailed_mw: self.vars.curtailed_mw.iter().map(read).collect(),
            unserved_mw: self.vars.unserved_mw.iter().map(read).collect(),
        }
    }

    /// Whether each plant runs, by plant and then by step.
    pub fn commitment(&self, optimum: &Optimum) -> Vec<Vec<bool>> {
        let runs = |on: &Option<Expr>| on.as_ref().is_none_or(|on| optimum.value(on) > 0.5);
        self.vars.plants.iter().map(|steps| steps.iter().map(|now| runs(&now.on)).collect()).collect()
    }

    /// Each (plant, step) whose head the solution understates, by filling the segments of its curve out of order.
    pub fn understated_heads(&self, case: &Case, optimum: &Optimum) -> impl Iterator<Item = (usize, usize)> {
        case.plant_steps()
            .filter(|&(plant, step)| !optimum.fills_in_order(&self.lp, &self.vars.plants[plant][step].stored))
    }

    /// The water that all turbines pass in all steps, in m³/s held for one step.
    pub fn total_discharge(&self) -> Expr {
        self.vars.plants.iter().flatten().map(|now| &now.discharge_m3s).sum()
    }
}
