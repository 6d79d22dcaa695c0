//! A pump draws ρ·g·(head − backwater + k·q²)·q ÷ η. Its plant does not generate while it runs.

use super::builder::Builder;
use super::keys::Name;
use super::power::{Samples, add_curve, backwater_change_m, backwater_range_m};
use super::products::Side;
use super::variables::{MachineStep, Variables};
use super::zones::Zones;
use super::{Choices, PowerLaw, Priority};
use crate::case::{Pump, Range};
use crate::lp::{Expr, RowStart};
use crate::physics::{MW_PER_M_M3S, Schedule};

/// Where along the range of flow an envelope touches the friction.
const TOUCHING_SHARES: [f64; 4] = [0.9, 0.7, 0.45, 0.2];

pub(super) fn add_pumps(builder: &mut Builder, vars: &mut Variables) {
    let case = builder.case;
    for (plant, step) in case.plant_steps() {
        let Some(pump) = &case.plants[plant].pump else { continue };
        let mut zones = Zones::of_pump(builder, pump, plant, step);
        if !builder.is_open(Priority::Pumping) && !matches!(builder.spec.choices, Choices::Made(_)) {
            zones.power_mw.clear();
        }
        let pumping = Pumping { vars, pump, plant, step, zones };
        let columns = match (builder.spec.power, builder.spec.choices) {
            (PowerLaw::Near(point, _), Choices::ToMake) => pumping.on_its_curve(builder, point),
            (PowerLaw::Near(point, region), _) => {
                pumping.on_its_tangent(builder, point, region.pump_m3s(point, plant, step))
            }
            _ => pumping.in_its_envelope(builder),
        };
        pumping.stop_the_turbines(builder, &columns);
        vars.plants[plant][step].powerhouse.get_or_insert_default().pump = Some(columns);
    }
}

struct Pumping<'a> {
    vars: &'a Variables,
    pump: &'a Pump,
    plant: usize,
    step: usize,
    zones: Zones,
}

