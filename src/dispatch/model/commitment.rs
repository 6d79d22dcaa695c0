//! start[t] ≥ on[t] − on[t−1]. Minimum up time U: Σ start[τ] ≤ on[t] over t − U < τ ≤ t. Minimum down time D:
//! Σ start[τ] ≤ 1 − on[t − D] over t − D < τ ≤ t.
//!
//! The horizon's end cuts both times short, and a step in which the machine cannot run cuts a run short.

use super::Priority::OperatingRules;
use super::builder::Builder;
use super::keys::Name;
use super::variables::{PlantStep, Variables};
use crate::case::{Machine, Range};
use crate::lp::{Expr, Slot};
use crate::physics::{TOLERANCE_H, is_running};

/// Sums over all starts of machines and pumps.
#[derive(Default)]
pub(super) struct Starts {
    pub cost: Expr,
    pub rated_mw: Expr,
}

pub(super) fn add_starts(builder: &mut Builder, vars: &Variables) -> Starts {
    let mut total = Starts::default();
    for (plant, (data, steps)) in builder.case.plants.iter().zip(&vars.plants).enumerate() {
        let mut count = |starts: &[Expr], cost: f64, rated_mw: f64| {
            let count: Expr = starts.iter().sum();
            total.cost.add_scaled(&count, cost);
            total.rated_mw.add_scaled(&count, rated_mw);
        };
        for (number, machine) in data.machines.iter().enumerate() {
            let Some(on) = states(steps, |now| now.machines().get(number)?.on.as_ref()) else { continue };
            let owner = builder.machine_slot(plant, number, 0).owner;
            let starts = add_start_columns(builder, owner, machine.runs_after(&[]), &on);
            add_minimum_up_time(builder, owner, machine, &on, &starts);
            add_minimum_down_time(builder, owner, machine, &on, &starts);
            count(&starts, machine.start_cost, machine.rated_power_mw);
        }
        for (step, now) in steps.iter().enumerate().filter(|_| data.lists_units) {
            let running: Vec<&Expr> = now.machines().iter().filter_map(|machine| machine.on.as_ref()).collect();
            if running.len() > 1 {
                builder.count(Name::UnitsRunning, Slot::of(plant, step), &running.iter().copied().sum(), running.len());
            }
        }
        if let (Some(pump), Some(on)) = (&data.pump, states(steps, |now| now.pump()?.on.as_ref())) {
            let owner = builder.machine_slot(plant, data.machines.len(), 0).owner;
            let starts = add_start_columns(builder, owner, is_running(pump.initial_power_mw), &on);
            count(&starts, pump.start_cost, pump.max_power_mw.iter().copied().fold(0.0, f64::max));
        }
    }
    total
}

fn states<'a>(steps: &'a [PlantStep], on: impl Fn(&'a PlantStep) -> Option<&'a Expr>) -> Option<Vec<&'a Expr>> {
    steps.iter().map(on).collect()
}

fn add_start_columns(builder: &mut Builder, owner: usize, ran_before: bool, on: &[&Expr]) -> Vec<Expr> {
    let initially = Expr::constant(f64::from(ran_before));
    let befores = std::iter::once(&initially).chain(on.iter().copied());
    let add = |(step, (before, &now)): (usize, (&Expr, &&Expr))| {
        let (key, switching_on) = (Name::Start.at(Slot::of(owner, step)), now - before);
        let start = builder.lp.column(key, builder.lp.range_of(&switching_on).map(|end| end.clamp(0.0, 1.0)));
        builder.require(key, &(&start - switching_on), Range::at_least(0.0));
        start
    };
    befores.zip(on).enumerate().map(add).collect()
}

/// How many steps it takes for these hours to pass.
fn steps_for(builder: &Builder, hours: f64) -> usize {
    ((hours - TOLERANCE_H) / builder.case.step_hours()).ceil().max(0.0) as usize
}

fn add_minimum_up_time(builder: &mut Builder, owner: usize, machine: &Machine, on: &[&Expr], starts: &[Expr]) {
    let steps = steps_for(builder, machine.min_up_h);
    let owed_steps =
        if machine.runs_after(&[]) { steps_for(builder, machine.min_up_h - machine.initial_hours_in_state) } else { 0 };
    let initially = Expr::constant(1.0);
    let mut first_in_service = 0;
    for step in 0..on.len() {
        if !machine.limits[step].can_run() {
            first_in_service = step + 1;
            continue;
        }
        let excess = if step < owed_steps && first_in_service == 0 {
            step.checked_sub(1).map_or(&initially, |before| on[before]) - on[step]
        } else if steps > 1 {
            starts[(step + 1).saturating_sub(steps).max(first_in_service)..=step].iter().sum::<Expr>() - on[step]
        } else {
            continue;
        };
        builder.limit(OperatingRules, (Name::MinUp, 0, Slot::of(owner, step)), &excess, Range::at_most(0.0));
    }
}

fn add_minimum_down_time(builder: &mut Builder, owner: usize, machine: &Machine, on: &[&Expr], starts: &[Expr]) {
    let (steps, ran_before) = (steps_for(builder, machine.min_down_h), machine.runs_after(&[]));
    let owed_steps =
        if ran_before { 0 } else { steps_for(builder, machine.min_down_h - machine.initial_hours_in_state) };
    for step in (0..on.len()).filter(|&step| steps > 1 || step < owed_steps) {
        let blocked = match step.checked_sub(steps) {
            Some(earlier) => on[earlier].clone(),
            None => Expr::constant(f64::from(ran_before || step < owed_steps)),
        };
        let recent_starts: Expr = starts[(step + 1).saturating_sub(steps)..=step].iter().sum();
        builder.limit(
            OperatingRules,
            (Name::MinDown, 0, Slot::of(owner, step)),
            &(recent_starts + blocked),
            Range::at_most(1.0),
        );
    }
}
