//! P ≤ Σ λ·R + σ·(h·Q − y), with Σ λ = 1, Σ λ·Q = Q and Σ λ·n = Σ on: a plant is a mix of the corners (Q, n, R) of
//! what it gives with n machines running. So a plant that is half on bears half the losses of a whole machine.
//!
//! y is what the reservoir below takes by standing higher than the corners assume.

use super::envelope::backwater_range_m;
use super::losses::Line;
use super::running_units::{Leeway, Mode, Powerhouse};
use crate::case::{Curve, Range};
use crate::dispatch::model::builder::Builder;
use crate::dispatch::model::hull::{slope, upper_hull};
use crate::dispatch::model::keys::Name;
use crate::dispatch::model::products::Side;
use crate::dispatch::model::variables::{MachineStep, Variables};
use crate::dispatch::model::zones::Zones;
use crate::lp::{Expr, RowStart, Slot};
use crate::physics::{Conditions, Priority, TOLERANCE};

/// A head that swings by less than this share of itself gains too little from a mix to be worth the rows against it.
const LEAST_SWING: f64 = 0.005;
/// The values of β, as shares of the most discharge times the head curve's mean slope.
const VOLUME_WEIGHTS: [f64; 7] = [1.2, 0.95, 0.78, 0.64, 0.52, 0.4, 0.27];

/// `machines` is empty for a plain plant.
pub fn add_plant_hull(
    builder: &mut Builder,
    vars: &Variables,
    (plant, step): (usize, usize),
    machines: &[MachineStep],
) {
    let (data, now, slot) = (&builder.case.plants[plant], &vars.plants[plant][step], Slot::of(plant, step));
    // Without a minimum running power, a machine that counts as off may still pass water.
    let counted = |number: usize| {
        machines.get(number)?.on.as_ref().filter(|_| data.machines[number].limits[step].min_running_mw > 0.0)
    };
    let powerhouse = powerhouse(builder, vars, (plant, step), |number| counted(number).is_some());
    let mw_per_m_m3s = powerhouse.mw_per_m_m3s();
    let modes = powerhouse.most_mw_beyond(mw_per_m_m3s);
    let mix = Mix::add(builder, slot, &modes);
    let running: Expr = (0..machines.len()).filter_map(counted).sum();
    builder.require(Name::PlantHull.part(1, slot), &(mix.of(|it| it.m3s) - &now.discharge_m3s), Range::point(0.0));
    builder.require(Name::PlantHull.part(2, slot), &(mix.of(|it| it.count) - running), Range::point(0.0));

    let head_m_m3s = builder.head_times(vars, (plant, step), &now.discharge_m3s, Side::Most);
    let above_mw = &now.power_mw - mix.of(|it| it.mw) - &head_m_m3s * mw_per_m_m3s;
    builder.lp.require(Name::PlantHull.part(3, slot), RowStart::Tight, &above_mw, Range::at_most(0.0));
    let assumed_m = powerhouse.least_rise_m(powerhouse.discharge_m3s.max);
    if let Some(backwater) = data.backwater.filter(|_| powerhouse.worst.backwater_m > assumed_m) {
        let mut taken_m_m3s = builder.head_times(vars, (backwater.below, step), &now.discharge_m3s, Side::Least);
        taken_m_m3s.add_scaled(&now.discharge_m3s, backwater.offset_m - assumed_m);
        builder.require(Name::PlantHull.part(4, slot), &(above_mw + taken_m_m3s * mw_per_m_m3s), Range::at_most(0.0));
    }
    tie_to_the_mix(builder, vars, (plant, step), &head_m_m3s, &mix);
    if let Some(intake) = intake(builder, vars, (plant, step)).filter(|_| modes.len() > 1) {
        let lines: Vec<Line> = modes.iter().map(|mode| under_the_volume_needed(&intake, mode)).collect();
        let needed_hm3 =
            mix.of(|it| lines[it.mode].intercept + lines[it.mode].slope * it.m3s - data.initial_volume_hm3);
        let lacking = needed_hm3 * builder.case.hm3_per_m3s().recip() - &now.stored;
        builder.require(Name::PlantHull.part(5, slot), &lacking, Range::at_most(0.0));
    }
}

/// The most that the intake passes at each volume of the step or below. None where no curve binds.
fn intake(builder: &Builder, vars: &Variables, (plant, step): (usize, usize)) -> Option<Curve> {
    let curve = builder.case.plants[plant].max_discharge_curve.as_ref();
    let volume_hm3 = volumes_hm3(builder, vars, (plant, step));
    let corners = curve.filter(|_| !builder.is_open(Priority::PhysicalLimits))?.between(volume_hm3.min, volume_hm3.max);
    let never_falling = corners.scan(0.0_f64, |most_m3s, (hm3, m3s)| {
        *most_m3s = most_m3s.max(m3s);
        Some((hm3, *most_m3s))
    });
    Some(Curve::new(never_falling.collect()))
}

/// In hm³ over the discharges of a mode. The intake's own rows know only the hull of its whole curve.
fn under_the_volume_needed(intake: &Curve, mode: &Mode) -> Line {
    let (volume_hm3, flow_m3s) = (
        Range::spanning(intake.points().iter().map(|point| point.0)),
        Range::spanning(mode.corners.iter().map(|corner| corner.0)),
    );
    let needed = |m3s: f64| (m3s, volume_hm3.clamp(intake.first_reaching(m3s - TOLERANCE)));
    let slope = slope(needed(flow_m3s.min), needed(flow_m3s.max));
    let at_kinks = intake.points().iter().map(|&(hm3, m3s)| (m3s + TOLERANCE, hm3));
    let inner = at_kinks.filter(|kink| flow_m3s.clamp(kink.0) == kink.0);
    let heights = inner.chain([flow_m3s.min, flow_m3s.max].map(needed)).map(|(m3s, hm3)| hm3 - slope * m3s);
    Line { slope, intercept: Range::spanning(heights).min }
}

