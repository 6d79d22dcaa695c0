//! |P[t] − P[t−1]| ≤ ramp·Δt: (5), from the initial power too. The release has a ramp of its own.
//!
//! The power may jump by the widest gap that a machine crosses in the same direction: its minimum running power, or a
//! rough zone. In an outage the way down is free, and after it the plant may jump to its minimum power or discharge.

use super::Priority::OperatingRules;
use super::builder::Builder;
use super::keys::Name;
use super::variables::{MachineStep, PlantStep, Variables};
use crate::case::Range;
use crate::lp::{Expr, Key, RowStart, Slot};
use crate::physics::TOLERANCE;

/// Returns Σ |P[t] − P[t−1]|, in a program that weighs it.
pub(super) fn add_ramps(builder: &mut Builder, vars: &Variables) -> Expr {
    let case = builder.case;
    let mut movement_mw = Expr::default();
    for (plant, step) in case.plant_steps() {
        let (data, now) = (&case.plants[plant], &vars.plants[plant][step]);
        let before = step.checked_sub(1).map(|before| &vars.plants[plant][before]);
        if let Some(before_mw) = before.map(|it| it.power_mw.clone()).or(data.initial_power_mw.map(Expr::constant)) {
            add_power_ramp(builder, (plant, step), (before, now), &now.power_mw - before_mw, &mut movement_mw);
        }
        let ramp_m3s = data.release_ramp_m3s_per_h * case.step_hours();
        if ramp_m3s.is_finite()
            && let Some(before_m3s) =
                before.map(PlantStep::release_m3s).or(data.initial_release_m3s.map(Expr::constant))
        {
            let place = (Name::ReleaseRamp, 0, Slot::of(plant, step));
            builder.limit(OperatingRules, place, &(now.release_m3s() - before_m3s), Range::around(0.0, ramp_m3s));
        }
    }
    movement_mw
}

fn add_power_ramp(
    builder: &mut Builder,
    (plant, step): (usize, usize),
    (before, now): (Option<&PlantStep>, &PlantStep),
    rise_mw: Expr,
    movement_mw: &mut Expr,
) {
    let (data, slot) = (&builder.case.plants[plant], Slot::of(plant, step));
    let (limits, ramp_mw) = (&data.limits[step], data.ramp_mw_per_h * builder.case.step_hours());
    let returns = ramp_mw.is_finite() && may_return_from_outage(builder, plant, step);
    let allowed_mw = Range::new(
        if limits.outage { f64::NEG_INFINITY } else { -ramp_mw },
        if returns { f64::INFINITY } else { ramp_mw },
    );
    let [up_mw, down_mw] = add_jumps(builder, (plant, step), before, now, ramp_mw);
    let decided_mw = up_mw.as_constant().zip(down_mw.as_constant());
    let is_firm = decided_mw == Some((0.0, 0.0)) && !builder.is_open(OperatingRules);
    let weighs_movement = builder.spec.weighs_movement();
    if weighs_movement {
        add_movement(builder, (plant, step), &rise_mw, if is_firm { allowed_mw } else { Range::ANY }, movement_mw);
    }
    if let Some((up_mw, down_mw)) = decided_mw {
        let allowed_mw = if weighs_movement && is_firm { Range::ANY } else { allowed_mw };
        builder.limit(
            OperatingRules,
            (Name::Ramp, 0, slot),
            &rise_mw,
            Range::new(allowed_mw.min - down_mw, allowed_mw.max + up_mw),
        );
    } else {
        builder.limit(OperatingRules, (Name::Ramp, 0, slot), &(&rise_mw - &up_mw), Range::at_most(allowed_mw.max));
        builder.limit(OperatingRules, (Name::Ramp, 1, slot), &(&rise_mw + &down_mw), Range::at_least(allowed_mw.min));
    }
    if returns {
        let too_fast_mw = rise_mw - up_mw - ramp_mw;
        let too_fast_mw =
            builder.leeway(OperatingRules, (Name::Ramp, 2, slot), &too_fast_mw, Range::at_most(0.0)) + too_fast_mw;
        let alternatives =
            vec![too_fast_mw, &now.power_mw - limits.power_mw.min, &now.discharge_m3s - limits.discharge_m3s.min];
        let guess = builder.spec.point().map(|point| &point.plants[plant]).map_or(0, |row| {
            let is_steady = data
                .power_before_mw(row, step)
                .is_none_or(|before_mw| row.power_mw[step] <= before_mw + ramp_mw + TOLERANCE);
            if is_steady { 0 } else { 1 + usize::from(row.discharge_m3s[step] <= limits.discharge_m3s.min + TOLERANCE) }
        });
        builder.either(Name::OutageReturn, slot, alternatives, guess);
    }
}

