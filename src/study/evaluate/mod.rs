//! An operator's own plan or an earlier result, replayed: what it really gives, and every limit that it breaks.

mod deviation;
mod follow;
mod issued;
mod measured;
mod plan;
#[cfg(test)]
mod tests;
mod tolerance;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::simulate::window::cut;
use super::{Earlier, EarlierResult};
use crate::case::{
    Case, DispatchRequest, FaultCode, Faults, InitialState, Objective, Series, SizeLimits, Warning, WarningCode,
    read_checked,
};
use crate::physics::{Constraint, Money, Schedule, Score, Violation, first_violations_beyond};
use crate::report::{
    BatteryResult, Energy, ObjectiveResult, PlantResult, Rows, Switch, SystemResult, WaterwayResult, final_state,
    round, round_schedule, rounded_violations, step_time, switches, uphill_warnings,
};
use deviation::{Deviation, deviations};
use follow::Follower;
use issued::{Issued, PlanSource};
use measured::{Gauge, Measured};
use plan::Plan;
use tolerance::Tolerance;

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
    #[serde(default)]
    plan: IndexMap<String, Plan>,
    /// A result, or over HTTP a job's id, whose set points are followed wherever `plan` gives none. It also gives the
    /// start, the state and each series that `forecast` lacks. A job gives the rest of its request too, `cascade` included.
    #[expect(dead_code, reason = "it is taken out before the request is read")]
    plan_from: Option<PlanSource>,
    /// The solar power that is not used, in MW. By default, what the load or the export limit cannot take.
    curtailed_mw: Option<Series>,
    /// By plant, what its gauge read. The answer's `deviations` set each reading beside the plan.
    #[schema(example = json!({"masinga": {"volume_hm3": 1168.4}}))]
    measured: Option<IndexMap<String, Measured>>,
    /// How far a limit may be passed without counting as broken.
    tolerance: Option<Tolerance>,
}

/// What a plan really gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Evaluation {
    /// Whether the plan breaks no limit by more than the tolerance.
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
    /// The parts that add up to the objective's value. Only under `min_cost` and `revenue`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub money: Option<Money>,
    /// Potential energy, generation and spill.
    pub energy: Energy,
    /// By id, shaped as `initial`.
    #[schema(example = json!({"masinga": {"volume_hm3": 1167.95, "power_mw": 40.0, "past_step_minutes": 60}}))]
    pub final_state: IndexMap<String, InitialState>,
    /// Every limit that is broken, in the order of the steps; at most 10,000.
    pub violations: Vec<Violation>,
    /// A row for each reading in `measured`. Absent without any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub deviations: Vec<Deviation>,
    /// Sentences for the operator.
    #[schema(example = json!([]))]
    pub warnings: Vec<String>,
    /// The same warnings in the same order, each with its code.
    #[serde(default)]
    pub coded_warnings: Vec<Warning>,
}

/// The service looks up a job that `plan_from` names, and calls [`evaluate_result`].
pub fn evaluate(body: &Value, size: &SizeLimits) -> Result<Evaluation, Faults> {
    let Some(source) = body.get("plan_from").filter(|source| source.is_object()) else {
        return replay(body, None, size);
    };
    let result = EarlierResult::deserialize(source.get("result").unwrap_or(source)).map_err(|_| {
        Faults::one(FaultCode::InvalidValue, "/plan_from", "plan_from is not the result of a dispatch or a simulation.")
    })?;
    evaluate_result(&Earlier { name: "plan_from".to_owned(), result, request: None }, body, size)
}

pub fn evaluate_result(earlier: &Earlier, body: &Value, size: &SizeLimits) -> Result<Evaluation, Faults> {
    let Some(fields) = body.as_object() else { return replay(body, None, size) };
    if !body["after"].is_null() {
        return Err(Faults::one(FaultCode::Conflict, "/after", "The plan brings its own state, so leave out after."));
    }
    let mut request = fields
        .iter()
        .filter(|(name, _)| *name != "plan_from")
        .map(|(name, value)| (name.clone(), value.clone()))
        .collect();
    let steps =
        earlier.complete_evaluation(&mut request, size).map_err(|faults| faults.moved("/after", "/plan_from"))?;
    replay(&Value::Object(request), Some(&Issued { result: &earlier.result, steps }), size)
}

