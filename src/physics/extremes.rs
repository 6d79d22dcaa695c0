//! The exact extremes of the power formula's parts over a range, from which valid relaxations are built.

use super::MW_PER_M_M3S;
use crate::case::{Case, EfficiencyChart, Machine, Penstock, Plant, Range};

/// A pump lifts at least this far, so that its flow has a bound even where the two levels meet.
const LEAST_LIFT_M: f64 = 0.1;

impl Case {
    /// Over the volumes that the reservoir below can have.
    pub fn backwater_range_m(&self, plant: &Plant, step: usize) -> Range {
        plant.backwater.map_or(Range::point(0.0), |backwater| {
            let below = &self.plants[backwater.below];
            below.physical_volume_hm3(step).map(|hm3| backwater.rise_m(below.head_curve.at(hm3)))
        })
    }

    /// What a plant's pump lifts at full power and the least lift.
    pub fn most_pumped_m3s(&self, plant: usize, step: usize) -> f64 {
        let plant = &self.plants[plant];
        let lift_m = plant.head_curve.at(plant.physical_volume_hm3(step).min) - self.backwater_range_m(plant, step).max;
        plant.pump.as_ref().map_or(0.0, |pump| plant.most_pumped_m3s(pump.max_power_mw[step], lift_m))
    }
}

impl Machine {
    /// The range of (what a m³/s makes) − slope·net, over all flows and a range of net heads.
    pub fn mw_per_m3s_above_line(&self, slope: f64, net_m: Range) -> Range {
        // Efficiency is straight between the listed flows, so its extremes are at those.
        let flows_m3s = self.efficiency.discharge_breakpoints_m3s().into_iter().chain([0.0]);
        let ranges = flows_m3s.map(|m3s| self.mw_per_m3s_above_line_at(m3s, slope, net_m));
        Range::spanning(ranges.flat_map(|range| [range.min, range.max]))
    }

    /// The same at one flow, with the generator anywhere on its curve.
    pub fn mw_per_m3s_above_line_at(&self, discharge_m3s: f64, slope: f64, net_m: Range) -> Range {
        self.mw_per_m3s_above_line_within(discharge_m3s, slope, net_m, Range::ANY)
    }

    /// The same where the power is known to be within a range.
    pub fn mw_per_m3s_above_line_within(&self, discharge_m3s: f64, slope: f64, net_m: Range, power_mw: Range) -> Range {
        let (curve, power_mw) = (&self.generator_efficiency, power_mw.map(|mw| mw.clamp(0.0, f64::MAX)));
        let generator = Range::spanning(curve.between(power_mw.min, power_mw.max).map(|point| point.1));
        let (mut found, mut from_m) = (Range::spanning([]), net_m.min);
        let mut from_efficiency = self.efficiency.at(from_m, discharge_m3s);
        for to_m in self.efficiency.head_kinks_m().filter(|&m| net_m.min < m && m < net_m.max).chain([net_m.max]) {
            let to_efficiency = self.efficiency.at(to_m, discharge_m3s);
            let per_m = if to_m > from_m { (to_efficiency - from_efficiency) / (to_m - from_m) } else { 0.0 };
            for factor in [generator.min, generator.max].map(|efficiency| efficiency * MW_PER_M_M3S) {
                // Between two kinks the function is a parabola, with one turning point, and a corner at no head.
                let turning_m = if per_m == 0.0 {
                    from_m
                } else {
                    (slope / factor - from_efficiency + per_m * from_m) / (2.0 * per_m)
                };
                let heads_m = [from_m, to_m, turning_m, 0.0].map(|m| Range::new(from_m, to_m).clamp(m));
                let above = heads_m.map(|m| factor * (from_efficiency + per_m * (m - from_m)) * m.max(0.0) - slope * m);
                found = above.into_iter().fold(found, |found, it| Range::new(found.min.min(it), found.max.max(it)));
            }
            (from_m, from_efficiency) = (to_m, to_efficiency);
        }
        found
    }
}

impl EfficiencyChart {
    fn head_kinks_m(&self) -> impl Iterator<Item = f64> + '_ {
        let (points, rows) = match self {
            Self::OverHead(curve) => (curve.points(), &[][..]),
            Self::OverDischarge(rows) => (&[][..], &rows[..]),
        };
        points.iter().map(|point| point.0).chain(rows.iter().map(|row| row.0))
    }
}

