//! A checked plant's machines, penstocks and pump.

use super::{Curve, EfficiencyChart, Range};

/// A unit, or a plant that lists none.
#[derive(Clone, Debug)]
pub struct Machine {
    pub id: String,
    pub efficiency: EfficiencyChart,
    /// Over the electric power in MW.
    pub generator_efficiency: Curve,
    /// Rough zones, rising and without overlap. The power may be at their edges.
    pub forbidden_mw: Vec<Range>,
    /// The rating, whatever `limits` and `outages` say.
    pub rated_power_mw: f64,
    pub rated_discharge_m3s: f64,
    pub switching: Switching,
    /// Without one, it was off.
    pub initial_power_mw: Option<f64>,
    /// One item a step.
    pub limits: Vec<MachineLimits>,
}

impl Machine {
    /// In any step. It tells on from off.
    pub fn has_minimum_power(&self) -> bool {
        self.limits.iter().any(|limits| limits.min_running_mw > 0.0)
    }
}

/// What the starts and stops of a machine or a pump cost, and how soon they may follow each other.
#[derive(Clone, Copy, Debug)]
pub struct Switching {
    pub start_cost: f64,
    pub stop_cost: f64,
    pub min_up_h: f64,
    pub min_down_h: f64,
    /// In the step before the start.
    pub ran_before: bool,
    /// Infinite for long enough.
    pub initial_hours_in_state: f64,
}

/// What binds a machine in one step. Those of a plant that is one machine repeat the plant's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MachineLimits {
    pub max_power_mw: f64,
    pub max_discharge_m3s: f64,
    pub min_running_mw: f64,
    /// A maximum is below the machine's own.
    pub outage: bool,
    /// An outage stops it, whatever its minimum time on.
    pub ends_run: bool,
    /// Whether it must run, or must not. None where it is free, or an outage decides.
    pub running: Option<bool>,
    /// Whether it runs in the plan that was already issued.
    pub planned_running: Option<bool>,
}

impl MachineLimits {
    pub fn can_run(&self) -> bool {
        self.max_power_mw > 0.0 && self.max_power_mw >= self.min_running_mw && self.max_discharge_m3s > 0.0
    }
}

/// Its machines each lose k·(their summed discharge)² of head. A machine may be in several.
#[derive(Clone, Debug)]
pub struct Penstock {
    /// Indices among the plant's machines.
    pub machines: Vec<usize>,
    pub head_loss_s2_per_m5: f64,
}

#[derive(Clone, Debug)]
pub struct Pump {
    /// Index of the plant from whose reservoir it lifts. None is the outlet, which has no limit.
    pub from: Option<usize>,
    /// One item a step.
    pub max_power_mw: Vec<f64>,
    pub efficiency: f64,
    pub min_running_mw: f64,
    /// Rising and without overlap.
    pub forbidden_mw: Vec<Range>,
    pub switching: Switching,
}

impl Pump {
    /// Whether an outage stops it, whatever its minimum time on.
    pub fn ends_run(&self, step: usize) -> bool {
        self.max_power_mw[step] < self.min_running_mw
    }
}
