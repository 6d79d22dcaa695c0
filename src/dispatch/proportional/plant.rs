//! How near one plant can come to the power that is asked of it.

use super::Guard;
use crate::case::{Case, Plant, Range, Spillway};
use crate::physics::{Operation, PlantSchedule, Reservoir, River, Schedule, TOLERANCE};

/// The ramp gives way to the water, and the water to the limits of the machine. A miss so shows in the ramp or in
/// the volume, both of which the step before can mend. A plant that is asked for nothing stops if it can.
pub fn operate(
    river: &River,
    schedule: &Schedule,
    (index, step): (usize, usize),
    guard: Guard,
    asked_mw: f64,
) -> Operation {
    let plant = &river.case.plants[index];
    let limits = &plant.limits[step];
    let mut reservoir = river.reservoir(schedule, index, step);
    if plant.spillway == Spillway::Gated {
        reservoir = reservoir.releasing_at_least(reservoir.release_to(guard.volume_hm3.max));
    }
    let reservoir = reservoir.spilling_up_to(limits.release_m3s.max);
    let turbines_m3s = limits
        .discharge_m3s
        .intersect(Range::new(limits.release_m3s.min - limits.max_spill_m3s, limits.release_m3s.max));
    let water_m3s = discharge_within(&reservoir, guard.volume_hm3, limits.max_spill_m3s);
    let at_power = |power_mw| reservoir.operate(reservoir.discharge_for(power_mw, turbines_m3s));

    let ramp_mw = ramp_range_mw(river.case, plant, step, power_before_mw(plant, &schedule.plants[index], step));
    let aim_mw = ramp_mw.clamp(asked_mw);
    let aim_mw = if aim_mw > 0.0 { aim_mw.max(limits.min_running_mw) } else { 0.0 };
    let discharge_m3s = reservoir.discharge_for(guard.power_mw.clamp(aim_mw), turbines_m3s);
    let mut operation = reservoir.operate(turbines_m3s.clamp(water_m3s.clamp(discharge_m3s)));
    let allowed_mw = guard.power_mw.clamp(operation.power_mw);
    if operation.discharge_m3s != discharge_m3s && allowed_mw != operation.power_mw {
        operation = at_power(allowed_mw);
    }
    if operation.power_mw > 0.0 && operation.power_mw < limits.min_running_mw - TOLERANCE / 10.0 {
        let may_stop = guard.power_mw.min <= 0.0 && turbines_m3s.min <= 0.0 && water_m3s.min <= 0.0;
        let may_run = limits.min_running_mw <= guard.power_mw.max;
        operation = at_power(if may_stop || !may_run { 0.0 } else { limits.min_running_mw });
    }
    operation
}

/// The discharges that end the step within a range of volumes.
fn discharge_within(reservoir: &Reservoir, volume_hm3: Range, max_spill_m3s: f64) -> Range {
    let (needed_m3s, anyway_m3s) = (reservoir.release_to(volume_hm3.max), reservoir.least_release_m3s());
    let least_m3s = if needed_m3s <= anyway_m3s { anyway_m3s - max_spill_m3s } else { needed_m3s };
    Range::new(least_m3s, reservoir.release_to(volume_hm3.min).max(anyway_m3s))
}

pub fn power_before_mw(plant: &Plant, row: &PlantSchedule, step: usize) -> Option<f64> {
    step.checked_sub(1).map(|before| row.power_mw[before]).or(plant.initial_power_mw)
}

/// The powers that the ramp allows. A start or a stop may jump by the minimum running power.
pub fn ramp_range_mw(case: &Case, plant: &Plant, step: usize, before_mw: Option<f64>) -> Range {
    let Some(before_mw) = before_mw else { return Range::ANY };
    let limits = &plant.limits[step];
    let ramp_mw = plant.ramp_mw_per_h * case.step_hours();
    let jump_mw = ramp_mw.max(limits.min_running_mw);
    let may_stop = limits.outage || before_mw <= jump_mw + TOLERANCE / 10.0;
    Range::new(
        if may_stop { 0.0 } else { before_mw - ramp_mw },
        before_mw + if before_mw <= TOLERANCE { jump_mw } else { ramp_mw },
    )
}
