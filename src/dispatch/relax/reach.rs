//! The box in which each plant's volume, flows and power lie in each step.

use crate::case::{Case, Plant, Range, Route, Spillway, Waterway};
use crate::physics::{TOLERANCE_HM3, Way};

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

fn limits_of(plant: &Plant, step: usize) -> Bounds {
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
struct Incoming {
    m3s: Range,
    /// The most, if no plant upstream spills from now on.
    unspilled_m3s: f64,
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

/// What is known of one reservoir at the end of a step.
struct Reservoir<'a> {
    case: &'a Case,
    plant: &'a Plant,
    spill_budget_hm3: f64,
    volume_hm3: Range,
    /// At least: the volume plus its own spill so far. At most: the volume less the spill received so far.
    unspilled_hm3: Range,
}

impl<'a> Reservoir<'a> {
    fn at_start(case: &'a Case, plant: &'a Plant, spill_budget_hm3: f64) -> Self {
        let volume_hm3 = Range::point(plant.initial_volume_hm3);
        Self { case, plant, spill_budget_hm3, volume_hm3, unspilled_hm3: volume_hm3 }
    }

    /// The bounds and the release of the next step.
    fn advance(&mut self, step: usize, incoming: Incoming, most_taken_mw: f64) -> (Bounds, Range) {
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

impl Case {
    /// The most that the load, the line, the pumps and the batteries can take in a step.
    pub(in crate::dispatch) fn most_taken_mw(&self, step: usize) -> f64 {
        let export_mw = self.load_mw.as_ref().map_or(f64::INFINITY, |load_mw| load_mw[step]).min(self.max_export_mw);
        let pumps_mw = self.plants.iter().filter_map(|plant| plant.pump.as_ref()).map(|pump| pump.max_power_mw[step]);
        export_mw + pumps_mw.sum::<f64>() + self.batteries.iter().map(|battery| battery.max_power_mw).sum::<f64>()
    }
}