fn volumes_hm3(builder: &Builder, vars: &Variables, (plant, step): (usize, usize)) -> Range {
    builder.volumes_hm3(plant, builder.lp.range_of(&vars.plants[plant][step].stored))
}

fn powerhouse<'a>(
    builder: &Builder<'a>,
    vars: &Variables,
    (plant, step): (usize, usize),
    is_counted: impl Fn(usize) -> bool,
) -> Powerhouse<'a> {
    let (data, now) = (&builder.case.plants[plant], &vars.plants[plant][step]);
    let [mut discharge_m3s, head_m, spill_m3s] =
        [&now.discharge_m3s, &now.head_m, &now.spill_m3s].map(|expr| builder.lp.range_of(expr));
    if let Some(intake) = intake(builder, vars, (plant, step)) {
        discharge_m3s = discharge_m3s.narrowed_to(Range::at_most(intake.highest()));
    }
    let leeway = |number: usize| {
        let zones = Zones::of_machine(builder, (plant, number, step), true);
        Leeway {
            most_m3s: data.machines[number].limits[step].max_discharge_m3s.min(discharge_m3s.max),
            zones_mw: (0..zones.power_mw.len()).map(|zone| zones.extent_mw(builder, zone)).collect(),
            is_counted: is_counted(number),
        }
    };
    let backwater_m = backwater_range_m(builder, vars, plant, step);
    Powerhouse {
        plant: data,
        machines: (0..data.machines.len()).map(leeway).collect(),
        discharge_m3s,
        best: Conditions { head_m: head_m.max, backwater_m: backwater_m.min, spill_m3s: spill_m3s.min },
        worst: Conditions { head_m: head_m.min, backwater_m: backwater_m.max, spill_m3s: spill_m3s.max.min(f64::MAX) },
    }
}

/// h·Q ≤ β·V + Σ λ·φ(Q), where φ(Q) is the most of head(V)·Q − β·V over the volumes. It holds for any β, as φ is convex.
///
/// McCormick's planes alone give the highest head to a plant that passes its most for part of the time, even while the
/// mix has it run at its best efficiency for all of the time.
fn tie_to_the_mix(builder: &mut Builder, vars: &Variables, (plant, step): (usize, usize), product: &Expr, mix: &Mix) {
    let (data, now) = (&builder.case.plants[plant], &vars.plants[plant][step]);
    let (head_m, volume_hm3) = (builder.lp.range_of(&now.head_m), volumes_hm3(builder, vars, (plant, step)));
    let most_m3s = mix.0.iter().map(|(corner, _)| corner.m3s).fold(0.0, f64::max);
    if head_m.width() <= LEAST_SWING * head_m.max.abs() || most_m3s <= 0.0 {
        return;
    }
    // Heads count from the least, and volumes from the initial, which keeps the numbers small.
    let heads = upper_hull(data.head_curve.between(volume_hm3.min, volume_hm3.max));
    let beyond_least = product - mix.of(|corner| corner.m3s * head_m.min);
    for (part, share) in (6..).zip(VOLUME_WEIGHTS) {
        let beta = share * most_m3s * head_m.width() / volume_hm3.width();
        let phi = |corner: &Corner| {
            let each =
                heads.iter().map(|(hm3, m)| (m - head_m.min) * corner.m3s - beta * (hm3 - data.initial_volume_hm3));
            each.fold(f64::NEG_INFINITY, f64::max)
        };
        let above =
            (&beyond_least - &now.stored * (beta * builder.case.hm3_per_m3s()) - mix.of(phi)) * head_m.width().recip();
        builder.lp.require(
            Name::PlantHull.part(part, Slot::of(plant, step)),
            RowStart::Lazy,
            &above,
            Range::at_most(0.0),
        );
    }
}

struct Corner {
    mode: usize,
    count: f64,
    m3s: f64,
    mw: f64,
}

/// Each corner with its weight.
struct Mix(Vec<(Corner, Expr)>);

impl Mix {
    /// Without a mode the program has no solution: the plant cannot pass the discharge that it must.
    fn add(builder: &mut Builder, slot: Slot, modes: &[Mode]) -> Self {
        let (mut mix, mut weights) = (Vec::new(), vec![Expr::default(); modes.len()]);
        for (mode, Mode { count, corners }) in modes.iter().enumerate() {
            for &(m3s, mw) in corners {
                let (key, share) = (Name::PlantHull.part(mix.len(), slot), Range::new(0.0, 1.0));
                let weight =
                    if mix.is_empty() { builder.lp.basic_column(key, share) } else { builder.lp.column(key, share) };
                weights[mode] += &weight;
                mix.push((Corner { mode, count: *count as f64, m3s, mw }, weight));
            }
        }
        builder.lp.require(Name::PlantHull.at(slot), RowStart::Tight, &weights.iter().sum(), Range::point(1.0));
        if weights.len() > 1 {
            builder.modes.push(weights);
        }
        Self(mix)
    }

    /// From the first corner's figure, which keeps the coefficients small.
    fn of(&self, figure: impl Fn(&Corner) -> f64) -> Expr {
        let first = self.0.first().map_or(0.0, |(corner, _)| figure(corner));
        let mut sum = Expr::constant(first);
        self.0.iter().for_each(|(corner, weight)| sum.add_scaled(weight, figure(corner) - first));
        sum
    }
}
