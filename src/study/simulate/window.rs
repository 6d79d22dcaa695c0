//! Cutting a window out of a period, and stitching its schedule on. Each costs the window's length, not the period's.

use std::ops::Range;

use crate::case::{Battery, Case, Machine, Plant, Pump, Route, Start, Waterway};
use crate::physics::{PlantSchedule, Schedule, Violation, when};

/// The case of some steps, which starts where `so_far` is after the steps before them. `final` binds only if its step
/// is among them.
pub fn cut(period: &Case, steps: Range<usize>, so_far: &Schedule) -> Case {
    let before = steps.start.checked_sub(1);
    let has_final = steps.contains(&period.final_step());
    let part = |series: &Vec<f64>| series[steps.clone()].to_vec();
    let plants = period.plants.iter().zip(&so_far.plants).map(|(plant, row)| Plant {
        final_volume: plant.final_volume.filter(|_| has_final),
        ..cut_plant(plant, row, &steps, period.step_hours())
    });
    let batteries = period.batteries.iter().zip(&so_far.batteries).map(|(battery, row)| Battery {
        id: battery.id.clone(),
        min_energy_mwh: part(&battery.min_energy_mwh),
        initial_energy_mwh: before.map_or(battery.initial_energy_mwh, |step| row.energy_mwh[step]),
        min_final_energy_mwh: if has_final { battery.min_final_energy_mwh } else { 0.0 },
        ..*battery
    });
    let waterways = period.waterways.iter().zip(&so_far.waterways).map(|(waterway, sent_m3s)| Waterway {
        id: waterway.id.clone(),
        from: waterway.from,
        route: waterway.route.as_ref().map(|route| route_after(route, &sent_m3s[..steps.start])),
        flow_m3s: waterway.flow_m3s[steps.clone()].to_vec(),
    });
    Case {
        steps: steps.len(),
        lookahead_steps: if has_final { steps.end - 1 - period.final_step() } else { 0 },
        start: period.time_of(steps.start).map(|time| Start { instant: time.timestamp(), offset: time.offset() }),
        zone: period.zone.clone(),
        plants: plants.collect(),
        given_state: period.given_state.clone(),
        given_forecast: period.given_forecast.clone(),
        upstream_first: period.upstream_first.clone(),
        batteries: batteries.collect(),
        waterways: waterways.collect(),
        load_mw: period.load_mw.as_ref().map(part),
        solar_mw: part(&period.solar_mw),
        price_per_mwh: part(&period.price_per_mwh),
        reserve_up_mw: period.reserve_up_mw.as_ref().map(part),
        reserve_down_mw: period.reserve_down_mw.as_ref().map(part),
        cuts: period.cuts.clone(),
        warnings: Vec::new(),
        ..*period
    }
}

fn cut_plant(plant: &Plant, row: &PlantSchedule, steps: &Range<usize>, step_hours: f64) -> Plant {
    let before = steps.start.checked_sub(1);
    let route = |route: &Option<Route>, sent_m3s: &[f64]| Some(route_after(route.as_ref()?, &sent_m3s[..steps.start]));
    let machine =
        |(index, machine)| cut_machine(machine, &row.machine_power_mw(index)[..steps.start], steps, step_hours);
    let pump = |pump: &Pump| Pump {
        max_power_mw: pump.max_power_mw[steps.clone()].to_vec(),
        forbidden_mw: pump.forbidden_mw.clone(),
        switching: pump.switching.after(&row.pump_mw[..steps.start], step_hours),
        ..*pump
    };
    Plant {
        id: plant.id.clone(),
        discharge_route: route(&plant.discharge_route, &row.discharge_m3s),
        spill_route: route(&plant.spill_route, &row.spill_m3s),
        head_curve: plant.head_curve.clone(),
        machines: plant.machines.iter().enumerate().map(machine).collect(),
        penstocks: plant.penstocks.clone(),
        pump: plant.pump.as_ref().map(pump),
        efficiency: plant.efficiency.clone(),
        tailwater: plant.tailwater.clone(),
        max_discharge_curve: plant.max_discharge_curve.clone(),
        max_spill_curve: plant.max_spill_curve.clone(),
        water_value: plant.water_value.clone(),
        initial_volume_hm3: before.map_or(plant.initial_volume_hm3, |step| row.volume_hm3[step]),
        initial_power_mw: plant.power_before_mw(row, steps.start).map(|power_mw| power_mw.max(0.0)),
        initial_release_m3s: plant.release_before_m3s(row, steps.start),
        initial_outage: plant.follows_outage(steps.start),
        limits: plant.limits[steps.clone()].to_vec(),
        inflow_m3s: plant.inflow_m3s[steps.clone()].to_vec(),
        ..*plant
    }
}

fn cut_machine(machine: &Machine, before_mw: &[f64], steps: &Range<usize>, step_hours: f64) -> Machine {
    Machine {
        id: machine.id.clone(),
        efficiency: machine.efficiency.clone(),
        generator_efficiency: machine.generator_efficiency.clone(),
        forbidden_mw: machine.forbidden_mw.clone(),
        initial_power_mw: before_mw.last().map(|power_mw| power_mw.max(0.0)).or(machine.initial_power_mw),
        switching: machine.switching.after(before_mw, step_hours),
        limits: machine.limits[steps.clone()].to_vec(),
        ..*machine
    }
}

fn route_after(route: &Route, sent_m3s: &[f64]) -> Route {
    Route { past_m3s: route.past_after(sent_m3s), ..*route }
}

/// A window's violation, with its step and its sentence counted from the start of the period.
pub fn in_period(mut violation: Violation, window: &Case, period: &Case, first_step: usize) -> Violation {
    let place = when(window, violation.step);
    if let Some(at) = violation.detail.rfind(&place) {
        violation.detail.replace_range(at..at + place.len(), &when(period, first_step + violation.step));
    }
    violation.step += first_step;
    violation
}

/// No steps yet, in the shape of the case.
pub fn empty(case: &Case) -> Schedule {
    Schedule::zeros(case, 0)
}

/// Puts the first `steps.len()` steps of a window in the place of `steps`, where the schedule then ends.
pub fn stitch(so_far: &mut Schedule, mut window: Schedule, steps: Range<usize>) {
    for (series, more) in so_far.series_mut().zip(window.series_mut()) {
        series.truncate(steps.start);
        // A plant without a pump has empty lists for it.
        if !more.is_empty() {
            series.extend_from_slice(&more[..steps.len()]);
        }
    }
}
