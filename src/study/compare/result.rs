//! The table of a comparison.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Variant;
use crate::case::{Case, Envelope, Method, Objective, Warning};
use crate::dispatch::Outcome;
use crate::physics::{EnergyStore, Schedule, Score, Violation, is_physical};
use crate::report::{Energy, PowerError, SolverInfo, method_used, round, rounded_violations};
use crate::study::simulate::{Rolling, SimulateRequest};

/// The variants side by side.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct CompareResult {
    /// The worst outcome of any variant.
    pub outcome: Outcome,
    /// In request order.
    pub variants: Vec<VariantResult>,
    /// The first step of each stretch of the traces: a window, or a step if the period is one window.
    #[schema(example = json!([0, 24]))]
    pub trace_steps: Vec<usize>,
    /// The same as RFC 3339. Null without `start`.
    #[schema(required, example = json!(["2026-03-02T00:00:00+03:00", "2026-03-03T00:00:00+03:00"]))]
    pub trace_time: Option<Vec<String>>,
    /// Pearson's correlation of each day's total inflow with its solar energy, from −1 to 1. Null with fewer than
    /// three days, or if either is the same every day.
    #[schema(required, example = -0.42)]
    pub inflow_solar_correlation: Option<f64>,
    /// Sentences about the request that all variants share.
    #[schema(example = json!([]))]
    pub warnings: Vec<String>,
    /// The same warnings in the same order, each with its code.
    #[serde(default)]
    pub coded_warnings: Vec<Warning>,
    /// Versions, and the effort of all variants together.
    pub solver: SolverInfo,
}

/// One row of the table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct VariantResult {
    /// The variant's name in the request.
    #[schema(example = "100 MW of solar")]
    pub name: String,
    /// The worst outcome of its windows.
    pub outcome: Outcome,
    /// The objective that it ran with.
    pub objective: Objective,
    /// The method that it ran with.
    pub method: Method,
    /// The envelope that it ran with.
    pub envelope: Envelope,
    /// The installed solar that it ran with, in MW. Null if neither the request nor the variant gives one.
    #[schema(required, example = 100.0)]
    pub solar_capacity_mw: Option<f64>,
    /// The factor on the load.
    #[schema(example = 1.0)]
    pub load_scale: f64,
    /// The number of steps that have a schedule.
    #[schema(example = 8760)]
    pub steps_solved: usize,
    /// Whether the whole period has a schedule, and it passed the replay against the physics and every limit.
    #[schema(example = true)]
    pub physical: bool,
    /// Σ ξ·head in m, money, or the gain in stored energy in MWh. Null unless the whole period has a schedule.
    #[schema(required, example = 3_937_150.0)]
    pub value: Option<f64>,
    /// Null unless the whole period has a schedule.
    #[schema(required)]
    pub figures: Option<VariantFigures>,
    /// The figures against those of the first variant. Null if either has none.
    #[schema(required)]
    pub change: Option<VariantChange>,
    /// The error of the relaxed LP over all windows. Null where no LP was solved.
    #[schema(required)]
    pub relaxation_error: Option<PowerError>,
    /// Of the window at which the variant stopped, if it did. Under `best_effort`, what its schedule breaks.
    pub violations: Vec<Violation>,
    /// Sentences about this variant alone.
    #[schema(example = json!([]))]
    pub warnings: Vec<String>,
    /// The same warnings in the same order, each with its code.
    #[serde(default)]
    pub coded_warnings: Vec<Warning>,
}

/// Water and energy of one variant over the whole period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct VariantFigures {
    /// The live volume of all reservoirs, averaged over the steps, in hm³.
    #[schema(example = 1871.0)]
    pub mean_live_volume_hm3: f64,
    /// What that water would make at its own plants, in MWh.
    #[schema(example = 305_000.0)]
    pub mean_potential_own_mwh: f64,
    /// What it would make there and downstream, in MWh.
    #[schema(example = 1_640_000.0)]
    pub mean_potential_cascade_mwh: f64,
    /// Hydro energy generated, in MWh.
    #[schema(example = 3_674_820.0)]
    pub generation_mwh: f64,
    /// Water over all spillways, in hm³.
    #[schema(example = 524.4)]
    pub spill_hm3: f64,
    /// Solar energy that is not used, in MWh.
    #[schema(example = 0.0)]
    pub curtailed_mwh: f64,
    /// Load that is not served, in MWh.
    #[schema(example = 0.0)]
    pub unserved_mwh: f64,
    /// Energy that pumps draw, in MWh. Absent without a pump.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = 1200.0)]
    pub pumped_mwh: Option<f64>,
    /// Reserve that is not held, upward and downward together, in MWh. Absent where the request asks for none.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = 0.0)]
    pub reserve_short_mwh: Option<f64>,
    /// The cascade's potential energy at the end of each stretch, in MWh.
    #[schema(example = json!([1_520_000.0, 1_514_200.0]))]
    pub potential_trace_mwh: Vec<f64>,
    /// In request order.
    pub plants: Vec<VariantPlant>,
}

