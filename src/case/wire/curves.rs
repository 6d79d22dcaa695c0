//! The points of curves and tables.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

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

/// A point of a level curve.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct LevelPoint {
    /// The stored volume, in hm³.
    #[schema(example = 400, minimum = 0, maximum = 1_000_000)]
    pub volume_hm3: f64,
    /// The level above the sea at that volume, in m.
    #[schema(example = 1041.7, minimum = -1_000, maximum = 10_000)]
    pub level_m: f64,
}

/// A fraction from 0 to 1, or a list of points: over net head, over discharge, or over both, which is a hill chart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(example = 0.9)]
pub enum Efficiency {
    Constant(f64),
    Curve(Vec<EfficiencyPoint>),
}

/// A point of an efficiency curve or a hill chart. All points of one list give the same fields.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct EfficiencyPoint {
    /// The net head, in m.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 45, minimum = 0, maximum = 10_000)]
    pub head_m: Option<f64>,
    /// The machine's discharge, in m³/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 80, minimum = 0, maximum = 10_000_000)]
    pub discharge_m3s: Option<f64>,
    /// The efficiency there, as a fraction.
    #[schema(example = 0.9, minimum = 0, maximum = 1)]
    pub efficiency: f64,
}

/// A fraction from 0 to 1, or a curve over the electric power with rising powers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(example = 0.98)]
pub enum GeneratorEfficiency {
    Constant(f64),
    Curve(Vec<GeneratorPoint>),
}

/// A point of a generator's efficiency curve.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct GeneratorPoint {
    /// The electric power, in MW.
    #[schema(example = 20, minimum = 0, maximum = 10_000_000)]
    pub power_mw: f64,
    /// The efficiency at that power, as a fraction.
    #[schema(example = 0.98, minimum = 0.01, maximum = 1)]
    pub efficiency: f64,
}

/// A point of a tailwater curve. It gives `rise_m` or `level_m`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TailwaterPoint {
    /// Discharge plus spill, in m³/s.
    #[schema(example = 400, minimum = 0, maximum = 10_000_000)]
    pub release_m3s: f64,
    /// The rise of the tailwater at that release, in m.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 2, minimum = -1_000, maximum = 1_000)]
    pub rise_m: Option<f64>,
    /// The level of the tailwater at that release, in m above the sea.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 1007.5, minimum = -1_000, maximum = 10_000)]
    pub level_m: Option<f64>,
}

/// A point of the curve of what an intake or a gate can pass. It gives `volume_hm3` or `level_m`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct FlowPoint {
    /// The stored volume, in hm³.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 400, minimum = 0, maximum = 1_000_000)]
    pub volume_hm3: Option<f64>,
    /// The reservoir's level, in m above the sea.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 1041.7, minimum = -1_000, maximum = 10_000)]
    pub level_m: Option<f64>,
    /// The most that passes there, in m³/s.
    #[schema(example = 140, minimum = 0, maximum = 10_000_000)]
    pub flow_m3s: f64,
}
