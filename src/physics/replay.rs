//! From the flows of a schedule to the volumes, heads and powers that they really give.

use super::{Conditions, PlantSchedule, Schedule, TOLERANCE, TOLERANCE_HM3, violations};
use crate::case::{Case, Plant};

/// Keeps the machines' discharges, spill, the flows of pumps, waterways and batteries, curtailment and unserved load,
/// and works out the rest.
///
/// V[t] = V[t−1] + 0.0036·Δt·(inflow + arrivals + pumped in − pumped out − waterways − discharge − spill)
pub fn replay(case: &Case, mut schedule: Schedule) -> Schedule {
    schedule.plants.iter_mut().for_each(PlantSchedule::add_up_units);
    let incoming_m3s = incoming_m3s(case, &schedule);
    for ((plant, row), incoming_m3s) in case.plants.iter().zip(&mut schedule.plants).zip(incoming_m3s) {
        let mut volume_hm3 = plant.initial_volume_hm3;
        for (step, incoming_m3s) in incoming_m3s.into_iter().enumerate() {
            volume_hm3 += case.hm3_per_m3s() * (incoming_m3s - row.discharge_m3s[step] - row.spill_m3s[step]);
            row.volume_hm3[step] = volume_hm3;
            row.head_m[step] = plant.head_curve.at(volume_hm3);
        }
    }
    // Backwater needs the head of the plant below, so the powers come after all heads.
    for (index, step) in case.plant_steps() {
        let conditions = schedule.conditions(case, index, step);
        schedule.plants[index].work_out_power(&case.plants[index], conditions, step);
    }
    for (battery, row) in case.batteries.iter().zip(&mut schedule.batteries) {
        let mut energy_mwh = battery.initial_energy_mwh;
        for step in 0..case.steps {
            energy_mwh += case.step_hours() * battery.storing_mw(row.charge_mw[step], row.discharge_mw[step]);
            row.energy_mwh[step] = energy_mwh;
        }
    }
    schedule
}

/// What each reservoir gains in each step, before its own discharge and spill.
fn incoming_m3s(case: &Case, schedule: &Schedule) -> Vec<Vec<f64>> {
    let mut incoming_m3s: Vec<Vec<f64>> = case.plants.iter().map(|plant| plant.inflow_m3s.clone()).collect();
    for (route, sent_m3s) in schedule.routes(case) {
        for (step, flow_m3s) in incoming_m3s[route.to].iter_mut().enumerate() {
            *flow_m3s += route.arrival_m3s(sent_m3s, step);
        }
    }
    let mut add = |plant: usize, sign: f64, flows_m3s: &[f64]| {
        incoming_m3s[plant].iter_mut().zip(flows_m3s).for_each(|(sum_m3s, flow_m3s)| *sum_m3s += sign * flow_m3s);
    };
    for (waterway, flows_m3s) in case.waterways.iter().zip(&schedule.waterways) {
        add(waterway.from, -1.0, flows_m3s);
    }
    for (index, (plant, row)) in case.plants.iter().zip(&schedule.plants).enumerate() {
        add(index, 1.0, &row.pump_m3s);
        if let Some(below) = plant.pump.as_ref().and_then(|pump| pump.from) {
            add(below, -1.0, &row.pump_m3s);
        }
    }
    incoming_m3s
}

impl PlantSchedule {
    /// The powers of the machines and the pump in a step, from their flows.
    pub fn work_out_power(&mut self, plant: &Plant, conditions: Conditions, step: usize) {
        if plant.lists_units {
            let powers_mw = plant.machine_powers_mw(conditions, &self.discharges_m3s(step));
            self.units.iter_mut().zip(&powers_mw).for_each(|(unit, &power_mw)| unit.power_mw[step] = power_mw);
            self.power_mw[step] = powers_mw.iter().sum();
        } else {
            self.power_mw[step] = plant.power_at_mw(conditions, self.discharge_m3s[step]);
        }
        if plant.pump.is_some() {
            self.pump_mw[step] = plant.pump_power_mw(conditions, self.pump_m3s[step]);
        }
    }
}

/// Whether the schedule says what its flows really give, and breaks no limit.
pub fn is_physical(case: &Case, schedule: &Schedule) -> bool {
    let agree = |a: &[f64], b: &[f64], tolerance: f64| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= tolerance);
    let real = replay(case, schedule.clone());
    let plants_agree = schedule.plants.iter().zip(&real.plants).all(|(said, real)| {
        agree(&said.power_mw, &real.power_mw, TOLERANCE)
            && agree(&said.pump_mw, &real.pump_mw, TOLERANCE)
            && said.units.iter().zip(&real.units).all(|(said, real)| agree(&said.power_mw, &real.power_mw, TOLERANCE))
            && (said.units.is_empty() || agree(&said.discharge_m3s, &real.discharge_m3s, TOLERANCE))
            && agree(&said.head_m, &real.head_m, TOLERANCE)
            && agree(&said.volume_hm3, &real.volume_hm3, TOLERANCE_HM3)
    });
    let mut batteries = schedule.batteries.iter().zip(&real.batteries);
    plants_agree
        && batteries.all(|(said, real)| agree(&said.energy_mwh, &real.energy_mwh, TOLERANCE))
        && violations(case, &real).is_empty()
}
