//! The ranges of one reservoir, from each step to the next.

use super::reach::{Bounds, Incoming, limits_of};
use crate::case::{Case, Plant, Range, Spillway};
use crate::physics::TOLERANCE_HM3;

/// What is known of one reservoir at the end of a step.
pub struct Reservoir<'a> {
    case: &'a Case,
    plant: &'a Plant,
    spill_budget_hm3: f64,
    volume_hm3: Range,
    /// At least: the volume plus its own spill so far. At most: the volume less the spill received so far.
    unspilled_hm3: Range,
}

impl<'a> Reservoir<'a> {
    pub fn at_start(case: &'a Case, plant: &'a Plant, spill_budget_hm3: f64) -> Self {
        let volume_hm3 = Range::point(plant.initial_volume_hm3);
        Self { case, plant, spill_budget_hm3, volume_hm3, unspilled_hm3: volume_hm3 }
    }

    /// The bounds and the release of the next step.
    pub fn advance(&mut self, step: usize, incoming: Incoming, most_taken_mw: f64) -> (Bounds, Range) {
        let hm3_per_m3s = self.case.hm3_per_m3s();
        let mut bounds = limits_of(self.plant, step);
        bounds.power_mw = bounds.power_mw.narrowed_to(Range::at_most(most_taken_mw));
        bounds.spill_m3s = bounds.spill_m3s.narrowed_to(Range::at_most(self.spill_budget_hm3 / hm3_per_m3s));
        let before_release_hm3 = Range::new(
            self.volume_hm3.min + hm3_per_m3s * incoming.m3s.min,
            self.volume_hm3.max + hm3_per_m3s * incoming.m3s.max,
        );
        let (mut release_m3s, mut unspilled_hm3) = (self.plant.limits[step].release_m3s, self.unspilled_hm3);
        // Volume bounds the head, the head bounds the discharge, and that bounds the volume again.
        for _ in 0..2 {
            let (volume, before) = (bounds.volume_hm3, before_release_hm3);
            release_m3s = release_m3s
                .narrowed_to(Range::new(before.min - volume.max, before.max - volume.min).map(|hm3| hm3 / hm3_per_m3s));
            self.narrow_discharge(step, &mut bounds, release_m3s);
            let least_hm3 = self.narrow_spill(step, &mut bounds, &mut release_m3s, before);
            unspilled_hm3 = Range::new(
                self.unspilled_hm3.min + hm3_per_m3s * (incoming.m3s.min - bounds.discharge_m3s.max),
                self.unspilled_hm3.max + hm3_per_m3s * (incoming.unspilled_m3s - release_m3s.min),
            );
            bounds.volume_hm3 = volume.narrowed_to(Range::new(
                least_hm3.max(unspilled_hm3.min - self.spill_budget_hm3),
                (before.max - hm3_per_m3s * release_m3s.min).min(unspilled_hm3.max + self.spill_budget_hm3),
            ));
        }
        self.volume_hm3 = bounds.volume_hm3;
        self.unspilled_hm3 = unspilled_hm3.intersect(bounds.volume_hm3);
        (bounds, release_m3s)
    }

    /// The power limits, at the worst and the best net head, bound the discharge.
    fn narrow_discharge(&self, step: usize, bounds: &mut Bounds, release_m3s: Range) {
        let head_m = bounds.volume_hm3.map(|hm3| self.plant.head_curve.at(hm3));
        let net_m = self.plant.net_head_range_m(head_m, bounds.discharge_m3s, bounds.spill_m3s);
        let further_m = self.plant.further_loss_m(step, self.case.backwater_range_m(self.plant, step).max);
        let mw_per_m3s = self.plant.mw_per_m3s_above_line(0.0, Range::new(net_m.min - further_m, net_m.max));
        let least_m3s = if mw_per_m3s.max > 0.0 { bounds.power_mw.min / mw_per_m3s.max } else { 0.0 };
        let most_m3s = if mw_per_m3s.min > 0.0 { bounds.power_mw.max / mw_per_m3s.min } else { f64::INFINITY };
        bounds.discharge_m3s = bounds.discharge_m3s.narrowed_to(Range::new(least_m3s, most_m3s.min(release_m3s.max)));
    }

    /// Narrows spill and release, and returns the least volume that they leave.
    fn narrow_spill(
        &self,
        step: usize,
        bounds: &mut Bounds,
        release_m3s: &mut Range,
        before_release_hm3: Range,
    ) -> f64 {
        let (hm3_per_m3s, limits, discharge_m3s) =
            (self.case.hm3_per_m3s(), &self.plant.limits[step], bounds.discharge_m3s);
        let mut least_hm3 = f64::NEG_INFINITY;
        let mut spilling_release_m3s = release_m3s.max;
        if self.plant.spillway == Spillway::Overflow {
            let full_hm3 = limits.full_volume_hm3 - TOLERANCE_HM3;
            let over_the_top_m3s = (before_release_hm3.max - full_hm3) / hm3_per_m3s;
            let passing_m3s = if limits.min_spill_m3s > 0.0 { discharge_m3s.max + limits.min_spill_m3s } else { 0.0 };
            let needed_m3s = passing_m3s.max(limits.release_m3s.min);
            spilling_release_m3s = spilling_release_m3s.min(over_the_top_m3s.max(needed_m3s));
            least_hm3 = full_hm3.min(before_release_hm3.min - hm3_per_m3s * discharge_m3s.max.max(needed_m3s));
        }
        let spill_m3s = Range::new(release_m3s.min - discharge_m3s.max, spilling_release_m3s - discharge_m3s.min);
        bounds.spill_m3s = bounds.spill_m3s.narrowed_to(spill_m3s);
        let most_m3s = (discharge_m3s.max + bounds.spill_m3s.max).min(spilling_release_m3s.max(discharge_m3s.max));
        *release_m3s = release_m3s.narrowed_to(Range::new(discharge_m3s.min + bounds.spill_m3s.min, most_m3s));
        least_hm3.max(before_release_hm3.min - hm3_per_m3s * release_m3s.max)
    }
}
