//! How near one plant can come to the power that is asked of it.

use super::Guard;
use super::commitment::{Commitment, needs_commitment};
use crate::case::{Case, Plant, Range, Spillway};
use crate::physics::{Operation, PlantSchedule, Reservoir, River, Schedule, TOLERANCE, last_where};

/// Puts into the schedule what the plant does when it is asked for a power.
pub fn operate(
    river: &River,
    schedule: &mut Schedule,
    (index, step): (usize, usize),
    (mut guard, commitment): (Guard, Option<&Commitment>),
    asked_mw: f64,
) {
    let (case, plant) = (river.case, &river.case.plants[index]);
    let units_m3s = match commitment {
        Some(commitment) if plant.lists_units => unit_discharges_m3s(case, schedule, (index, step), commitment),
        _ => Vec::new(),
    };
    let mut reservoir = river.reservoir(schedule, index, step).with_units(&units_m3s);
    if plant.spillway == Spillway::Gated {
        reservoir = reservoir.releasing_at_least(reservoir.release_to(guard.volume_hm3.max));
    }
    let reservoir = reservoir.spilling_up_to(plant.limits[step].release_m3s.max);
    let row = &mut schedule.plants[index];
    let mut turbines_m3s = turbine_range_m3s(case, plant, row, step, &reservoir);
    if plant.lists_units {
        turbines_m3s = units_m3s.iter().copied().sum::<Range>().narrowed_to(turbines_m3s);
    }
    if let Some(commitment) = commitment {
        guard.power_mw = commitment.power_mw().narrowed_to(guard.power_mw);
    }
    if plant.max_drawdown_m_per_h.is_finite() {
        let lowest_m = plant.head_before_m(row, step) - plant.max_drawdown_m_per_h * case.step_hours();
        guard.volume_hm3 = guard.volume_hm3.narrowed_to(Range::at_least(plant.head_curve.first_reaching(lowest_m)));
    }
    let aim_mw = ramp_range_mw(case, plant, step, plant.power_before_mw(row, step)).clamp(asked_mw);
    reservoir.record(nearest(&reservoir, (plant, step), guard, turbines_m3s, aim_mw), row, step);
}

/// The ramp gives way to the water, and the water to the limits of the machine. A miss so shows in the ramp or in
/// the volume, both of which the step before can mend. A plant that is asked for nothing stops if it can.
fn nearest(
    reservoir: &Reservoir,
    (plant, step): (&Plant, usize),
    guard: Guard,
    turbines_m3s: Range,
    aim_mw: f64,
) -> Operation {
    let (limits, min_running_mw) = (&plant.limits[step], min_running_mw(plant, step));
    let gates_m3s = plant.max_spill_curve.as_ref().map_or(f64::INFINITY, |curve| curve.at(guard.volume_hm3.max));
    let spill_m3s = Range::new(limits.min_spill_m3s, limits.max_spill_m3s.min(gates_m3s));
    let water_m3s = discharge_within(reservoir, guard.volume_hm3, spill_m3s);
    let at_power = |power_mw| reservoir.operate(reservoir.discharge_for(power_mw, turbines_m3s));

    let aim_mw = if aim_mw > 0.0 { aim_mw.max(min_running_mw) } else { 0.0 };
    let discharge_m3s = reservoir.discharge_for(guard.power_mw.clamp(aim_mw), turbines_m3s);
    let mut operation = reservoir.operate(turbines_m3s.clamp(water_m3s.clamp(discharge_m3s)));
    let allowed_mw = guard.power_mw.clamp(operation.power_mw);
    if operation.discharge_m3s != discharge_m3s && allowed_mw != operation.power_mw {
        operation = at_power(allowed_mw);
    }
    if operation.power_mw > 0.0 && operation.power_mw < min_running_mw - TOLERANCE / 10.0 {
        let may_stop = guard.power_mw.min <= 0.0 && turbines_m3s.min <= 0.0 && water_m3s.min <= 0.0;
        let may_run = min_running_mw <= guard.power_mw.max;
        operation = at_power(if may_stop || !may_run { 0.0 } else { min_running_mw });
    }
    operation
}

/// The minimum of a plant that is simply on or off. Zero where a [`Commitment`] sees to the minima.
pub fn min_running_mw(plant: &Plant, step: usize) -> f64 {
    if needs_commitment(plant, step) { 0.0 } else { plant.limits[step].min_running_mw }
}

/// The units' bands of power as discharges, at the net heads that the schedule has so far.
fn unit_discharges_m3s(
    case: &Case,
    schedule: &Schedule,
    (index, step): (usize, usize),
    commitment: &Commitment,
) -> Vec<Range> {
    let units = case.plants[index].machines.iter().zip(schedule.machine_net_heads_m(case, index, step));
    let bands = units.zip(commitment.bands_mw()).map(|((unit, net_head_m), band_mw)| {
        band_mw.map(|power_mw| unit.discharge_for(power_mw, net_head_m, unit.limits[step].max_discharge_m3s))
    });
    bands.collect()
}

/// The discharges that the limits of the turbines, the intakes and the release allow.
fn turbine_range_m3s(case: &Case, plant: &Plant, row: &PlantSchedule, step: usize, reservoir: &Reservoir) -> Range {
    let limits = &plant.limits[step];
    let release_m3s = limits.release_m3s;
    let mut range_m3s = limits
        .discharge_m3s
        .intersect(Range::new(release_m3s.min - limits.max_spill_m3s, release_m3s.max - limits.min_spill_m3s));
    if let Some(curve) = &plant.max_discharge_curve {
        range_m3s.max = last_where(range_m3s, |m3s| m3s <= curve.at(reservoir.operate(m3s).volume_hm3));
    }
    if let Some(before_m3s) = plant.release_before_m3s(row, step).filter(|_| plant.release_ramp_m3s_per_h.is_finite()) {
        let allowed_m3s = Range::around(before_m3s, plant.release_ramp_m3s_per_h * case.step_hours());
        // A reservoir that must release enough anyway leaves the turbines free to stop.
        let is_forced = reservoir.least_release_m3s() >= allowed_m3s.min;
        let allowed_m3s = Range::new(if is_forced { 0.0 } else { allowed_m3s.min }, allowed_m3s.max);
        range_m3s = range_m3s.narrowed_to(allowed_m3s.map(|m3s| m3s - limits.min_spill_m3s));
    }
    range_m3s
}

/// The discharges that end the step within a range of volumes.
fn discharge_within(reservoir: &Reservoir, volume_hm3: Range, spill_m3s: Range) -> Range {
    let (needed_m3s, anyway_m3s) = (reservoir.release_to(volume_hm3.max), reservoir.least_release_m3s());
    let least_m3s = if needed_m3s <= anyway_m3s { anyway_m3s - spill_m3s.max } else { needed_m3s - spill_m3s.min };
    Range::new(least_m3s, reservoir.release_to(volume_hm3.min).max(anyway_m3s) - spill_m3s.min)
}

/// The powers that the ramp allows. A start may jump up by the minimum running power, and a stop down.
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
