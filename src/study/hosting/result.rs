//! The answers of a hosting-capacity study.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::case::Warning;
use crate::dispatch::Outcome;
use crate::report::SolverInfo;

/// How much load, and how much solar, the cascade can host.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct HostingResult {
    /// `optimal` when both searches ended. At the time limit, `feasible` with an answer so far and `undetermined`
    /// without. `infeasible` if no size passed.
    pub outcome: Outcome,
    /// The answers as sentences.
    #[schema(example = json!(["The cascade serves a load with a peak of 531 MW, 1.062 times the request's."]))]
    pub summary: Vec<String>,
    /// The sum of the plants' `max_power_mw`, in MW.
    #[schema(example = 595.0)]
    pub hydro_rating_mw: f64,
    /// The most solar by the paper's rule of thumb for transformers, 120% of the hydro rating, in MW.
    #[schema(example = 714.0)]
    pub rule_of_thumb_mw: f64,
    /// The largest load, beside the request's own solar. Null if the request has no load.
    #[schema(required)]
    pub load: Option<LoadCapacity>,
    /// The most solar, beside the request's own load. Null if the request has no solar to scale.
    #[schema(required)]
    pub solar: Option<SolarCapacity>,
    /// Sentences about the request, and about the trials that gave the answers.
    #[schema(example = json!([]))]
    pub warnings: Vec<String>,
    /// The same warnings in the same order, each with its code.
    #[serde(default)]
    pub coded_warnings: Vec<Warning>,
    /// Versions, and the effort of all trials together.
    pub solver: SolverInfo,
}

/// The largest load of the request's shape that is served in every step. The figures are null if none was.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct LoadCapacity {
    /// Its peak, in MW.
    #[schema(required, example = 531.0)]
    pub peak_mw: Option<f64>,
    /// Its size as a multiple of the request's load.
    #[schema(required, example = 1.062)]
    pub scale: Option<f64>,
    /// Its energy over the period, in MWh.
    #[schema(required, example = 3_902_659.0)]
    pub energy_mwh: Option<f64>,
    /// A sentence on why it is not larger.
    #[schema(example = "At 532 MW, load first goes unserved at 19:00 on 2026-03-28.")]
    pub limited_by: String,
    /// The peaks that were tried, in their order.
    pub trials: Vec<Trial>,
}

/// The most solar of which at most `max_curtailed_share` is curtailed. The figures are null if no trial passed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct SolarCapacity {
    /// Its installed capacity, in MW.
    #[schema(required, example = 738.5)]
    pub capacity_mw: Option<f64>,
    /// The fraction of its energy that is curtailed.
    #[schema(required, example = 0.05)]
    pub curtailed_share: Option<f64>,
    /// Its capacity in percent of the hydro rating. Null too if that is zero.
    #[schema(required, example = 124.1)]
    pub percent_of_hydro_rating: Option<f64>,
    /// Whether it is at most `rule_of_thumb_mw`.
    #[schema(required, example = false)]
    pub within_rule_of_thumb: Option<bool>,
    /// A sentence on why it is not larger.
    #[schema(example = "At 739 MW, more than 5% of the solar energy is curtailed.")]
    pub limited_by: String,
    /// The capacities that were tried, in their order.
    pub trials: Vec<Trial>,
}

/// One simulation of the search.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = HostingTrial)]
pub struct Trial {
    /// The peak load or the solar capacity, in MW.
    #[schema(example = 531.0)]
    pub mw: f64,
    /// Whether the cascade hosts it.
    #[schema(example = true)]
    pub passed: bool,
    /// The fraction of solar energy that is curtailed. Null without solar, and for a failed trial, which ends early.
    #[schema(required, example = 0.031)]
    pub curtailed_share: Option<f64>,
}
