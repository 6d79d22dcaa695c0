//! start[t] ≥ on[t] − on[t−1]. Minimum up time U: Σ start[τ] ≤ on[t] over t − U < τ ≤ t. Minimum down time D:
//! Σ start[τ] ≤ 1 − on[t − D] over t − D < τ ≤ t.
//!
//! The horizon's end cuts both times short, and an outage that stops the machine cuts a run short. A pump is held as
//! a machine is. There are as many stops as starts, but for the states at the two ends.

use super::Priority::OperatingRules;
use super::builder::Builder;
use super::keys::Name;
use super::variables::{PlantStep, Variables};
use crate::case::{Range, Switching};
use crate::lp::{Expr, Slot};
use crate::physics::TOLERANCE_H;

/// Sums over all starts of machines and pumps.
#[derive(Default)]
pub(super) struct Starts {
    /// With that of the stops.
    pub cost: Expr,
    pub rated_mw: Expr,
    /// The machine-steps that are not as `planned_running` has them.
    pub departures: Expr,
}

impl Starts {
    /// Adds the starts and the minimum times of one machine or pump.
    fn add(
        &mut self,
        builder: &mut Builder,
        (owner, rated_mw): (usize, f64),
        switching: &Switching,
        on: &[&Expr],
        ends_run: impl Fn(usize) -> bool,
    ) {
        let starts = add_start_columns(builder, owner, switching.ran_before, on);
        add_minimum_up_time(builder, owner, switching, (on, &starts), ends_run);
        add_minimum_down_time(builder, owner, switching, (on, &starts));
        let count: Expr = starts.iter().sum();
        self.cost.add_scaled(&count, switching.start_cost + switching.stop_cost);
        self.cost.add_scaled(&(on[on.len() - 1] - f64::from(switching.ran_before)), -switching.stop_cost);
        self.rated_mw.add_scaled(&count, rated_mw);
    }
}

pub(super) fn add_starts(builder: &mut Builder, vars: &Variables) -> Starts {
    let mut total = Starts::default();
    for (plant, (data, steps)) in builder.case.plants.iter().zip(&vars.plants).enumerate() {
        for (number, machine) in data.machines.iter().enumerate() {
            let Some(on) = states(steps, |now| now.machines().get(number)?.on.as_ref()) else { continue };
            let owner = builder.machine_slot(plant, number, 0).owner;
            let ends_run = |step: usize| machine.limits[step].ends_run;
            total.add(builder, (owner, machine.rated_power_mw), &machine.switching, &on, ends_run);
            for (step, (on, limits)) in on.iter().zip(&machine.limits).enumerate() {
                if let Some(runs) = limits.planned_running {
                    total.departures.add_scaled(&(*on - f64::from(runs)), if runs { -1.0 } else { 1.0 });
                }
                if let Some(runs) = limits.running {
                    let place = (Name::ToldToRun, 0, Slot::of(owner, step));
                    builder.limit_near(OperatingRules, place, on, Range::point(f64::from(runs)));
                }
            }
        }
        for (step, now) in steps.iter().enumerate().filter(|_| data.lists_units) {
            let running: Vec<&Expr> = now.machines().iter().filter_map(|machine| machine.on.as_ref()).collect();
            if running.len() > 1 {
                builder.count(Name::UnitsRunning, Slot::of(plant, step), &running.iter().copied().sum(), running.len());
            }
        }
        if let (Some(pump), Some(on)) = (&data.pump, states(steps, |now| now.pump()?.on.as_ref())) {
            let owner = builder.machine_slot(plant, data.machines.len(), 0).owner;
            let rated_mw = pump.max_power_mw.iter().copied().fold(0.0, f64::max);
            total.add(builder, (owner, rated_mw), &pump.switching, &on, |step| pump.ends_run(step));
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

fn add_minimum_up_time(
    builder: &mut Builder,
    owner: usize,
    switching: &Switching,
    (on, starts): (&[&Expr], &[Expr]),
    ends_run: impl Fn(usize) -> bool,
) {
    let steps = steps_for(builder, switching.min_up_h);
    let owed_steps = if switching.ran_before { steps_for(builder, switching.hours_owed()) } else { 0 };
    let initially = Expr::constant(1.0);
    let mut first_in_service = 0;
    for step in 0..on.len() {
        if ends_run(step) {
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

fn add_minimum_down_time(
    builder: &mut Builder,
    owner: usize,
    switching: &Switching,
    (on, starts): (&[&Expr], &[Expr]),
) {
    let (steps, ran_before) = (steps_for(builder, switching.min_down_h), switching.ran_before);
    let owed_steps = if ran_before { 0 } else { steps_for(builder, switching.hours_owed()) };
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
