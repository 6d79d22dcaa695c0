//! The comparison of a replayed schedule with each of its limits.

use super::{Constraint, Violation};
use crate::case::{Battery, Case, FinalVolume, Plant, Range, Spillway};
use crate::physics::{BatterySchedule, PlantSchedule, Schedule, TOLERANCE_HM3};

/// Every limit broken by more than its tolerance, in the order of the steps.
pub fn violations(case: &Case, schedule: &Schedule) -> Vec<Violation> {
    first_violations(case, schedule, usize::MAX)
}

/// The first `most` of them.
pub fn first_violations(case: &Case, schedule: &Schedule, most: usize) -> Vec<Violation> {
    first_violations_beyond(case, schedule, most, &Constraint::tolerance)
}

/// The same with a tolerance of the caller's.
pub fn first_violations_beyond(
    case: &Case,
    schedule: &Schedule,
    most: usize,
    tolerance: &dyn Fn(Constraint) -> f64,
) -> Vec<Violation> {
    let mut check = Check { case, id: None, step: 0, tolerance, found: Vec::new() };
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
            check.river(plant, row);
            check.powerhouse(plant, row);
        }
        for (waterway, flow_m3s) in case.waterways.iter().zip(&schedule.waterways) {
            check.id = Some(&waterway.id);
            check.within(flow_m3s[step], waterway.flow_m3s[step], Constraint::MinFlow, Constraint::MaxFlow);
        }
        for (battery, row) in case.batteries.iter().zip(&schedule.batteries) {
            check.id = Some(&battery.id);
            check.battery(battery, row, schedule.curtailed_mw[step]);
        }
    }
    check.found.truncate(most);
    check.found
}

/// Those of one plant's machines, pump and ramp.
pub fn powerhouse_violations(case: &Case, plant: &Plant, row: &PlantSchedule) -> Vec<Violation> {
    let mut check = Check { case, id: None, step: 0, tolerance: &Constraint::tolerance, found: Vec::new() };
    for step in 0..case.steps {
        (check.step, check.id) = (step, Some(plant.id.as_str()));
        check.powerhouse(plant, row);
    }
    check.found
}

pub(super) struct Check<'a> {
    pub case: &'a Case,
    pub id: Option<&'a str>,
    pub step: usize,
    pub tolerance: &'a dyn Fn(Constraint) -> f64,
    found: Vec<Violation>,
}

impl Check<'_> {
    pub fn excess(&mut self, constraint: Constraint, amount: f64) {
        if amount.is_nan() || (amount > 0.0 && amount > (self.tolerance)(constraint)) {
            self.found.push(constraint.broken(self.case, self.id, self.step, amount));
        }
    }

    pub fn within(&mut self, value: f64, range: Range, below: Constraint, above: Constraint) {
        self.excess(below, range.min - value);
        self.excess(above, value - range.max);
    }

    fn is_final_step(&self) -> bool {
        self.step == self.case.final_step()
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
        if case.has_reserves() && !case.options.allow_shortfall {
            let short = schedule.reserve_shortfall(case, step);
            self.excess(Constraint::ReserveUp, short.up_mw);
            self.excess(Constraint::ReserveDown, short.down_mw);
        }
    }

    fn reservoir(&mut self, plant: &Plant, row: &PlantSchedule) {
        let (limits, volume_hm3) = (&plant.limits[self.step], row.volume_hm3[self.step]);
        self.within(volume_hm3, limits.volume_hm3, Constraint::MinVolume, Constraint::MaxVolume);
        let [min_is_level, max_is_level] = plant.rating.head_as_level;
        let too_low = if min_is_level { Constraint::MinLevel } else { Constraint::MinHead };
        let too_high = if max_is_level { Constraint::MaxLevel } else { Constraint::MaxHead };
        self.within(row.head_m[self.step], limits.head_m, too_low, too_high);
        match plant.final_volume.filter(|_| self.is_final_step()) {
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
        let too_little = if limits.min_spill_m3s > 0.0 { Constraint::MinSpill } else { Constraint::NegativeSpill };
        self.within(
            spill_m3s,
            Range::new(limits.min_spill_m3s, limits.max_spill_m3s),
            too_little,
            Constraint::MaxSpill,
        );
        self.within(discharge_m3s + spill_m3s, limits.release_m3s, Constraint::MinRelease, Constraint::MaxRelease);
        let full = row.volume_hm3[self.step] >= limits.full_volume_hm3 - TOLERANCE_HM3;
        if plant.spillway == Spillway::Overflow && !full {
            let needed_m3s = (limits.release_m3s.min - discharge_m3s).max(limits.min_spill_m3s);
            self.excess(Constraint::SpillBeforeFull, spill_m3s - needed_m3s);
        }
    }

    /// The limits that depend on the level, and those on how fast the river changes.
    fn river(&mut self, plant: &Plant, row: &PlantSchedule) {
        let (step, hours) = (self.step, self.case.step_hours());
        if let Some(curve) = &plant.max_discharge_curve {
            self.excess(Constraint::DischargeCurve, row.discharge_m3s[step] - curve.at(row.volume_hm3[step]));
        }
        if let Some(curve) = &plant.max_spill_curve {
            self.excess(Constraint::SpillCurve, row.spill_m3s[step] - curve.at(row.volume_hm3[step]));
        }
        if plant.release_ramp_m3s_per_h.is_finite()
            && let Some(before_m3s) = plant.release_before_m3s(row, step)
        {
            let change_m3s = (row.release_m3s(step) - before_m3s).abs();
            self.excess(Constraint::ReleaseRamp, change_m3s - plant.release_ramp_m3s_per_h * hours);
        }
        if plant.max_drawdown_m_per_h.is_finite() {
            let fall_m = plant.head_before_m(row, step) - row.head_m[step];
            self.excess(Constraint::Drawdown, fall_m - plant.max_drawdown_m_per_h * hours);
        }
    }

    fn battery(&mut self, battery: &Battery, row: &BatterySchedule, curtailed_mw: f64) {
        let (charge_mw, discharge_mw) = (row.charge_mw[self.step], row.discharge_mw[self.step]);
        let (least_mw, most_mw) = (charge_mw.min(discharge_mw), charge_mw.max(discharge_mw));
        let energy_mwh = row.energy_mwh[self.step];
        self.excess(Constraint::BatteryPower, (-least_mw).max(most_mw - battery.max_power_mw));
        let least_mwh = battery.min_energy_mwh[self.step];
        let too_little = if least_mwh > 0.0 { Constraint::MinEnergy } else { Constraint::BatteryEmpty };
        self.within(energy_mwh, Range::new(least_mwh, battery.capacity_mwh), too_little, Constraint::BatteryFull);
        self.excess(Constraint::BatteryBothWays, least_mw);
        self.excess(Constraint::BatteryWhileCurtailing, discharge_mw.min(curtailed_mw));
        if self.is_final_step() && battery.min_final_energy_mwh > 0.0 {
            self.excess(Constraint::FinalEnergy, battery.min_final_energy_mwh - energy_mwh);
        }
    }
}
