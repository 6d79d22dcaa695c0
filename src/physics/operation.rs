//! One plant in one step, for whoever builds a schedule forward in time: the discharge that gives a power.

use super::{Conditions, MW_PER_M_M3S, PlantSchedule, Schedule, Way, last_where, root};
use crate::case::{Case, Curve, Machine, Plant, Range, Route};

/// How closely a discharge gives the power asked for: below the last decimal that is reported.
const PRECISION_MW: f64 = 1e-9;

/// A step has settled when no head, flow or power moves by more than this from one round to the next.
const SETTLED: f64 = 1e-7;

/// Each round gains about as much as the losses are smaller than the head, so most steps take a handful.
const MOST_ROUNDS: usize = 60;

/// A case, and who feeds whom in it.
pub struct River<'a> {
    pub case: &'a Case,
    /// For each plant, what brings water to its reservoir or takes it away, but for its own release.
    links: Vec<Vec<Link<'a>>>,
    /// Whether some flow in a step depends on a head that is only known after it.
    needs_rounds: bool,
}

#[derive(Clone, Copy)]
enum Link<'a> {
    FromPlant(usize, Way, &'a Route),
    FromWaterway(usize, &'a Route),
    ToWaterway(usize),
    OwnPump,
    ToPump(usize),
}

/// A reservoir at the start of a step, with the water that reaches it during the step.
#[derive(Clone, Copy)]
pub struct Reservoir<'a> {
    plant: &'a Plant,
    hm3_per_m3s: f64,
    volume_hm3: f64,
    incoming_m3s: f64,
    backwater_m: f64,
    /// The spillway tops the discharge up to this release.
    least_release_m3s: f64,
    spill_m3s: Range,
    spill_curve: Option<&'a Curve>,
    /// The discharges between which each unit runs. All are at the same fraction of their range.
    units_m3s: &'a [Range],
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
        let mut links = vec![Vec::new(); case.plants.len()];
        for (index, plant) in case.plants.iter().enumerate() {
            for (way, route) in plant.routes() {
                links[route.to].push(Link::FromPlant(index, way, route));
            }
            if let Some(pump) = &plant.pump {
                links[index].push(Link::OwnPump);
                if let Some(below) = pump.from {
                    links[below].push(Link::ToPump(index));
                }
            }
        }
        for (index, waterway) in case.waterways.iter().enumerate() {
            links[waterway.from].push(Link::ToWaterway(index));
            if let Some(route) = &waterway.route {
                links[route.to].push(Link::FromWaterway(index, route));
            }
        }
        let needs_rounds = case.plants.iter().any(|it| it.backwater.is_some() || it.lists_units || it.pump.is_some());
        Self { case, links, needs_rounds }
    }

    /// Makes a step with `pass`, which goes through the plants from the source down. Backwater, units and pumps need
    /// heads that the pass has yet to find, so they take those of the pass before, until nothing moves.
    pub fn settle(&self, schedule: &mut Schedule, step: usize, mut pass: impl FnMut(&mut Schedule)) {
        if !self.needs_rounds {
            return pass(schedule);
        }
        for (plant, row) in self.case.plants.iter().zip(&mut schedule.plants) {
            row.head_m[step] = plant.head_before_m(row, step);
        }
        let figures = |schedule: &Schedule| -> Vec<f64> {
            let of = |row: &PlantSchedule| {
                [row.head_m[step], row.discharge_m3s[step], row.power_mw[step], row.pump_m3s_at(step)]
            };
            schedule.plants.iter().flat_map(of).collect()
        };
        pass(schedule);
        for _ in 0..MOST_ROUNDS {
            let before = figures(schedule);
            pass(schedule);
            if before.iter().zip(figures(schedule)).all(|(before, now)| (now - before).abs() <= SETTLED) {
                return;
            }
        }
    }

    /// `schedule` holds the steps before, and in this step the waterways, the plant's pump and the plants upstream. The
    /// reservoir spills its minimum, what it cannot hold and what its minimum release needs, as far as its spillway
    /// passes that.
    pub fn reservoir(&self, schedule: &Schedule, index: usize, step: usize) -> Reservoir<'a> {
        let (plant, limits) = (&self.case.plants[index], &self.case.plants[index].limits[step]);
        let gain_m3s = |link: &Link| match *link {
            Link::FromPlant(from, way, route) => route.arrival_m3s(schedule.plants[from].flow_m3s(way), step),
            Link::FromWaterway(waterway, route) => route.arrival_m3s(&schedule.waterways[waterway], step),
            Link::ToWaterway(waterway) => -schedule.waterways[waterway][step],
            Link::OwnPump => schedule.plants[index].pump_m3s[step],
            Link::ToPump(above) => -schedule.plants[above].pump_m3s[step],
        };
        let volume_before_hm3 = step.checked_sub(1).map(|before| schedule.plants[index].volume_hm3[before]);
        let reservoir = Reservoir {
            plant,
            hm3_per_m3s: self.case.hm3_per_m3s(),
            volume_hm3: volume_before_hm3.unwrap_or(plant.initial_volume_hm3),
            incoming_m3s: plant.inflow_m3s[step] + self.links[index].iter().map(gain_m3s).sum::<f64>(),
            backwater_m: schedule.backwater_m(self.case, index, step),
            least_release_m3s: limits.release_m3s.min,
            spill_m3s: Range::new(limits.min_spill_m3s, limits.max_spill_m3s),
            spill_curve: plant.max_spill_curve.as_ref(),
            units_m3s: &[],
        };
        reservoir.releasing_at_least(reservoir.release_to(plant.allowed_volume_hm3(step).max))
    }
}

