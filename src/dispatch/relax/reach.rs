//! The box in which each plant's volume, flows and power lie in each step.

use super::reservoir::Reservoir;
use crate::case::{Case, Plant, Range, Route, Waterway};
use crate::physics::{TOLERANCE, Way};

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub volume_hm3: Range,
    pub discharge_m3s: Range,
    pub spill_m3s: Range,
    pub power_mw: Range,
}

#[derive(Clone, Debug)]
pub struct Reach {
    /// By plant, then by step.
    pub plants: Vec<Vec<Bounds>>,
    pub waterways_m3s: Vec<Vec<Range>>,
}

impl Reach {
    /// The plants' limits as they stand.
    pub fn widened_to_limits(&self, case: &Case) -> Self {
        self.each(case, |plant, step| limits_of(&case.plants[plant], step))
    }

    /// What is left when every limit that can give has given: a plant still cannot pass its maximum power or discharge,
    /// overtop its dam, or release water that is not there.
    pub fn of_physical_limits(case: &Case) -> Self {
        Self::down_the_river(case, Minimums::MayGive, |plant, incoming| {
            let mut evaporated_hm3 = 0.0;
            let each_step = |(step, incoming): (usize, &Incoming)| {
                evaporated_hm3 -= case.hm3_per_m3s() * plant.inflow_m3s[step].min(0.0);
                let (limits, physical) = (&plant.limits[step], plant.physical_volume_hm3(step));
                let volume_hm3 = Range::new(physical.min - evaporated_hm3, physical.max);
                let held_hm3 = plant.physical_volume_hm3(step.saturating_sub(1)).max - volume_hm3.min;
                // Finite, because a choice's misfit is measured against it.
                let release_m3s = Range::new(0.0, (held_hm3 / case.hm3_per_m3s() + incoming.m3s.max).max(0.0));
                let [discharge_m3s, power_mw] =
                    [limits.discharge_m3s, limits.power_mw].map(|it| Range::new(0.0, it.max));
                (Bounds { volume_hm3, discharge_m3s, spill_m3s: release_m3s, power_mw }, release_m3s)
            };
            incoming.iter().enumerate().map(each_step).unzip()
        })
    }

    /// Bounds that hold for every physical schedule that spills at most `spill_budget_hm3` in all, found by following
    /// the least and the most water down the river.
    pub fn of_physical_schedules(case: &Case, spill_budget_hm3: f64) -> Self {
        let most_taken_mw: Vec<f64> = (0..case.steps).map(|step| case.most_taken_mw(step)).collect();
        Self::down_the_river(case, Minimums::Hold, |plant, incoming| {
            let mut reservoir = Reservoir::at_start(case, plant, spill_budget_hm3);
            incoming
                .iter()
                .enumerate()
                .map(|(step, incoming)| reservoir.advance(step, *incoming, most_taken_mw[step]))
                .unzip()
        })
    }

    /// `bound` gives a plant's bounds and releases, from what comes to it.
    fn down_the_river(
        case: &Case,
        minimums: Minimums,
        bound: impl Fn(&Plant, &[Incoming]) -> (Vec<Bounds>, Vec<Range>),
    ) -> Self {
        let local = |plant: &Plant| plant.inflow_m3s.iter().map(|&m3s| Incoming::exactly(m3s)).collect();
        let mut incoming: Vec<Vec<Incoming>> = case.plants.iter().map(local).collect();
        let mut reach = vec![Vec::new(); case.plants.len()];
        let mut waterways_m3s = vec![Vec::new(); case.waterways.len()];
        add_pumps(case, &mut incoming);
        for &index in &case.upstream_first {
            for (number, waterway) in case.waterways.iter().enumerate().filter(|(_, it)| it.from == index) {
                waterways_m3s[number] = divert(case, waterway, minimums, &mut incoming);
            }
            let (bounds, release_m3s) = bound(&case.plants[index], &incoming[index]);
            send_downstream(&case.plants[index], &bounds, &release_m3s, &mut incoming);
            reach[index] = bounds;
        }
        Self { plants: reach, waterways_m3s }
    }

    /// The same with room to spare, so that only true limits bind, and only they have dual values.
    pub fn with_margin(&self, case: &Case) -> Self {
        self.each(case, |plant, step| {
            let (tight, limits) = (self.plants[plant][step], limits_of(&case.plants[plant], step));
            let margin_hm3 = 0.1 * tight.volume_hm3.width() + case.hm3_per_m3s();
            let volume_hm3 = Range::new(tight.volume_hm3.min - margin_hm3, tight.volume_hm3.max + margin_hm3);
            Bounds {
                volume_hm3: limits.volume_hm3.narrowed_to(volume_hm3),
                spill_m3s: limits.spill_m3s.narrowed_to(Range::at_most(2.0 * tight.spill_m3s.max)),
                ..limits
            }
        })
    }

    /// Whether some plant must spill more than its minimum, whatever the others do.
    pub fn forces_spill(&self, case: &Case) -> bool {
        let least_m3s = |plant: usize, step: usize| case.plants[plant].limits[step].min_spill_m3s + TOLERANCE;
        case.plant_steps().any(|(plant, step)| self.plants[plant][step].spill_m3s.min > least_m3s(plant, step))
    }

