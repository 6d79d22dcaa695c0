//! The whole result of a dispatch.

use std::time::Duration;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    BatteryResult, Energy, PlantResult, PowerError, Rows, Switch, SystemResult, UnservedLoad, WaterwayResult,
    final_state, round, round_schedule, shortfall_warnings, switches, uphill_warnings,
};
use crate::case::{Case, Forecast, InitialState, Method, Objective, Warning};
use crate::dispatch::{MarginalValues, Outcome, Solution, Termination, highs_version};
use crate::physics::{Money, Schedule, Score, Violation, is_physical};

/// A schedule and its figures, or the reasons why there is none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct DispatchResult {
    /// How the search ended. Only `objective.bound` is a claim about the global optimum.
    pub outcome: Outcome,
    /// The method used. The `proportional` rule is always exact.
    pub method: Method,
    /// Whether there is a schedule and it passed the replay against the physics and every limit.
    #[schema(example = true)]
    pub physical: bool,
    /// The length of a step, in minutes.
    #[schema(example = 60)]
    pub step_minutes: u32,
    /// The request's `zone`. Absent without one.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = "Africa/Nairobi")]
    pub zone: Option<String>,
    /// Each step's start as RFC 3339, on the clock of `zone` or else in the offset of `start`. Absent without `start`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = json!(["2026-03-02T00:00:00+03:00", "2026-03-02T01:00:00+03:00"]))]
    pub time: Option<Vec<String>>,
    /// In request order. Empty when there is no schedule.
    pub plants: Vec<PlantResult>,
    /// In request order. Empty when there is no schedule.
    pub batteries: Vec<BatteryResult>,
    /// In request order. Absent without waterways, and when there is no schedule.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub waterways: Vec<WaterwayResult>,
    /// Every start and stop of a machine or a pump, in the order of the steps.
    #[serde(default)]
    pub switches: Vec<Switch>,
    /// Load, solar and the totals of the bus.
    pub system: SystemResult,
    /// The value reached, and how much better any schedule could be.
    pub objective: ObjectiveResult,
    /// The parts that add up to the objective's value. Only under `min_cost` and `revenue`, and with a schedule.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub money: Option<Money>,
    /// The whole plan, of which this result has the first steps. Absent unless a dispatch was planned with a lookahead.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub lookahead: Option<LookaheadResult>,
    /// Absent where all load is served, and when there is no schedule.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub unserved: Option<UnservedLoad>,
    /// Potential energy, generation and spill. Null when there is no schedule.
    #[schema(required)]
    pub energy: Option<Energy>,
    /// The error of the relaxed LP's solution, whichever the method. Null where no LP was solved.
    #[schema(required)]
    pub relaxation_error: Option<PowerError>,
    /// The error of the schedule returned. Null when there is none.
    #[schema(required)]
    pub schedule_error: Option<PowerError>,
    /// What one more MWh of load would cost in each step. Null where it was not worked out.
    #[schema(required)]
    pub marginal_values: Option<MarginalValues>,
    /// The request's `initial`. With it, the state at any step can be worked out from the result alone.
    #[serde(default)]
    #[schema(example = json!({"masinga": {"volume_hm3": 1173, "past_discharge_m3s": 90}}))]
    pub initial_state: IndexMap<String, InitialState>,
    /// The request's `forecast`. With it, a later request can look ahead, and an evaluation be made, from the result alone.
    #[serde(default)]
    pub forecast: Forecast,
    /// By id, shaped as `initial`: post it with the next request. Null when there is no schedule.
    #[schema(required, example = json!({"masinga": {"volume_hm3": 1167.95, "power_mw": 40.0, "past_step_minutes": 60}}))]
    pub final_state: Option<IndexMap<String, InitialState>>,
    /// When there is no schedule, the least that would have to give. Under `best_effort`, what the schedule breaks.
    pub violations: Vec<Violation>,
    /// Sentences for the operator.
    #[schema(example = json!([]))]
    pub warnings: Vec<String>,
    /// The same warnings in the same order, each with its code.
    #[serde(default)]
    pub coded_warnings: Vec<Warning>,
    /// Versions and effort.
    pub solver: SolverInfo,
}

/// The objective's value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct ObjectiveResult {
    /// The objective of the request.
    pub kind: Objective,
    /// Σ ξ·head over plants and steps in m, the sum of `money` under `min_cost` and `revenue`, or under `max_energy` the
    /// gain in stored energy in MWh. Null without a schedule.
    #[schema(required, example = 10_660.649)]
    pub value: Option<f64>,
    /// No physical schedule that does as well on the earlier priorities beats this. In the unit of `value`; null
    /// where there is no proof.
    #[schema(required, example = 10_660.71)]
    pub bound: Option<f64>,
}

/// The plan of the steps that are kept and of the lookahead together. Figures are in the unit of `objective.value`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct LookaheadResult {
    /// The steps that were planned and then dropped.
    #[schema(example = 24)]
    pub steps: usize,
    /// The objective's value over the whole plan.
    #[schema(example = 21_590.2)]
    pub value: f64,
    /// No physical plan that does as well on the earlier priorities beats this. Null where there is no proof.
    #[schema(required, example = 21_590.5)]
    pub bound: Option<f64>,
    /// `bound` less `value`: the most by which another plan could be better.
    #[schema(required, example = 0.3)]
    pub gap: Option<f64>,
    /// By machine with a `min_running_mw`, whether it runs in each step of the lookahead. Absent without such machines.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    #[schema(example = json!({"masinga-1": [true, true, false]}))]
    pub running: IndexMap<String, Vec<bool>>,
}

