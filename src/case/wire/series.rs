//! What changes from step to step: forecasts and limits.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::case::MINUTES_A_DAY;

/// One number for all steps, or a list with one number a step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(example = json!([350, 340, 335]))]
pub enum Series {
    Constant(f64),
    List(Vec<f64>),
}

impl Series {
    /// The one number, or those of the list.
    pub fn values(&self) -> &[f64] {
        match self {
            Self::Constant(value) => std::slice::from_ref(value),
            Self::List(values) => values,
        }
    }

    pub fn values_mut(&mut self) -> &mut [f64] {
        match self {
            Self::Constant(value) => std::slice::from_mut(value),
            Self::List(values) => values,
        }
    }

    /// None past the end of a list.
    pub fn at(&self, step: usize) -> Option<f64> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::List(values) => values.get(step).copied(),
        }
    }

    /// Past the end of a list, the value of 24 hours earlier. None if that lies before the list.
    pub fn repeated_daily(&self, step: usize, step_minutes: u32) -> Option<f64> {
        self.at(step).or_else(|| {
            let steps_a_day = MINUTES_A_DAY.div_ceil(step_minutes) as usize;
            let days_back = (step + 1 - self.values().len()).div_ceil(steps_a_day);
            self.at(step.checked_sub(days_back * steps_a_day)?)
        })
    }
}

/// Whether a machine runs: true or false for all steps, or a list with true, false or null (free) for each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(example = json!([true, true, null, false]))]
pub enum RunningSeries {
    Constant(bool),
    List(Vec<Option<bool>>),
}

impl RunningSeries {
    /// None where it is free, as it is past the end of a list.
    pub fn at(&self, step: usize) -> Option<bool> {
        match self {
            Self::Constant(runs) => Some(*runs),
            Self::List(states) => states.get(step).copied().flatten(),
        }
    }
}

/// What is expected in each step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"load_mw": [350, 340, 335], "inflow_m3s": {"masinga": 42}}))]
pub struct Forecast {
    /// The load to serve, in MW. Only `revenue` can go without.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load_mw: Option<Series>,
    /// The solar power on offer, in MW. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solar_mw: Option<Series>,
    /// The solar power on offer as a fraction of the cascade's `solar_capacity_mw`, in place of `solar_mw`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solar_capacity_factor: Option<Series>,
    /// Local inflow by plant, in m³/s, without what plants upstream release. Default 0; negative for evaporation.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = json!({"masinga": 42}))]
    pub inflow_m3s: Option<IndexMap<String, Series>>,
    /// The price of a MWh, in any one currency; may be negative. `revenue` needs it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price_per_mwh: Option<Series>,
    /// The power that plants and batteries must be able to add at once, in MW. None by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reserve_up_mw: Option<Series>,
    /// The power that they must be able to shed at once, in MW. None by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reserve_down_mw: Option<Series>,
}

/// Series that replace the own limits of a plant, a unit, a battery or a waterway: outages, flood rules, agreed
/// releases. They are never eased to the start.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"max_power_mw": [225, 75, 75], "min_release_m3s": 20}))]
pub struct LimitSeries {
    /// The least volume, in hm³.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_volume_hm3: Option<Series>,
    /// The volume at which the reservoir is full, in hm³.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_volume_hm3: Option<Series>,
    /// The least head, in m.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_head_m: Option<Series>,
    /// The head at which the reservoir is full, in m.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_head_m: Option<Series>,
    /// The least power, in MW.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_power_mw: Option<Series>,
    /// The most power, in MW. Below the plant's own, it is an outage.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_power_mw: Option<Series>,
    /// The least flow through the turbines, in m³/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_discharge_m3s: Option<Series>,
    /// The most flow through the turbines, in m³/s. Below the plant's own, it is an outage.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_discharge_m3s: Option<Series>,
    /// The least discharge plus spill, in m³/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_release_m3s: Option<Series>,
    /// The most discharge plus spill, in m³/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_release_m3s: Option<Series>,
    /// The most spill, in m³/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_spill_m3s: Option<Series>,
    /// The least power of the plant when it runs, in MW.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_running_mw: Option<Series>,
    /// The lowest level, in m above the sea, in place of `min_head_m`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_level_m: Option<Series>,
    /// The level at which the reservoir is full, in m above the sea, in place of `max_head_m`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_level_m: Option<Series>,
    /// The least spill, in m³/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_spill_m3s: Option<Series>,
    /// The most that the plant's pump draws, in MW. The pump's own maximum still holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_pump_mw: Option<Series>,
    /// A battery's least energy, in MWh.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_energy_mwh: Option<Series>,
    /// A waterway's least flow, in m³/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_flow_m3s: Option<Series>,
    /// A waterway's most flow, in m³/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_flow_m3s: Option<Series>,
    /// Holds a machine with a `min_running_mw` on (true) or off (false). An outage overrides it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub running: Option<RunningSeries>,
}
