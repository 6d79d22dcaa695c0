//! A plan as it comes over the wire, and its checks.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::EvaluateRequest;
use super::tolerance::Tolerance;
use crate::case::{DispatchRequest, FaultCode, Faults, PlantSpec, Range, Series, Site, quoted, suggestion};

/// Flows in m³/s and powers in MW. A hair below zero, as another program's output may be, is taken as it is.
const PLANNED: Range = Range::new(-0.001, 1e7);

/// A unit, or a plant that lists none, has `discharge_m3s` or `power_mw`. A plant may have `spill_m3s`, and `pump_m3s` or
/// `pump_mw`. A battery has `charge_mw` and `discharge_mw`, and a waterway `flow_m3s`.
#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    /// The flow through the turbines, in m³/s.
    pub discharge_m3s: Option<Series>,
    /// The power, in MW, in place of the discharge.
    pub power_mw: Option<Series>,
    /// The flow over the spillway, in m³/s. By default, the minimum spill, what a full reservoir cannot hold
    /// and what the minimum release needs, as far as the spillway passes it.
    pub spill_m3s: Option<Series>,
    /// The power that a battery takes, in MW. Default 0.
    pub charge_mw: Option<Series>,
    /// The power that a battery gives, in MW. Default 0.
    pub discharge_mw: Option<Series>,
    /// The flow that a plant's pump lifts, in m³/s. Default 0.
    pub pump_m3s: Option<Series>,
    /// The power that the pump draws, in MW, in place of its flow.
    pub pump_mw: Option<Series>,
    /// The flow that enters a waterway, in m³/s. By default, its minimum.
    pub flow_m3s: Option<Series>,
    /// What a result had the gates pass. They pass more where the reservoir cannot hold it.
    #[serde(skip)]
    pub least_spill_m3s: Option<Series>,
}

/// What a field of a plan is for.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Machine,
    Spillway,
    Pump,
    Battery,
    Waterway,
}

impl Role {
    fn in_words(self) -> &'static str {
        match self {
            Self::Machine => "a unit, or a plant that lists no units",
            Self::Spillway => "a plant",
            Self::Pump => "a plant with a pump",
            Self::Battery => "a battery",
            Self::Waterway => "a waterway",
        }
    }

    fn of_plant(plant: &PlantSpec) -> &'static [Self] {
        match (plant.units.is_some(), plant.pump.is_some()) {
            (false, false) => &[Self::Spillway, Self::Machine],
            (false, true) => &[Self::Spillway, Self::Machine, Self::Pump],
            (true, false) => &[Self::Spillway],
            (true, true) => &[Self::Spillway, Self::Pump],
        }
    }
}

impl Plan {
    /// The series that are given, each with its field and what it is for.
    fn given(&self) -> impl Iterator<Item = (&'static str, &Series, Role)> {
        [
            ("discharge_m3s", &self.discharge_m3s, Role::Machine),
            ("power_mw", &self.power_mw, Role::Machine),
            ("spill_m3s", &self.spill_m3s, Role::Spillway),
            ("pump_m3s", &self.pump_m3s, Role::Pump),
            ("pump_mw", &self.pump_mw, Role::Pump),
            ("charge_mw", &self.charge_mw, Role::Battery),
            ("discharge_mw", &self.discharge_mw, Role::Battery),
            ("flow_m3s", &self.flow_m3s, Role::Waterway),
        ]
        .into_iter()
        .filter_map(|(field, series, role)| Some((field, series.as_ref()?, role)))
    }

    /// Takes from another plan each thing that this one does not say, as a flow or as a power.
    pub fn complete_with(&mut self, other: Self) {
        self.power_mw = self.power_mw.take().or(other.power_mw.filter(|_| self.discharge_m3s.is_none()));
        self.pump_mw = self.pump_mw.take().or(other.pump_mw.filter(|_| self.pump_m3s.is_none()));
        self.charge_mw = self.charge_mw.take().or(other.charge_mw);
        self.discharge_mw = self.discharge_mw.take().or(other.discharge_mw);
        self.flow_m3s = self.flow_m3s.take().or(other.flow_m3s);
        self.least_spill_m3s = other.least_spill_m3s;
    }

