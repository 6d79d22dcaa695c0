//! How far the gauges are from a replay, and the inflow that would explain it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::follow::Follower;
use super::issued::Issued;
use super::measured::Gauge;
use crate::case::{Case, Series, Warning, WarningCode};
use crate::physics::Schedule;
use crate::report::{round, step_time};

/// Each round gains as much as the head's effect on the discharge is smaller than the inflow's on the volume.
const MOST_ROUNDS: usize = 30;
/// The last decimal that is reported.
const SETTLED_HM3: f64 = 1e-6;

/// One gauge reading, beside the plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Deviation {
    /// The plant.
    #[schema(example = "masinga")]
    pub id: String,
    /// The step at whose end it was read, counted from 0.
    #[schema(example = 23)]
    pub step: usize,
    /// That end as RFC 3339. Null without `start`.
    #[schema(required, example = "2026-03-03T00:00:00+03:00")]
    pub time: Option<String>,
    /// The reading as a volume, in hm³.
    #[schema(example = 1168.4)]
    pub measured_hm3: f64,
    /// The reading less the replay's volume, in hm³.
    #[schema(example = 0.45)]
    pub above_replay_hm3: f64,
    /// The same in level, in m.
    #[schema(example = 0.004)]
    pub above_replay_m: f64,
    /// The reading less the level that the result in `plan_from` has, in m. Null without one.
    #[schema(required, example = 0.011)]
    pub above_plan_m: Option<f64>,
    /// The mean local inflow since the reading before, or the start, with which the plan would have led to this
    /// reading, in m³/s. The spill is taken to be the replay's.
    #[schema(example = 47.2)]
    pub inflow_m3s: f64,
    /// That less the request's own mean inflow, in m³/s.
    #[schema(example = 5.2)]
    pub extra_inflow_m3s: f64,
}

/// Plant by plant. `most_rounds` is how often the plan may be replayed for it.
pub fn deviations(
    follower: &Follower,
    replayed: &Schedule,
    gauges: &[Gauge],
    issued: Option<&Issued>,
    most_rounds: usize,
) -> (Vec<Deviation>, Option<Warning>) {
    let case = follower.case;
    let mut by_balance = case.clone();
    add_missing_inflow(&mut by_balance, replayed, gauges);
    let settled = settle(follower, replayed, gauges, by_balance.clone(), most_rounds.min(MOST_ROUNDS));
    let warning = settled.is_none().then(|| {
        WarningCode::Approximated.says(
            "The inflows that explain the readings take the discharges as they were replayed, although other heads \
             would change them. More readings, or a shorter period, would mend that.",
        )
    });
    let explained = settled.unwrap_or(by_balance);
    let mut rows = Vec::new();
    for gauge in gauges {
        let (plant, row, mut first) = (&case.plants[gauge.plant], &replayed.plants[gauge.plant], 0);
        let planned_hm3 = issued.and_then(|issued| issued.volumes_hm3(&plant.id)).unwrap_or_default();
        for &(step, measured_hm3) in &gauge.volumes_hm3 {
            let mean = |inflow_m3s: &[f64]| inflow_m3s[first..=step].iter().sum::<f64>() / (step + 1 - first) as f64;
            let above_m = |hm3: f64| round(plant.head_curve.at(measured_hm3) - plant.head_curve.at(hm3));
            let inflow_m3s = mean(&explained.plants[gauge.plant].inflow_m3s);
            rows.push(Deviation {
                id: plant.id.clone(),
                step,
                time: step_time(case, step + 1),
                measured_hm3: round(measured_hm3),
                above_replay_hm3: round(measured_hm3 - row.volume_hm3[step]),
                above_replay_m: above_m(row.volume_hm3[step]),
                above_plan_m: planned_hm3.get(step).copied().map(above_m),
                inflow_m3s: round(inflow_m3s),
                extra_inflow_m3s: round(inflow_m3s - mean(&plant.inflow_m3s)),
            });
            first = step + 1;
        }
    }
    (rows, warning)
}

/// Another inflow gives other heads, at which the same powers take other discharges. The spill is held, or a reading a
/// hair below full would put the whole of a flood in doubt.
fn settle(follower: &Follower, replayed: &Schedule, gauges: &[Gauge], mut case: Case, rounds: usize) -> Option<Case> {
    let mut plans = follower.plans.clone();
    for (plant, row) in case.plants.iter().zip(&replayed.plants) {
        plans.entry(plant.id.clone()).or_default().spill_m3s = Some(Series::List(row.spill_m3s.clone()));
    }
    for _ in 0..rounds {
        let (schedule, _) = Follower { case: &case, plans: &plans, ..*follower }.follow(0);
        if add_missing_inflow(&mut case, &schedule, gauges) {
            return Some(case);
        }
    }
    None
}

/// Evenly from each reading to the next. Returns whether none was missing.
fn add_missing_inflow(case: &mut Case, schedule: &Schedule, gauges: &[Gauge]) -> bool {
    let (hm3_per_m3s, mut is_settled) = (case.hm3_per_m3s(), true);
    for gauge in gauges {
        let (mut first, mut made_up_hm3) = (0, 0.0);
        for &(step, measured_hm3) in &gauge.volumes_hm3 {
            let missing_hm3 = measured_hm3 - schedule.plants[gauge.plant].volume_hm3[step];
            let inflow_m3s = &mut case.plants[gauge.plant].inflow_m3s[first..=step];
            let more_m3s = (missing_hm3 - made_up_hm3) / (hm3_per_m3s * inflow_m3s.len() as f64);
            for m3s in inflow_m3s {
                *m3s += more_m3s;
            }
            is_settled &= missing_hm3.abs() <= SETTLED_HM3;
            (first, made_up_hm3) = (step + 1, missing_hm3);
        }
    }
    is_settled
}
