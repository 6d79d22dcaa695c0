//! The objective, and what the water and the energy that are left are worth.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::case::Objective;

/// What makes a schedule the best.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"kind": "max_head"}))]
pub struct ObjectiveSpec {
    /// The objective, by name.
    pub kind: Objective,
    /// ξ of Σ ξ·head by plant, without a unit, from 0 to a million. Default 1. Only for `max_head` and `proportional`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = json!({"masinga": 2}))]
    pub weights: Option<IndexMap<String, f64>>,
    /// For `min_cost` and `revenue`: what a hm³ left in a reservoir is worth, by plant, in the request's currency. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = json!({"masinga": 50000}))]
    pub water_value_per_hm3: Option<IndexMap<String, WaterValueSpec>>,
    /// For `min_cost` and `revenue`, in place of `water_value_per_hm3`: the value of each MWh that the water left can make on its way
    /// to the outlet.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 45, minimum = -1e9, maximum = 1e9)]
    pub water_value_per_mwh: Option<f64>,
    /// For `min_cost` and `revenue`, in place of `water_value_per_hm3`: the water left is worth the least of these.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 1)]
    pub cuts: Option<Vec<CutSpec>>,
    /// For `min_cost` and `revenue`: what a MWh left in a battery is worth, by battery. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = json!({"battery": 40}))]
    pub battery_value_per_mwh: Option<IndexMap<String, f64>>,
}

/// One value for every hm³, or a table with rising volumes and values that never rise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(example = 50_000)]
pub enum WaterValueSpec {
    Constant(f64),
    Table(Vec<WaterValuePoint>),
}

/// A row of a table of water values. The first also holds from zero.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct WaterValuePoint {
    /// The volume from which the value holds, up to the next row, in hm³.
    #[schema(example = 400, minimum = 0, maximum = 1_000_000)]
    pub volume_hm3: f64,
    /// What each hm³ is worth there, in the request's currency.
    #[schema(example = 50_000, minimum = -1e12, maximum = 1e12)]
    pub value_per_hm3: f64,
}

/// A plane above the value of the water that is left, as a long-term model gives it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct CutSpec {
    /// Its value when all reservoirs are empty, in the request's currency.
    #[schema(example = 1_000_000, minimum = -1e14, maximum = 1e14)]
    pub constant: f64,
    /// What it gains for each hm³ in a plant's reservoir or on its way there, by plant. Default 0.
    #[schema(example = json!({"masinga": 50000}))]
    pub per_hm3: IndexMap<String, f64>,
}
