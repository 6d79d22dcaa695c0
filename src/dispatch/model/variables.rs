//! The columns that every family shares, and the program that they are added to.

use super::battery::BatteryStep;
use super::keys::Name;
use super::{PowerLaw, Priority, Spec, balance, battery, commitment, head};
use crate::case::{Case, Range};
use crate::lp::{Expr, Key, Lp, RowStart};
use crate::physics::Way;

pub(super) struct Builder<'a> {
    pub case: &'a Case,
    pub spec: Spec<'a>,
    pub lp: Lp,
    is_open: [bool; Priority::ALL.len()],
}

impl<'a> Builder<'a> {
    pub fn new(case: &'a Case, spec: Spec<'a>, first_open: Priority) -> Self {
        let mut lp = Lp::default();
        lp.priorities.resize(Priority::Value as usize, Expr::default());
        let opens = |priority| spec.allows(case, priority) && (priority >= first_open || !spec.ranks(case, priority));
        Self { case, spec, lp, is_open: Priority::ALL.map(opens) }
    }

    /// The index of a plant's or a battery's step in a key.
    pub fn index(&self, unit: usize, step: usize) -> usize {
        unit * self.case.steps + step
    }

    /// A quantity that counts against a priority. While that priority is closed it stays at the least of its range.
    pub fn unwanted(&mut self, priority: Priority, key: Key, range: Range) -> Expr {
        if !self.is_open[priority as usize] {
            return Expr::constant(range.min);
        }
        let column = self.lp.column(key, range);
        if self.spec.ranks(self.case, priority) {
            self.lp.priorities[priority as usize] += &column;
        }
        column
    }

    /// What may be added to `expr` to bring it within `range`, at the expense of a priority.
    pub fn leeway(&mut self, priority: Priority, name: Name, index: usize, expr: &Expr, range: Range) -> Expr {
        if !self.is_open[priority as usize] {
            return Expr::default();
        }
        let possible = self.lp.range_of(expr);
        // Twice what can be needed, so that this bound is never the one that binds.
        let up_to = |excess: f64| Range::new(0.0, 2.0 * excess.max(0.0));
        self.unwanted(priority, name.part(1, index), up_to(range.min - possible.min))
            - self.unwanted(priority, name.part(2, index), up_to(possible.max - range.max))
    }

    /// Holds `expr` within `range`, unless the priority lets it give.
    pub fn limit(&mut self, priority: Priority, name: Name, index: usize, expr: &Expr, range: Range) {
        if self.is_open[priority as usize] {
            let eased = self.leeway(priority, name, index, expr, range) + expr;
            // Limits that contradict each other meet half way, and the replay reports both.
            let range = if range.width() < 0.0 { Range::point(f64::midpoint(range.min, range.max)) } else { range };
            self.lp.require(name.at(index), RowStart::Loose, &eased, range);
        } else {
            self.lp.require(name.at(index), RowStart::Loose, expr, range);
        }
    }

    /// A volume in the unit of `PlantStep::stored`.
    pub fn stored(&self, plant: usize, volume_hm3: f64) -> f64 {
        (volume_hm3 - self.case.plants[plant].initial_volume_hm3) / self.case.hm3_per_m3s()
    }
}

pub(super) struct Variables {
    /// By plant, then by step.
    pub plants: Vec<Vec<PlantStep>>,
    pub batteries: Vec<Vec<BatteryStep>>,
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
    /// 1 while the plant runs; None for a plant without an on/off decision.
    pub on: Option<Expr>,
}

impl Variables {
    pub fn add(builder: &mut Builder) -> Self {
        let case = builder.case;
        let plants = (0..case.plants.len())
            .map(|plant| (0..case.steps).map(|step| PlantStep::add(builder, plant, step)).collect())
            .collect();
        Self {
            plants,
            batteries: battery::add_columns(builder),
            curtailed_mw: (0..case.steps).map(|step| balance::add_curtailed(builder, step)).collect(),
            unserved_mw: (0..case.steps).map(|step| balance::add_unserved(builder, step)).collect(),
        }
    }
}

impl PlantStep {
    fn add(builder: &mut Builder, plant: usize, step: usize) -> Self {
        let index = builder.index(plant, step);
        let mut bounds = builder.spec.reach.0[plant][step];
        if let PowerLaw::Tangent(point, region) = builder.spec.power {
            region.narrow(&mut bounds, point, plant, step);
        }
        let on = commitment::add_on(builder, plant, step);
        if on.as_ref().and_then(Expr::as_constant) == Some(0.0) {
            bounds.discharge_m3s = Range::point(0.0);
            bounds.power_mw = Range::point(0.0);
        }
        let (stored, head_m) = head::add_segments(builder, plant, step, bounds.volume_hm3);
        Self {
            discharge_m3s: builder.lp.column(Name::Discharge.at(index), bounds.discharge_m3s),
            spill_m3s: builder.unwanted(Priority::Spill, Name::Spill.at(index), bounds.spill_m3s),
            power_mw: builder.lp.basic_column(Name::Power.at(index), bounds.power_mw),
            stored,
            head_m,
            on,
        }
    }

    pub fn flow_m3s(&self, way: Way) -> &Expr {
        match way {
            Way::Turbines => &self.discharge_m3s,
            Way::Spillway => &self.spill_m3s,
        }
    }
}
