//! A plan as it comes over the wire, and its checks.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::EvaluateRequest;
use crate::case::{DispatchRequest, Faults, Range, Series, Site, quoted, suggestion};

/// Flows in m³/s and powers in MW. A hair below zero, as another program's output may be, is taken as it is.
const PLANNED: Range = Range::new(-0.001, 1e7);

/// A plant has `discharge_m3s` or `power_mw`, and may have `spill_m3s`. A battery has `charge_mw` and `discharge_mw`.
#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    /// The flow through the turbines, in m³/s.
    pub discharge_m3s: Option<Series>,
    /// The plant's power, in MW, in place of its discharge.
    pub power_mw: Option<Series>,
    /// The flow over the spillway, in m³/s. By default, what a full reservoir cannot hold and what the minimum
    /// release needs, as far as the spillway passes it.
    pub spill_m3s: Option<Series>,
    /// The power that a battery takes, in MW. Default 0.
    pub charge_mw: Option<Series>,
    /// The power that a battery gives, in MW. Default 0.
    pub discharge_mw: Option<Series>,
}

impl Plan {
    /// The series that are given: field, series, and whether it is a plant's.
    fn given(&self) -> impl Iterator<Item = (&'static str, &Series, bool)> {
        [
            ("discharge_m3s", &self.discharge_m3s, true),
            ("power_mw", &self.power_mw, true),
            ("spill_m3s", &self.spill_m3s, true),
            ("charge_mw", &self.charge_mw, false),
            ("discharge_mw", &self.discharge_mw, false),
        ]
        .into_iter()
        .filter_map(|(field, series, of_plants)| Some((field, series.as_ref()?, of_plants)))
    }
}

/// The length of the plan's first list.
pub fn steps(request: &EvaluateRequest) -> Option<usize> {
    let series = request.plan.values().flat_map(Plan::given).map(|(_, series, _)| series).chain(&request.curtailed_mw);
    series.filter_map(length).find(|&steps| steps > 0)
}

/// Whether the forecast or the limits set the number of steps.
pub fn has_lists(request: &DispatchRequest) -> bool {
    fn holds_a_list(value: &Value) -> bool {
        value.is_array() || value.as_object().is_some_and(|fields| fields.values().any(holds_a_list))
    }
    holds_a_list(&json!({"forecast": request.forecast, "limits": request.limits}))
}

fn length(series: &Series) -> Option<usize> {
    matches!(series, Series::List(_)).then(|| series.values().len())
}

pub fn check(request: &EvaluateRequest, steps: Option<usize>, faults: &mut Faults) {
    let cascade = &request.dispatch.cascade;
    let plant_ids = cascade.plants.iter().map(|plant| &*plant.id);
    let battery_ids = cascade.batteries.iter().flatten().map(|battery| &*battery.id);
    let (plants, batteries): (HashSet<_>, HashSet<_>) = (plant_ids.clone().collect(), battery_ids.clone().collect());
    let mut unknown = 0;
    for (id, plan) in &request.plan {
        let site = Site::entry("/plan", id);
        let is_plant = plants.contains(&**id);
        if !is_plant && !batteries.contains(&**id) {
            unknown += 1;
            // The search for the nearest id is as long as the cascade.
            let known = plant_ids.clone().chain(battery_ids.clone()).take(if unknown <= 20 { usize::MAX } else { 0 });
            faults.add(site.pointer, format!("There is no plant or battery {}.{}", quoted(id), suggestion(id, known)));
            continue;
        }
        for (field, series, of_plants) in plan.given() {
            if of_plants == is_plant {
                check_series(&site, field, series, steps, faults);
            } else {
                site.fault(
                    field,
                    &format!("{field} is only for a {}.", if of_plants { "plant" } else { "battery" }),
                    faults,
                );
            }
        }
        if plan.discharge_m3s.is_some() && plan.power_mw.is_some() && is_plant {
            site.fault("power_mw", "give discharge_m3s or power_mw, not both.", faults);
        }
    }
    for plant in cascade.plants.iter().filter(|plant| plant.rated_power_mw() > 0.0 && plant.rated_discharge_m3s() > 0.0)
    {
        if request.plan.get(&plant.id).is_none_or(|plan| plan.discharge_m3s.is_none() && plan.power_mw.is_none()) {
            Site::entry("/plan", &plant.id).fault("", "the plan gives neither discharge_m3s nor power_mw.", faults);
        }
    }
    if let Some(series) = &request.curtailed_mw {
        check_series(&Site::at(""), "curtailed_mw", series, steps, faults);
    }
}

fn check_series(site: &Site, field: &str, series: &Series, steps: Option<usize>, faults: &mut Faults) {
    site.check_range(field, field, series, PLANNED, faults);
    if let Some((length, steps)) = length(series).zip(steps).filter(|(length, steps)| length != steps) {
        site.fault(field, &format!("{field} has {length} values, but the request has {steps} steps."), faults);
    }
}
