//! The choices that a request makes by name.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// `exact` obeys the true physics. `relaxed` is the paper's LP as it stands, with its error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    #[default]
    Exact,
    Relaxed,
}

/// The McCormick box: the heads that each step can reach, or the plant's whole range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Envelope {
    #[default]
    Reachable,
    Limits,
}

/// `overflow` spills only when full, or what the minimum release needs. `gated` spills at any level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Spillway {
    #[default]
    Overflow,
    Gated,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub method: Method,
    pub envelope: Envelope,
    pub allow_shortfall: bool,
    /// Where no schedule keeps every limit, return the one that breaks least.
    pub best_effort: bool,
    /// Under `max_head`, the mean head that may be given up for a steadier schedule.
    pub steadiness_mm: f64,
    /// The same under the other objectives, as a share of the hydro generation or of its worth.
    pub steadiness_percent: f64,
    pub time_limit: Option<Duration>,
}
