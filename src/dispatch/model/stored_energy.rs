//! A reservoir's water balance times its head: its balance of energy. Only an envelope needs it. Without it, a program
//! could run the turbines at the highest head for half of the time, while the level is half way down.
//!
//! With F(V) = ∫ head dV, which is convex, and c the least slope of the head curve:
//!
//! ```text
//! h[t]·(incoming − discharge − spill) = h[t]·ΔV ≥ F(V[t]) − F(V[t−1]) + ½·c·ΔV²
//! ```
//!
//! Heads count from the initial head here, which keeps the numbers small.

use super::Choices;
use super::builder::Builder;
use super::hull::Point;
use super::keys::Name;
use super::products::Side;
use super::variables::Variables;
use super::water::incoming_m3s;
use crate::case::{Case, Curve, Range};
use crate::lp::{Expr, RowStart, Slot};

/// A head that swings by less than this share of itself leaves an envelope too little room to be worth the rows.
const LEAST_SWING: f64 = 0.01;
/// The same of its fall within one step, for the square.
const LEAST_FALL: f64 = 0.001;
/// F is bounded from below in this many cells of volume, and ΔV² by this many tangents each way.
const VOLUME_CELLS: usize = 8;
const TANGENTS: usize = 3;

/// Not for a search, each of whose many programs would take twice the pivots.
pub(super) fn add_energy_balances(builder: &mut Builder, vars: &Variables) {
    if !builder.holds_closely() || !matches!(builder.spec.choices, Choices::Open) {
        return;
    }
    let case = builder.case;
    let swing_m = |plant: usize| {
        let ranges_m = vars.plants[plant].iter().map(|now| builder.lp.range_of(&now.head_m));
        let all_m = Range::spanning(ranges_m.flat_map(|range| [range.min, range.max]));
        (all_m.width() > LEAST_SWING * all_m.max.abs()).then_some((plant, all_m.width()))
    };
    let swinging: Vec<(usize, f64)> = (0..case.plants.len()).filter_map(swing_m).collect();
    let (mut energies, usual_m3s) = (vec![Expr::default(); case.plants.len()], largest_turbines_m3s(case));
    for step in 0..case.steps {
        let incoming_m3s = incoming_m3s(case, vars, step);
        for &(plant, swing_m) in &swinging {
            let (data, now, slot) = (&case.plants[plant], &vars.plants[plant][step], Slot::of(plant, step));
            let before =
                step.checked_sub(1).map_or_else(Expr::default, |before| vars.plants[plant][before].stored.clone());
            let through_m3s = &incoming_m3s[plant] - &now.discharge_m3s;
            let mut gain = builder.head_times_as_known(vars, (plant, step), &through_m3s)
                - builder.at_the_end_of_the_heads(&now.head_m, &now.spill_m3s, Side::Least);
            gain.add_scaled(&(through_m3s - &now.spill_m3s), -data.head_curve.at(data.initial_volume_hm3));

            let energy = add_energy(builder, plant, step, &now.stored);
            let square = add_square(builder, (plant, step), [&before, &now.stored], usual_m3s[plant]);
            let unaccounted = gain - &energy + &energies[plant] - square;
            builder.require(Name::StoredEnergy.at(slot), &(unaccounted * swing_m.recip()), Range::at_least(0.0));
            energies[plant] = energy;
        }
    }
}

/// By reservoir, the discharge of the largest plant that takes from it or gives to it.
fn largest_turbines_m3s(case: &Case) -> Vec<f64> {
    let mut largest_m3s = vec![0.0_f64; case.plants.len()];
    for (index, plant) in case.plants.iter().enumerate() {
        for reservoir in plant.discharge_route.iter().map(|route| route.to).chain([index]) {
            largest_m3s[reservoir] = largest_m3s[reservoir].max(plant.rating.max_discharge_m3s);
        }
    }
    largest_m3s
}

/// ∫ (head − the head at `from_hm3`) dV.
fn integral(curve: &Curve, from_hm3: f64, to_hm3: f64) -> f64 {
    let corners: Vec<Point> = curve.between(from_hm3.min(to_hm3), from_hm3.max(to_hm3)).collect();
    let above = |pair: &[Point]| (pair[0].1.midpoint(pair[1].1) - curve.at(from_hm3)).abs() * (pair[1].0 - pair[0].0);
    corners.windows(2).map(above).sum()
}

