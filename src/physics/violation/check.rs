//! The comparison of a replayed schedule with each of its limits.

use super::{Constraint, Violation};
use crate::case::{Battery, Case, FinalVolume, Plant, Range, Spillway};
use crate::physics::{BatterySchedule, PlantSchedule, Schedule, TOLERANCE, TOLERANCE_HM3};

/// Every limit broken by more than its tolerance, in the order of the steps.
pub fn violations(case: &Case, schedule: &Schedule) -> Vec<Violation> {
    first_violations(case, schedule, usize::MAX)
}

/// The first `most` of them.
pub fn first_violations(case: &Case, schedule: &Schedule, most: usize) -> Vec<Violation> {
    let mut check = Check { case, id: None, step: 0, found: Vec::new() };
    for step in 0..case.steps {
        if check.found.len() >= most {
            break;
        }
        check.step = step;
        check.id = None;
        check.system(schedule);
        for (plant, row) in case.plants.iter().zip(&schedule.plants) {
            check.id = Some(&plant.id);
            check.reservoir(plant, row);
            check.flows(plant, row);
            check.power(plant, row);
        }
        for (battery, row) in case.batteries.iter().zip(&schedule.batteries) {
            check.id = Some(&battery.id);
            check.battery(battery, row, schedule.curtailed_mw[step]);
        }
    }
    check.found.truncate(most);
    check.found
}

struct Check<'a> {
    case: &'a Case,
    id: Option<&'a str>,
    step: usize,
    found: Vec<Violation>,
}

impl Check<'_> {
    fn excess(&mut self, constraint: Constraint, amount: f64) {
        if amount.is_nan() || (amount > 0.0 && amount > constraint.tolerance()) {
            self.found.push(constraint.broken(self.case, self.id, self.step, amount));
        }
    }

    fn within(&mut self, value: f64, range: Range, below: Constraint, above: Constraint) {
        self.excess(below, range.min - value);
        self.excess(above, value - range.max);
    }

    fn is_last_step(&self) -> bool {
        self.step + 1 == self.case.steps
    }

    fn system(&mut self, schedule: &Schedule) {
        let (case, step) = (self.case, self.step);
        let export_mw = schedule.export_mw(case, step);
        let (curtailed_mw, unserved_mw) = (schedule.curtailed_mw[step], schedule.unserved_mw[step]);
        let load_mw = case.load_mw.as_ref().map(|load_mw| load_mw[step]);
        self.excess(Constraint::CurtailedRange, (-curtailed_mw).max(curtailed_mw - case.solar_mw[step]));
        self.excess(Constraint::UnservedRange, (-unserved_mw).max(unserved_mw - load_mw.unwrap_or(0.0)));
        let allowed_mw = Range::new(-case.max_import_mw, case.max_export_mw);
        self.within(export_mw, allowed_mw, Constraint::MaxImport, Constraint::MaxExport);
        if let Some(load_mw) = load_mw {
            let due_mw = if case.options.allow_shortfall { load_mw - unserved_mw } else { load_mw };
            self.within(export_mw, Range::point(due_mw), Constraint::LoadUnserved, Constraint::LoadExceeded);
        }
    }

    fn reservoir(&mut self, plant: &Plant, row: &PlantSchedule) {
        let (limits, volume_hm3) = (&plant.limits[self.step], row.volume_hm3[self.step]);
        self.within(volume_hm3, limits.volume_hm3, Constraint::MinVolume, Constraint::MaxVolume);
        self.within(row.head_m[self.step], limits.head_m, Constraint::MinHead, Constraint::MaxHead);
        match plant.final_volume.filter(|_| self.is_last_step()) {
            Some(FinalVolume::Exactly(hm3)) => {
                self.within(volume_hm3, Range::point(hm3), Constraint::FinalVolumeShort, Constraint::FinalVolumeOver);
            }
            Some(FinalVolume::AtLeast(hm3)) => self.excess(Constraint::FinalMinVolume, hm3 - volume_hm3),
            None => {}
        }
    }

    fn flows(&mut self, plant: &Plant, row: &PlantSchedule) {
        let limits = &plant.limits[self.step];
        let (discharge_m3s, spill_m3s) = (row.discharge_m3s[self.step], row.spill_m3s[self.step]);
        self.within(discharge_m3s, limits.discharge_m3s, Constraint::MinDischarge, Constraint::MaxDischarge);
        self.within(spill_m3s, Range::new(0.0, limits.max_spill_m3s), Constraint::NegativeSpill, Constraint::MaxSpill);
        self.within(discharge_m3s + spill_m3s, limits.release_m3s, Constraint::MinRelease, Constraint::MaxRelease);
        let full = row.volume_hm3[self.step] >= limits.full_volume_hm3 - TOLERANCE_HM3;
        if plant.spillway == Spillway::Overflow && !full {
            let needed_m3s = (limits.release_m3s.min - discharge_m3s).max(0.0);
            self.excess(Constraint::SpillBeforeFull, spill_m3s - needed_m3s);
        }
    }

    fn power(&mut self, plant: &Plant, row: &PlantSchedule) {
        let (limits, power_mw) = (&plant.limits[self.step], row.power_mw[self.step]);
        self.within(power_mw, limits.power_mw, Constraint::MinPower, Constraint::MaxPower);
        if power_mw > TOLERANCE {
            self.excess(Constraint::MinRunning, limits.min_running_mw - power_mw);
        }
        let before_mw = self.step.checked_sub(1).map(|step| row.power_mw[step]).or(plant.initial_power_mw);
        if let Some(before_mw) = before_mw {
            let starts_or_stops = power_mw.min(before_mw) <= TOLERANCE;
            let jump_mw = if starts_or_stops { limits.min_running_mw } else { 0.0 };
            let allowed_mw = (plant.ramp_mw_per_h * self.case.step_hours()).max(jump_mw);
            let change_mw = if limits.outage { power_mw - before_mw } else { (power_mw - before_mw).abs() };
            self.excess(Constraint::Ramp, change_mw - allowed_mw);
        }
    }

    fn battery(&mut self, battery: &Battery, row: &BatterySchedule, curtailed_mw: f64) {
        let (charge_mw, discharge_mw) = (row.charge_mw[self.step], row.discharge_mw[self.step]);
        let (least_mw, most_mw) = (charge_mw.min(discharge_mw), charge_mw.max(discharge_mw));
        let energy_mwh = row.energy_mwh[self.step];
        self.excess(Constraint::BatteryPower, (-least_mw).max(most_mw - battery.max_power_mw));
        self.within(
            energy_mwh,
            Range::new(0.0, battery.capacity_mwh),
            Constraint::BatteryEmpty,
            Constraint::BatteryFull,
        );
        self.excess(Constraint::BatteryBothWays, least_mw);
        self.excess(Constraint::BatteryWhileCurtailing, discharge_mw.min(curtailed_mw));
        if self.is_last_step() && battery.min_final_energy_mwh > 0.0 {
            self.excess(Constraint::FinalEnergy, battery.min_final_energy_mwh - energy_mwh);
        }
    }
}
