//! Each machine's flow-power curve, sampled at the point's head: the power law on which choices are made.
//!
//! A tangent knows nothing of a machine far from its present flow, and a start or a stop is far. So the machine is off,
//! or on one concave piece of its curve within one zone: (q, P) = Σ λₖ·(qₖ, Pₖ), with Σ λₖ = 1 for the piece chosen.
//!
//! A head that differs from the point's, and the losses that machines share, change the water that this power takes.
//! That goes into the water balance alone, so that power and its limits stay exact. A machine that passes its most
//! at the point cannot take more water for a lower head, and may use what a higher one saves for more power.

use super::shared_loss::LossGroup;
use super::tangent::level_change_m;
use crate::case::Range;
use crate::dispatch::model::builder::Builder;
use crate::dispatch::model::hull::{Point, concave_pieces, on_line, slope};
use crate::dispatch::model::keys::Name;
use crate::dispatch::model::variables::{MachineStep, Variables};
use crate::dispatch::model::zones::Zones;
use crate::dispatch::tuning::{CURVE_SAMPLES, NEGLIGIBLE_SHARE, PIECE_TOLERANCE};
use crate::lp::{Expr, Slot};
use crate::physics::{Priority, Schedule, is_running, root};

pub fn add_curves(
    builder: &mut Builder,
    vars: &mut Variables,
    point: &Schedule,
    (plant, step): (usize, usize),
    zones: &[Zones],
) -> Vec<MachineStep> {
    let case = builder.case;
    let (data, row, conditions) = (&case.plants[plant], &point.plants[plant], point.conditions(case, plant, step));
    let at_m3s = row.discharges_m3s(step);
    let now = &vars.plants[plant][step];
    let volume_hm3 =
        builder.lp.range_of(&now.stored).map(|stored| data.initial_volume_hm3 + stored * case.hm3_per_m3s());
    let intake_m3s = data.max_discharge_curve.iter().flat_map(|curve| curve.between(volume_hm3.min, volume_hm3.max));
    let most_m3s = intake_m3s
        .map(|corner| corner.1)
        .reduce(f64::max)
        .unwrap_or(f64::INFINITY)
        .min(data.limits[step].discharge_m3s.max);
    let groups = LossGroup::all(data, conditions, step, &at_m3s);
    let level_m = level_change_m(case, vars, point, (plant, step), row.discharge_m3s[step]);
    let (mut machines, mut m3s_per_m, mut at_their_most, mut beyond_m3s) =
        (Vec::new(), 0.0, Vec::new(), Expr::default());
    for (number, (machine, zones)) in data.machines.iter().zip(zones).enumerate() {
        let losses = || groups.iter().filter(|group| group.machines.contains(&number));
        let net_m = |m3s: f64| conditions.head_m - losses().map(|group| group.loss_seen_m(m3s)).sum::<f64>();
        let samples = Samples {
            power_mw: &|m3s| machine.power_mw(net_m(m3s), m3s),
            most_m3s: machine.limits[step].max_discharge_m3s.min(most_m3s),
            kinks_m3s: machine.efficiency.discharge_breakpoints_m3s(),
            at: (at_m3s[number], row.machine_power_mw(number)[step]),
            is_pump: false,
        };
        let saved_m3s_per_m =
            samples.water_saved_m3s_per_m(machine.power_slopes(net_m(samples.at.0), samples.at.0).mw_per_net_head_m);
        m3s_per_m += saved_m3s_per_m;
        let mut columns = add_curve(builder, zones, &samples);
        if saved_m3s_per_m > 0.0 && samples.at.0 >= (1.0 - NEGLIGIBLE_SHARE) * samples.most_m3s {
            let most_saved_m3s = saved_m3s_per_m * builder.lp.range_of(&level_m).max;
            beyond_m3s += &samples.add_reuse(builder, zones, &mut columns, most_saved_m3s);
            at_their_most.push((number, samples.most_m3s, saved_m3s_per_m));
        }
        machines.push(columns);
    }
    for &(number, most_m3s, saved_m3s_per_m) in &at_their_most {
        let mut net_m = level_m.clone();
        for group in groups.iter().filter(|group| group.machines.len() > 1 && group.machines.contains(&number)) {
            let of_the_group = at_their_most.iter().filter(|(other, ..)| group.machines.contains(other));
            let saved_m3s = &level_m * of_the_group.map(|&(.., m3s_per_m)| m3s_per_m).sum::<f64>();
            net_m.add_scaled(&group.loss_change_m(&machines, &saved_m3s), -1.0);
        }
        let (place, true_m3s) =
            ((Name::MostFlow, 0, zones[number].slot), &machines[number].flow_m3s - net_m * saved_m3s_per_m);
        builder.limit(Priority::Physics, place, &true_m3s, Range::at_most(most_m3s));
    }
    let mut extra_m3s = &beyond_m3s - level_m * m3s_per_m;
    for group in groups.iter().filter(|group| group.machines.len() > 1) {
        extra_m3s += &group.add_extra_water(builder, (plant, step), &machines, conditions.head_m);
    }
    let (now, slot) = (&mut vars.plants[plant][step], Slot::of(plant, step));
    let total_m3s: Expr = machines.iter().map(|machine| &machine.flow_m3s).sum();
    let total_mw: Expr = machines.iter().map(|machine| &machine.power_mw).sum();
    builder.equate_near((Name::UnitSum, 0, slot), &(total_m3s - beyond_m3s - &now.discharge_m3s));
    builder.equate_near((Name::UnitSum, 1, slot), &(total_mw - &now.power_mw));
    now.powerhouse.get_or_insert_default().extra_discharge_m3s = extra_m3s;
    machines
}

