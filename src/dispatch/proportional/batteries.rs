//! Batteries under the rule: they take what would be curtailed, and give it back as soon as it can save water.
//! They keep, or charge, what their least and final energies need and what a coming load above the plants' power needs.

use crate::case::{Battery, Case, Range};
use crate::physics::Schedule;

pub struct Batteries<'a> {
    case: &'a Case,
    /// For each battery, the energy to hold at the end of each step.
    reserve_mwh: Vec<Vec<f64>>,
}

/// What the batteries can do in one step. Discharge is positive and charge negative.
pub struct Offer<'a> {
    case: &'a Case,
    each: Vec<BatteryOffer>,
}

struct BatteryOffer {
    energy_mwh: f64,
    possible_mw: Range,
    preferred_mw: f64,
}

impl<'a> Batteries<'a> {
    pub fn new(case: &'a Case) -> Self {
        let gap_at = |step: usize| {
            let hydro_mw: f64 = case.plants.iter().map(|plant| plant.limits[step].power_mw.max).sum();
            let load_mw = case.load_mw.as_ref().map_or(0.0, |load_mw| load_mw[step]);
            load_mw.min(case.max_export_mw) - case.solar_mw[step] - hydro_mw
        };
        let mut gaps_mw: Vec<f64> = (0..case.steps).map(gap_at).collect();
        let reserve_mwh = case.batteries.iter().map(|battery| reserve_mwh(case, battery, &mut gaps_mw)).collect();
        Self { case, reserve_mwh }
    }

    pub fn offer(&self, schedule: &Schedule, step: usize) -> Offer<'a> {
        let case = self.case;
        let rows = case.batteries.iter().zip(&schedule.batteries).zip(&self.reserve_mwh);
        let each = rows.map(|((battery, row), reserve_mwh)| {
            let energy_mwh = step.checked_sub(1).map_or(battery.initial_energy_mwh, |before| row.energy_mwh[before]);
            let output_to = |to_mwh: f64| output_mw(battery, (energy_mwh - to_mwh) / case.step_hours());
            let floor_mwh = battery.min_final_energy_mwh.min(reserve_mwh[step]).max(battery.min_energy_mwh[step]);
            let possible_mw = Range::new(output_to(battery.capacity_mwh), output_to(floor_mwh).max(0.0));
            BatteryOffer { energy_mwh, possible_mw, preferred_mw: output_to(reserve_mwh[step]) }
        });
        Offer { case, each: each.collect() }
    }
}

impl Offer<'_> {
    pub fn preferred_mw(&self) -> f64 {
        self.each.iter().map(|offer| offer.preferred_mw).sum()
    }

    pub fn least_mw(&self) -> f64 {
        self.each.iter().map(|offer| offer.possible_mw.min).sum()
    }

    /// Comes as near to `needed_mw` as the batteries can, in their order, and returns what they give.
    pub fn take(&self, schedule: &mut Schedule, step: usize, needed_mw: f64) -> f64 {
        let mut outputs_mw: Vec<f64> = self.each.iter().map(|offer| offer.preferred_mw).collect();
        let mut missing_mw = needed_mw - self.preferred_mw();
        // All come to rest before any turns round, so that one does not charge another.
        for may_turn in [false, true] {
            for (offer, output_mw) in self.each.iter().zip(&mut outputs_mw) {
                let to_rest_mw = Range::new(output_mw.min(0.0), output_mw.max(0.0));
                let next_mw = (if may_turn { offer.possible_mw } else { to_rest_mw }).clamp(*output_mw + missing_mw);
                missing_mw -= next_mw - *output_mw;
                *output_mw = next_mw;
            }
        }
        let rows = self.case.batteries.iter().zip(&mut schedule.batteries);
        for (((battery, row), offer), &output_mw) in rows.zip(&self.each).zip(&outputs_mw) {
            let (charge_mw, discharge_mw) = ((-output_mw).max(0.0), output_mw.max(0.0));
            (row.charge_mw[step], row.discharge_mw[step]) = (charge_mw, discharge_mw);
            row.energy_mwh[step] =
                offer.energy_mwh + self.case.step_hours() * battery.storing_mw(charge_mw, discharge_mw);
        }
        outputs_mw.iter().sum()
    }
}

/// Works back from the final energy. `gaps_mw` is the net load less the plants' most; the battery's part is taken off.
fn reserve_mwh(case: &Case, battery: &Battery, gaps_mw: &mut [f64]) -> Vec<f64> {
    let mut reserve_mwh = vec![0.0; case.steps];
    let mut needed_mwh: f64 = 0.0;
    for (step, gap_mw) in gaps_mw.iter_mut().enumerate().rev() {
        let final_mwh = if step == case.final_step() { battery.min_final_energy_mwh } else { 0.0 };
        needed_mwh = needed_mwh.max(final_mwh).max(battery.min_energy_mwh[step]);
        reserve_mwh[step] = needed_mwh;
        let from_empty_mw = output_mw(battery, -needed_mwh / case.step_hours());
        let output_mw = Range::new(from_empty_mw, battery.max_power_mw).clamp(*gap_mw);
        *gap_mw -= output_mw;
        let stored_mwh = case.step_hours() * battery.storing_mw((-output_mw).max(0.0), output_mw.max(0.0));
        needed_mwh = (needed_mwh - stored_mwh).clamp(0.0, battery.capacity_mwh);
    }
    reserve_mwh
}

/// What the bus gets, within the battery's power, while the stored energy falls at a rate.
fn output_mw(battery: &Battery, draining_mw: f64) -> f64 {
    let efficiency = battery.one_way_efficiency();
    let output_mw = if draining_mw > 0.0 { draining_mw * efficiency } else { draining_mw / efficiency };
    output_mw.clamp(-battery.max_power_mw, battery.max_power_mw)
}
