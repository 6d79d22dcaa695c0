//! The schedule itself: lists with one number a step.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::reserves::Held;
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
    /// Level at the end of the step, in m above the sea. Absent without `tailwater_level_m`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([1051.635, 1051.634]))]
    pub level_m: Option<Vec<f64>>,
    /// In request order. They add up to the plant's power and discharge. Absent where the plant lists none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub units: Option<Vec<UnitResult>>,
    /// Flow that the pump lifts, in m³/s. Absent without a pump.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([0.0, 42.0]))]
    pub pump_m3s: Option<Vec<f64>>,
    /// Power that the pump draws, in MW. Absent without a pump.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([0.0, 21.6]))]
    pub pump_mw: Option<Vec<f64>>,
    /// The upward reserve that it holds, in MW. Absent where the request asks for no reserve.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([8.8, 11.6]))]
    pub reserve_up_mw: Option<Vec<f64>>,
    /// The downward reserve that it holds, in MW. Absent where the request asks for no reserve.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([5.0, 4.5]))]
    pub reserve_down_mw: Option<Vec<f64>>,
    /// What one more hm³ in the reservoir in that step would add to `objective.value`, with the same machines running.
    /// Absent where it was not worked out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([0.154, 0.148]))]
    pub water_value_per_hm3: Option<Vec<f64>>,
}

/// What one unit does. Each list has one number a step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct UnitResult {
    /// The unit's id in the request.
    #[schema(example = "masinga-1")]
    pub id: String,
    /// Power during the step, in MW.
    #[schema(example = json!([15.6, 0.0]))]
    pub power_mw: Vec<f64>,
    /// Flow through its turbine, in m³/s.
    #[schema(example = json!([39.2, 0.0]))]
    pub discharge_m3s: Vec<f64>,
    /// The plant's net head less the losses of the unit's penstocks, in m.
    #[schema(example = json!([45.9, 46.1]))]
    pub net_head_m: Vec<f64>,
}

/// What one waterway carries.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct WaterwayResult {
    /// The waterway's id in the request.
    #[schema(example = "irrigation")]
    pub id: String,
    /// The flow that enters it in each step, in m³/s.
    #[schema(example = json!([4.0, 4.0]))]
    pub flow_m3s: Vec<f64>,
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
    /// The upward reserve that it holds, in MW. Absent where the request asks for no reserve.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([8.8, 11.6]))]
    pub reserve_up_mw: Option<Vec<f64>>,
    /// The downward reserve that it holds, in MW. Absent where the request asks for no reserve.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([5.0, 4.5]))]
    pub reserve_down_mw: Option<Vec<f64>>,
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
    /// Hydro − pumps + solar − curtailed + battery discharge − charge, in MW. Negative is import.
    #[schema(example = json!([350.0, 340.0]))]
    pub export_mw: Vec<f64>,
    /// The power that all pumps draw together, in MW. Absent without a pump.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([0.0, 21.6]))]
    pub pump_mw: Option<Vec<f64>>,
    /// The upward reserve that is required, in MW. Absent where the request has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([40.0, 40.0]))]
    pub reserve_up_mw: Option<Vec<f64>>,
    /// The downward reserve that is required, in MW. Absent where the request has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!([20.0, 20.0]))]
    pub reserve_down_mw: Option<Vec<f64>>,
}

/// The lists of every plant, battery and waterway. All are empty for the empty schedule.
pub struct Rows {
    pub plants: Vec<PlantResult>,
    pub batteries: Vec<BatteryResult>,
    pub waterways: Vec<WaterwayResult>,
}

