//! The plants and batteries: what stays the same from day to day.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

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
    /// The most that the bus can take in to charge batteries, in MW. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 50, minimum = 0, maximum = 10_000_000)]
    pub max_import_mw: Option<f64>,
}

/// A reservoir with its turbines and its spillway.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PlantSpec {
    /// Unique across plants and batteries. `outlet` is reserved.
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
    /// constant head.
    #[schema(min_items = 1, example = json!([{"volume_hm3": 0, "head_m": 25}, {"volume_hm3": 1753, "head_m": 51}]))]
    pub head_curve: Vec<HeadPoint>,
    /// From water to wire: a fraction, or a curve over net head.
    pub efficiency: Efficiency,
    /// The volume when full, in hm³. Equal volume limits, zero too, are run-of-river.
    #[schema(example = 1753, minimum = 0, maximum = 1_000_000)]
    pub max_volume_hm3: f64,
    /// The most that the turbines pass, in m³/s.
    #[schema(example = 198.8, minimum = 0, maximum = 10_000_000)]
    pub max_discharge_m3s: f64,
    /// The rating, in MW. Zero is a reservoir without turbines.
    #[schema(example = 40, minimum = 0, maximum = 10_000_000)]
    pub max_power_mw: f64,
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
    /// What a start costs under `revenue`, in the currency of the prices. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 300, minimum = 0, maximum = 1e12)]
    pub start_cost: Option<f64>,
}

/// A point of a head curve.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct HeadPoint {
    /// The stored volume, in hm³.
    #[schema(example = 400, minimum = 0, maximum = 1_000_000)]
    pub volume_hm3: f64,
    /// The head at that volume, in m.
    #[schema(example = 36.2, minimum = 0, maximum = 10_000)]
    pub head_m: f64,
}

/// A fraction from 0 to 1, or a curve over net head with rising heads.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(example = 0.9)]
pub enum Efficiency {
    Constant(f64),
    Curve(Vec<EfficiencyPoint>),
}

/// A point of an efficiency curve.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct EfficiencyPoint {
    /// The net head, in m.
    #[schema(example = 45, minimum = 0, maximum = 10_000)]
    pub head_m: f64,
    /// The efficiency at that head, as a fraction.
    #[schema(example = 0.9, minimum = 0, maximum = 1)]
    pub efficiency: f64,
}

/// A point of a tailwater curve.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TailwaterPoint {
    /// Discharge plus spill, in m³/s.
    #[schema(example = 400, minimum = 0, maximum = 10_000_000)]
    pub release_m3s: f64,
    /// The rise of the tailwater at that release, in m.
    #[schema(example = 2, minimum = -1_000, maximum = 1_000)]
    pub rise_m: f64,
}

/// A battery on the bus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct BatterySpec {
    /// Unique across plants and batteries.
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
}