/// Only a minimum that has risen can need the jump. An envelope must also hold the rare schedule that makes much more
/// of the same minimum discharge.
fn may_return_from_outage(builder: &Builder, plant: usize, step: usize) -> bool {
    let data = &builder.case.plants[plant];
    let (now, before) = (&data.limits[step], step.checked_sub(1).map(|before| &data.limits[before]));
    let before_mw = before.map_or(0.0, |limits| limits.power_mw.min);
    let before_m3s = before.filter(|_| builder.spec.point().is_some()).map_or(0.0, |limits| limits.discharge_m3s.min);
    data.follows_outage(step) && (now.power_mw.min > before_mw || now.discharge_m3s.min > before_m3s)
}

/// What is 1 while a machine is below a gap, and while it is above it.
struct Sides {
    below: Expr,
    above: Expr,
    /// It is always on one side or the other.
    add_up: bool,
}

impl Sides {
    fn of_power(power_mw: f64, gap_mw: Range) -> Self {
        let (is_below, is_above) = (power_mw <= gap_mw.min + TOLERANCE, power_mw >= gap_mw.max - TOLERANCE);
        let [below, above] = [is_below, is_above].map(|is_there| Expr::constant(f64::from(is_there)));
        Self { below, above, add_up: is_below != is_above }
    }

    /// A zone reaches into the gap where the minimum running power is higher in the next step. It then counts as above
    /// in an envelope, and as on neither side in a program that must be true.
    fn of_machine(builder: &Builder, machine: &MachineStep, gap_mw: Range) -> Self {
        let not_below = || machine.zones.iter().filter(|(zone, _)| zone.max > gap_mw.min);
        let is_above = |zone: &Range| zone.min >= gap_mw.max || builder.spec.point().is_none();
        Self {
            below: not_below().map(|(_, is_in)| is_in).sum::<Expr>() * -1.0 + 1.0,
            above: not_below().filter(|(zone, _)| is_above(zone)).map(|(_, is_in)| is_in).sum(),
            add_up: not_below().all(|(zone, _)| is_above(zone)),
        }
    }
}

/// How far the power may rise, and fall, beyond the ramp.
fn add_jumps(
    builder: &mut Builder,
    (plant, step): (usize, usize),
    before: Option<&PlantStep>,
    now: &PlantStep,
    ramp_mw: f64,
) -> [Expr; 2] {
    if !builder.spec.sees_machines() {
        let gaps_mw = builder.case.plants[plant].machines.iter().flat_map(|machine| machine.gaps_mw(step));
        let jump_mw = Expr::constant(gaps_mw.map(|gap_mw| gap_mw.width() - ramp_mw).fold(0.0, f64::max));
        return [jump_mw.clone(), jump_mw];
    }
    let (mut upward, mut downward) = (Vec::new(), Vec::new());
    for (number, (machine, columns)) in builder.case.plants[plant].machines.iter().zip(now.machines()).enumerate() {
        let slot = builder.machine_slot(plant, number, step);
        for (gap, gap_mw) in machine.gaps_mw(step).enumerate().filter(|(_, gap_mw)| gap_mw.width() > ramp_mw) {
            let was = match before {
                Some(before) => Sides::of_machine(builder, &before.machines()[number], gap_mw),
                None => Sides::of_power(machine.power_after_mw(&[]), gap_mw),
            };
            let is = Sides::of_machine(builder, columns, gap_mw);
            let keys = |first: usize| [first, first + 1].map(|part| Name::Crossing.part(4 * gap + part, slot));
            let goes_up = add_product(builder, keys(0), &was.below, &is.above);
            let goes_down = if was.add_up && is.add_up && was.above.as_constant().is_none() {
                &goes_up + &was.above - &is.above
            } else {
                add_product(builder, keys(2), &was.above, &is.below)
            };
            upward.push((gap_mw.width() - ramp_mw, goes_up));
            downward.push((gap_mw.width() - ramp_mw, goes_down));
        }
    }
    let slot = Slot::of(plant, step);
    [add_widest(builder, (Name::JumpUp, slot), upward), add_widest(builder, (Name::JumpDown, slot), downward)]
}

