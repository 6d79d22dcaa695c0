//! The plants, batteries and waterways: what stays the same from day to day.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Efficiency, FlowPoint, GeneratorEfficiency, HeadPoint, LevelPoint, PenstockSpec, PumpSpec, TailwaterPoint, UnitSpec,
};
use crate::case::Spillway;

/// Plants, solar and batteries that share one bus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Cascade {
    /// A name for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "Tana", max_length = 200)]
    pub name: Option<String>,
    /// In any order. Rivers may join, and there may be several.
    #[schema(min_items = 1)]
    pub plants: Vec<PlantSpec>,
    /// Installed solar, in MW: what `solar_capacity_factor` multiplies.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 100, minimum = 0, maximum = 10_000_000)]
    pub solar_capacity_mw: Option<f64>,
    /// Batteries on the bus.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub batteries: Option<Vec<BatterySpec>>,
    /// The most that the bus can send out, in MW. No limit by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 600, minimum = 0, maximum = 10_000_000)]
    pub max_export_mw: Option<f64>,
    /// The most that the bus can take in to charge batteries and to pump, in MW. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 50, minimum = 0, maximum = 10_000_000)]
    pub max_import_mw: Option<f64>,
    /// Diversions, tunnels, fish passes and irrigation off-takes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waterways: Option<Vec<WaterwaySpec>>,
    /// How long a reserve must last once it is called, in hours. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 0.5, minimum = 0.001, maximum = 1_000)]
    pub reserve_duration_h: Option<f64>,
}

/// A reservoir with its turbines and its spillway.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PlantSpec {
    /// Unique across plants, units, batteries and waterways. `outlet` is reserved.
    #[schema(example = "masinga", min_length = 1, max_length = 100)]
    pub id: String,
    /// A name for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "Masinga", max_length = 200)]
    pub name: Option<String>,
    /// The plant whose reservoir the turbines feed. `outlet`, the default, is out of the system.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "kamburu")]
    pub downstream: Option<String>,
    /// The plant whose reservoir the spillway feeds, or `outlet`. Defaults to `downstream`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "kamburu")]
    pub spill_to: Option<String>,
    /// The time that water takes to `downstream`, in hours, fractions too. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 2, minimum = 0)]
    pub travel_time_h: Option<f64>,
    /// The time that spill takes to `spill_to`, in hours. Defaults to `travel_time_h`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 3.5, minimum = 0)]
    pub spill_travel_time_h: Option<f64>,
    /// Head over volume: rising volumes that cover the volume limits, and heads that never fall. One point means a
    /// constant head. A plant gives this or `level_curve`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 1, example = json!([{"volume_hm3": 0, "head_m": 25}, {"volume_hm3": 1753, "head_m": 51}]))]
    pub head_curve: Option<Vec<HeadPoint>>,
    /// A fraction, a curve over net head or over discharge, or a hill chart. A plant without `units` needs it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub efficiency: Option<Efficiency>,
    /// The volume when full, in hm³. Equal volume limits, zero too, are run-of-river.
    #[schema(example = 1753, minimum = 0, maximum = 1_000_000)]
    pub max_volume_hm3: f64,
    /// The most that the turbines pass, in m³/s. It defaults to the sum of the `units`; a plant without any needs it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 198.8, minimum = 0, maximum = 10_000_000)]
    pub max_discharge_m3s: Option<f64>,
    /// The rating, in MW. Zero is a reservoir without turbines. It defaults to the sum of the `units`; a plant without
    /// any needs it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 40, minimum = 0, maximum = 10_000_000)]
    pub max_power_mw: Option<f64>,
    /// The least volume, in hm³. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 100, minimum = 0, maximum = 1_000_000)]
    pub min_volume_hm3: Option<f64>,
    /// The least flow through the turbines, in m³/s. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 10, minimum = 0, maximum = 10_000_000)]
    pub min_discharge_m3s: Option<f64>,
    /// The least power in every step, in MW. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 5, minimum = 0, maximum = 10_000_000)]
    pub min_power_mw: Option<f64>,
    /// The least discharge plus spill, in m³/s. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 20, minimum = 0, maximum = 10_000_000)]
    pub min_release_m3s: Option<f64>,
    /// The least head, in m. No limit by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 25, minimum = 0, maximum = 10_000)]
    pub min_head_m: Option<f64>,
    /// The greatest head, in m. No limit by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 51, minimum = 0, maximum = 10_000)]
    pub max_head_m: Option<f64>,
    /// The spillway's capacity, in m³/s. No limit by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 3000, minimum = 0, maximum = 10_000_000)]
    pub max_spill_m3s: Option<f64>,
    /// The most discharge plus spill, in m³/s. No limit by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 3200, minimum = 0, maximum = 10_000_000)]
    pub max_release_m3s: Option<f64>,
    /// The fastest change of power, up or down, in MW an hour. No limit by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 36, minimum = 0, maximum = 100_000_000)]
    pub ramp_mw_per_h: Option<f64>,
    /// When the plant may spill. Default `overflow`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spillway: Option<Spillway>,
    /// The rise of the tailwater over release, which lowers the net head: rising releases, and rises that never fall.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 1, example = json!([{"release_m3s": 0, "rise_m": 0}, {"release_m3s": 400, "rise_m": 2}]))]
    pub tailwater_curve: Option<Vec<TailwaterPoint>>,
    /// k of the head loss k·discharge², in s²/m⁵. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 0.000_02, minimum = 0, maximum = 1_000_000)]
    pub head_loss_s2_per_m5: Option<f64>,
    /// The plant is off, or at least at this power, in MW. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 16, minimum = 0, maximum = 10_000_000)]
    pub min_running_mw: Option<f64>,
    /// What a start costs under `min_cost` and `revenue`, in the request's currency. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 300, minimum = 0, maximum = 1e12)]
    pub start_cost: Option<f64>,
    /// What a stop costs under `min_cost` and `revenue`, in the request's currency. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 50, minimum = 0, maximum = 1e12)]
    pub stop_cost: Option<f64>,
    /// It multiplies `efficiency`. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub generator_efficiency: Option<GeneratorEfficiency>,
    /// Rough zones, each `[from, to]` in MW. The power may be at their edges, but not inside.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = json!([[8, 12]]))]
    pub forbidden_mw: Option<Vec<Vec<f64>>>,
    /// The least time on, in hours. It needs `min_running_mw`. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 3, minimum = 0, maximum = 100_000)]
    pub min_up_h: Option<f64>,
    /// The least time off, in hours. It needs `min_running_mw`. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 2, minimum = 0, maximum = 100_000)]
    pub min_down_h: Option<f64>,
    /// The plant's machines. A plant that lists them leaves `efficiency` and a machine's other fields to them.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 1)]
    pub units: Option<Vec<UnitSpec>>,
    /// Head losses that some of the units share, on top of the plant's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub penstocks: Option<Vec<PenstockSpec>>,
    /// The pumps. A plant never pumps and generates in one step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pump: Option<PumpSpec>,
    /// The level below the plant at no release, in m above the sea. Level = head + this. Every field that gives a level
    /// needs it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 1005.5, minimum = -1_000, maximum = 10_000)]
    pub tailwater_level_m: Option<f64>,
    /// Level over volume, in place of `head_curve`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 1)]
    pub level_curve: Option<Vec<LevelPoint>>,
    /// The lowest level, in m above the sea, in place of `min_head_m`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 1031, minimum = -1_000, maximum = 10_000)]
    pub min_level_m: Option<f64>,
    /// The highest level, in m above the sea, in place of `max_head_m`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 1056.5, minimum = -1_000, maximum = 10_000)]
    pub max_level_m: Option<f64>,
    /// Whether the tailwater stands at least as high as the `downstream` reservoir. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = false)]
    pub backwater: Option<bool>,
    /// What the intakes can pass at a step's final volume.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 1, example = json!([{"volume_hm3": 0, "flow_m3s": 70}, {"volume_hm3": 400, "flow_m3s": 140}]))]
    pub max_discharge_curve: Option<Vec<FlowPoint>>,
    /// What the spillway can pass at a step's final volume.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 1, example = json!([{"volume_hm3": 0, "flow_m3s": 70}, {"volume_hm3": 400, "flow_m3s": 140}]))]
    pub max_spill_curve: Option<Vec<FlowPoint>>,
    /// The least spill, in m³/s. An `overflow` spillway passes it at any level. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 2, minimum = 0, maximum = 10_000_000)]
    pub min_spill_m3s: Option<f64>,
    /// The fastest change of discharge plus spill, up or down, in m³/s an hour. No limit by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 50, minimum = 0, maximum = 100_000_000)]
    pub release_ramp_m3s_per_h: Option<f64>,
    /// The fastest fall of the level, in m an hour. No limit by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 0.05, minimum = 0, maximum = 100_000)]
    pub max_drawdown_m_per_h: Option<f64>,
}