impl Plant {
    /// What its pump lifts with a power, if there is no friction.
    pub fn most_pumped_m3s(&self, power_mw: f64, lift_m: f64) -> f64 {
        self.pump.as_ref().map_or(0.0, |pump| power_mw * pump.efficiency / (MW_PER_M_M3S * lift_m.max(LEAST_LIFT_M)))
    }

    /// Tailwater never falls as the release grows, so the extremes are at the corners.
    pub fn net_head_range_m(&self, head_m: Range, discharge_m3s: Range, spill_m3s: Range) -> Range {
        Range::new(
            self.net_head_m(head_m.min, discharge_m3s.max, spill_m3s.max.min(f64::MAX)),
            self.net_head_m(head_m.max, discharge_m3s.min, spill_m3s.min),
        )
    }

    /// The most that penstocks and backwater can take from a machine's net head, beyond the losses that all share.
    pub fn further_loss_m(&self, step: usize, most_backwater_m: f64) -> f64 {
        let loss_m = |penstock: &Penstock| {
            let most_m3s: f64 =
                penstock.machines.iter().map(|&it| self.machines[it].limits[step].max_discharge_m3s).sum();
            penstock.head_loss_s2_per_m5 * most_m3s.powi(2)
        };
        let of_machine =
            |machine| self.penstocks.iter().filter(|it| it.machines.contains(&machine)).map(loss_m).sum::<f64>();
        let drowned_m = self.backwater.map_or(0.0, |_| (most_backwater_m - self.tailwater.at(0.0)).max(0.0));
        (0..self.machines.len()).map(of_machine).fold(0.0, f64::max) + drowned_m
    }

    /// Whether `efficiency` is all there is to know: one machine, as efficient at any flow and power.
    pub fn efficiency_follows_head_alone(&self) -> bool {
        let machine = &self.machines[0];
        !self.lists_units
            && matches!(machine.efficiency, EfficiencyChart::OverHead(_))
            && machine.generator_efficiency.is_constant()
    }

    pub fn has_constant_efficiency(&self) -> bool {
        self.efficiency_follows_head_alone() && self.efficiency.is_constant()
    }

    /// The range of (what a m³/s makes) − slope·net, over all machines, all flows and a range of net heads.
    pub fn mw_per_m3s_above_line(&self, slope: f64, net_m: Range) -> Range {
        let ranges = self.machines.iter().map(|machine| machine.mw_per_m3s_above_line(slope, net_m));
        Range::spanning(ranges.flat_map(|range| [range.min, range.max]))
    }

    /// q·(tailwater rise + k·q²): what tailwater and friction take from q·head, in m·m³/s.
    pub fn loss(&self, discharge_m3s: f64, spill_m3s: f64) -> f64 {
        -discharge_m3s * self.net_head_m(0.0, discharge_m3s, spill_m3s)
    }

    /// The range of `loss(q, spill) − slope·q` over a range of discharges.
    pub fn loss_above_line(&self, slope: f64, discharge_m3s: Range, spill_m3s: f64) -> Range {
        let release_m3s = discharge_m3s.map(|m3s| m3s + spill_m3s);
        // Between two points of the tailwater curve the function is a cubic. Its derivative, 3k·q² + 2b·q + c with k and
        // b not negative, has at most one positive root.
        let corners = self.tailwater.between(release_m3s.min, release_m3s.max).flat_map(|(release, rise_m)| {
            let (from_m3s, b) = (release - spill_m3s, self.tailwater.slope_at(release));
            let c = rise_m - b * from_m3s - slope;
            let turning_m3s = -c / (b + (b * b - 3.0 * self.head_loss_s2_per_m5 * c).sqrt());
            [from_m3s, if turning_m3s.is_finite() { turning_m3s } else { from_m3s }]
        });
        Range::spanning(corners.map(|m3s| discharge_m3s.clamp(m3s)).map(|m3s| self.loss(m3s, spill_m3s) - slope * m3s))
    }

    pub fn has_losses(&self) -> bool {
        self.head_loss_s2_per_m5 > 0.0 || self.tailwater.points().iter().any(|point| point.1 != 0.0)
    }
}