/// What can be 1 only where two indicators both are.
fn add_product(builder: &mut Builder, keys: [Key; 2], first: &Expr, second: &Expr) -> Expr {
    match (first.as_constant(), second.as_constant()) {
        (Some(factor), _) => second * factor,
        (_, Some(factor)) => first * factor,
        _ => {
            let both = builder.lp.column(keys[0], Range::new(0.0, 1.0));
            builder.require(keys[0], &(&both - first), Range::at_most(0.0));
            builder.require(keys[1], &(&both - second), Range::at_most(0.0));
            both
        }
    }
}

/// The widest of some (jump, what is 1 while it is made): Σ jumpₖ·uₖ over the different jumps, with Σ uₖ ≤ 1 and uₖ at
/// most the number that are made.
fn add_widest(builder: &mut Builder, (name, slot): (Name, Slot), mut jumps: Vec<(f64, Expr)>) -> Expr {
    let decided_mw = jumps.iter().filter_map(|(mw, is_made)| Some(mw * is_made.as_constant()?)).fold(0.0, f64::max);
    jumps.retain(|(mw, is_made)| *mw > decided_mw && is_made.as_constant().is_none());
    if let [(mw, is_made)] = &jumps[..] {
        return is_made * (mw - decided_mw) + decided_mw;
    }
    jumps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut widest_mw, mut all_used) = (Expr::constant(decided_mw), Expr::default());
    for (part, alike) in (1..).zip(jumps.chunk_by(|a, b| a.0 == b.0)) {
        let used = builder.lp.column(name.part(part, slot), Range::new(0.0, 1.0));
        let made: Expr = alike.iter().map(|(_, is_made)| is_made).sum();
        builder.require(name.part(part, slot), &(&used - made), Range::at_most(0.0));
        widest_mw.add_scaled(&used, alike[0].0 - decided_mw);
        all_used += &used;
    }
    builder.require(name.at(slot), &all_used, Range::at_most(1.0));
    widest_mw
}

/// |rise| = 2·up − rise, where up is the least that is neither below the rise nor below zero. The same row and column
/// hold the rise within `allowed_mw`.
fn add_movement(
    builder: &mut Builder,
    (plant, step): (usize, usize),
    rise_mw: &Expr,
    allowed_mw: Range,
    movement_mw: &mut Expr,
) {
    let (data, key) = (&builder.case.plants[plant], Name::Movement.at(Slot::of(plant, step)));
    let row = builder.spec.point().map(|point| &point.plants[plant]);
    let at_mw = row.and_then(|row| Some(row.power_mw[step] - data.power_before_mw(row, step)?)).unwrap_or(0.0);
    let most_mw = (2.0 * builder.lp.range_of(rise_mw).max).clamp(0.0, allowed_mw.max);
    // Starting as the point has it saves the simplex a pivot in every step.
    let (up_mw, start) = if at_mw > TOLERANCE { (at_mw, RowStart::Tight) } else { (0.0, RowStart::Loose) };
    let up_mw = builder.lp.column_at(key, Range::new(0.0, most_mw), up_mw);
    builder.lp.require(key, start, &(rise_mw - &up_mw), Range::new(allowed_mw.min, 0.0));
    movement_mw.add_scaled(&up_mw, 2.0);
    movement_mw.add_scaled(rise_mw, -1.0);
}
