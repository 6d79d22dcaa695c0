//! Where the horizon starts, and where it must end.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Series;

/// A plant, a unit, a battery or a waterway at the start. A plant needs `volume_hm3` or `level_m`, and a battery
/// `energy_mwh`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct InitialState {
    /// The stored volume, in hm³. A start a little outside the plant's limits gets a warning.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 1173, minimum = -1_000_000, maximum = 2_000_000)]
    pub volume_hm3: Option<f64>,
    /// The power in the step before the start, in MW. With it, the ramp binds in step 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 30, minimum = -0.01, maximum = 10_000_000)]
    pub power_mw: Option<f64>,
    /// Discharge before the start, in m³/s: one number, or a list that covers the travel time and whose last item is
    /// the step before the start. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub past_discharge_m3s: Option<Series>,
    /// Spill before the start, in m³/s, given in the same way. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub past_spill_m3s: Option<Series>,
    /// The step of the past lists, in minutes. Defaults to the request's.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 60, minimum = 1, maximum = 1440)]
    pub past_step_minutes: Option<u32>,
    /// A battery's stored energy, in MWh. A start a little outside the battery's range gets a warning.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 20, minimum = -0.01, maximum = 100_000_001)]
    pub energy_mwh: Option<f64>,
    /// The reservoir's level, in m above the sea, in place of `volume_hm3`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 1051.6, minimum = -1_000, maximum = 10_000)]
    pub level_m: Option<f64>,
    /// How long a machine has been on, or off, in hours. By default, long enough to change.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 5, minimum = 0, maximum = 1e9)]
    pub hours_in_state: Option<f64>,
    /// What the plant's pump drew in the step before the start, in MW. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 0, minimum = -0.01, maximum = 10_000_000)]
    pub pump_mw: Option<f64>,
    /// How long the plant's pump has been on, or off, in hours. By default, long enough to change.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 5, minimum = 0, maximum = 1e9)]
    pub pump_hours_in_state: Option<f64>,
    /// Whether the plant, or a unit of it, was in an outage in the step before the start. It may then jump to its
    /// minimum power or discharge, whatever its ramp. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = false)]
    pub in_outage: Option<bool>,
    /// A waterway's flow before the start, in m³/s, given as `past_discharge_m3s` is. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub past_flow_m3s: Option<Series>,
}

/// What a plant or a battery must hold at the end of the last step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct FinalTarget {
    /// A plant's volume, exactly, in hm³.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 420, minimum = -0.01, maximum = 1_000_000)]
    pub volume_hm3: Option<f64>,
    /// A plant's least volume, in hm³, in place of `volume_hm3`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 419, minimum = -0.01, maximum = 1_000_000)]
    pub min_volume_hm3: Option<f64>,
    /// A plant's level, exactly, in m above the sea, in place of `volume_hm3`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 1051.5, minimum = -1_000, maximum = 10_000)]
    pub level_m: Option<f64>,
    /// A plant's lowest level, in m above the sea, in place of `volume_hm3`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 1051, minimum = -1_000, maximum = 10_000)]
    pub min_level_m: Option<f64>,
    /// A battery's least energy, in MWh.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 20, minimum = -0.01, maximum = 100_000_000)]
    pub min_energy_mwh: Option<f64>,
}
