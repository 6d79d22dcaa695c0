//! The top of a dispatch request.

use indexmap::IndexMap;
use serde::{Deserialize, Deserializer, Serialize, de::Error};
use utoipa::ToSchema;

use super::{Cascade, FinalTarget, Forecast, InitialState, LimitSeries, ObjectiveSpec, RunningSeries};
use crate::case::{Envelope, Method, quoted};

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
    /// The IANA name of a time zone. `time`, and every time in a sentence, is then on that wall clock. `after` carries
    /// it on.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = "Africa/Nairobi")]
    pub zone: Option<String>,
    /// The length of a step, in minutes. Default 60.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 60, minimum = 5, maximum = 1440)]
    pub step_minutes: Option<u32>,
    /// The number of steps. Needed only when no series is a list.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 24, minimum = 1)]
    pub steps: Option<usize>,
    /// With `zone` and `start`, in place of `steps`: so many local days, of 23, 24 or 25 hours. The first is that of
    /// `start`, so they end at a midnight.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 1, minimum = 1)]
    pub days: Option<u32>,
    /// The steps after the last that are planned and then dropped. With `steps` or `days`, lists may be longer by up to
    /// this many. A value that is missing there is that of 24 hours earlier, or else that of the forecast of the job in
    /// `after`, or else the last. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 24, minimum = 0)]
    pub lookahead_steps: Option<usize>,
    /// The id of a job to go on from, over HTTP. The state is that of its schedule at `start`, which defaults to its
    /// end. `initial` then overrides that state field by field, with what was measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(format = "uuid", example = "019cabe0-6f00-7cc3-98c4-dc0c0c07398f")]
    pub after: Option<String>,
    /// The state of every plant and battery, and of any unit or waterway, by id. A result's `final_state` fits here.
    #[schema(example = json!({"masinga": {"volume_hm3": 1173, "past_discharge_m3s": 90}}))]
    #[serde(default)]
    pub initial: IndexMap<String, InitialState>,
    /// What plants and batteries must hold at the end, by id.
    #[serde(rename = "final", skip_serializing_if = "Option::is_none")]
    #[schema(example = json!({"masinga": {"min_volume_hm3": 1160}}))]
    pub final_targets: Option<IndexMap<String, FinalTarget>>,
    /// Load, solar, inflow and prices.
    pub forecast: Forecast,
    /// Series that replace the own limits of plants, units, batteries and waterways, by id.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = json!({"masinga": {"max_power_mw": [40, 0, 0]}}))]
    pub limits: Option<IndexMap<String, LimitSeries>>,
    /// Outages by date, which need `start`. Each lowers `max_power_mw` in every step that it touches. Those outside the
    /// horizon are passed over.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outages: Option<Vec<OutageSpec>>,
    /// The states that were already issued, by machine with a `min_running_mw`. The schedule keeps to them, unless
    /// leaving them gains on an earlier priority or by more than `options.steadiness_percent`. Steps past the end of a
    /// list have no plan. `after` fills it in unless it is given; `{}` plans afresh.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = json!({"masinga-1": [true, true, false]}))]
    pub planned_running: Option<IndexMap<String, RunningSeries>>,
    /// What makes a schedule the best. Default `max_head`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<ObjectiveSpec>,
    /// How to solve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub options: Option<OptionsSpec>,
}

/// A time in which a plant or a unit gives less than its rating.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct OutageSpec {
    /// The plant or the unit.
    #[schema(example = "masinga")]
    pub id: String,
    /// When it begins: an RFC 3339 instant with an offset.
    #[schema(example = "2026-03-02T08:00:00+03:00", format = DateTime)]
    pub from: String,
    /// When it ends, given in the same way.
    #[schema(example = "2026-03-02T16:00:00+03:00", format = DateTime)]
    pub until: String,
    /// The power that is left, in MW. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 20, minimum = 0, maximum = 10_000_000)]
    pub max_power_mw: Option<f64>,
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
    /// Where no schedule keeps every limit, whether to return the one that breaks least. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = false)]
    pub best_effort: Option<bool>,
    /// Under `max_head`: the mean head that may be given up for fewer starts and less movement of power, and to keep
    /// to `planned_running`, in mm. Default 0.2.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 0.2, minimum = 0, maximum = 10_000)]
    pub steadiness_mm: Option<f64>,
    /// The share of the hydro generation, or under `min_cost` and `revenue` of its worth, that may be given up to keep to
    /// `planned_running`, and under `max_energy` for fewer starts and less movement of power. Default 0.15.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 0.15, minimum = 0, maximum = 100)]
    pub steadiness_percent: Option<f64>,
    /// In so many first steps, `planned_running` binds as `running` does. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(example = 2, minimum = 0)]
    pub frozen_steps: Option<usize>,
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
