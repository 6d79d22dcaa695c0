//! One checked plant: its machines, its place in the river, and its limits in every step.

use super::{Curve, Machine, Penstock, Pump, Range, Spillway, WaterValue};

#[derive(Clone, Debug)]
pub struct Plant {
    pub id: String,
    /// Where the turbined water goes. None is out of the system.
    pub discharge_route: Option<Route>,
    pub spill_route: Option<Route>,
    /// Head in m over volume in hm³.
    pub head_curve: Curve,
    /// Level = head + this. None where the request gives no levels.
    pub tailwater_level_m: Option<f64>,
    /// Never empty: a plant that lists no units is one machine.
    pub machines: Vec<Machine>,
    pub lists_units: bool,
    pub penstocks: Vec<Penstock>,
    pub pump: Option<Pump>,
    /// From water to wire over net head in m: that of the best machine, at its best discharge.
    pub efficiency: Curve,
    /// Rise in m over release in m³/s; constant zero without a curve.
    pub tailwater: Curve,
    pub backwater: Option<Backwater>,
    pub head_loss_s2_per_m5: f64,
    /// What the intakes pass, in m³/s over the step's final volume in hm³. It may fall as well as rise.
    pub max_discharge_curve: Option<Curve>,
    /// The same of the spillway.
    pub max_spill_curve: Option<Curve>,
    pub spillway: Spillway,
    pub rating: Rating,
    /// Infinite without a ramp limit.
    pub ramp_mw_per_h: f64,
    /// Infinite without a limit.
    pub release_ramp_m3s_per_h: f64,
    /// Infinite without a limit.
    pub max_drawdown_m_per_h: f64,
    /// ξ of `max_head`.
    pub head_weight: f64,
    /// What a hm³ makes here at the request's initial head and the best efficiency. Every window keeps it.
    pub yield_mwh_per_hm3: f64,
    /// The sum of the yields from here down to the outlet.
    pub worth_mwh_per_hm3: f64,
    /// In currency where money counts, and in MWh under `max_energy`. Zero otherwise, and where the case has cuts.
    pub water_value: WaterValue,
    pub initial_volume_hm3: f64,
    /// Of all machines together. With it, the ramp binds in step 0.
    pub initial_power_mw: Option<f64>,
    /// Discharge plus spill. With it, the release ramp binds in step 0.
    pub initial_release_m3s: Option<f64>,
    /// Whether the step before the start was an outage.
    pub initial_outage: bool,
    /// It binds in the case's `final_step`.
    pub final_volume: Option<FinalVolume>,
    /// One item a step.
    pub limits: Vec<Limits>,
    /// Local inflow, one item a step.
    pub inflow_m3s: Vec<f64>,
}

impl Plant {
    /// Its turbines, and its pump if it has one.
    pub fn machines_with_pump(&self) -> usize {
        self.machines.len() + usize::from(self.pump.is_some())
    }
}

/// The reservoir below stands in the tailrace: the tailwater's rise is at least max(0, its head + `offset_m`).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Backwater {
    /// Index of the plant below.
    pub below: usize,
    /// Its tailwater level less this plant's.
    pub offset_m: f64,
}

/// A way from one plant to the reservoir of another.
#[derive(Clone, Debug)]
pub struct Route {
    /// Index of the receiving plant.
    pub to: usize,
    pub delay: Delay,
    /// What was sent before the start, in steps of the case, the latest last: `delay.longest_lag()` items.
    pub past_m3s: Vec<f64>,
}

/// A travel time of `whole_steps + fraction` steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Delay {
    pub whole_steps: usize,
    pub fraction: f64,
}

impl Delay {
    pub fn from_steps(steps: f64) -> Self {
        // 2.1 h over steps of 0.1 h must not become 20.999… steps.
        const ROUNDING: f64 = 1e-9;
        let whole = (steps + ROUNDING).floor();
        let fraction = if steps - whole > ROUNDING { steps - whole } else { 0.0 };
        Self { whole_steps: whole as usize, fraction }
    }

    /// How many steps after a release its last water arrives.
    pub fn longest_lag(self) -> usize {
        self.whole_steps + usize::from(self.fraction > 0.0)
    }
}

/// The plant's own limits as the request states them: not eased, and not replaced by `limits`.
#[derive(Clone, Copy, Debug)]
pub struct Rating {
    pub volume_hm3: Range,
    /// Infinite where the request gives none.
    pub head_m: Range,
    /// Whether the request gives the least and the greatest head as levels, here or in `limits`.
    pub head_as_level: [bool; 2],
    pub max_power_mw: f64,
    pub max_discharge_m3s: f64,
}

/// What binds in one step, after `limits` series, easing to the start, and outages.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub power_mw: Range,
    pub discharge_m3s: Range,
    pub release_m3s: Range,
    pub volume_hm3: Range,
    pub head_m: Range,
    pub min_spill_m3s: f64,
    pub max_spill_m3s: f64,
    /// Zero in a plant that lists units, which have their own.
    pub min_running_mw: f64,
    /// The step's minimum volume, not eased. Only the water above it backs a reserve.
    pub empty_volume_hm3: f64,
    /// The reservoir is full from here up: the lesser of the step's maximum volume and the volume at its
    /// maximum head, neither eased.
    pub full_volume_hm3: f64,
    /// Maximum power or discharge is below the plant's own, or a unit's below its own, so the downward ramp does not bind.
    pub outage: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FinalVolume {
    Exactly(f64),
    AtLeast(f64),
}