/// A battery on the bus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct BatterySpec {
    /// Unique across plants, units, batteries and waterways.
    #[schema(example = "battery", min_length = 1, max_length = 100)]
    pub id: String,
    /// The most that it charges or discharges, in MW.
    #[schema(example = 50, minimum = 0, maximum = 10_000_000)]
    pub max_power_mw: f64,
    /// The most that it stores, in MWh.
    #[schema(example = 200, minimum = 0, maximum = 100_000_000)]
    pub capacity_mwh: f64,
    /// The fraction of a charge that comes back. Each way loses its square root.
    #[schema(example = 0.88, minimum = 0.01, maximum = 1)]
    pub round_trip_efficiency: f64,
    /// The least that it stores, in MWh. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 20, minimum = 0, maximum = 100_000_000)]
    pub min_energy_mwh: Option<f64>,
    /// What each MWh of discharge costs under `min_cost` and `revenue`, in the request's currency. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 8, minimum = 0, maximum = 1e9)]
    pub wear_cost_per_mwh: Option<f64>,
}

/// A way for water that passes no turbine: a diversion, a tunnel, a fish pass or an irrigation off-take.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct WaterwaySpec {
    /// Unique across plants, units, batteries and waterways.
    #[schema(example = "irrigation", min_length = 1, max_length = 100)]
    pub id: String,
    /// The plant from whose reservoir it takes the water.
    #[schema(example = "masinga")]
    pub from: String,
    /// The plant whose reservoir it feeds, or `outlet`. Flow to `outlet` above the minimum counts as spill.
    #[schema(example = "outlet")]
    pub to: String,
    /// The time that the water takes, in hours, fractions too. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 1.5, minimum = 0)]
    pub travel_time_h: Option<f64>,
    /// The least flow, in m³/s. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 4, minimum = 0, maximum = 10_000_000)]
    pub min_flow_m3s: Option<f64>,
    /// The most flow, in m³/s. No limit by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 12, minimum = 0, maximum = 10_000_000)]
    pub max_flow_m3s: Option<f64>,
}