/// What made the result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct SolverInfo {
    /// The version of Forebay.
    #[schema(example = "1.0.0")]
    pub version: String,
    /// The version of HiGHS.
    #[schema(example = "1.12.0")]
    pub highs_version: String,
    /// Why the search ended; in a study, the worst end of any of its searches. Absent only in a result that a version
    /// before 1.2 stored.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub termination: Option<Termination>,
    /// How many linear programs were solved.
    #[schema(example = 4)]
    pub lp_count: usize,
    /// Time spent solving, in seconds.
    #[schema(example = 0.012)]
    pub time_s: f64,
}

impl SolverInfo {
    pub fn new(termination: Termination, lp_count: usize, elapsed: Duration) -> Self {
        let version = env!("CARGO_PKG_VERSION").to_owned();
        Self {
            version,
            highs_version: highs_version(),
            termination: Some(termination),
            lp_count,
            time_s: round(elapsed.as_secs_f64()),
        }
    }
}

/// The value, the energy figures and `physical` are those of the schedule as it is reported, after rounding.
pub fn dispatch_result(case: &Case, solution: &Solution, elapsed: Duration) -> DispatchResult {
    let rounded = solution.schedule.as_ref().map(round_schedule);
    let schedule = rounded.as_ref();
    let empty = Schedule::default();
    let rows = schedule.unwrap_or(&empty);
    let Rows { mut plants, batteries, waterways } = Rows::of(case, rows);
    for (plant, values) in plants.iter_mut().zip(solution.water_values_per_hm3.iter().flatten()) {
        plant.water_value_per_hm3 = Some(values.iter().copied().map(significant).collect());
    }
    let least_mwh = solution.least_unserved_mwh;
    let shortfalls = solution.schedule.iter().flat_map(|schedule| shortfall_warnings(case, schedule, least_mwh));
    let of_schedule = shortfalls.chain(schedule.into_iter().flat_map(|schedule| uphill_warnings(case, schedule)));
    let warnings: Vec<Warning> = case.warnings.iter().chain(&solution.warnings).cloned().chain(of_schedule).collect();
    DispatchResult {
        outcome: solution.outcome,
        method: method_used(case),
        physical: schedule.is_some_and(|schedule| is_physical(case, schedule)),
        step_minutes: case.step_minutes,
        zone: case.zone_name(),
        time: (0..case.steps).map(|step| step_time(case, step)).collect(),
        plants,
        batteries,
        waterways,
        switches: switches(case, rows),
        system: SystemResult::of(case, rows),
        objective: ObjectiveResult {
            kind: case.objective,
            value: schedule.map(|schedule| round(Score::of(case, schedule).value)),
            bound: solution.bound.map(round),
        },
        money: schedule.and_then(|schedule| Money::of(case, schedule)).map(|money| money.map(round)),
        lookahead: None,
        unserved: solution.schedule.as_ref().and_then(|schedule| UnservedLoad::of(case, schedule, least_mwh)),
        energy: schedule.map(|schedule| Energy::of(case, schedule)),
        relaxation_error: solution.relaxation.as_ref().map(|relaxation| PowerError::of(case, relaxation)),
        schedule_error: solution.schedule.as_ref().map(|schedule| PowerError::of(case, schedule)),
        marginal_values: solution.marginal_values.as_ref().map(significant_marginal_values),
        initial_state: IndexMap::clone(&case.given_state),
        forecast: Forecast::clone(&case.given_forecast),
        final_state: schedule.map(|schedule| final_state(case, schedule)),
        violations: rounded_violations(solution.violations.clone()),
        warnings: Warning::sentences(&warnings),
        coded_warnings: warnings,
        solver: SolverInfo::new(solution.termination, solution.lp_count, elapsed),
    }
}

/// The proportional rule has no relaxation.
pub fn method_used(case: &Case) -> Method {
    if case.objective == Objective::Proportional { Method::Exact } else { case.options.method }
}

/// A step's start as RFC 3339, on the wall clock.
pub fn step_time(case: &Case, step: usize) -> Option<String> {
    let time = case.time_of(step)?;
    Some(time.timestamp().display_with_offset(time.offset()).to_string())
}

pub fn rounded_violations(mut violations: Vec<Violation>) -> Vec<Violation> {
    for violation in &mut violations {
        violation.amount = round(violation.amount);
    }
    violations
}

/// A MWh moves the head of a large reservoir by micrometres, so marginal values keep seven digits, not six decimals.
fn significant(value: f64) -> f64 {
    format!("{value:.6e}").parse().unwrap_or(value) + 0.0
}

fn significant_marginal_values(values: &MarginalValues) -> MarginalValues {
    let all = |values: &[Option<f64>]| values.iter().map(|value| value.map(significant)).collect();
    MarginalValues {
        water_m3_per_mwh: all(&values.water_m3_per_mwh),
        objective_per_mwh: all(&values.objective_per_mwh),
    }
}