impl Rows {
    pub fn of(case: &Case, schedule: &Schedule) -> Self {
        let mut held = Held::all(case, schedule).into_iter();
        let plants =
            (0..schedule.plants.len()).map(|index| PlantResult::of(case, schedule, index, held.next())).collect();
        let batteries = case.batteries.iter().zip(&schedule.batteries).map(|(battery, row)| {
            let (reserve_up_mw, reserve_down_mw) = held.next().map(|held| (held.up_mw, held.down_mw)).unzip();
            BatteryResult {
                id: battery.id.clone(),
                charge_mw: row.charge_mw.clone(),
                discharge_mw: row.discharge_mw.clone(),
                energy_mwh: row.energy_mwh.clone(),
                reserve_up_mw,
                reserve_down_mw,
            }
        });
        let waterways = case.waterways.iter().zip(&schedule.waterways);
        let waterways =
            waterways.map(|(way, flow_m3s)| WaterwayResult { id: way.id.clone(), flow_m3s: flow_m3s.clone() });
        Self { plants, batteries: batteries.collect(), waterways: waterways.collect() }
    }
}

impl PlantResult {
    fn of(case: &Case, schedule: &Schedule, index: usize, held: Option<Held>) -> Self {
        let (plant, row) = (&case.plants[index], &schedule.plants[index]);
        let net_head_m =
            |step| plant.shared_net_head_m(schedule.conditions(case, index, step), row.discharge_m3s[step]);
        let levels_m = |tailwater_m: f64| row.head_m.iter().map(|head_m| round(head_m + tailwater_m)).collect();
        let (reserve_up_mw, reserve_down_mw) = held.map(|held| (held.up_mw, held.down_mw)).unzip();
        Self {
            id: plant.id.clone(),
            power_mw: row.power_mw.clone(),
            discharge_m3s: row.discharge_m3s.clone(),
            spill_m3s: row.spill_m3s.clone(),
            volume_hm3: row.volume_hm3.clone(),
            head_m: row.head_m.clone(),
            net_head_m: (0..case.steps).map(net_head_m).map(round).collect(),
            level_m: plant.tailwater_level_m.map(levels_m),
            units: plant.lists_units.then(|| UnitResult::all(case, schedule, index)),
            pump_m3s: plant.pump.as_ref().map(|_| row.pump_m3s.clone()),
            pump_mw: plant.pump.as_ref().map(|_| row.pump_mw.clone()),
            reserve_up_mw,
            reserve_down_mw,
            water_value_per_hm3: None,
        }
    }
}

impl UnitResult {
    fn all(case: &Case, schedule: &Schedule, index: usize) -> Vec<Self> {
        let (plant, row) = (&case.plants[index], &schedule.plants[index]);
        let units = plant.machines.iter().zip(&row.units).map(|(machine, unit)| Self {
            id: machine.id.clone(),
            power_mw: unit.power_mw.clone(),
            discharge_m3s: unit.discharge_m3s.clone(),
            net_head_m: Vec::with_capacity(case.steps),
        });
        let mut units: Vec<Self> = units.collect();
        for step in 0..case.steps {
            let net_heads_m = schedule.machine_net_heads_m(case, index, step);
            units.iter_mut().zip(net_heads_m).for_each(|(unit, net_head_m)| unit.net_head_m.push(round(net_head_m)));
        }
        units
    }
}

impl SystemResult {
    /// The empty schedule leaves only the forecasts.
    pub fn of(case: &Case, schedule: &Schedule) -> Self {
        let has_pumps = case.plants.iter().any(|plant| plant.pump.is_some());
        let steps = || 0..schedule.unserved_mw.len();
        Self {
            load_mw: case.load_mw.as_deref().map(round_all),
            solar_mw: round_all(&case.solar_mw),
            curtailed_mw: schedule.curtailed_mw.clone(),
            hydro_mw: steps().map(|step| round(schedule.hydro_mw(step))).collect(),
            unserved_mw: schedule.unserved_mw.clone(),
            export_mw: steps().map(|step| round(schedule.export_mw(case, step))).collect(),
            pump_mw: has_pumps.then(|| steps().map(|step| round(schedule.pump_mw(step))).collect()),
            reserve_up_mw: case.reserve_up_mw.as_deref().map(round_all),
            reserve_down_mw: case.reserve_down_mw.as_deref().map(round_all),
        }
    }
}