fn replay(body: &Value, issued: Option<&Issued>, size: &SizeLimits) -> Result<Evaluation, Faults> {
    if body["plan_from"].is_string() {
        let detail = "plan_from names a job, so only the service takes it. Here, give --plan RESULT.";
        return Err(Faults::one(FaultCode::NotApplicable, "/plan_from", detail));
    }
    let ((case, gauges), request) = read_checked(body, |mut request: EvaluateRequest, faults| {
        Some((request.check_into(issued, size, faults)?, request))
    })?;
    let (tolerance, least_curtailed_mw) =
        (request.tolerance.unwrap_or_default(), issued.and_then(Issued::least_curtailed_mw));
    let follower = Follower {
        case: &case,
        plans: &request.plan,
        curtailed_mw: request.curtailed_mw.as_ref(),
        least_curtailed_mw: least_curtailed_mw.as_ref(),
        tolerance_mw: tolerance.of(Constraint::ShortOfPlan),
    };
    let (schedule, mut violations) = follower.follow(MOST_VIOLATIONS + 1);
    violations
        .extend(first_violations_beyond(&case, &schedule, MOST_VIOLATIONS + 1, &|constraint| tolerance.of(constraint)));
    violations.sort_by_key(|violation| violation.step);
    // Nothing can interrupt an evaluation, so all its replays together keep to the limit of one.
    let replays_left = (size.max_horizon_plant_steps / (case.size_in_plants() * case.steps)).saturating_sub(1);
    let (deviations, warning) = if gauges.is_empty() {
        (Vec::new(), None)
    } else {
        deviations(&follower, &schedule, &gauges, issued, replays_left)
    };
    let other_starts = issued.into_iter().flat_map(|issued| issued.other_starts(&case));
    let warnings = case.warnings.iter().cloned().chain(other_starts).chain(warning).collect();
    Ok(Evaluation::of(&case, &round_schedule(&schedule), violations, deviations, warnings))
}

impl EvaluateRequest {
    fn check_into(
        &mut self,
        issued: Option<&Issued>,
        size: &SizeLimits,
        faults: &mut Faults,
    ) -> Option<(Case, Vec<Gauge>)> {
        for plan in self.plan.values_mut() {
            plan.drop_noise(self.tolerance.unwrap_or_default());
        }
        if let Some(issued) = issued {
            issued.complete(&mut self.plan, &self.dispatch.cascade);
        }
        let steps = plan::steps(self);
        let request = &mut self.dispatch;
        request.steps = request.steps.or(steps.filter(|_| !plan::has_lists(request)));
        // A dispatch needs a load to follow, but a plan has its own powers.
        let is_revenue = request.objective.as_ref().is_some_and(|objective| objective.kind == Objective::Revenue);
        let has_load = request.forecast.load_mw.is_some();
        if !has_load && !is_revenue {
            request.forecast.load_mw = Some(Series::Constant(0.0));
        }
        let case = request.check_into(size, faults).map(|case| without_lookahead(case, issued.is_some()));
        plan::check(self, case.as_ref().map(|case| case.steps).or(self.dispatch.steps), faults);
        let mut case = case?;
        if let Some(excess) = size.horizon_excess(case.size_in_plants(), case.steps) {
            faults.add(FaultCode::OverLimit, "/plan", excess);
        }
        case.load_mw = case.load_mw.filter(|_| has_load);
        let gauges = self.measured.as_ref().map(|it| measured::gauges(it, &self.dispatch.cascade, &case, faults));
        Some((case, gauges.unwrap_or_default()))
    }
}

/// A plan is given, so there is nothing to look ahead for. That is no news in the request that a result was made from.
fn without_lookahead(case: Case, is_expected: bool) -> Case {
    if case.lookahead_steps == 0 {
        return case;
    }
    let kept = cut(&case, 0..case.steps - case.lookahead_steps, &Schedule::zeros(&case, 0));
    let warning = WarningCode::NoEffect
        .says("An evaluation replays only the steps that are kept: lookahead_steps has no effect.");
    Case { warnings: case.warnings.into_iter().chain((!is_expected).then_some(warning)).collect(), ..kept }
}

impl Evaluation {
    fn of(
        case: &Case,
        schedule: &Schedule,
        mut violations: Vec<Violation>,
        deviations: Vec<Deviation>,
        mut warnings: Vec<Warning>,
    ) -> Self {
        warnings.extend(uphill_warnings(case, schedule));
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
            money: Money::of(case, schedule).map(|money| money.map(round)),
            energy: Energy::of(case, schedule),
            final_state: final_state(case, schedule),
            violations: rounded_violations(violations),
            deviations,
            warnings: Warning::sentences(&warnings),
            coded_warnings: warnings,
        }
    }
}