    /// The meter of a machine that stands still does not read exactly zero.
    pub fn drop_noise(&mut self, tolerance: Tolerance) {
        let powers = [&mut self.power_mw, &mut self.pump_mw, &mut self.charge_mw, &mut self.discharge_mw];
        let flows = [&mut self.discharge_m3s, &mut self.pump_m3s];
        let powers = powers.into_iter().map(|series| (series, tolerance.power_mw));
        for (series, noise) in powers.chain(flows.into_iter().map(|series| (series, tolerance.flow_m3s))) {
            let values = series.iter_mut().flat_map(Series::values_mut);
            values.filter(|value| noise.is_some_and(|noise| value.abs() <= noise)).for_each(|value| *value = 0.0);
        }
    }

    fn runs_a_machine(&self) -> bool {
        self.discharge_m3s.is_some() || self.power_mw.is_some()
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
    let plants = cascade.plants.iter().map(|plant| (&*plant.id, Role::of_plant(plant)));
    let units = cascade.plants.iter().flat_map(PlantSpec::listed_units).map(|unit| (&*unit.id, &[Role::Machine][..]));
    let batteries = cascade.batteries.iter().flatten().map(|battery| (&*battery.id, &[Role::Battery][..]));
    let waterways = cascade.waterways.iter().flatten().map(|waterway| (&*waterway.id, &[Role::Waterway][..]));
    let members = plants.chain(units).chain(batteries).chain(waterways);
    let roles_by_id: HashMap<&str, &[Role]> = members.clone().collect();
    let mut unknown = 0;
    for (id, plan) in &request.plan {
        let site = Site::entry("/plan", id);
        if let Some(roles) = roles_by_id.get(&**id) {
            check_plan(plan, roles, &site, steps, faults);
        } else {
            unknown += 1;
            // The search for the nearest id is as long as the cascade.
            let hint = suggestion(id, members.clone().map(|(id, _)| id).take_while(|_| unknown <= 20));
            faults.add(
                FaultCode::UnknownId,
                site.pointer,
                format!("There is no plant, unit, battery or waterway {}.{hint}", quoted(id)),
            );
        }
    }
    let is_planned = |id: &str| request.plan.get(id).is_some_and(Plan::runs_a_machine);
    for plant in cascade.plants.iter().filter(|plant| plant.rated_power_mw() > 0.0 && plant.rated_discharge_m3s() > 0.0)
    {
        if !is_planned(&plant.id) && !plant.listed_units().iter().any(|unit| is_planned(&unit.id)) {
            let whose = if plant.units.is_some() { " for any of its units" } else { "" };
            let detail = format!("the plan gives neither discharge_m3s nor power_mw{whose}.");
            Site::entry("/plan", &plant.id).fault(FaultCode::MissingField, "", &detail, faults);
        }
    }
    if let Some(series) = &request.curtailed_mw {
        check_series(&Site::at(""), "curtailed_mw", series, steps, faults);
    }
}

fn check_plan(plan: &Plan, roles: &[Role], site: &Site, steps: Option<usize>, faults: &mut Faults) {
    for (field, series, role) in plan.given() {
        if roles.contains(&role) {
            check_series(site, field, series, steps, faults);
        } else {
            site.fault(FaultCode::NotApplicable, field, &format!("{field} is only for {}.", role.in_words()), faults);
        }
    }
    for either in [Role::Machine, Role::Pump].into_iter().filter(|role| roles.contains(role)) {
        let given: Vec<_> =
            plan.given().filter(|(.., role)| *role == either).map(|(field, ..)| (field, true)).collect();
        site.check_at_most_one(&given, faults);
    }
}

fn check_series(site: &Site, field: &str, series: &Series, steps: Option<usize>, faults: &mut Faults) {
    site.check_range(field, field, series, PLANNED, faults);
    if let Some((length, steps)) = length(series).zip(steps).filter(|(length, steps)| length != steps) {
        site.fault(
            FaultCode::WrongLength,
            field,
            &format!("{field} has {length} values, but the request has {steps} steps."),
            faults,
        );
    }
}
