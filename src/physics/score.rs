//! How good a schedule is, by the priorities of its objective.

use super::{Schedule, TOLERANCE};
use crate::case::{Case, Objective};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    pub unserved_mwh: f64,
    pub curtailed_mwh: f64,
    pub spill_hm3: f64,
    /// The revenue under `revenue`, otherwise Σ ξ·head.
    pub value: f64,
}

impl Score {
    /// Two schedules this close on a priority tie on it.
    pub const TIE_MWH: f64 = 0.01;
    pub const TIE_HM3: f64 = 0.001;

    pub fn of(case: &Case, schedule: &Schedule) -> Self {
        let total = |series: &[f64]| series.iter().sum::<f64>();
        let plants = case.plants.iter().zip(&schedule.plants);
        Self {
            unserved_mwh: case.step_hours() * total(&schedule.unserved_mw),
            curtailed_mwh: case.step_hours() * total(&schedule.curtailed_mw),
            spill_hm3: case.hm3_per_m3s() * schedule.plants.iter().map(|row| total(&row.spill_m3s)).sum::<f64>(),
            value: match case.objective {
                Objective::Revenue => revenue(case, schedule),
                _ => plants.map(|(plant, row)| plant.head_weight * total(&row.head_m)).sum(),
            },
        }
    }

    /// By how much this score beats another on the first priority on which they do not tie.
    pub fn lead_over(&self, other: &Self, objective: Objective) -> f64 {
        let leads = [
            (other.unserved_mwh - self.unserved_mwh, Self::TIE_MWH),
            (other.curtailed_mwh - self.curtailed_mwh, Self::TIE_MWH),
            (other.spill_hm3 - self.spill_hm3, Self::TIE_HM3),
        ];
        let earlier = if objective == Objective::Revenue { &leads[..1] } else { &leads };
        earlier.iter().find(|(lead, tie)| lead.abs() > *tie).map_or(self.value - other.value, |(lead, _)| *lead)
    }
}

/// Σ price·export·Δt − start costs + Σ water value·(final volume + water on its way)
fn revenue(case: &Case, schedule: &Schedule) -> f64 {
    let sales = (0..case.steps).map(|step| case.price_per_mwh[step] * schedule.export_mw(case, step));
    let mut revenue = case.step_hours() * sales.sum::<f64>();
    for (plant, row) in case.plants.iter().zip(&schedule.plants) {
        revenue += plant.water_value_per_hm3 * row.volume_hm3.last().unwrap_or(&plant.initial_volume_hm3);
        for (way, route) in plant.routes() {
            let in_transit_hm3 = case.hm3_per_m3s() * route.in_transit_m3s(row.flow_m3s(way));
            revenue += case.plants[route.to].water_value_per_hm3 * in_transit_hm3;
        }
        let before_mw = std::iter::once(plant.initial_power_mw.unwrap_or(0.0)).chain(row.power_mw.iter().copied());
        let starts = before_mw.zip(&row.power_mw).filter(|&(before, &now)| before <= TOLERANCE && now > TOLERANCE);
        revenue -= plant.start_cost * starts.count() as f64;
    }
    revenue
}
