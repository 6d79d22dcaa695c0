//! One plant in one step, for whoever builds a schedule forward in time: the discharge that gives a power.

use super::{PlantSchedule, Schedule, Way, last_where, root};
use crate::case::{Case, Plant, Range, Route};

/// How closely a discharge gives the power asked for: below the last decimal that is reported.
const PRECISION_MW: f64 = 1e-9;

/// A case, and who feeds whom in it.
pub struct River<'a> {
    pub case: &'a Case,
    /// For each plant, the plants that send it water, and by which way.
    feeders: Vec<Vec<(usize, Way, &'a Route)>>,
}

/// A reservoir at the start of a step, with the water that reaches it during the step.
#[derive(Clone, Copy)]
pub struct Reservoir<'a> {
    plant: &'a Plant,
    hm3_per_m3s: f64,
    volume_hm3: f64,
    incoming_m3s: f64,
    /// The spillway tops the discharge up to this release.
    least_release_m3s: f64,
    spill_m3s: Range,
}

/// What a plant does in a step, and where that leaves its reservoir.
#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub power_mw: f64,
    pub discharge_m3s: f64,
    pub spill_m3s: f64,
    pub volume_hm3: f64,
    pub head_m: f64,
}

impl<'a> River<'a> {
    pub fn new(case: &'a Case) -> Self {
        let mut feeders = vec![Vec::new(); case.plants.len()];
        for (index, plant) in case.plants.iter().enumerate() {
            for (way, route) in plant.routes() {
                feeders[route.to].push((index, way, route));
            }
        }
        Self { case, feeders }
    }

    /// `schedule` holds the steps before, and this step for the plants upstream. The reservoir spills what it
    /// cannot hold and what its minimum release needs, as far as its spillway passes that.
    pub fn reservoir(&self, schedule: &Schedule, index: usize, step: usize) -> Reservoir<'a> {
        let plant = &self.case.plants[index];
        let arrival_m3s =
            |&(from, way, route): &(usize, Way, &Route)| route.arrival_m3s(schedule.plants[from].flow_m3s(way), step);
        let volume_before_hm3 = step.checked_sub(1).map(|before| schedule.plants[index].volume_hm3[before]);
        let reservoir = Reservoir {
            plant,
            hm3_per_m3s: self.case.hm3_per_m3s(),
            volume_hm3: volume_before_hm3.unwrap_or(plant.initial_volume_hm3),
            incoming_m3s: plant.inflow_m3s[step] + self.feeders[index].iter().map(arrival_m3s).sum::<f64>(),
            least_release_m3s: plant.limits[step].release_m3s.min,
            spill_m3s: Range::new(0.0, plant.limits[step].max_spill_m3s),
        };
        reservoir.releasing_at_least(reservoir.release_to(plant.allowed_volume_hm3(step).max))
    }
}

impl Reservoir<'_> {
    pub fn releasing_at_least(self, release_m3s: f64) -> Self {
        Self { least_release_m3s: self.least_release_m3s.max(release_m3s), ..self }
    }

    /// Spills no more than makes up this release, even if it then rises past its maximum.
    pub fn spilling_up_to(self, release_m3s: f64) -> Self {
        Self { least_release_m3s: self.least_release_m3s.min(release_m3s), ..self }
    }

    /// Spills this much, whatever the level.
    pub fn spilling(self, spill_m3s: f64) -> Self {
        Self { spill_m3s: Range::point(spill_m3s), ..self }
    }

    /// What leaves the reservoir even with idle turbines, given a spillway large enough.
    pub fn least_release_m3s(&self) -> f64 {
        self.least_release_m3s
    }

    /// The release that ends the step at a volume.
    pub fn release_to(&self, volume_hm3: f64) -> f64 {
        self.incoming_m3s + (self.volume_hm3 - volume_hm3) / self.hm3_per_m3s
    }

    pub fn operate(&self, discharge_m3s: f64) -> Operation {
        let spill_m3s = self.spill_m3s.clamp(self.least_release_m3s - discharge_m3s);
        let volume_hm3 = self.volume_hm3 + self.hm3_per_m3s * (self.incoming_m3s - discharge_m3s - spill_m3s);
        let head_m = self.plant.head_curve.at(volume_hm3);
        let power_mw = self.plant.power_mw(head_m, discharge_m3s, spill_m3s);
        Operation { power_mw, discharge_m3s, spill_m3s, volume_hm3, head_m }
    }

    /// The discharge within a range that gives a power, or comes nearest. Past the peak at which losses outgrow the
    /// flow, more water gives less power: that part of the range is not used.
    pub fn discharge_for(&self, power_mw: f64, discharge_m3s: Range) -> f64 {
        let power_at = |discharge_m3s| self.operate(discharge_m3s).power_mw;
        let nudge_m3s = 1e-7 * discharge_m3s.max;
        let peak_m3s = last_where(discharge_m3s, |m3s| power_at(m3s) > power_at(m3s - nudge_m3s));
        root(Range::new(discharge_m3s.min, peak_m3s), PRECISION_MW, |m3s| power_at(m3s) - power_mw)
    }
}

impl PlantSchedule {
    pub fn set(&mut self, step: usize, operation: Operation) {
        self.power_mw[step] = operation.power_mw;
        self.discharge_m3s[step] = operation.discharge_m3s;
        self.spill_m3s[step] = operation.spill_m3s;
        self.volume_hm3[step] = operation.volume_hm3;
        self.head_m[step] = operation.head_m;
    }
}