/// A flow-power curve.
pub struct Samples<'a> {
    pub power_mw: &'a dyn Fn(f64) -> f64,
    pub most_m3s: f64,
    pub kinks_m3s: Vec<f64>,
    /// The flow and the power at the program's point.
    pub at: Point,
    /// A pump's curve is convex: there, less power for a flow is the better side.
    pub is_pump: bool,
}

impl Samples<'_> {
    /// How much less flow gives the point's power for each m more of head.
    pub fn water_saved_m3s_per_m(&self, mw_per_m: f64) -> f64 {
        let (at_m3s, at_mw) = self.at;
        if !is_running(at_mw) || at_m3s <= 0.0 {
            return 0.0;
        }
        let mw_per_m3s = slope((0.999 * at_m3s, (self.power_mw)(0.999 * at_m3s)), (at_m3s, (self.power_mw)(at_m3s)));
        // Near the top of a curve more flow gives next to nothing, and no amount of water stands in for head.
        mw_per_m / mw_per_m3s.max(0.5 * at_mw / at_m3s)
    }

    /// Lets the top of the curve go on, within its zone, by water that a higher head has saved. Returns that water.
    fn add_reuse(&self, builder: &mut Builder, zones: &Zones, machine: &mut MachineStep, most_m3s: f64) -> Expr {
        let top = (self.most_m3s, (self.power_mw)(self.most_m3s));
        // No steeper than the curve's hull ends, or it would stand in for the last of the curve.
        let below = self.points().into_iter().filter(|point| point.0 < top.0);
        let mw_per_m3s = below.map(|point| slope(point, top)).fold(f64::INFINITY, f64::min);
        let Some((zone_mw, is_in)) = machine.zones.last().filter(|_| mw_per_m3s > 0.0) else { return Expr::default() };
        let (key, most_m3s) = (Name::Reuse.at(zones.slot), most_m3s.min((zone_mw.max - top.1) / mw_per_m3s).max(0.0));
        let reused_m3s = builder.lp.column(key, Range::new(0.0, most_m3s));
        builder.require(key, &(&reused_m3s - is_in * most_m3s), Range::at_most(0.0));
        machine.power_mw.add_scaled(&reused_m3s, mw_per_m3s);
        machine.flow_m3s += &reused_m3s;
        reused_m3s
    }

    /// Up to the flow that gives the most power.
    fn points(&self) -> Vec<Point> {
        // A curve with kinks is sampled at those too, and has its best points there.
        let count = if self.kinks_m3s.is_empty() { 2 * CURVE_SAMPLES } else { CURVE_SAMPLES };
        let even = (0..=count).map(|sample| self.most_m3s * sample as f64 / count as f64);
        let special = self.kinks_m3s.iter().copied().chain([self.at.0]).filter(|&m3s| 0.0 < m3s && m3s < self.most_m3s);
        let mut flows_m3s: Vec<f64> = even.chain(special).collect();
        flows_m3s.sort_by(f64::total_cmp);
        flows_m3s.dedup_by(|a, b| *a - *b < 1e-6 * self.most_m3s);
        let mut points: Vec<Point> = flows_m3s.into_iter().map(|m3s| (m3s, (self.power_mw)(m3s))).collect();
        let peak = (0..points.len()).max_by(|&a, &b| points[a].1.total_cmp(&points[b].1));
        points.truncate(peak.map_or(0, |peak| peak + 1));
        points
    }

    /// The concave pieces of the curve within a zone: none if the curve does not reach it.
    fn pieces(&self, points: &[Point], zone_mw: Range) -> Vec<Vec<Point>> {
        let (most_m3s, most_mw) = points[points.len() - 1];
        if most_mw < zone_mw.min - 1e-6 {
            return Vec::new();
        }
        let edge = |mw: f64| (root(Range::new(0.0, most_m3s), 1e-9, |m3s| (self.power_mw)(m3s) - mw), mw.min(most_mw));
        let (first, last) =
            (edge(zone_mw.min), if most_mw <= zone_mw.max { (most_m3s, most_mw) } else { edge(zone_mw.max) });
        let inner = points.iter().copied().filter(|point| first.0 < point.0 && point.0 < last.0);
        let mut within: Vec<Point> = std::iter::once(first).chain(inner).chain([last]).collect();
        within.dedup_by(|a, b| a.0 - b.0 < 1e-9 * most_m3s);
        let pieces = if self.is_pump { vec![within] } else { concave_pieces(&within, PIECE_TOLERANCE * most_mw) };
        pieces.into_iter().map(|piece| without_straight_corners(piece, 1e-9 * most_mw)).collect()
    }
}

