//! The schedule itself: lists with one number a step.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::rounding::{round, round_all};
use crate::case::Case;
use crate::physics::Schedule;

/// What one plant does. Each list has one number a step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PlantResult {
    /// The plant's id in the request.
    #[schema(example = "masinga")]
    pub id: String,
    /// Power during the step, in MW.
    #[schema(example = json!([31.2, 28.4]))]
    pub power_mw: Vec<f64>,
    /// Flow through the turbines, in m³/s.
    #[schema(example = json!([78.3, 71.3]))]
    pub discharge_m3s: Vec<f64>,
    /// Flow over the spillway, in m³/s.
    #[schema(example = json!([0.0, 0.0]))]
    pub spill_m3s: Vec<f64>,
    /// Volume at the end of the step, in hm³.
    #[schema(example = json!([1172.87, 1172.76]))]
    pub volume_hm3: Vec<f64>,
    /// Head at the end of the step, in m.
    #[schema(example = json!([46.135, 46.134]))]
    pub head_m: Vec<f64>,
    /// Head less the tailwater's rise and the head loss, in m.
    #[schema(example = json!([46.135, 46.134]))]
    pub net_head_m: Vec<f64>,
}

/// What one battery does. Each list has one number a step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct BatteryResult {
    /// The battery's id in the request.
    #[schema(example = "battery")]
    pub id: String,
    /// Power taken from the bus, in MW.
    #[schema(example = json!([50.0, 0.0]))]
    pub charge_mw: Vec<f64>,
    /// Power given to the bus, in MW.
    #[schema(example = json!([0.0, 27.0]))]
    pub discharge_mw: Vec<f64>,
    /// Energy stored at the end of the step, in MWh.
    #[schema(example = json!([45.0, 15.0]))]
    pub energy_mwh: Vec<f64>,
}

/// The bus that all plants share. Each list has one number a step; without a schedule only the forecasts are filled.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[expect(clippy::struct_field_names, reason = "units are in the names")]
pub struct SystemResult {
    /// The load, in MW. Null when the request has none.
    #[schema(required, example = json!([350.0, 340.0]))]
    pub load_mw: Option<Vec<f64>>,
    /// Solar power before curtailment, in MW.
    #[schema(example = json!([0.0, 12.5]))]
    pub solar_mw: Vec<f64>,
    /// Solar power that is not used, in MW.
    #[schema(example = json!([0.0, 0.0]))]
    pub curtailed_mw: Vec<f64>,
    /// The power of all plants together, in MW.
    #[schema(example = json!([350.0, 327.5]))]
    pub hydro_mw: Vec<f64>,
    /// Load that is not served, in MW.
    #[schema(example = json!([0.0, 0.0]))]
    pub unserved_mw: Vec<f64>,
    /// Hydro + solar − curtailed + battery discharge − charge, in MW. Negative is import.
    #[schema(example = json!([350.0, 340.0]))]
    pub export_mw: Vec<f64>,
}

impl PlantResult {
    pub fn all(case: &Case, schedule: &Schedule) -> Vec<Self> {
        let rows = case.plants.iter().zip(&schedule.plants);
        rows.map(|(plant, row)| Self {
            id: plant.id.clone(),
            power_mw: row.power_mw.clone(),
            discharge_m3s: row.discharge_m3s.clone(),
            spill_m3s: row.spill_m3s.clone(),
            volume_hm3: row.volume_hm3.clone(),
            head_m: row.head_m.clone(),
            net_head_m: (0..case.steps)
                .map(|step| round(plant.net_head_m(row.head_m[step], row.discharge_m3s[step], row.spill_m3s[step])))
                .collect(),
        })
        .collect()
    }
}

impl BatteryResult {
    pub fn all(case: &Case, schedule: &Schedule) -> Vec<Self> {
        let rows = case.batteries.iter().zip(&schedule.batteries);
        rows.map(|(battery, row)| Self {
            id: battery.id.clone(),
            charge_mw: row.charge_mw.clone(),
            discharge_mw: row.discharge_mw.clone(),
            energy_mwh: row.energy_mwh.clone(),
        })
        .collect()
    }
}

impl SystemResult {
    /// The empty schedule leaves only the forecasts.
    pub fn of(case: &Case, schedule: &Schedule) -> Self {
        let steps = || 0..schedule.unserved_mw.len();
        Self {
            load_mw: case.load_mw.as_deref().map(round_all),
            solar_mw: round_all(&case.solar_mw),
            curtailed_mw: schedule.curtailed_mw.clone(),
            hydro_mw: steps().map(|step| round(schedule.hydro_mw(step))).collect(),
            unserved_mw: schedule.unserved_mw.clone(),
            export_mw: steps().map(|step| round(schedule.export_mw(case, step))).collect(),
        }
    }
}
