//! A machine or a pump is off, or in one of its zones: its running range, less the rough zones.
//!
//! In a diagnosis each zone reaches half way to the next, and the lowest down to no power, at the expense of the
//! operating rules.

use super::Choices;
use super::Priority::OperatingRules;
use super::builder::Builder;
use super::keys::Name;
use super::variables::MachineStep;
use crate::case::EfficiencyChart::OverHead;
use crate::case::{Case, Machine, Plant, Pump, Range};
use crate::lp::{Expr, Key, Slot};
use crate::physics::TOLERANCE;

/// The label of a machine that is off. Its zones count from 1.
pub const OFF: u16 = 0;
/// The least power at which a machine surely counts as running, so that it needs no new start.
const IDLING_MW: f64 = 2.0 * TOLERANCE;

/// Whether a search must make choices before it can take tangents.
pub fn has_machine_choices(case: &Case) -> bool {
    case.plants.iter().any(|plant| plant.pump.is_some() || !is_plain(case, plant))
}

/// One machine that runs at any power, with an efficiency that does not depend on its flow.
pub(super) fn is_plain(case: &Case, plant: &Plant) -> bool {
    let machine = &plant.machines[0];
    !plant.lists_units
        && matches!(machine.efficiency, OverHead(_))
        && machine.forbidden_mw.is_empty()
        && !starts_and_stops(case, machine)
}

/// Whether being off is a state of its own.
pub(super) fn starts_and_stops(case: &Case, machine: &Machine) -> bool {
    (case.objective.counts_money() && machine.switching.start_cost + machine.switching.stop_cost > 0.0)
        || machine.has_minimum_power()
}

/// Of the choice of a machine's zone, or of that of the pump that follows a plant's last machine.
pub fn zone_key(case: &Case, plant: usize, machine: usize, step: usize) -> Key {
    let first: usize = case.plants[..plant].iter().map(Plant::machines_with_pump).sum();
    Name::Zone.at(Slot::of(first + machine, step))
}

/// What a machine or a pump may do in one step.
pub(super) struct Zones {
    pub may_stop: bool,
    /// It could stop, but in this step it is told to run.
    must_run: bool,
    /// Rising.
    pub power_mw: Vec<Range>,
    /// What the machine can do, whatever the rules.
    possible_mw: Range,
    /// Of its keys.
    pub slot: Slot,
}

impl Zones {
    pub fn of_machine(builder: &Builder, (plant, number, step): (usize, usize, usize), may_stop: bool) -> Self {
        let machine = &builder.case.plants[plant].machines[number];
        let limits = &machine.limits[step];
        let most_mw = if limits.max_discharge_m3s > 0.0 { limits.max_power_mw } else { 0.0 };
        let slot = builder.machine_slot(plant, number, step);
        let mut zones =
            Self::new(builder, Range::new(limits.min_running_mw, most_mw), &machine.forbidden_mw, may_stop, slot);
        // What `running` rules out needs no columns, unless a diagnosis may choose it.
        match limits.running.filter(|_| !builder.spec.goal.lets_limits_give()) {
            Some(true) => zones.must_run = true,
            Some(false) => zones.power_mw.clear(),
            None => {}
        }
        zones
    }

    pub fn of_pump(builder: &Builder, pump: &Pump, plant: usize, step: usize) -> Self {
        let slot = builder.machine_slot(plant, builder.case.plants[plant].machines.len(), step);
        Self::new(builder, Range::new(pump.min_running_mw, pump.max_power_mw[step]), &pump.forbidden_mw, true, slot)
    }

    fn new(builder: &Builder, mut running_mw: Range, forbidden_mw: &[Range], may_stop: bool, slot: Slot) -> Self {
        let least_mw = if may_stop && builder.spec.point().is_some() { IDLING_MW } else { 0.0 };
        running_mw.min = running_mw.min.max(least_mw);
        let lower_edges = std::iter::once(f64::NEG_INFINITY).chain(forbidden_mw.iter().map(|zone| zone.max));
        let upper_edges = forbidden_mw.iter().map(|zone| zone.min).chain([f64::INFINITY]);
        let zones = lower_edges.zip(upper_edges).map(|(min, max)| running_mw.intersect(Range::new(min, max)));
        let power_mw = zones.filter(|zone| zone.width() >= 0.0).collect();
        Self { may_stop, must_run: false, power_mw, possible_mw: Range::new(least_mw, running_mw.max), slot }
    }