fn without_straight_corners(points: Vec<Point>, tolerance: f64) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for point in points {
        if matches!(kept[..], [.., before, last] if (last.1 - on_line(before, point, last.0)).abs() <= tolerance) {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}

/// States the choice of a piece, and returns the flow and the power on it.
pub fn add_curve(builder: &mut Builder, zones: &Zones, samples: &Samples) -> MachineStep {
    let points = samples.points();
    let (mut labels, mut pieces) = (Vec::new(), Vec::new());
    for (zone, &zone_mw) in zones.power_mw.iter().enumerate() {
        let own = samples.pieces(&points, zones.extent_mw(builder, zone));
        builder.has_dropped_a_zone |= own.is_empty();
        for piece in own {
            labels.push(zone as u16 + 1);
            pieces.push((zone_mw, piece));
        }
    }
    let distance_m3s =
        |piece: &[Point]| (Range::new(piece[0].0, piece[piece.len() - 1].0).clamp(samples.at.0) - samples.at.0).abs();
    let nearest = pieces.iter().map(|(_, piece)| distance_m3s(piece)).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
    let guess = nearest.filter(|&(_, distance_m3s)| !zones.may_stop || distance_m3s < samples.at.0);
    let (on, indicators) = zones.choose(builder, &labels, guess.map(|(piece, _)| piece));

    let (mut flow_m3s, mut power_mw, mut count) = (Expr::default(), Expr::default(), 0);
    for (number, ((_, piece), is_chosen)) in pieces.iter().zip(&indicators).enumerate() {
        let (first, mut unused) = (piece[0], is_chosen.clone());
        flow_m3s.add_scaled(is_chosen, first.0);
        power_mw.add_scaled(is_chosen, first.1);
        for corner in piece[1..].iter().rev() {
            let weight = builder.lp.column(Name::Sample.part(count, zones.slot), Range::new(0.0, 1.0));
            flow_m3s.add_scaled(&weight, corner.0 - first.0);
            power_mw.add_scaled(&weight, corner.1 - first.1);
            unused.add_scaled(&weight, -1.0);
            count += 1;
        }
        builder.require(Name::CurvePiece.part(number, zones.slot), &unused, Range::at_least(0.0));
    }
    let zones_mw: Vec<(Range, Expr)> = pieces.into_iter().map(|(zone_mw, _)| zone_mw).zip(indicators).collect();
    if builder.spec.goal.lets_limits_give() {
        zones.keep_within(builder, &power_mw, &zones_mw);
    }
    MachineStep { flow_m3s, power_mw, on: zones.may_stop.then_some(on), zones: zones_mw }
}