/// F, between its tangents and its chord: a mix of the corners of that polygon.
fn add_energy(builder: &mut Builder, plant: usize, step: usize, stored: &Expr) -> Expr {
    let (data, hm3_per_m3s, slot) = (&builder.case.plants[plant], builder.case.hm3_per_m3s(), Slot::of(plant, step));
    let (curve, range) = (&data.head_curve, builder.lp.range_of(stored));
    let volume_hm3 = |stored: f64| data.initial_volume_hm3 + stored * hm3_per_m3s;
    let energy = |stored: f64| integral(curve, data.initial_volume_hm3, volume_hm3(stored)) / hm3_per_m3s;
    let slope = |stored: f64| curve.at(volume_hm3(stored)) - curve.at(data.initial_volume_hm3);
    let edge = |cell: usize| range.min + range.width() * cell as f64 / VOLUME_CELLS as f64;
    let where_tangents_meet = |cell: usize| {
        let (from, to) = (edge(cell), edge(cell + 1));
        let reach = (slope(to) * (to - from) - energy(to) + energy(from)) / (slope(to) - slope(from));
        let reach = Range::new(0.0, to - from).clamp(reach);
        (from + reach, energy(from) + slope(from) * reach)
    };
    let first = (range.min, energy(range.min));
    if range.width() <= 0.0 {
        return Expr::constant(first.1);
    }
    let (mut mixed, mut unmatched, mut total) = (Expr::constant(first.1), stored - first.0, Expr::default());
    for (part, corner) in (0..VOLUME_CELLS).map(where_tangents_meet).chain([(range.max, energy(range.max))]).enumerate()
    {
        let weight = builder.lp.column(Name::StoredEnergy.part(part, slot), Range::new(0.0, range.width()));
        unmatched.add_scaled(&weight, (first.0 - corner.0) / range.width());
        mixed.add_scaled(&weight, (corner.1 - first.1) / range.width());
        total += &weight;
    }
    builder.require(Name::StoredEnergy.part(1, slot), &unmatched, Range::point(0.0));
    builder.require(Name::StoredEnergy.part(2, slot), &total, Range::at_most(range.width()));
    mixed
}

/// ½·c·ΔV², above its tangents up to a usual change.
fn add_square(builder: &mut Builder, (plant, step): (usize, usize), [before, now]: [&Expr; 2], usual_m3s: f64) -> Expr {
    let (curve, slot) = (&builder.case.plants[plant].head_curve, Slot::of(plant, step));
    let [from, to] = [before, now].map(|stored| builder.lp.range_of(stored));
    let stored = Range::spanning([from.min, from.max, to.min, to.max]);
    let volume_hm3 = builder.volumes_hm3(plant, stored);
    let starts_hm3 = curve.between(volume_hm3.min, volume_hm3.max).map(|corner| corner.0);
    let slopes = starts_hm3.filter(|&hm3| hm3 < volume_hm3.max).map(|hm3| curve.slope_at(hm3));
    let usual_m3s = usual_m3s.min(stored.width());
    let fall_m = slopes.reduce(f64::min).unwrap_or(0.0) * builder.case.hm3_per_m3s() * usual_m3s;
    if fall_m <= LEAST_FALL * curve.at(volume_hm3.max).abs() {
        return Expr::default();
    }
    // Divided by the fall, it is a flow.
    let square = builder.lp.column(Name::StoredEnergy.part(VOLUME_CELLS + 1, slot), Range::new(0.0, stored.width()));
    // A column of its own leaves one row between the steps, which keeps the interior-point method's factor sparse.
    let change = builder.lp.column(Name::StoredEnergy.part(VOLUME_CELLS + 2, slot), Range::around(0.0, stored.width()));
    builder.require(Name::StoredEnergy.part(3, slot), &(now - before - &change), Range::point(0.0));
    let shares = (1..=TANGENTS).flat_map(|it| [1.0, -1.0].map(|sign| sign * it as f64 / TANGENTS as f64));
    for (part, share) in (4..).zip(shares) {
        let above = &square - &change * share + 0.5 * share * share * usual_m3s;
        builder.lp.require(Name::StoredEnergy.part(part, slot), RowStart::Lazy, &above, Range::at_least(0.0));
    }
    square * fall_m
}