    /// The powers that count as in a zone.
    pub fn extent_mw(&self, builder: &Builder, zone: usize) -> Range {
        let own = self.power_mw[zone];
        if !builder.is_open(OperatingRules) {
            return own;
        }
        let [below, above] = [zone.checked_sub(1), Some(zone + 1)].map(|other| self.power_mw.get(other?));
        Range::new(
            below.map_or(self.possible_mw.min, |below| below.max.midpoint(own.min)),
            above.map_or(self.possible_mw.max, |above| above.min.midpoint(own.max)),
        )
    }

    /// Holds a power within the zones that it is in, unless the operating rules may give.
    pub fn keep_within(&self, builder: &mut Builder, power_mw: &Expr, zones: &[(Range, Expr)]) {
        let edge = |end: fn(&Range) -> f64| zones.iter().map(|(zone, is_in)| is_in * end(zone)).sum::<Expr>();
        let (above_bottom, above_top) = (power_mw - edge(|zone| zone.min), power_mw - edge(|zone| zone.max));
        builder.limit(OperatingRules, (Name::Running, 0, self.slot), &above_bottom, Range::at_least(0.0));
        builder.limit(OperatingRules, (Name::Running, 1, self.slot), &above_top, Range::at_most(0.0));
    }

    /// The zone that was decided on: None if the machine is off.
    pub fn decided(&self, builder: &Builder) -> Option<Range> {
        let label = builder.decision(Name::Zone.at(self.slot)).unwrap_or(u16::from(!self.may_stop || self.must_run));
        self.power_mw.get(usize::from(label.checked_sub(1)?)).copied()
    }

    /// A machine with this flow and power, held in the zone that was decided on, or else in a mix of its zones.
    pub fn hold(&self, builder: &mut Builder, flow_m3s: Expr, power_mw: Expr) -> MachineStep {
        let (on, zones) = if let Choices::Made(_) = builder.spec.choices {
            let zone = self.decided(builder);
            (
                Expr::constant(f64::from(zone.is_some())),
                zone.map(|zone| (zone, Expr::constant(1.0))).into_iter().collect(),
            )
        } else {
            let labels: Vec<u16> = (1..).take(self.power_mw.len()).collect();
            let (on, indicators) = self.choose(builder, &labels, None);
            (on, self.power_mw.iter().copied().zip(indicators).collect::<Vec<_>>())
        };
        self.keep_within(builder, &power_mw, &zones);
        if builder.is_open(OperatingRules) {
            let on_mw = self.possible_mw;
            builder.require(Name::Spinning.at(self.slot), &(&power_mw - &on * on_mw.min), Range::at_least(0.0));
            builder.require(Name::Spinning.part(1, self.slot), &(&power_mw - &on * on_mw.max), Range::at_most(0.0));
        }
        MachineStep { flow_m3s, power_mw, on: self.may_stop.then_some(on), zones }
    }

    /// States the choice between being off and some ways of running, of which `guess` is one or else None. Returns
    /// what is 1 while the machine runs, and the same for each way.
    pub fn choose(&self, builder: &mut Builder, ways: &[u16], guess: Option<usize>) -> (Expr, Vec<Expr>) {
        let stops = usize::from((self.may_stop && !self.must_run) || ways.is_empty());
        let labels: Vec<u16> = std::iter::repeat_n(OFF, stops).chain(ways.iter().copied()).collect();
        let indicators = builder.choose_one(Name::Zone, self.slot, &labels, guess.map_or(0, |way| way + stops));
        let running = indicators[stops..].to_vec();
        (if stops == 1 { running.iter().sum() } else { Expr::constant(1.0) }, running)
    }
}
