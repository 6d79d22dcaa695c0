//! ε = |the power that a schedule states − the power that its volume and flows really give|

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::round;
use crate::case::Case;
use crate::physics::{Conditions, Schedule};

/// How far stated power is from the physics at the same volume and flows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PowerError {
    /// In request order.
    pub plants: Vec<PlantPowerError>,
    /// The largest error of the plants' total power in any step, in MW.
    #[schema(example = 4.86)]
    pub max_total_mw: f64,
}

/// One plant's absolute error over all steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PlantPowerError {
    /// The plant's id in the request.
    #[schema(example = "masinga")]
    pub id: String,
    /// The mean, in MW.
    #[schema(example = 3.76)]
    pub mean_mw: f64,
    /// The standard deviation, in MW.
    #[schema(example = 0.02)]
    pub std_mw: f64,
    /// The largest, in MW.
    #[schema(example = 3.79)]
    pub max_mw: f64,
    /// The mean, in percent of `max_power_mw`.
    #[schema(example = 9.4)]
    pub mean_percent: f64,
}

impl PowerError {
    /// Over the steps that the schedule has: a simulation leaves out the windows that solved no LP.
    pub fn of(case: &Case, schedule: &Schedule) -> Self {
        let mut total_mw = vec![0.0; schedule.unserved_mw.len()];
        let mut plants = Vec::new();
        let head_m =
            |plant: usize, step: usize| case.plants[plant].head_curve.at(schedule.plants[plant].volume_hm3[step]);
        for (index, (plant, row)) in case.plants.iter().zip(&schedule.plants).enumerate() {
            let mut errors_mw = Vec::with_capacity(total_mw.len());
            for (step, total_mw) in total_mw.iter_mut().enumerate() {
                let conditions = Conditions {
                    head_m: head_m(index, step),
                    backwater_m: plant
                        .backwater
                        .map_or(0.0, |backwater| backwater.rise_m(head_m(backwater.below, step))),
                    spill_m3s: row.spill_m3s[step],
                };
                let generated_mw = if plant.lists_units {
                    plant.machine_powers_mw(conditions, &row.discharges_m3s(step)).iter().sum()
                } else {
                    plant.power_at_mw(conditions, row.discharge_m3s[step])
                };
                let pump_excess_mw = row.pump_mw_at(step) - plant.pump_power_mw(conditions, row.pump_m3s_at(step));
                let excess_mw = row.power_mw[step] - generated_mw - pump_excess_mw;
                *total_mw += excess_mw;
                errors_mw.push(excess_mw.abs());
            }
            plants.push(PlantPowerError::of(&plant.id, plant.rating.max_power_mw, &errors_mw));
        }
        Self { plants, max_total_mw: round(total_mw.iter().fold(0.0, |most, mw| mw.abs().max(most))) }
    }
}

impl PlantPowerError {
    fn of(id: &str, max_power_mw: f64, errors_mw: &[f64]) -> Self {
        let count = errors_mw.len() as f64;
        let mean_mw = errors_mw.iter().sum::<f64>() / count;
        let variance = errors_mw.iter().map(|mw| (mw - mean_mw).powi(2)).sum::<f64>() / count;
        Self {
            id: id.to_owned(),
            mean_mw: round(mean_mw),
            std_mw: round(variance.sqrt()),
            max_mw: round(errors_mw.iter().copied().fold(0.0, f64::max)),
            mean_percent: if max_power_mw > 0.0 { round(100.0 * mean_mw / max_power_mw) } else { 0.0 },
        }
    }
}
