//! The columns that the families share.

use std::borrow::Cow;

use super::battery::{self, BatteryStep};
use super::builder::Builder;
use super::keys::Name;
use super::{Choices, PowerLaw, Priority, balance, head, zones};
use crate::case::Range;
use crate::lp::{Expr, Slot};
use crate::physics::Way;

pub(super) struct Variables {
    /// By plant, then by step.
    pub plants: Vec<Vec<PlantStep>>,
    pub batteries: Vec<Vec<BatteryStep>>,
    pub waterways_m3s: Vec<Vec<Expr>>,
    pub curtailed_mw: Vec<Expr>,
    pub unserved_mw: Vec<Expr>,
}

pub(super) struct PlantStep {
    pub discharge_m3s: Expr,
    pub spill_m3s: Expr,
    pub power_mw: Expr,
    /// The gain in volume since the start, in m³/s held for one step.
    pub stored: Expr,
    pub head_m: Expr,
    /// None for a plant that is one machine without a choice, and has no pump.
    pub powerhouse: Option<Box<Powerhouse>>,
}

#[derive(Default)]
pub(super) struct Powerhouse {
    /// Empty for a plant that is one machine without a choice.
    pub machines: Vec<MachineStep>,
    pub pump: Option<MachineStep>,
    /// What the turbines take beyond `discharge_m3s`, where that is read from curves sampled at another head.
    pub extra_discharge_m3s: Expr,
}

/// A turbine or a pump.
pub(super) struct MachineStep {
    pub flow_m3s: Expr,
    pub power_mw: Expr,
    /// 1 while it runs. None for a machine that need not be told apart from one that is off.
    pub on: Option<Expr>,
    /// The zones of power that it may be in, each with what is 1 while it is.
    pub zones: Vec<(Range, Expr)>,
}

impl Variables {
    pub fn add(builder: &mut Builder) -> Self {
        let case = builder.case;
        let add_plant = |(plant, data)| {
            let is_plain = zones::is_plain(case, data);
            (0..case.steps).map(|step| PlantStep::add(builder, plant, step, is_plain)).collect()
        };
        let plants = case.plants.iter().enumerate().map(add_plant).collect();
        let waterways_m3s = (0..case.waterways.len())
            .map(|waterway| (0..case.steps).map(|step| add_waterway(builder, waterway, step)).collect())
            .collect();
        Self {
            plants,
            batteries: battery::add_columns(builder),
            waterways_m3s,
            curtailed_mw: (0..case.steps).map(|step| balance::add_curtailed(builder, step)).collect(),
            unserved_mw: (0..case.steps).map(|step| balance::add_unserved(builder, step)).collect(),
        }
    }
}

/// What goes to the outlet above the minimum counts as spill.
fn add_waterway(builder: &mut Builder, waterway: usize, step: usize) -> Expr {
    let (data, slot) = (&builder.case.waterways[waterway], Slot::of(waterway, step));
    let (key, flow_m3s) = (Name::Waterway.at(slot), builder.spec.reach.waterways_m3s[waterway][step]);
    if data.route.is_some() {
        return builder.lp.column(key, flow_m3s);
    }
    let needed_m3s = flow_m3s.clamp(data.flow_m3s[step].min);
    builder.unwanted(Priority::Spill, key, Range::new(0.0, flow_m3s.max - needed_m3s))
        + builder.lp.column(Name::Waterway.part(3, slot), Range::new(flow_m3s.min, needed_m3s))
}

impl PlantStep {
    fn add(builder: &mut Builder, plant: usize, step: usize, is_plain: bool) -> Self {
        let (data, slot) = (&builder.case.plants[plant], Slot::of(plant, step));
        let mut bounds = builder.spec.reach.plants[plant][step];
        if let PowerLaw::Near(point, region) = builder.spec.power {
            bounds.spill_m3s = bounds.spill_m3s.narrowed_to(region.spill_m3s(point, plant, step));
            // A start or a stop is no small move, and its curve is true at any flow.
            if !data.lists_units && (!matches!(builder.spec.choices, Choices::ToMake) || is_plain) {
                bounds.discharge_m3s = bounds.discharge_m3s.narrowed_to(region.machine_m3s(point, plant, 0, step));
            }
            let is_off = |machine| {
                builder.decision(Name::Zone.at(builder.machine_slot(plant, machine, step))) == Some(zones::OFF)
            };
            if matches!(builder.spec.choices, Choices::Made(_)) && (0..data.machines.len()).all(is_off) {
                (bounds.discharge_m3s, bounds.power_mw) = (Range::point(0.0), Range::point(0.0));
            }
        }
        let (stored, head_m) = head::add_segments(builder, plant, step, bounds.volume_hm3);
        Self {
            discharge_m3s: builder.lp.column(Name::Discharge.at(slot), bounds.discharge_m3s),
            spill_m3s: builder.unwanted(Priority::Spill, Name::Spill.at(slot), bounds.spill_m3s),
            power_mw: builder.lp.basic_column(Name::Power.at(slot), bounds.power_mw),
            stored,
            head_m,
            powerhouse: None,
        }
    }

    /// What leaves the reservoir one way.
    pub fn flow_m3s(&self, way: Way) -> Cow<'_, Expr> {
        match (way, &self.powerhouse) {
            (Way::Turbines, Some(powerhouse)) => Cow::Owned(&self.discharge_m3s + &powerhouse.extra_discharge_m3s),
            (Way::Turbines, None) => Cow::Borrowed(&self.discharge_m3s),
            (Way::Spillway, _) => Cow::Borrowed(&self.spill_m3s),
        }
    }

    pub fn release_m3s(&self) -> Expr {
        &*self.flow_m3s(Way::Turbines) + &self.spill_m3s
    }

    pub fn machines(&self) -> &[MachineStep] {
        self.powerhouse.as_ref().map_or(&[], |powerhouse| &powerhouse.machines)
    }

    pub fn pump(&self) -> Option<&MachineStep> {
        self.powerhouse.as_ref()?.pump.as_ref()
    }
}
