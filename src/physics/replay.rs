//! From the flows of a schedule to the volumes, heads and powers that they really give.

use super::{Schedule, TOLERANCE, TOLERANCE_HM3, violations};
use crate::case::Case;

/// Keeps discharge, spill, battery flows, curtailment and unserved load, and works out the rest.
///
/// V[t] = V[t−1] + 0.0036·Δt·(inflow + arrivals − discharge − spill)
pub fn replay(case: &Case, mut schedule: Schedule) -> Schedule {
    let mut incoming_m3s: Vec<Vec<f64>> = case.plants.iter().map(|plant| plant.inflow_m3s.clone()).collect();
    for (plant, row) in case.plants.iter().zip(&schedule.plants) {
        for (way, route) in plant.routes() {
            for (step, flow_m3s) in incoming_m3s[route.to].iter_mut().enumerate() {
                *flow_m3s += route.arrival_m3s(row.flow_m3s(way), step);
            }
        }
    }
    for ((plant, row), incoming_m3s) in case.plants.iter().zip(&mut schedule.plants).zip(incoming_m3s) {
        let mut volume_hm3 = plant.initial_volume_hm3;
        for (step, incoming_m3s) in incoming_m3s.into_iter().enumerate() {
            let (discharge_m3s, spill_m3s) = (row.discharge_m3s[step], row.spill_m3s[step]);
            volume_hm3 += case.hm3_per_m3s() * (incoming_m3s - discharge_m3s - spill_m3s);
            row.volume_hm3[step] = volume_hm3;
            row.head_m[step] = plant.head_curve.at(volume_hm3);
            row.power_mw[step] = plant.power_mw(row.head_m[step], discharge_m3s, spill_m3s);
        }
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

/// Whether the schedule says what its flows really give, and breaks no limit.
pub fn is_physical(case: &Case, schedule: &Schedule) -> bool {
    let agree = |a: &[f64], b: &[f64], tolerance: f64| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= tolerance);
    let real = replay(case, schedule.clone());
    let plants_agree = schedule.plants.iter().zip(&real.plants).all(|(said, real)| {
        agree(&said.power_mw, &real.power_mw, TOLERANCE)
            && agree(&said.head_m, &real.head_m, TOLERANCE)
            && agree(&said.volume_hm3, &real.volume_hm3, TOLERANCE_HM3)
    });
    let mut batteries = schedule.batteries.iter().zip(&real.batteries);
    plants_agree
        && batteries.all(|(said, real)| agree(&said.energy_mwh, &real.energy_mwh, TOLERANCE))
        && violations(case, &real).is_empty()
}
