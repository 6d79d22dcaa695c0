//! Cutting a window out of a period, and stitching its schedule on. Each costs the window's length, not the period's.

use std::ops::Range;

use crate::case::{Battery, Case, Plant, Route, Start};
use crate::physics::{BatterySchedule, PlantSchedule, Schedule, Violation, when};

/// The case of some steps, which starts where `so_far` is after the steps before them. `final` binds only if they
/// are the last.
pub fn cut(period: &Case, steps: Range<usize>, so_far: &Schedule) -> Case {
    let before = steps.start.checked_sub(1);
    let is_last = steps.end == period.steps;
    let plants = period.plants.iter().zip(&so_far.plants);
    let batteries = period.batteries.iter().zip(&so_far.batteries).map(|(battery, row)| Battery {
        initial_energy_mwh: before.map_or(battery.initial_energy_mwh, |step| row.energy_mwh[step]),
        min_final_energy_mwh: if is_last { battery.min_final_energy_mwh } else { 0.0 },
        ..battery.clone()
    });
    Case {
        steps: steps.len(),
        start: period.time_of(steps.start).map(|time| Start { instant: time.timestamp(), offset: time.offset() }),
        plants: plants.map(|(plant, row)| cut_plant(plant, row, steps.clone(), is_last)).collect(),
        upstream_first: period.upstream_first.clone(),
        batteries: batteries.collect(),
        load_mw: period.load_mw.as_ref().map(|load_mw| load_mw[steps.clone()].to_vec()),
        solar_mw: period.solar_mw[steps.clone()].to_vec(),
        price_per_mwh: period.price_per_mwh[steps].to_vec(),
        warnings: Vec::new(),
        ..*period
    }
}

fn cut_plant(plant: &Plant, row: &PlantSchedule, steps: Range<usize>, is_last: bool) -> Plant {
    let before = steps.start.checked_sub(1);
    let route = |route: &Option<Route>, sent_m3s: &[f64]| {
        route.as_ref().map(|route| Route { past_m3s: route.past_after(&sent_m3s[..steps.start]), ..*route })
    };
    Plant {
        id: plant.id.clone(),
        discharge_route: route(&plant.discharge_route, &row.discharge_m3s),
        spill_route: route(&plant.spill_route, &row.spill_m3s),
        head_curve: plant.head_curve.clone(),
        efficiency: plant.efficiency.clone(),
        tailwater: plant.tailwater.clone(),
        initial_volume_hm3: before.map_or(plant.initial_volume_hm3, |step| row.volume_hm3[step]),
        initial_power_mw: before.map(|step| row.power_mw[step].max(0.0)).or(plant.initial_power_mw),
        final_volume: plant.final_volume.filter(|_| is_last),
        limits: plant.limits[steps.clone()].to_vec(),
        inflow_m3s: plant.inflow_m3s[steps].to_vec(),
        ..*plant
    }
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
    Schedule {
        plants: vec![PlantSchedule::default(); case.plants.len()],
        batteries: vec![BatterySchedule::default(); case.batteries.len()],
        ..Schedule::default()
    }
}

/// Puts the first `steps.len()` steps of a window in the place of `steps`, where the schedule then ends.
pub fn stitch(so_far: &mut Schedule, mut window: Schedule, steps: Range<usize>) {
    for (series, more) in so_far.series_mut().zip(window.series_mut()) {
        series.truncate(steps.start);
        series.extend_from_slice(&more[..steps.len()]);
    }
}

impl Schedule {
    fn series_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        let plants = self.plants.iter_mut().flat_map(|row| {
            [&mut row.power_mw, &mut row.discharge_m3s, &mut row.spill_m3s, &mut row.volume_hm3, &mut row.head_m]
        });
        let batteries =
            self.batteries.iter_mut().flat_map(|row| [&mut row.charge_mw, &mut row.discharge_mw, &mut row.energy_mwh]);
        plants.chain(batteries).chain([&mut self.curtailed_mw, &mut self.unserved_mw])
    }
}
