//! The schedule of an earlier result, as a plan: its set points are followed, and the water takes its course.

use std::collections::HashSet;
use std::ops::Range;

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::plan::Plan;
use crate::case::{Cascade, Case, Series, Spillway, Warning, WarningCode, figure};
use crate::physics::TOLERANCE_HM3;
use crate::study::EarlierResult;

/// A job's id, or a whole result.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(example = "019cabe0-6f00-7cc3-98c4-dc0c0c07398f")]
#[expect(dead_code, reason = "only describes the field in the spec: it is taken out before the request is read")]
pub enum PlanSource {
    Job(String),
    Result(IndexMap<String, Value>),
}

/// The steps of a result that are replayed.
pub struct Issued<'a> {
    pub result: &'a EarlierResult,
    pub steps: Range<usize>,
}

impl Issued<'_> {
    /// A list that is too short stays so, for the plan's checks to find.
    fn part(&self, list: &[f64]) -> Vec<f64> {
        list.iter().copied().skip(self.steps.start).take(self.steps.len()).collect()
    }

    /// Adds the set points of all for which the plans give nothing in their place.
    pub fn complete(&self, plans: &mut IndexMap<String, Plan>, cascade: &Cascade) {
        let series = |list: &Vec<f64>| Series::List(self.part(list));
        let mut add = |id: &str, issued: Plan| plans.entry(id.to_owned()).or_default().complete_with(issued);
        let gated = cascade.plants.iter().filter(|plant| plant.spillway == Some(Spillway::Gated));
        let gated: HashSet<&String> = gated.map(|plant| &plant.id).collect();
        for plant in &self.result.plants {
            let own = Plan {
                power_mw: plant.units.is_none().then(|| series(&plant.power_mw)),
                pump_mw: plant.pump_mw.as_ref().map(series),
                least_spill_m3s: gated.contains(&plant.id).then(|| series(&plant.spill_m3s)),
                ..Plan::default()
            };
            add(&plant.id, own);
            for unit in plant.units.iter().flatten() {
                add(&unit.id, Plan { power_mw: Some(series(&unit.power_mw)), ..Plan::default() });
            }
        }
        for battery in &self.result.batteries {
            let (charge_mw, discharge_mw) = (Some(series(&battery.charge_mw)), Some(series(&battery.discharge_mw)));
            add(&battery.id, Plan { charge_mw, discharge_mw, ..Plan::default() });
        }
        for waterway in &self.result.waterways {
            add(&waterway.id, Plan { flow_m3s: Some(series(&waterway.flow_m3s)), ..Plan::default() });
        }
    }

    /// Without a load, solar is curtailed by choice, as at a negative price. With one, it gives way to the load.
    pub fn least_curtailed_mw(&self) -> Option<Series> {
        let system = self.result.system.as_ref().filter(|system| system.load_mw.is_none())?;
        Some(Series::List(self.part(&system.curtailed_mw)))
    }

    /// From the first step that is replayed.
    pub fn volumes_hm3(&self, id: &str) -> Option<&[f64]> {
        self.result.plants.iter().find(|plant| plant.id == id)?.volume_hm3.get(self.steps.start..)
    }

    /// A request that is used every day may still hold its first day's volumes.
    pub fn other_starts(&self, case: &Case) -> Vec<Warning> {
        let warnings = case.plants.iter().filter_map(|plant| {
            let planned_hm3 = if let Some(before) = self.steps.start.checked_sub(1) {
                *self.result.plants.iter().find(|row| row.id == plant.id)?.volume_hm3.get(before)?
            } else {
                let state = self.result.initial_state.as_ref()?.get(&plant.id)?;
                let by_level = || Some(plant.head_curve.first_reaching(state.level_m? - plant.tailwater_level_m?));
                state.volume_hm3.or_else(by_level).filter(|hm3| hm3.is_finite())?
            };
            let (id, own, planned) = (plant.id.escape_debug(), figure(plant.initial_volume_hm3), figure(planned_hm3));
            ((plant.initial_volume_hm3 - planned_hm3).abs() > 2.0 * TOLERANCE_HM3).then(|| {
                WarningCode::DataDisagree
                    .says(format!("{id}: initial makes it start at {own} hm³, and the plan had {planned}."))
            })
        });
        warnings.collect()
    }
}
