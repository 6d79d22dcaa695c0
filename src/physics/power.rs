//! P = η(net, q)·ρ·g·net·q for each machine, where net = head − rise − k·(the plant's q)² − its penstocks' losses.
//!
//! The rise is that of the tailwater curve at discharge + spill, or the backwater where that is more.

use crate::case::{Backwater, Battery, EfficiencyChart, Machine, Plant, Range};

/// ρ·g in MW for each m of head and m³/s of flow.
pub const MW_PER_M_M3S: f64 = 1000.0 * 9.81 / 1e6;

/// A generator's efficiency changes little with its power, so each round gains more than a digit.
const GENERATOR_ROUNDS: usize = 12;

/// All that a plant's net head depends on in a step, but the discharges.
#[derive(Clone, Copy, Debug)]
pub struct Conditions {
    pub head_m: f64,
    /// Zero for a plant without backwater.
    pub backwater_m: f64,
    pub spill_m3s: f64,
}

/// The partial derivatives of a machine's power at an operating point, each just above it.
#[derive(Clone, Copy, Debug)]
pub struct MachineSlopes {
    pub mw_per_net_head_m: f64,
    /// At a fixed net head.
    pub mw_per_m3s: f64,
}

impl Machine {
    /// The electric power.
    pub fn power_mw(&self, net_head_m: f64, discharge_m3s: f64) -> f64 {
        self.electric_mw(self.shaft_mw(net_head_m, discharge_m3s))
    }

    pub fn power_slopes(&self, net_head_m: f64, discharge_m3s: f64) -> MachineSlopes {
        let shaft_mw = self.shaft_mw(net_head_m, discharge_m3s);
        let (generator, power_mw) = (&self.generator_efficiency, self.electric_mw(shaft_mw));
        // P = shaft·g(P), so dP = g·d(shaft) + shaft·g′·dP.
        let gain = MW_PER_M_M3S * generator.at(power_mw) / (1.0 - shaft_mw * generator.slope_at(power_mw));
        let efficiency = self.efficiency.at(net_head_m, discharge_m3s);
        let (per_m, per_m3s) = self.efficiency.slopes_at(net_head_m, discharge_m3s);
        let mw_per_m = gain * (efficiency + per_m * net_head_m) * discharge_m3s;
        MachineSlopes {
            mw_per_net_head_m: if net_head_m > 0.0 { mw_per_m } else { 0.0 },
            mw_per_m3s: gain * (efficiency + per_m3s * discharge_m3s) * net_head_m.max(0.0),
        }
    }

    /// From water to wire, at the best discharge and with the generator at its best.
    pub fn best_efficiency(&self, net_head_m: f64) -> f64 {
        self.efficiency.best_at(net_head_m) * self.generator_efficiency.highest()
    }

    fn shaft_mw(&self, net_head_m: f64, discharge_m3s: f64) -> f64 {
        MW_PER_M_M3S * self.efficiency.at(net_head_m, discharge_m3s) * net_head_m.max(0.0) * discharge_m3s
    }

    /// The P of P = shaft·g(P).
    fn electric_mw(&self, shaft_mw: f64) -> f64 {
        if let [(_, efficiency)] = self.generator_efficiency.points() {
            return shaft_mw * efficiency;
        }
        let mut power_mw = shaft_mw;
        for _ in 0..GENERATOR_ROUNDS {
            let next_mw = shaft_mw * self.generator_efficiency.at(power_mw);
            if std::mem::replace(&mut power_mw, next_mw) == next_mw {
                break;
            }
        }
        power_mw
    }
}

impl Backwater {
    /// How far the reservoir below stands above the plant's own tailwater level.
    pub fn rise_m(self, head_below_m: f64) -> f64 {
        (head_below_m + self.offset_m).max(0.0)
    }
}

impl Plant {
    /// The net head that all machines share, before the losses of their penstocks.
    pub fn shared_net_head_m(&self, conditions: Conditions, discharge_m3s: f64) -> f64 {
        let rise_m = self.tailwater.at(discharge_m3s + conditions.spill_m3s);
        let rise_m = if self.backwater.is_some() { rise_m.max(conditions.backwater_m) } else { rise_m };
        conditions.head_m - rise_m - self.head_loss_s2_per_m5 * discharge_m3s.powi(2)
    }

    /// Every machine's net head, given the discharge of each.
    pub fn machine_net_heads_m(&self, conditions: Conditions, discharges_m3s: &[f64]) -> Vec<f64> {
        let mut net_heads_m =
            vec![self.shared_net_head_m(conditions, discharges_m3s.iter().sum()); self.machines.len()];
        for penstock in &self.penstocks {
            let flow_m3s: f64 = penstock.machines.iter().map(|&machine| discharges_m3s[machine]).sum();
            for &machine in &penstock.machines {
                net_heads_m[machine] -= penstock.head_loss_s2_per_m5 * flow_m3s.powi(2);
            }
        }
        net_heads_m
    }

