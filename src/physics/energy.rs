//! The energy that stored water can still make.
//!
//! own = ∫ η·ρ·g·head dV from the minimum volume; cascade = own + live volume · Σ downstream η·ρ·g·full head

use super::{HM3_PER_M3S_HOUR, MW_PER_M_M3S};
use crate::case::{Case, Plant, Route};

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
        let mut by_waterway = vec![Vec::new(); if case.waterways.is_empty() { 0 } else { case.plants.len() }];
        for waterway in &case.waterways {
            by_waterway[waterway.from].extend(&waterway.route);
        }
        for &index in case.upstream_first.iter().rev() {
            let plant = &case.plants[index];
            // Water leaves a reservoir without turbines by the way along which it makes most.
            let waterways = by_waterway.get(index).filter(|_| !plant.has_turbines()).into_iter().flatten().copied();
            let route = if plant.has_turbines() { &plant.discharge_route } else { &plant.spill_route };
            let along = |route: &Route| case.plants[route.to].full_mwh_per_hm3() + downstream_mwh_per_hm3[route.to];
            downstream_mwh_per_hm3[index] = route.iter().chain(waterways).map(along).fold(0.0, f64::max);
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

    /// What a hm³ on its way here will make, here and downstream, each at its full head.
    pub fn arriving_mwh_per_hm3(&self) -> f64 {
        self.plant.full_mwh_per_hm3() + self.downstream_mwh_per_hm3
    }
}

impl Case {
    /// Sets each plant's yield and worth, from the initial volumes.
    pub fn work_out_worths(&mut self) {
        let initial_head_m = |plant: &Plant| plant.head_curve.at(plant.initial_volume_hm3);
        for &index in self.upstream_first.iter().rev() {
            let plant = &self.plants[index];
            let backwater_m = plant.backwater.map_or(0.0, |it| it.rise_m(initial_head_m(&self.plants[it.below])));
            let head_m = (initial_head_m(plant) - backwater_m).max(0.0);
            let efficiency = plant.machines.iter().map(|machine| machine.best_efficiency(head_m)).fold(0.0, f64::max);
            let (own, route) = if plant.rating.max_power_mw > 0.0 {
                (MW_PER_M_M3S / HM3_PER_M3S_HOUR * head_m * efficiency, &plant.discharge_route)
            } else {
                (0.0, &plant.spill_route)
            };
            let below = route.as_ref().map_or(0.0, |route| self.plants[route.to].worth_mwh_per_hm3);
            (self.plants[index].yield_mwh_per_hm3, self.plants[index].worth_mwh_per_hm3) = (own, own + below);
        }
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

    /// What a m³/s makes at the plant's yield.
    pub fn yield_mw_per_m3s(&self) -> f64 {
        HM3_PER_M3S_HOUR * self.yield_mwh_per_hm3
    }

    pub fn full_head_m(&self) -> f64 {
        self.head_curve.at(self.rating.volume_hm3.max).min(self.rating.head_m.max)
    }

    fn full_mwh_per_hm3(&self) -> f64 {
        self.mwh_per_hm3(self.full_head_m())
    }

    fn mwh_per_hm3(&self, head_m: f64) -> f64 {
        if self.has_turbines() { self.mw_per_m3s(head_m) / HM3_PER_M3S_HOUR } else { 0.0 }
    }
}