impl<'a> Reservoir<'a> {
    /// A plant that lists units needs the discharges between which each runs.
    pub fn with_units(self, units_m3s: &'a [Range]) -> Self {
        Self { units_m3s, ..self }
    }

    pub fn releasing_at_least(self, release_m3s: f64) -> Self {
        Self { least_release_m3s: self.least_release_m3s.max(release_m3s), ..self }
    }

    /// Spills no more than makes up this release, even if it then rises past its maximum.
    pub fn spilling_up_to(self, release_m3s: f64) -> Self {
        Self { least_release_m3s: self.least_release_m3s.min(release_m3s), ..self }
    }

    /// Spills this much, whatever the level.
    pub fn spilling(self, spill_m3s: f64) -> Self {
        Self { spill_m3s: Range::point(spill_m3s), spill_curve: None, ..self }
    }

    /// Spills this much if its spillway passes it, and more where it must.
    pub fn spilling_at_least(self, spill_m3s: f64) -> Self {
        Self { spill_m3s: Range::new(self.spill_m3s.clamp(spill_m3s), self.spill_m3s.max), ..self }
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
        let volume_at =
            |spill_m3s: f64| self.volume_hm3 + self.hm3_per_m3s * (self.incoming_m3s - discharge_m3s - spill_m3s);
        let mut spill_m3s = self.spill_m3s.clamp(self.least_release_m3s - discharge_m3s);
        if let Some(curve) = self.spill_curve {
            spill_m3s = root(Range::new(0.0, spill_m3s), PRECISION_MW, |m3s| m3s - curve.at(volume_at(m3s)));
        }
        let volume_hm3 = volume_at(spill_m3s);
        let head_m = self.plant.head_curve.at(volume_hm3);
        let conditions = Conditions { head_m, backwater_m: self.backwater_m, spill_m3s };
        let power_mw = if self.plant.lists_units {
            self.plant.machine_powers_mw(conditions, &self.unit_discharges_m3s(discharge_m3s)).iter().sum()
        } else {
            self.plant.power_at_mw(conditions, discharge_m3s)
        };
        Operation { power_mw, discharge_m3s, spill_m3s, volume_hm3, head_m }
    }

    /// Outside the sum of their ranges, the units are all below or above theirs by the same factor.
    fn unit_discharges_m3s(&self, discharge_m3s: f64) -> Vec<f64> {
        let all_m3s = self.units_m3s.iter().copied().sum::<Range>();
        let within_m3s = all_m3s.clamp(discharge_m3s);
        let fraction = if all_m3s.width() > 0.0 { (within_m3s - all_m3s.min) / all_m3s.width() } else { 0.0 };
        let factor = if within_m3s == 0.0 { 1.0 } else { discharge_m3s / within_m3s };
        self.units_m3s.iter().map(|unit| factor * (unit.min + fraction * unit.width())).collect()
    }

    /// Puts an operation into the plant's schedule, with what its units and its pump then do.
    pub fn record(&self, operation: Operation, row: &mut PlantSchedule, step: usize) {
        let Operation { power_mw, discharge_m3s, spill_m3s, volume_hm3, head_m } = operation;
        (row.power_mw[step], row.discharge_m3s[step], row.spill_m3s[step]) = (power_mw, discharge_m3s, spill_m3s);
        (row.volume_hm3[step], row.head_m[step]) = (volume_hm3, head_m);
        if self.plant.lists_units || self.plant.pump.is_some() {
            for (unit, discharge_m3s) in row.units.iter_mut().zip(self.unit_discharges_m3s(discharge_m3s)) {
                unit.discharge_m3s[step] = discharge_m3s;
            }
            row.work_out_power(self.plant, Conditions { head_m, backwater_m: self.backwater_m, spill_m3s }, step);
        }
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

impl Machine {
    /// The discharge that gives a power at a net head, or `most_m3s` if that does not.
    pub fn discharge_for(&self, power_mw: f64, net_head_m: f64, most_m3s: f64) -> f64 {
        root(Range::new(0.0, most_m3s), PRECISION_MW, |m3s| self.power_mw(net_head_m, m3s) - power_mw)
    }
}

impl Plant {
    /// The flow that the pump lifts with a power. Zero where there is no height to lift it by.
    pub fn pump_flow_for(&self, power_mw: f64, conditions: Conditions) -> f64 {
        let lift_m = conditions.head_m - conditions.backwater_m;
        let without_losses_m3s = if lift_m > 0.0 { power_mw.max(0.0) / (MW_PER_M_M3S * lift_m) } else { 0.0 };
        root(Range::new(0.0, without_losses_m3s), PRECISION_MW, |m3s| self.pump_power_mw(conditions, m3s) - power_mw)
    }
}

impl Schedule {
    /// Each machine's net head in a step, at the flows that the schedule has.
    pub fn machine_net_heads_m(&self, case: &Case, plant: usize, step: usize) -> Vec<f64> {
        let discharges_m3s = self.plants[plant].discharges_m3s(step);
        case.plants[plant].machine_net_heads_m(self.conditions(case, plant, step), &discharges_m3s)
    }
}
