//! The starts and stops of a schedule.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::step_time;
use crate::case::{Case, MachineLimits};
use crate::physics::{Schedule, is_running};

/// A start or a stop, at the beginning of a step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Switch {
    /// The unit, or the plant that lists none. For a pump, its plant.
    #[schema(example = "masinga-1")]
    pub id: String,
    /// The first step in the new state, counted from 0.
    #[schema(example = 6)]
    pub step: usize,
    /// That step's start as RFC 3339. Null without `start`.
    #[schema(required, example = "2026-03-02T06:00:00+03:00")]
    pub time: Option<String>,
    /// True for a start, and false for a stop.
    #[schema(example = true)]
    pub running: bool,
    /// True where it is the plant's pump that switches. Absent otherwise.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    #[schema(example = true)]
    pub pump: bool,
    /// Whether `planned_running` lacks this switch: it has the other state in this step, or this state in the step
    /// before too. Absent where it says nothing of the step.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = false)]
    pub departs: Option<bool>,
}

/// In the order of the steps, and within a step in that of the request. A machine without an initial power was off.
pub fn switches(case: &Case, schedule: &Schedule) -> Vec<Switch> {
    let mut found = Vec::new();
    let mut add = |id: &str, pump: bool, mut was_running: bool, power_mw: &[f64], limits: &[MachineLimits]| {
        let planned = |step: usize| limits.get(step)?.planned_running;
        for (step, running) in power_mw.iter().copied().map(is_running).enumerate() {
            if running != std::mem::replace(&mut was_running, running) {
                let is_late = step.checked_sub(1).and_then(planned) == Some(running);
                let departs = planned(step).map(|planned| planned != running || is_late);
                found.push(Switch { id: id.to_owned(), step, time: step_time(case, step), running, pump, departs });
            }
        }
    };
    for (plant, row) in case.plants.iter().zip(&schedule.plants) {
        for (index, machine) in plant.machines.iter().enumerate() {
            add(&machine.id, false, machine.switching.ran_before, row.machine_power_mw(index), &machine.limits);
        }
        if let Some(pump) = &plant.pump {
            add(&plant.id, true, pump.switching.ran_before, &row.pump_mw, &[]);
        }
    }
    found.sort_by_key(|switch| switch.step);
    found
}

impl Switch {
    /// What switches, for a list that has no column for `pump`.
    pub fn name(&self) -> String {
        if self.pump { pump_name(&self.id) } else { self.id.clone() }
    }

    pub fn action(&self) -> &'static str {
        if self.running { "start" } else { "stop" }
    }
}

pub fn pump_name(plant_id: &str) -> String {
    format!("{plant_id}.pump")
}