    /// Every machine's power, given the discharge of each.
    pub fn machine_powers_mw(&self, conditions: Conditions, discharges_m3s: &[f64]) -> Vec<f64> {
        let mut figures = self.machine_net_heads_m(conditions, discharges_m3s);
        for ((figure, machine), &discharge_m3s) in figures.iter_mut().zip(&self.machines).zip(discharges_m3s) {
            *figure = machine.power_mw(*figure, discharge_m3s);
        }
        figures
    }

    /// The plant's power when its machines share a discharge as their rated discharges do.
    pub fn power_at_mw(&self, conditions: Conditions, discharge_m3s: f64) -> f64 {
        if !self.lists_units {
            return self.machines[0].power_mw(self.shared_net_head_m(conditions, discharge_m3s), discharge_m3s);
        }
        self.machine_powers_mw(conditions, &self.shared_by_rating_m3s(discharge_m3s)).iter().sum()
    }

    /// The least of any machine, when the plant passes all that it is rated for and does not spill.
    pub fn least_net_head_at_full_discharge_m(&self, head_m: f64, backwater_m: f64) -> f64 {
        let machines_m3s: f64 = self.machines.iter().map(|machine| machine.rated_discharge_m3s).sum();
        let discharges_m3s = self.shared_by_rating_m3s(machines_m3s.min(self.rating.max_discharge_m3s));
        let net_heads_m = self.machine_net_heads_m(Conditions { head_m, backwater_m, spill_m3s: 0.0 }, &discharges_m3s);
        net_heads_m.into_iter().fold(f64::INFINITY, f64::min)
    }

    fn shared_by_rating_m3s(&self, discharge_m3s: f64) -> Vec<f64> {
        let rated_m3s = self.machines.iter().map(|machine| machine.rated_discharge_m3s);
        let all_m3s = rated_m3s.clone().sum::<f64>().max(f64::MIN_POSITIVE);
        rated_m3s.map(|m3s| m3s / all_m3s * discharge_m3s).collect()
    }

    /// Whether its power is one constant × head × discharge.
    pub fn is_bilinear(&self) -> bool {
        let is_constant = |machine: &Machine| {
            matches!(&machine.efficiency, EfficiencyChart::OverHead(curve) if curve.is_constant())
                && machine.generator_efficiency.is_constant()
        };
        matches!(&self.machines[..], [machine] if is_constant(machine))
            && self.penstocks.is_empty()
            && self.backwater.is_none()
            && self.head_loss_s2_per_m5 == 0.0
            && self.tailwater.points().iter().all(|point| point.1 == 0.0)
    }

    /// What the pump draws: ρ·g·(head − backwater + k·q²)·q ÷ η. Zero without a pump.
    pub fn pump_power_mw(&self, conditions: Conditions, pump_m3s: f64) -> f64 {
        let lift_m = conditions.head_m - conditions.backwater_m + self.head_loss_s2_per_m5 * pump_m3s.powi(2);
        self.pump.as_ref().map_or(0.0, |pump| MW_PER_M_M3S * lift_m * pump_m3s / pump.efficiency)
    }

    /// The shared net head without backwater.
    pub fn net_head_m(&self, head_m: f64, discharge_m3s: f64, spill_m3s: f64) -> f64 {
        self.shared_net_head_m(Conditions { head_m, backwater_m: 0.0, spill_m3s }, discharge_m3s)
    }

    /// What each m³/s of discharge makes at a net head, at best.
    pub fn mw_per_m3s(&self, net_head_m: f64) -> f64 {
        MW_PER_M_M3S * self.efficiency.at(net_head_m) * net_head_m.max(0.0)
    }

    /// `power_at_mw` without backwater.
    pub fn power_mw(&self, head_m: f64, discharge_m3s: f64, spill_m3s: f64) -> f64 {
        self.power_at_mw(Conditions { head_m, backwater_m: 0.0, spill_m3s }, discharge_m3s)
    }

    /// The volumes that a step's volume limits and head limits both allow.
    pub fn allowed_volume_hm3(&self, step: usize) -> Range {
        let limits = &self.limits[step];
        let curve = &self.head_curve;
        limits
            .volume_hm3
            .intersect(Range::new(curve.first_reaching(limits.head_m.min), curve.last_within(limits.head_m.max)))
    }

    /// The volumes that the dam itself allows, whatever the operating rules say.
    pub fn physical_volume_hm3(&self, step: usize) -> Range {
        let (own, now) = (self.rating.volume_hm3, self.limits[step].volume_hm3);
        Range::spanning([own.min, own.max, now.min, now.max, self.initial_volume_hm3])
    }
}

impl Battery {
    /// Charging and discharging each lose this factor.
    pub fn one_way_efficiency(&self) -> f64 {
        self.round_trip_efficiency.sqrt()
    }

    /// The rate at which the stored energy grows.
    pub fn storing_mw(&self, charge_mw: f64, discharge_mw: f64) -> f64 {
        charge_mw * self.one_way_efficiency() - discharge_mw / self.one_way_efficiency()
    }
}
