//! The energy that stored water can still make.
//!
//! own = ∫ η·ρ·g·head dV from the minimum volume; cascade = own + live volume · Σ downstream η·ρ·g·full head

use super::HM3_PER_M3S_HOUR;
use crate::case::{Case, Plant};

/// The potential energy of one reservoir at any volume.
pub struct EnergyStore<'a> {
    plant: &'a Plant,
    /// (volume in hm³, own energy in MWh) at the minimum volume and at every kink above it.
    kinks: Vec<(f64, f64)>,
    downstream_mwh_per_hm3: f64,
}

impl<'a> EnergyStore<'a> {
    /// One for each plant, in the order of the case.
    pub fn all(case: &'a Case) -> Vec<Self> {
        let mut downstream_mwh_per_hm3 = vec![0.0; case.plants.len()];
        for &index in case.upstream_first.iter().rev() {
            let plant = &case.plants[index];
            let route = if plant.has_turbines() { &plant.discharge_route } else { &plant.spill_route };
            if let Some(route) = route {
                let below = &case.plants[route.to];
                downstream_mwh_per_hm3[index] =
                    below.mwh_per_hm3(below.full_head_m()) + downstream_mwh_per_hm3[route.to];
            }
        }
        case.plants.iter().zip(downstream_mwh_per_hm3).map(|(plant, below)| Self::new(plant, below)).collect()
    }

    fn new(plant: &'a Plant, downstream_mwh_per_hm3: f64) -> Self {
        let curve = &plant.head_curve;
        let efficiency_kinks = plant.efficiency.points().iter().map(|&(head_m, _)| curve.first_reaching(head_m));
        let mut volumes_hm3: Vec<f64> = curve.points().iter().map(|point| point.0).chain(efficiency_kinks).collect();
        volumes_hm3.sort_by(f64::total_cmp);
        let mut last = (plant.rating.volume_hm3.min, 0.0);
        let mut kinks = vec![last];
        for volume_hm3 in volumes_hm3 {
            if volume_hm3 > last.0 && volume_hm3.is_finite() {
                last = (volume_hm3, last.1 + mwh_between_kinks(plant, last.0, volume_hm3));
                kinks.push(last);
            }
        }
        Self { plant, kinks, downstream_mwh_per_hm3 }
    }

    /// The water above the minimum volume.
    pub fn live_hm3(&self, volume_hm3: f64) -> f64 {
        (volume_hm3 - self.plant.rating.volume_hm3.min).max(0.0)
    }

    /// What the plant's own turbines would make of the live water as the head falls.
    pub fn own_mwh(&self, volume_hm3: f64) -> f64 {
        let below = self.kinks[..self.kinks.partition_point(|kink| kink.0 < volume_hm3)].last();
        below.map_or(0.0, |&(from_hm3, mwh)| mwh + mwh_between_kinks(self.plant, from_hm3, volume_hm3))
    }

    /// The same, plus what the live water makes at the plants downstream, each at its full head.
    pub fn cascade_mwh(&self, volume_hm3: f64) -> f64 {
        self.own_mwh(volume_hm3) + self.live_hm3(volume_hm3) * self.downstream_mwh_per_hm3
    }
}

/// Between two kinks η·head is quadratic in the volume, so Simpson's rule is exact.
fn mwh_between_kinks(plant: &Plant, from_hm3: f64, to_hm3: f64) -> f64 {
    let at = |volume_hm3| plant.mwh_per_hm3(plant.head_curve.at(volume_hm3));
    (to_hm3 - from_hm3) * (at(from_hm3) + 4.0 * at(from_hm3.midpoint(to_hm3)) + at(to_hm3)) / 6.0
}

impl Plant {
    pub fn has_turbines(&self) -> bool {
        self.rating.max_power_mw > 0.0 && self.rating.max_discharge_m3s > 0.0
    }

    fn full_head_m(&self) -> f64 {
        self.head_curve.at(self.rating.volume_hm3.max).min(self.rating.head_m.max)
    }

    fn mwh_per_hm3(&self, head_m: f64) -> f64 {
        if self.has_turbines() { self.mw_per_m3s(head_m) / HM3_PER_M3S_HOUR } else { 0.0 }
    }
}
