//! What stands in a powerhouse: units, their penstocks, and a pump.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Efficiency, GeneratorEfficiency};

/// One turbine with its generator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct UnitSpec {
    /// Unique across plants, units, batteries and waterways.
    #[schema(example = "masinga-1", min_length = 1, max_length = 100)]
    pub id: String,
    /// A fraction, a curve over net head or over discharge, or a hill chart.
    pub efficiency: Efficiency,
    /// The rating, in MW.
    #[schema(example = 20, minimum = 0, maximum = 10_000_000)]
    pub max_power_mw: f64,
    /// The most that the turbine passes, in m³/s.
    #[schema(example = 99.4, minimum = 0, maximum = 10_000_000)]
    pub max_discharge_m3s: f64,
    /// The unit is off, or at least at this power, in MW. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 8, minimum = 0, maximum = 10_000_000)]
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
}

/// A penstock or a tunnel that feeds some of the units. A unit may be fed through several.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PenstockSpec {
    /// The ids of the units that it feeds.
    #[schema(min_items = 1, example = json!(["masinga-1", "masinga-2"]))]
    pub units: Vec<String>,
    /// k of the head loss k·(their summed discharge)², in s²/m⁵.
    #[schema(example = 0.000_02, minimum = 0, maximum = 1_000_000)]
    pub head_loss_s2_per_m5: f64,
}

/// A plant's pumps. They lift water at once from the `downstream` reservoir, or without limit from the outlet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PumpSpec {
    /// The most that they draw, in MW.
    #[schema(example = 60, minimum = 0, maximum = 10_000_000)]
    pub max_power_mw: f64,
    /// From wire to water, as a fraction.
    #[schema(example = 0.88, minimum = 0.01, maximum = 1)]
    pub efficiency: f64,
    /// They are off, or draw at least this power, in MW. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 30, minimum = 0, maximum = 10_000_000)]
    pub min_running_mw: Option<f64>,
    /// The powers that they cannot draw, each `[from, to]` in MW. These describe several pumps of fixed speed.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = json!([[8, 12]]))]
    pub forbidden_mw: Option<Vec<Vec<f64>>>,
    /// What a start costs under `min_cost` and `revenue`, in the request's currency. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 300, minimum = 0, maximum = 1e12)]
    pub start_cost: Option<f64>,
    /// What a stop costs under `min_cost` and `revenue`, in the request's currency. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 50, minimum = 0, maximum = 1e12)]
    pub stop_cost: Option<f64>,
    /// The least time on, in hours. It needs `min_running_mw`. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 3, minimum = 0, maximum = 100_000)]
    pub min_up_h: Option<f64>,
    /// The least time off, in hours. It needs `min_running_mw`. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 2, minimum = 0, maximum = 100_000)]
    pub min_down_h: Option<f64>,
}
