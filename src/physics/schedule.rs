//! What every plant and battery does in every step.

use super::Way;
use crate::case::Case;

/// Every list has one item a step. Volumes, heads and energies are those at the end of the step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schedule {
    pub plants: Vec<PlantSchedule>,
    pub batteries: Vec<BatterySchedule>,
    pub curtailed_mw: Vec<f64>,
    pub unserved_mw: Vec<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PlantSchedule {
    pub power_mw: Vec<f64>,
    pub discharge_m3s: Vec<f64>,
    pub spill_m3s: Vec<f64>,
    pub volume_hm3: Vec<f64>,
    pub head_m: Vec<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct BatterySchedule {
    pub charge_mw: Vec<f64>,
    pub discharge_mw: Vec<f64>,
    pub energy_mwh: Vec<f64>,
}

impl Schedule {
    /// Zeros in the shape of the case.
    pub fn idle(case: &Case) -> Self {
        let zeros = || vec![0.0; case.steps];
        let plant = PlantSchedule {
            power_mw: zeros(),
            discharge_m3s: zeros(),
            spill_m3s: zeros(),
            volume_hm3: zeros(),
            head_m: zeros(),
        };
        let battery = BatterySchedule { charge_mw: zeros(), discharge_mw: zeros(), energy_mwh: zeros() };
        Self {
            plants: vec![plant; case.plants.len()],
            batteries: vec![battery; case.batteries.len()],
            curtailed_mw: zeros(),
            unserved_mw: zeros(),
        }
    }

    pub fn hydro_mw(&self, step: usize) -> f64 {
        self.plants.iter().map(|plant| plant.power_mw[step]).sum()
    }

    /// export = hydro + solar − curtailed + battery discharge − charge
    pub fn export_mw(&self, case: &Case, step: usize) -> f64 {
        let batteries_mw: f64 = self.batteries.iter().map(|row| row.discharge_mw[step] - row.charge_mw[step]).sum();
        self.hydro_mw(step) + case.solar_mw[step] - self.curtailed_mw[step] + batteries_mw
    }
}

impl PlantSchedule {
    pub fn flow_m3s(&self, way: Way) -> &[f64] {
        match way {
            Way::Turbines => &self.discharge_m3s,
            Way::Spillway => &self.spill_m3s,
        }
    }
}
