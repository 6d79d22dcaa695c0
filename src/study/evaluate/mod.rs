//! An operator's own plan, replayed: what it really gives, and every limit that it breaks.

mod follow;
mod plan;
#[cfg(test)]
mod tests;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::simulate::window::cut;
use crate::case::{
    Case, DispatchRequest, FaultCode, Faults, InitialState, Objective, Series, SizeLimits, Warning, WarningCode,
    read_checked,
};
use crate::physics::{Schedule, Score, Violation, first_violations};
use crate::report::{
    BatteryResult, Energy, ObjectiveResult, PlantResult, Rows, Switch, SystemResult, WaterwayResult, final_state,
    round, round_schedule, rounded_violations, step_time, switches, uphill_warnings,
};
use plan::Plan;

/// Past this many, a longer list helps nobody and costs memory.
const MOST_VIOLATIONS: usize = 10_000;

/// A dispatch request, and the plan to replay in it. The load may be left out.
#[derive(Clone, Debug, Deserialize, ToSchema)]
pub struct EvaluateRequest {
    #[serde(flatten)]
    dispatch: DispatchRequest,
    /// By id, what each plant, unit, battery and waterway does. Plants without turbines, idle units and batteries, and
    /// waterways at their minimum may be left out.
    #[schema(example = json!({"masinga": {"discharge_m3s": [90, 95, 95]}, "kamburu": {"power_mw": 60}}))]
    plan: IndexMap<String, Plan>,
    /// The solar power that is not used, in MW. By default, what the load or the export limit cannot take.
    curtailed_mw: Option<Series>,
}

/// What a plan really gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Evaluation {
    /// Whether the plan breaks no limit.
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
    #[schema(nullable = false, example = json!(["2026-03-02T00:00:00+03:00"]))]
    pub time: Option<Vec<String>>,
    /// In request order. Volumes go past their limits where the plan takes them there.
    pub plants: Vec<PlantResult>,
    /// In request order.
    pub batteries: Vec<BatteryResult>,
    /// In request order. Absent without waterways.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub waterways: Vec<WaterwayResult>,
    /// Every start and stop of a machine or a pump, in the order of the steps.
    #[serde(default)]
    pub switches: Vec<Switch>,
    /// Load, solar and the totals of the bus.
    pub system: SystemResult,
    /// The plan's value under the request's objective, to set beside that of a dispatch. The bound is null.
    pub objective: ObjectiveResult,
    /// Potential energy, generation and spill.
    pub energy: Energy,
    /// By id, shaped as `initial`.
    #[schema(example = json!({"masinga": {"volume_hm3": 1167.95, "power_mw": 40.0, "past_step_minutes": 60}}))]
    pub final_state: IndexMap<String, InitialState>,
    /// Every limit that is broken, in the order of the steps; at most 10,000.
    pub violations: Vec<Violation>,
    /// Sentences for the operator.
    #[schema(example = json!([]))]
    pub warnings: Vec<String>,
    /// The same warnings in the same order, each with its code.
    #[serde(default)]
    pub coded_warnings: Vec<Warning>,
}

pub fn evaluate(body: &Value, size: &SizeLimits) -> Result<Evaluation, Faults> {
    let (case, request) =
        read_checked(body, |mut request: EvaluateRequest, faults| Some((request.check_into(size, faults)?, request)))?;
    let (schedule, out_of_reach) =
        follow::follow(&case, &request.plan, request.curtailed_mw.as_ref(), MOST_VIOLATIONS + 1);
    let mut violations = [out_of_reach, first_violations(&case, &schedule, MOST_VIOLATIONS + 1)].concat();
    violations.sort_by_key(|violation| violation.step);
    Ok(Evaluation::of(&case, &round_schedule(&schedule), violations))
}

impl EvaluateRequest {
    fn check_into(&mut self, size: &SizeLimits, faults: &mut Faults) -> Option<Case> {
        let steps = plan::steps(self);
        let request = &mut self.dispatch;
        request.steps = request.steps.or(steps.filter(|_| !plan::has_lists(request)));
        // A dispatch needs a load to follow, but a plan has its own powers.
        let is_revenue = request.objective.as_ref().is_some_and(|objective| objective.kind == Objective::Revenue);
        let has_load = request.forecast.load_mw.is_some();
        if !has_load && !is_revenue {
            request.forecast.load_mw = Some(Series::Constant(0.0));
        }
        let case = request.check_into(size, faults).map(without_lookahead);
        plan::check(self, case.as_ref().map(|case| case.steps).or(self.dispatch.steps), faults);
        let mut case = case?;
        if let Some(excess) = size.horizon_excess(case.size_in_plants(), case.steps) {
            faults.add(FaultCode::OverLimit, "/plan", excess);
        }
        case.load_mw = case.load_mw.filter(|_| has_load);
        Some(case)
    }
}

/// A plan is given, so there is nothing to look ahead for.
fn without_lookahead(case: Case) -> Case {
    if case.lookahead_steps == 0 {
        return case;
    }
    let kept = cut(&case, 0..case.steps - case.lookahead_steps, &Schedule::zeros(&case, 0));
    let warning = WarningCode::NoEffect
        .says("An evaluation replays only the steps that are kept: lookahead_steps has no effect.");
    Case { warnings: [case.warnings, vec![warning]].concat(), ..kept }
}

impl Evaluation {
    fn of(case: &Case, schedule: &Schedule, mut violations: Vec<Violation>) -> Self {
        let mut warnings = [case.warnings.clone(), uphill_warnings(case, &schedule)].concat();
        if violations.len() > MOST_VIOLATIONS {
            violations.truncate(MOST_VIOLATIONS);
            warnings.push(
                WarningCode::ListCutShort.says(format!("Only the first {MOST_VIOLATIONS} broken limits are listed.")),
            );
        }
        let value = Some(round(Score::of(case, schedule).value));
        let Rows { plants, batteries, waterways } = Rows::of(case, schedule);
        Self {
            physical: violations.is_empty(),
            step_minutes: case.step_minutes,
            zone: case.zone_name(),
            time: (0..case.steps).map(|step| step_time(case, step)).collect(),
            plants,
            batteries,
            waterways,
            switches: switches(case, schedule),
            system: SystemResult::of(case, schedule),
            objective: ObjectiveResult { kind: case.objective, value, bound: None },
            energy: Energy::of(case, schedule),
            final_state: final_state(case, schedule),
            violations: rounded_violations(violations),
            warnings: Warning::sentences(&warnings),
            coded_warnings: warnings,
        }
    }
}
