//! How much memory a task will need, estimated from everything that multiplies its model before any of it is built.

use super::Task;
use super::simulate::Period;
use crate::case::{Case, Curve, FaultCode, Faults, Machine, Objective, Plant, SizeLimits};

/// Bytes at the solver's peak, for each of these in each step that is solved at once. `benches/memory.py` holds the
/// estimate against measured peaks.
const STEP: f64 = 2_000.0;
const PLANT: f64 = 14_000.0;
const MACHINE_WITH_CHOICES: f64 = 14_000.0;
const HEAD_SEGMENT: f64 = 1_000.0;
const CURVE_POINT: f64 = 1_000.0;
const EFFICIENCY_POINT: f64 = 1_500.0;
const BATTERY: f64 = 9_000.0;
const WATERWAY: f64 = 2_000.0;
/// A coefficient of a row that spans many steps or plants: a minimum time, a penstock, a cut.
const COEFFICIENT: f64 = 100.0;
/// The case, the schedule and the result of a plant or the like, in each step of the whole request.
const KEPT: f64 = 600.0;

impl Task {
    /// In MB, with a margin. A comparison needs as much for each variant that it runs at once.
    pub fn memory_mb(&self) -> u64 {
        let in_windows = |period: &Period| period.case.steps.min(period.window_steps + period.lookahead_steps);
        let (case, steps) = match self {
            Self::Dispatch(case) => (case, case.steps),
            Self::Simulate(period) => (&period.case, in_windows(period)),
            Self::Compare(comparison) => (&comparison.base.case, in_windows(&comparison.base)),
            Self::HostingCapacity(hosting) => (&hosting.period.case, in_windows(&hosting.period)),
        };
        let has_no_model = case.objective == Objective::Proportional && !matches!(self, Self::Compare(_));
        let kept = KEPT * (case.steps * (1 + case.size_in_plants() + case.batteries.len())) as f64;
        ((kept + if has_no_model { 0.0 } else { model_bytes(case, steps) }) / 1e6).ceil() as u64
    }

    pub(super) fn check_memory(&self, size: &SizeLimits) -> Result<(), Faults> {
        let (needed_mb, limit) = (self.memory_mb(), size.max_model_mb);
        if needed_mb <= limit {
            return Ok(());
        }
        let detail = format!(
            "The model would take about {needed_mb} MB of memory: the limit max_model_mb, or this machine's \
             memory_budget_mb, is {limit}. It grows with the steps that are solved at once, times the plants, the units \
             and the points of their curves. Simulate the period in shorter windows, or give the curves fewer points."
        );
        Err(Faults::one(FaultCode::OverLimit, "", detail))
    }
}

fn model_bytes(case: &Case, steps: usize) -> f64 {
    let a_step = STEP
        + case.plants.iter().map(|plant| plant_bytes(case, plant, steps)).sum::<f64>()
        + BATTERY * case.batteries.len() as f64
        + WATERWAY * case.waterways.len() as f64;
    let values: usize = case.plants.iter().map(|plant| plant.water_value.slopes().len()).sum();
    let cuts: usize = case.cuts.iter().map(|cut| 10 + cut.per_hm3.len()).sum();
    a_step * steps as f64 + CURVE_POINT * values as f64 + COEFFICIENT * cuts as f64
}

fn plant_bytes(case: &Case, plant: &Plant, steps: usize) -> f64 {
    let curves = [Some(&plant.tailwater), plant.max_discharge_curve.as_ref(), plant.max_spill_curve.as_ref()];
    let zones_of_pump = plant.pump.as_ref().map_or(0, |pump| 1 + pump.forbidden_mw.len());
    let in_penstocks: usize = plant.penstocks.iter().map(|penstock| penstock.machines.len().pow(2)).sum();
    let minimum_times_h = plant.switchings().flat_map(|switching| [switching.min_up_h, switching.min_down_h]);
    let held_steps: f64 = minimum_times_h.map(|hours| (hours / case.step_hours()).min(steps as f64)).sum();
    PLANT
        + HEAD_SEGMENT * segments(&plant.head_curve)
        + CURVE_POINT * curves.into_iter().flatten().map(segments).sum::<f64>()
        + plant.machines.iter().map(|machine| machine_bytes(case, plant, machine)).sum::<f64>()
        + MACHINE_WITH_CHOICES * zones_of_pump as f64
        + COEFFICIENT * (in_penstocks as f64 + held_steps)
}

fn machine_bytes(case: &Case, plant: &Plant, machine: &Machine) -> f64 {
    let can_stop = machine.limits.iter().any(|limits| limits.min_running_mw > 0.0);
    let zones = usize::from(plant.lists_units || can_stop || case.has_reserves()) + machine.forbidden_mw.len();
    let points = machine.efficiency.discharge_breakpoints_m3s().len() as f64 + segments(&machine.generator_efficiency);
    MACHINE_WITH_CHOICES * zones as f64 + EFFICIENCY_POINT * points
}

fn segments(curve: &Curve) -> f64 {
    (curve.points().len() - 1) as f64
}