impl Pumping<'_> {
    fn most_m3s(&self, builder: &Builder) -> f64 {
        if self.zones.power_mw.is_empty() { 0.0 } else { builder.case.most_pumped_m3s(self.plant, self.step) }
    }

    fn add_power(&self, builder: &mut Builder, power_mw: Range) -> Expr {
        builder.unwanted(Priority::Pumping, Name::PumpPower.at(self.zones.slot), power_mw)
    }

    fn any_power_mw(&self) -> Range {
        Range::new(0.0, self.zones.power_mw.last().map_or(0.0, |zone| zone.max))
    }

    /// In MW for each m of lift and each m³/s.
    fn factor(&self) -> f64 {
        MW_PER_M_M3S / self.pump.efficiency
    }

    fn lift_change_m(&self, builder: &Builder, point: &Schedule) -> Expr {
        let (plant, step) = (self.plant, self.step);
        &self.vars.plants[plant][step].head_m
            - point.plants[plant].head_m[step]
            - backwater_change_m(builder.case, self.vars, point, (plant, step))
    }

    fn on_its_curve(&self, builder: &mut Builder, point: &Schedule) -> MachineStep {
        let (data, row) = (&builder.case.plants[self.plant], &point.plants[self.plant]);
        let conditions = point.conditions(builder.case, self.plant, self.step);
        let samples = Samples {
            power_mw: &|m3s| data.pump_power_mw(conditions, m3s),
            most_m3s: self.most_m3s(builder),
            kinks_m3s: Vec::new(),
            at: (row.pump_m3s[self.step], row.pump_mw[self.step]),
            is_pump: true,
        };
        let curve = add_curve(builder, &self.zones, &samples);
        let power_mw = self.add_power(builder, self.any_power_mw());
        builder.lp.require(
            Name::PumpLaw.part(4, self.zones.slot),
            RowStart::Loose,
            &(&power_mw - &curve.power_mw),
            Range::point(0.0),
        );
        let m3s_per_m =
            if samples.most_m3s > 0.0 { samples.water_saved_m3s_per_m(self.factor() * samples.at.0) } else { 0.0 };
        MachineStep { flow_m3s: &curve.flow_m3s - self.lift_change_m(builder, point) * m3s_per_m, power_mw, ..curve }
    }

    fn on_its_tangent(&self, builder: &mut Builder, point: &Schedule, trusted_m3s: Range) -> MachineStep {
        let data = &builder.case.plants[self.plant];
        let zone_mw = self.zones.decided(builder);
        let range_m3s = Range::new(0.0, zone_mw.map_or(0.0, |_| self.most_m3s(builder))).narrowed_to(trusted_m3s);
        let flow_m3s = builder.lp.basic_column(Name::PumpFlow.at(self.zones.slot), range_m3s);
        let held_mw = zone_mw.map(|zone| if builder.spec.goal.lets_limits_give() { self.any_power_mw() } else { zone });
        let power_mw = self.add_power(builder, held_mw.unwrap_or(Range::point(0.0)));
        let at_m3s = range_m3s.clamp(point.plants[self.plant].pump_m3s[self.step]);
        let conditions = point.conditions(builder.case, self.plant, self.step);
        let marginal_lift_m =
            conditions.head_m - conditions.backwater_m + 3.0 * data.head_loss_s2_per_m5 * at_m3s.powi(2);
        let mut error_mw = &power_mw - data.pump_power_mw(conditions, at_m3s);
        error_mw.add_scaled(&(&flow_m3s - at_m3s), -self.factor() * marginal_lift_m);
        error_mw.add_scaled(&self.lift_change_m(builder, point), -self.factor() * at_m3s);
        builder.equate_near((Name::PumpLaw, 0, self.zones.slot), &error_mw);
        self.zones.hold(builder, flow_m3s, power_mw)
    }

    /// Between planes under the power and over it. A pump that is partly on has that part of a whole pump's friction.
    fn in_its_envelope(&self, builder: &mut Builder) -> MachineStep {
        let (data, place, slot) = (&builder.case.plants[self.plant], (self.plant, self.step), self.zones.slot);
        let backwater_m = backwater_range_m(builder, self.vars, self.plant, self.step);
        let head_m = builder.lp.range_of(&self.vars.plants[self.plant][self.step].head_m);
        let power_mw = self.any_power_mw();
        let most_m3s = data.most_pumped_m3s(power_mw.max, head_m.min - backwater_m.max).min(self.most_m3s(builder));
        let flow_m3s = builder.lp.column(Name::PumpFlow.at(slot), Range::new(0.0, most_m3s));
        let power_mw = self.add_power(builder, power_mw);
        let pump = self.zones.hold(builder, flow_m3s.clone(), power_mw.clone());
        let on = pump.on.clone().unwrap_or(Expr::constant(1.0));
        let mut lifted = |side: Side, other_side: Side| {
            let own = builder.head_times(self.vars, place, &flow_m3s, side);
            let Some(backwater) = data.backwater.filter(|_| backwater_m.max > 0.0) else { return own };
            let below = (backwater.below, self.step);
            let range_m = builder.lp.range_of(&self.vars.plants[below.0][below.1].head_m);
            // The backwater is convex in the head below: under its chord, and over its last tangent.
            let (slope, at_zero_m) = if side == Side::Least {
                let slope = backwater_m.width() / range_m.width().max(1e-9);
                (slope, backwater_m.max - slope * range_m.max)
            } else {
                (1.0, backwater.offset_m)
            };
            own - builder.head_times(self.vars, below, &flow_m3s, other_side) * slope - &flow_m3s * at_zero_m
        };
        let (least, most) = (lifted(Side::Least, Side::Most), lifted(Side::Most, Side::Least));
        let k = data.head_loss_s2_per_m5;
        let above_mw = |lifted: &Expr, friction: Expr| &power_mw - (friction + lifted) * self.factor();
        let chord = &flow_m3s * (k * most_m3s.powi(2));
        builder.require(Name::PumpLaw.at(slot), &above_mw(&most, chord.clone()), Range::at_most(0.0));
        let at_the_highest = &flow_m3s * (head_m.max - backwater_m.min);
        builder.lp.require(
            Name::PumpLaw.part(1, slot),
            RowStart::Lazy,
            &above_mw(&at_the_highest, chord),
            Range::at_most(0.0),
        );
        for (part, share) in (2..).zip(TOUCHING_SHARES).take(if k > 0.0 { usize::MAX } else { 1 }) {
            let touching_m3s = share * most_m3s;
            let tangent = &flow_m3s * (3.0 * k * touching_m3s.powi(2)) - &on * (2.0 * k * touching_m3s.powi(3));
            builder.require(Name::PumpLaw.part(part, slot), &above_mw(&least, tangent), Range::at_least(0.0));
        }
        pump
    }

    fn stop_the_turbines(&self, builder: &mut Builder, pump: &MachineStep) {
        let (now, Some(pumps)) = (&self.vars.plants[self.plant][self.step], &pump.on) else { return };
        let machines_on = now.machines().iter().filter_map(|machine| machine.on.as_ref());
        for (part, running) in [&now.power_mw, &now.discharge_m3s].into_iter().chain(machines_on).enumerate() {
            // An indicator's sum of zones is at most 1, whatever its columns add up to.
            let most = if part < 2 { builder.lp.range_of(running).max } else { 1.0 };
            let place = (Name::PumpOrGenerate, part, self.zones.slot);
            builder.limit(Priority::Physics, place, &(running + pumps * most), Range::at_most(most));
        }
    }
}
