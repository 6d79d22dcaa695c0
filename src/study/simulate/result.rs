//! The result of a simulation: one dispatch result for all steps solved, and a row for each window.

use std::borrow::Cow;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::rolling::{Rolling, Window};
use super::window;
use crate::case::Case;
use crate::dispatch::{Outcome, Solution};
use crate::physics::{EnergyStore, Schedule};
use crate::report::{DispatchResult, dispatch_result, round, step_time};

/// A dispatch result over the whole period. At a window without a schedule the simulation stops: the result then has
/// that window's outcome and violations, and the steps solved before it. Under `best_effort` it goes on, and lists what
/// every window breaks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct SimulateResult {
    #[serde(flatten)]
    pub period: DispatchResult,
    /// A row for each window, up to the first without a schedule.
    pub windows: Vec<WindowSummary>,
}

/// One window of a simulation. Its figures are null if it has no schedule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct WindowSummary {
    /// The window's first step, counted from 0.
    #[schema(example = 24)]
    pub first_step: usize,
    /// The number of steps that it decided.
    #[schema(example = 24)]
    pub steps: usize,
    /// Its start as RFC 3339. Null without `start`.
    #[schema(required, example = "2026-03-03T00:00:00+03:00")]
    pub time: Option<String>,
    /// How its search ended.
    pub outcome: Outcome,
    /// How many linear programs it took.
    #[schema(example = 3)]
    pub lp_count: usize,
    /// Hydro energy generated, in MWh.
    #[schema(required, example = 9950.0)]
    pub generation_mwh: Option<f64>,
    /// Load that is not served, in MWh.
    #[schema(required, example = 0.0)]
    pub unserved_mwh: Option<f64>,
    /// Solar energy that is not used, in MWh.
    #[schema(required, example = 0.0)]
    pub curtailed_mwh: Option<f64>,
    /// Water over all spillways, in hm³.
    #[schema(required, example = 0.0)]
    pub spill_hm3: Option<f64>,
    /// The live volume of all reservoirs at its end, in hm³.
    #[schema(required, example = 1718.4)]
    pub live_volume_hm3: Option<f64>,
    /// What that water can still make, at its own plants and downstream, in MWh.
    #[schema(required, example = 1_520_000.0)]
    pub potential_cascade_mwh: Option<f64>,
}

impl SimulateResult {
    pub fn of(rolling: Rolling, elapsed: Duration) -> Self {
        let whole = &rolling.period.case;
        let case = match rolling.steps_solved() {
            steps if steps == 0 || steps == whole.steps => Cow::Borrowed(whole),
            steps => {
                Cow::Owned(Case { warnings: whole.warnings.clone(), ..window::cut(whole, 0..steps, &rolling.schedule) })
            }
        };
        let stores = EnergyStore::all(whole);
        let windows = rolling.windows.iter().map(|row| WindowSummary::of(row, whole, &rolling.schedule, &stores));
        let windows = windows.collect();
        let if_any = |schedule: Schedule| (!schedule.unserved_mw.is_empty()).then_some(schedule);
        let (outcome, warnings, lp_count) = (rolling.outcome(), rolling.warnings(), rolling.lp_count());
        let solution = Solution {
            schedule: if_any(rolling.schedule),
            relaxation: if_any(rolling.relaxation),
            water_values_per_hm3: rolling.water_values_per_hm3,
            violations: rolling.violations,
            warnings,
            lp_count,
            termination: rolling.termination,
            ..Solution::bare(outcome)
        };
        Self { period: dispatch_result(&case, &solution, elapsed), windows }
    }
}

impl WindowSummary {
    fn of<'a>(window: &Window, case: &Case, schedule: &Schedule, stores: &[EnergyStore<'a>]) -> Self {
        let steps = &window.steps;
        let is_solved = steps.end <= schedule.unserved_mw.len();
        let total = |per_step: f64, figure: &dyn Fn(usize) -> f64| {
            is_solved.then(|| round(per_step * steps.clone().map(figure).sum::<f64>()))
        };
        let at_end = |figure: fn(&EnergyStore<'a>, f64) -> f64| {
            let reservoirs = stores.iter().zip(&schedule.plants);
            is_solved.then(|| round(reservoirs.map(|(store, row)| figure(store, row.volume_hm3[steps.end - 1])).sum()))
        };
        Self {
            first_step: steps.start,
            steps: steps.len(),
            time: step_time(case, steps.start),
            outcome: window.outcome,
            lp_count: window.lp_count,
            generation_mwh: total(case.step_hours(), &|step| schedule.hydro_mw(step)),
            unserved_mwh: total(case.step_hours(), &|step| schedule.unserved_mw[step]),
            curtailed_mwh: total(case.step_hours(), &|step| schedule.curtailed_mw[step]),
            spill_hm3: total(case.hm3_per_m3s(), &|step| schedule.plants.iter().map(|row| row.spill_m3s[step]).sum()),
            live_volume_hm3: at_end(EnergyStore::live_hm3),
            potential_cascade_mwh: at_end(EnergyStore::cascade_mwh),
        }
    }
}
