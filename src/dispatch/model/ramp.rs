//! |P[t] − P[t−1]| ≤ ramp·Δt: (5), from the initial power too. The release has a ramp of its own.
//!
//! The power may jump by the minimum running power of a machine that starts or stops. In an outage the way down is
//! free, and after it the plant may jump to its minimum power or discharge.

use super::Priority::OperatingRules;
use super::builder::Builder;
use super::keys::Name;
use super::variables::{PlantStep, Variables};
use crate::case::Range;
use crate::lp::{Expr, RowStart, Slot};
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
    let returns = data.follows_outage(step)
        && (limits.power_mw.min > 0.0 || limits.discharge_m3s.min > 0.0)
        && ramp_mw.is_finite();
    let allowed_mw = Range::new(
        if limits.outage { f64::NEG_INFINITY } else { -ramp_mw },
        if returns { f64::INFINITY } else { ramp_mw },
    );
    let jump_mw = add_jump(builder, (plant, step), before, now, ramp_mw);
    let is_firm = jump_mw.as_constant() == Some(0.0) && !builder.is_open(OperatingRules);
    let weighs_movement = builder.spec.weighs_movement();
    if weighs_movement {
        add_movement(builder, (plant, step), &rise_mw, if is_firm { allowed_mw } else { Range::ANY }, movement_mw);
    }
    if let Some(jump_mw) = jump_mw.as_constant() {
        let allowed_mw = if weighs_movement && is_firm { Range::ANY } else { allowed_mw };
        builder.limit(
            OperatingRules,
            (Name::Ramp, 0, slot),
            &rise_mw,
            Range::new(allowed_mw.min - jump_mw, allowed_mw.max + jump_mw),
        );
    } else {
        builder.limit(OperatingRules, (Name::Ramp, 0, slot), &(&rise_mw - &jump_mw), Range::at_most(allowed_mw.max));
        builder.limit(OperatingRules, (Name::Ramp, 1, slot), &(&rise_mw + &jump_mw), Range::at_least(allowed_mw.min));
    }
    if returns {
        let too_fast_mw = rise_mw - jump_mw - ramp_mw;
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

/// How far the power may change beyond the ramp: Σ jumpₘ·uₘ, with Σ uₘ ≤ 1 and uₘ ≤ |on[t] − on[t−1]|.
fn add_jump(
    builder: &mut Builder,
    (plant, step): (usize, usize),
    before: Option<&PlantStep>,
    now: &PlantStep,
    ramp_mw: f64,
) -> Expr {
    let (mut decided_mw, mut open_mw, mut used) = (0.0, Expr::default(), Expr::default());
    for (number, (machine, columns)) in builder.case.plants[plant].machines.iter().zip(now.machines()).enumerate() {
        let jump_mw = machine.limits[step].min_running_mw - ramp_mw;
        let Some(on) = columns.on.as_ref().filter(|_| jump_mw > 0.0) else { continue };
        let was_on = before.and_then(|before| before.machines()[number].on.clone());
        let both = was_on.unwrap_or(Expr::constant(f64::from(machine.runs_after(&[])))) + on;
        if let Some(both) = both.as_constant() {
            decided_mw = if both == 1.0 { jump_mw.max(decided_mw) } else { decided_mw };
            continue;
        }
        let slot = builder.machine_slot(plant, number, step);
        let switches = builder.lp.column(Name::Jump.at(slot), Range::new(0.0, 1.0));
        builder.require(Name::Jump.at(slot), &(&switches - &both), Range::at_most(0.0));
        builder.require(Name::Jump.part(1, slot), &(&switches + both), Range::at_most(2.0));
        open_mw.add_scaled(&switches, jump_mw);
        used += &switches;
    }
    if used.as_constant().is_some() {
        return Expr::constant(decided_mw);
    }
    builder.require(Name::Jump.part(2, Slot::of(plant, step)), &used, Range::at_most(1.0));
    open_mw - &used * decided_mw + decided_mw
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
