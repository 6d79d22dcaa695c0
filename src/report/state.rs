//! Where a schedule leaves the cascade: the next request's `initial`.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::rounding::round;
use crate::case::{Case, Plant, Range, Route};
use crate::physics::{PlantSchedule, Schedule, TOLERANCE, TOLERANCE_HM3};

/// A plant or a battery after the last step. A battery has only `energy_mwh`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct FinalState {
    /// The plant's volume, in hm³.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = 1167.95)]
    pub volume_hm3: Option<f64>,
    /// The plant's power in the last step, in MW.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = 40.0)]
    pub power_mw: Option<f64>,
    /// Discharge that may still be on its way, in m³/s, the last step last. Absent without a travel time.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([100.5, 100.5]))]
    pub past_discharge_m3s: Option<Vec<f64>>,
    /// Spill that may still be on its way, in m³/s, the last step last. Absent without a travel time.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([0.0, 0.0]))]
    pub past_spill_m3s: Option<Vec<f64>>,
    /// The length of the steps of the two lists, in minutes.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = 60)]
    pub past_step_minutes: Option<u32>,
    /// The battery's stored energy, in MWh.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = 15.0)]
    pub energy_mwh: Option<f64>,
}

/// By plant and battery.
pub fn final_state(case: &Case, schedule: &Schedule) -> IndexMap<String, FinalState> {
    let plants = case.plants.iter().zip(&schedule.plants);
    let plants = plants.map(|(plant, row)| (plant.id.clone(), plant_state(case, plant, row)));
    let batteries = case.batteries.iter().zip(&schedule.batteries).map(|(battery, row)| {
        let energy_mwh = snap(row.energy_mwh[case.steps - 1], Range::new(0.0, battery.capacity_mwh), TOLERANCE);
        (battery.id.clone(), FinalState { energy_mwh: Some(energy_mwh), ..FinalState::default() })
    });
    plants.chain(batteries).collect()
}

fn plant_state(case: &Case, plant: &Plant, row: &PlantSchedule) -> FinalState {
    let last = case.steps - 1;
    let past = |route: &Option<Route>, sent_m3s: &[f64]| {
        let route = route.as_ref().filter(|route| !route.past_m3s.is_empty())?;
        Some(route.past_after(sent_m3s).into_iter().map(|flow_m3s| round(flow_m3s.max(0.0))).collect())
    };
    FinalState {
        volume_hm3: Some(snap(row.volume_hm3[last], plant.allowed_volume_hm3(last), TOLERANCE_HM3)),
        power_mw: Some(snap(row.power_mw[last], Range::new(0.0, plant.rating.max_power_mw), TOLERANCE)),
        past_discharge_m3s: past(&plant.discharge_route, &row.discharge_m3s),
        past_spill_m3s: past(&plant.spill_route, &row.spill_m3s),
        past_step_minutes: Some(case.step_minutes),
        energy_mwh: None,
    }
}

/// A value that is over a limit only by the tolerance goes onto it, so that the next request draws no complaint.
fn snap(value: f64, range: Range, tolerance: f64) -> f64 {
    let inside = range.clamp(value);
    if (inside - value).abs() <= tolerance { inside + 0.0 } else { value }
}
