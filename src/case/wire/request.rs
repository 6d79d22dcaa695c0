//! The top of a dispatch request.

use indexmap::IndexMap;
use serde::{Deserialize, Deserializer, Serialize, de::Error};
use utoipa::ToSchema;

use super::{Cascade, FinalTarget, Forecast, InitialState, LimitSeries};
use crate::case::{Envelope, Method, Objective, quoted};

// No `deny_unknown_fields`: studies flatten this into their bodies, and the reader refuses unknown fields itself.
/// One horizon to schedule: a cascade, its state, and the forecasts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct DispatchRequest {
    /// The cascade, or the name of a stored one.
    #[serde(deserialize_with = "whole_cascade")]
    #[schema(value_type = CascadeOrName)]
    pub cascade: Cascade,
    /// When the first step starts: an RFC 3339 instant with an offset. Steps are elapsed time.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "2026-03-02T00:00:00+03:00", format = DateTime)]
    pub start: Option<String>,
    /// The length of a step, in minutes. Default 60.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 60, minimum = 5, maximum = 1440)]
    pub step_minutes: Option<u32>,
    /// The number of steps. Needed only when no series is a list.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 24, minimum = 1)]
    pub steps: Option<usize>,
    /// The state of every plant and battery, by id. A result's `final_state` fits here.
    #[schema(example = json!({"masinga": {"volume_hm3": 1173, "past_discharge_m3s": 90}}))]
    pub initial: IndexMap<String, InitialState>,
    /// What plants and batteries must hold at the end, by id.
    #[serde(rename = "final", skip_serializing_if = "Option::is_none")]
    #[schema(example = json!({"masinga": {"min_volume_hm3": 1160}}))]
    pub final_targets: Option<IndexMap<String, FinalTarget>>,
    /// Load, solar, inflow and prices.
    pub forecast: Forecast,
    /// Series that replace plants' own limits, by id.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = json!({"masinga": {"max_power_mw": [40, 0, 0]}}))]
    pub limits: Option<IndexMap<String, LimitSeries>>,
    /// What makes a schedule the best. Default `max_head`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<ObjectiveSpec>,
    /// How to solve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub options: Option<OptionsSpec>,
}

/// What makes a schedule the best.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"kind": "max_head"}))]
pub struct ObjectiveSpec {
    /// The objective, by name.
    pub kind: Objective,
    /// ξ of Σ ξ·head by plant, without a unit, from 0 to a million. Default 1. Not for `revenue`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = json!({"masinga": 2}))]
    pub weights: Option<IndexMap<String, f64>>,
    /// For `revenue`: what a hm³ left in a reservoir is worth, by plant, in the currency of the prices. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = json!({"masinga": 50000}))]
    pub water_value_per_hm3: Option<IndexMap<String, f64>>,
}

/// How to solve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"method": "exact", "time_limit_s": 30}))]
pub struct OptionsSpec {
    /// Default `exact`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
    /// Default `reachable`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub envelope: Option<Envelope>,
    /// Whether load may go unserved. Default false in a dispatch, and true in a simulation.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = false)]
    pub allow_shortfall: Option<bool>,
    /// When to stop searching and return the best schedule so far, in seconds. Defaults to the service's limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 30, exclusive_minimum = 0)]
    pub time_limit_s: Option<f64>,
}

/// A cascade in full, or the name of a stored one.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
enum CascadeOrName {
    Whole(Cascade),
    Name(String),
}

/// The service puts a stored cascade in the place of its name before the request is read.
fn whole_cascade<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Cascade, D::Error> {
    match CascadeOrName::deserialize(deserializer)? {
        CascadeOrName::Whole(cascade) => Ok(cascade),
        CascadeOrName::Name(name) => Err(D::Error::custom(format!(
            "The cascade {} is only a name, and no cascade is stored under it here. Give the cascade in full",
            quoted(&name)
        ))),
    }
}
