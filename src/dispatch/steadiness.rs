//! What a steadier schedule may cost: one with less movement, fewer starts, and the states that were already issued.
//!
//! With a cost w on each change, the best schedule gives up at most w times the changes that it saves. So w is the
//! allowance, divided by the most that could be saved.

use super::tuning::{sum_of_heads_per_mm, value_worth_having};
use crate::case::{Case, Machine, Objective};
use crate::physics::{Schedule, count_starts};

/// Under `max_energy`, the allowance pays for this many starts of each machine a day. The energy that is really given
/// up is about half of what is paid, since many starts gain next to nothing.
const STARTS_SAVED_A_DAY: f64 = 0.4;
/// Beside that, this share of it pays for less movement.
const SHARE_FOR_MOVEMENT: f64 = 0.25;

/// What a control room would rather not have.
#[derive(Clone, Copy, Debug, Default)]
pub struct Changes {
    /// Σ |P[t] − P[t−1]| over the plants.
    pub moved_mw: f64,
    /// The rating of each start of a machine that has a minimum power.
    pub started_mw: f64,
    /// The machine-steps that are not as `planned_running` has them.
    pub departures: usize,
}

impl Changes {
    pub fn of(case: &Case, schedule: &Schedule) -> Self {
        let mut changes = Self::default();
        for (plant, row) in case.plants.iter().zip(&schedule.plants) {
            changes.moved_mw += (0..case.steps)
                .filter_map(|step| Some((row.power_mw[step] - plant.power_before_mw(row, step)?).abs()))
                .sum::<f64>();
            for (number, machine) in plant.machines.iter().enumerate().filter(|(_, it)| it.has_minimum_power()) {
                let power_mw = row.machine_power_mw(number);
                let starts = count_starts(machine.initial_power_mw.unwrap_or(0.0), power_mw);
                changes.started_mw += machine.rated_power_mw * starts as f64;
                changes.departures += machine.departures(power_mw);
            }
        }
        changes
    }
}

/// What the objective's value gives up for each change less.
#[derive(Clone, Copy, Debug)]
pub struct Steadiness {
    pub movement_cost_per_mw: f64,
    pub start_cost_per_mw: f64,
    pub departure_cost: f64,
}

impl Steadiness {
    pub const NONE: Self = Self { movement_cost_per_mw: 0.0, start_cost_per_mw: 0.0, departure_cost: 0.0 };

    /// From the relaxation that a search starts at. A single departure must earn the whole allowance, so the search
    /// keeps to the plan wherever it can.
    pub fn at_first(case: &Case, relaxation: &Schedule) -> Self {
        let allowance = allowance(case, relaxation);
        let mut steadiness = Self { departure_cost: allowance.max(value_worth_having(case)), ..Self::NONE };
        if case.objective == Objective::MaxEnergy {
            // The relaxation starts no machines. So what could be saved is a guess, which the search checks
            // where that is cheap.
            let days = (case.steps as f64 * case.step_hours() / 24.0).max(1.0);
            let startable_mw: f64 =
                machines(case).filter(|it| it.has_minimum_power()).map(|it| it.rated_power_mw).sum();
            let mut for_movement = allowance;
            if startable_mw > 0.0 {
                steadiness.start_cost_per_mw = allowance / (STARTS_SAVED_A_DAY * days * startable_mw);
                for_movement *= SHARE_FOR_MOVEMENT;
            }
            steadiness.movement_cost_per_mw =
                for_movement / avoidable_mw(case, relaxation, Changes::of(case, relaxation).moved_mw);
        }
        steadiness
    }

    /// Under `max_head`, from a schedule that was made without regard to movement. A start counts as a move by the
    /// machine's rating. Returns whether that has a cost now.
    pub fn price_head(&mut self, case: &Case, unsteady: &Schedule) -> bool {
        if case.objective != Objective::MaxHead {
            return false;
        }
        let Changes { moved_mw, started_mw, .. } = Changes::of(case, unsteady);
        let cost = case.options.steadiness_mm * sum_of_heads_per_mm(case)
            / avoidable_mw(case, unsteady, moved_mw + started_mw);
        (self.movement_cost_per_mw, self.start_cost_per_mw) = (cost, cost);
        cost > 0.0
    }

    /// With a share of the costs of movement and starts.
    pub fn times(self, share: f64) -> Self {
        Self {
            movement_cost_per_mw: share * self.movement_cost_per_mw,
            start_cost_per_mw: share * self.start_cost_per_mw,
            ..self
        }
    }

    pub fn cost_of(self, changes: Changes) -> f64 {
        self.movement_cost_per_mw * changes.moved_mw
            + self.start_cost_per_mw * changes.started_mw
            + self.departure_cost * changes.departures as f64
    }
}

/// The value that may be given up, by the generation of a schedule.
pub fn allowance(case: &Case, schedule: &Schedule) -> f64 {
    let share_of = |per_mwh: &dyn Fn(usize) -> f64| {
        let worth: f64 = (0..case.steps).map(|step| per_mwh(step) * schedule.hydro_mw(step) * case.step_hours()).sum();
        worth.max(0.0) * case.options.steadiness_percent / 100.0
    };
    match case.objective {
        Objective::MaxHead | Objective::Proportional => case.options.steadiness_mm * sum_of_heads_per_mm(case),
        Objective::MaxEnergy => share_of(&|_| 1.0),
        Objective::MinCost => share_of(&|_| 1.0) * case.water_cost_per_mwh(),
        Objective::Revenue => share_of(&|step| case.price_per_mwh[step].abs()),
    }
}

/// The machine-steps that have a planned state, and are free to leave it.
pub fn planned_steps(case: &Case) -> usize {
    let limits = machines(case).flat_map(|machine| &machine.limits);
    limits.filter(|it| it.planned_running.is_some() && it.running.is_none() && it.can_run()).count()
}

fn machines(case: &Case) -> impl Iterator<Item = &Machine> {
    case.plants.iter().flat_map(|plant| &plant.machines)
}

/// Of the movement of a schedule.
fn avoidable_mw(case: &Case, unsteady: &Schedule, moved_mw: f64) -> f64 {
    // The plants together must follow the load in any case.
    let needed_mw: f64 =
        (1..case.steps).map(|step| (unsteady.hydro_mw(step) - unsteady.hydro_mw(step - 1)).abs()).sum();
    let avoidable_mw = (moved_mw - needed_mw).max(0.25 * moved_mw).max(1.0);
    // Rounded up to a coarse scale, so that a small change in the request leaves the cost as it was.
    ((8.0 * avoidable_mw.log2()).ceil() / 8.0).exp2()
}
