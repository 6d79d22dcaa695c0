//! What every plant, battery and waterway does in every step.

use super::{Conditions, Way};
use crate::case::{Case, Plant};

/// Every list has one item a step. Volumes, heads and energies are those at the end of the step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schedule {
    pub plants: Vec<PlantSchedule>,
    pub batteries: Vec<BatterySchedule>,
    /// Each waterway's flow, in m³/s.
    pub waterways: Vec<Vec<f64>>,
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
    /// Empty unless the plant lists units. They add up to the plant.
    pub units: Vec<UnitSchedule>,
    /// Empty without a pump.
    pub pump_m3s: Vec<f64>,
    /// Empty without a pump.
    pub pump_mw: Vec<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct UnitSchedule {
    pub power_mw: Vec<f64>,
    pub discharge_m3s: Vec<f64>,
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
        Self::zeros(case, case.steps)
    }

    /// The same, over any number of steps.
    pub fn zeros(case: &Case, steps: usize) -> Self {
        let zeros = || vec![0.0; steps];
        let battery = |_| BatterySchedule { charge_mw: zeros(), discharge_mw: zeros(), energy_mwh: zeros() };
        Self {
            plants: case.plants.iter().map(|plant| PlantSchedule::zeros(plant, steps)).collect(),
            batteries: case.batteries.iter().map(battery).collect(),
            waterways: case.waterways.iter().map(|_| zeros()).collect(),
            curtailed_mw: zeros(),
            unserved_mw: zeros(),
        }
    }

    /// Every list, the empty ones of a plant without a pump too.
    pub fn series_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        let plants = self.plants.iter_mut().flat_map(|row| {
            let own =
                [&mut row.power_mw, &mut row.discharge_m3s, &mut row.spill_m3s, &mut row.volume_hm3, &mut row.head_m];
            let units = row.units.iter_mut().flat_map(|unit| [&mut unit.power_mw, &mut unit.discharge_m3s]);
            own.into_iter().chain(units).chain([&mut row.pump_m3s, &mut row.pump_mw])
        });
        let batteries =
            self.batteries.iter_mut().flat_map(|row| [&mut row.charge_mw, &mut row.discharge_mw, &mut row.energy_mwh]);
        plants.chain(batteries).chain(&mut self.waterways).chain([&mut self.curtailed_mw, &mut self.unserved_mw])
    }

    pub fn hydro_mw(&self, step: usize) -> f64 {
        self.plants.iter().map(|plant| plant.power_mw[step]).sum()
    }

    pub fn pump_mw(&self, step: usize) -> f64 {
        self.plants.iter().map(|plant| plant.pump_mw_at(step)).sum()
    }

    /// export = hydro − pumps + solar − curtailed + battery discharge − charge
    pub fn export_mw(&self, case: &Case, step: usize) -> f64 {
        let plants_mw: f64 = self.plants.iter().map(|row| row.power_mw[step] - row.pump_mw_at(step)).sum();
        let batteries_mw: f64 = self.batteries.iter().map(|row| row.discharge_mw[step] - row.charge_mw[step]).sum();
        plants_mw + case.solar_mw[step] - self.curtailed_mw[step] + batteries_mw
    }

    /// How much of the load the export leaves. Negative for a surplus, and zero without a load.
    pub fn missing_mw(&self, case: &Case, step: usize) -> f64 {
        case.load_mw.as_ref().map_or(0.0, |load_mw| load_mw[step] - self.export_mw(case, step))
    }

    /// How far the reservoir below stands above a plant's own tailwater level. Zero for a plant without backwater.
    pub fn backwater_m(&self, case: &Case, plant: usize, step: usize) -> f64 {
        case.plants[plant]
            .backwater
            .map_or(0.0, |backwater| backwater.rise_m(self.plants[backwater.below].head_m[step]))
    }

    pub fn conditions(&self, case: &Case, plant: usize, step: usize) -> Conditions {
        let (row, backwater_m) = (&self.plants[plant], self.backwater_m(case, plant, step));
        Conditions { head_m: row.head_m[step], backwater_m, spill_m3s: row.spill_m3s[step] }
    }
}

impl PlantSchedule {
    pub fn zeros(plant: &Plant, steps: usize) -> Self {
        let zeros = || vec![0.0; steps];
        let units = plant.machines.iter().filter(|_| plant.lists_units);
        let pumped = || if plant.pump.is_some() { zeros() } else { Vec::new() };
        Self {
            power_mw: zeros(),
            discharge_m3s: zeros(),
            spill_m3s: zeros(),
            volume_hm3: zeros(),
            head_m: zeros(),
            units: units.map(|_| UnitSchedule { power_mw: zeros(), discharge_m3s: zeros() }).collect(),
            pump_m3s: pumped(),
            pump_mw: pumped(),
        }
    }

    pub fn flow_m3s(&self, way: Way) -> &[f64] {
        match way {
            Way::Turbines => &self.discharge_m3s,
            Way::Spillway => &self.spill_m3s,
        }
    }

    pub fn release_m3s(&self, step: usize) -> f64 {
        self.discharge_m3s[step] + self.spill_m3s[step]
    }

    /// A unit's, or that of the plant that is one machine.
    pub fn machine_power_mw(&self, machine: usize) -> &[f64] {
        self.units.get(machine).map_or(&self.power_mw, |unit| &unit.power_mw)
    }

    /// A unit's, or that of the plant that is one machine.
    pub fn machine_discharge_m3s(&self, machine: usize) -> &[f64] {
        self.units.get(machine).map_or(&self.discharge_m3s, |unit| &unit.discharge_m3s)
    }

    /// Every machine's discharge in one step.
    pub fn discharges_m3s(&self, step: usize) -> Vec<f64> {
        (0..self.units.len().max(1)).map(|machine| self.machine_discharge_m3s(machine)[step]).collect()
    }

    /// Zero without a pump.
    pub fn pump_m3s_at(&self, step: usize) -> f64 {
        self.pump_m3s.get(step).copied().unwrap_or(0.0)
    }

    /// Zero without a pump.
    pub fn pump_mw_at(&self, step: usize) -> f64 {
        self.pump_mw.get(step).copied().unwrap_or(0.0)
    }

    /// Makes the plant's power and discharge the sums of its units', if it lists any.
    pub fn add_up_units(&mut self) {
        for step in (0..self.power_mw.len()).take_while(|_| !self.units.is_empty()) {
            self.power_mw[step] = self.units.iter().map(|unit| unit.power_mw[step]).sum();
            self.discharge_m3s[step] = self.units.iter().map(|unit| unit.discharge_m3s[step]).sum();
        }
    }
}