/// One plant under one variant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct VariantPlant {
    /// The plant's id in the request.
    #[schema(example = "masinga")]
    pub id: String,
    /// Its share of hydro generation, in percent.
    #[schema(example = 7.4)]
    pub share_percent: f64,
    /// Energy generated, in MWh.
    #[schema(example = 271_900.0)]
    pub generation_mwh: f64,
    /// Its live volume, averaged over the steps, in hm³.
    #[schema(example = 1204.0)]
    pub mean_live_volume_hm3: f64,
    /// Water over its spillway, in hm³.
    #[schema(example = 0.0)]
    pub spill_hm3: f64,
    /// Its mean power in each stretch, in MW.
    #[schema(example = json!([39.2, 36.5]))]
    pub power_trace_mw: Vec<f64>,
}

/// A variant less the first. A percentage is null where the first has zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct VariantChange {
    /// Of the mean live volume, in percent.
    #[schema(required, example = 3.2)]
    pub live_volume_percent: Option<f64>,
    /// Of the mean potential energy at the reservoirs' own plants, in percent.
    #[schema(required, example = 3.5)]
    pub potential_own_percent: Option<f64>,
    /// Of the mean potential energy with the plants downstream, in percent.
    #[schema(required, example = 4.1)]
    pub potential_cascade_percent: Option<f64>,
    /// Of spill, in hm³.
    #[schema(example = 85.0)]
    pub spill_hm3: f64,
    /// Of curtailed solar, in MWh.
    #[schema(example = 0.0)]
    pub curtailed_mwh: f64,
    /// Of unserved load, in MWh.
    #[schema(example = 0.0)]
    pub unserved_mwh: f64,
}

impl VariantResult {
    pub fn of(variant: &Variant, request: &SimulateRequest, rolling: &Rolling, stretches: &[Range<usize>]) -> Self {
        let case = &rolling.period.case;
        let schedule = rolling.is_complete().then_some(&rolling.schedule);
        let has_relaxation = !rolling.relaxation.unserved_mw.is_empty();
        let warnings: Vec<Warning> = case.warnings.iter().cloned().chain(rolling.warnings_with_shortfalls()).collect();
        Self {
            name: variant.name.clone(),
            outcome: rolling.outcome(),
            objective: case.objective,
            method: method_used(case),
            envelope: case.options.envelope,
            solar_capacity_mw: request.dispatch.cascade.solar_capacity_mw,
            load_scale: variant.load_scale.unwrap_or(1.0),
            steps_solved: rolling.steps_solved(),
            physical: schedule.is_some_and(|schedule| is_physical(case, schedule)),
            value: schedule.map(|schedule| round(Score::of(case, schedule).value)),
            figures: schedule.map(|schedule| VariantFigures::of(case, schedule, stretches)),
            change: None,
            relaxation_error: has_relaxation.then(|| PowerError::of(case, &rolling.relaxation)),
            violations: rounded_violations(rolling.violations.clone()),
            warnings: Warning::sentences(&warnings),
            coded_warnings: warnings,
        }
    }

    pub fn set_changes(rows: &mut [Self]) {
        let Some(first) = rows.first().and_then(|row| row.figures.clone()) else { return };
        for row in rows {
            row.change = row.figures.as_ref().map(|figures| figures.less(&first));
        }
    }
}

impl VariantFigures {
    fn of(case: &Case, schedule: &Schedule, stretches: &[Range<usize>]) -> Self {
        let (Energy { plants, total }, stores) = (Energy::of(case, schedule), EnergyStore::all(case));
        let potential_mwh = |steps: &Range<usize>| {
            let last = steps.end - 1;
            round(stores.iter().zip(&schedule.plants).map(|(store, row)| store.cascade_mwh(row.volume_hm3[last])).sum())
        };
        let mean = |values: &[f64]| round(values.iter().sum::<f64>() / values.len() as f64);
        let plants = plants.into_iter().zip(&schedule.plants).map(|(energy, row)| VariantPlant {
            id: energy.id,
            share_percent: energy.share_percent,
            generation_mwh: energy.generation_mwh,
            mean_live_volume_hm3: energy.mean_live_volume_hm3,
            spill_hm3: energy.spill_hm3,
            power_trace_mw: stretches.iter().map(|steps| mean(&row.power_mw[steps.clone()])).collect(),
        });
        Self {
            mean_live_volume_hm3: total.mean_live_volume_hm3,
            mean_potential_own_mwh: total.potential_mean.own_mwh,
            mean_potential_cascade_mwh: total.potential_mean.cascade_mwh,
            generation_mwh: total.generation_mwh,
            spill_hm3: total.spill_hm3,
            curtailed_mwh: total.curtailed_mwh,
            unserved_mwh: total.unserved_mwh,
            pumped_mwh: total.pumped_mwh,
            reserve_short_mwh: total.reserve_short_mwh,
            potential_trace_mwh: stretches.iter().map(potential_mwh).collect(),
            plants: plants.collect(),
        }
    }

    fn less(&self, first: &Self) -> VariantChange {
        let percent = |of: fn(&Self) -> f64| (of(first) > 0.0).then(|| round(100.0 * (of(self) / of(first) - 1.0)));
        VariantChange {
            live_volume_percent: percent(|figures| figures.mean_live_volume_hm3),
            potential_own_percent: percent(|figures| figures.mean_potential_own_mwh),
            potential_cascade_percent: percent(|figures| figures.mean_potential_cascade_mwh),
            spill_hm3: round(self.spill_hm3 - first.spill_hm3),
            curtailed_mwh: round(self.curtailed_mwh - first.curtailed_mwh),
            unserved_mwh: round(self.unserved_mwh - first.unserved_mwh),
        }
    }
}