    fn each(&self, case: &Case, bounds: impl Fn(usize, usize) -> Bounds) -> Self {
        let plants = (0..case.plants.len()).map(|plant| (0..case.steps).map(|step| bounds(plant, step)).collect());
        Self { plants: plants.collect(), waterways_m3s: self.waterways_m3s.clone() }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Minimums {
    Hold,
    MayGive,
}

pub(super) fn limits_of(plant: &Plant, step: usize) -> Bounds {
    let limits = &plant.limits[step];
    let in_order = |range: Range| Range::new(range.min.min(range.max), range.max);
    Bounds {
        volume_hm3: limits.volume_hm3.narrowed_to(plant.allowed_volume_hm3(step)),
        discharge_m3s: in_order(limits.discharge_m3s),
        spill_m3s: in_order(Range::new(limits.min_spill_m3s, limits.max_spill_m3s.min(limits.release_m3s.max))),
        power_mw: in_order(limits.power_mw),
    }
}

/// Local inflow and arrivals in one step.
#[derive(Clone, Copy)]
pub(super) struct Incoming {
    pub m3s: Range,
    /// The most, if no plant upstream spills from now on.
    pub unspilled_m3s: f64,
}

impl Incoming {
    fn exactly(m3s: f64) -> Self {
        Self { m3s: Range::point(m3s), unspilled_m3s: m3s }
    }

    /// A flow that is not spill.
    fn add(&mut self, m3s: Range) {
        self.m3s = Range::new(self.m3s.min + m3s.min, self.m3s.max + m3s.max);
        self.unspilled_m3s += m3s.max;
    }
}

fn add_pumps(case: &Case, incoming: &mut [Vec<Incoming>]) {
    for (plant, step) in case.plant_steps() {
        let Some(pump) = &case.plants[plant].pump else { continue };
        let most_m3s = case.most_pumped_m3s(plant, step);
        incoming[plant][step].add(Range::new(0.0, most_m3s));
        pump.from.into_iter().for_each(|below| incoming[below][step].add(Range::new(-most_m3s, 0.0)));
    }
}

/// Takes a waterway's flows from its reservoir and brings them to the other. Returns them, made finite.
fn divert(case: &Case, waterway: &Waterway, minimums: Minimums, incoming: &mut [Vec<Incoming>]) -> Vec<Range> {
    let plant = &case.plants[waterway.from];
    let mut flows_m3s = waterway.flow_m3s.clone();
    for (step, (flow_m3s, incoming)) in flows_m3s.iter_mut().zip(&mut incoming[waterway.from]).enumerate() {
        let held_hm3 = plant.physical_volume_hm3(step.saturating_sub(1)).max - plant.physical_volume_hm3(step).min;
        // Twice what is there, so that this bound is never the one that binds.
        *flow_m3s = flow_m3s.narrowed_to(Range::at_most(2.0 * (held_hm3 / case.hm3_per_m3s() + incoming.m3s.max)));
        if minimums == Minimums::MayGive {
            flow_m3s.min = 0.0;
        }
        incoming.add(Range::new(-flow_m3s.max, -flow_m3s.min));
    }
    if let Some(route) = &waterway.route {
        let sent = |step: usize| Incoming { m3s: flows_m3s[step], unspilled_m3s: flows_m3s[step].max };
        add_arrivals(route, sent, &mut incoming[route.to]);
    }
    flows_m3s
}

fn send_downstream(plant: &Plant, bounds: &[Bounds], release_m3s: &[Range], incoming: &mut [Vec<Incoming>]) {
    let one_river = matches!((&plant.discharge_route, &plant.spill_route), (Some(a), Some(b)) if a.to == b.to && a.delay == b.delay);
    for (way, route) in plant.routes() {
        // Down one river, the release bounds both flows together more tightly than each bounds its own.
        let sent = |step: usize| match (way, one_river) {
            (Way::Turbines, true) => Incoming { m3s: release_m3s[step], unspilled_m3s: bounds[step].discharge_m3s.max },
            (Way::Turbines, false) => {
                Incoming { m3s: bounds[step].discharge_m3s, unspilled_m3s: bounds[step].discharge_m3s.max }
            }
            (Way::Spillway, true) => Incoming::exactly(0.0),
            (Way::Spillway, false) => Incoming { m3s: bounds[step].spill_m3s, unspilled_m3s: 0.0 },
        };
        add_arrivals(route, sent, &mut incoming[route.to]);
    }
}

fn add_arrivals(route: &Route, sent: impl Fn(usize) -> Incoming, incoming: &mut [Incoming]) {
    for (step, total) in incoming.iter_mut().enumerate() {
        let from_the_past = (Incoming::exactly(route.arrival_m3s(&[], step)), 1.0);
        let sources = route.delay.shares().filter_map(|(lag, share)| Some((sent(step.checked_sub(lag)?), share)));
        for (flow, share) in sources.chain([from_the_past]) {
            total.m3s = Range::new(total.m3s.min + share * flow.m3s.min, total.m3s.max + share * flow.m3s.max);
            total.unspilled_m3s += share * flow.unspilled_m3s;
        }
    }
}

impl Case {
    /// The most that the load, the line, the pumps and the batteries can take in a step.
    pub(in crate::dispatch) fn most_taken_mw(&self, step: usize) -> f64 {
        let export_mw = self.load_mw.as_ref().map_or(f64::INFINITY, |load_mw| load_mw[step]).min(self.max_export_mw);
        let pumps_mw = self.plants.iter().filter_map(|plant| plant.pump.as_ref()).map(|pump| pump.max_power_mw[step]);
        export_mw + pumps_mw.sum::<f64>() + self.batteries.iter().map(|battery| battery.max_power_mw).sum::<f64>()
    }
}
