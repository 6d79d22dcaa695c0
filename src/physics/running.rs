//! When a machine runs, and how fast a plant may change.

use super::{PlantSchedule, TOLERANCE};
use crate::case::{Machine, Plant};

/// A machine or a pump runs above 0.001 MW.
pub fn is_running(power_mw: f64) -> bool {
    power_mw > TOLERANCE
}

/// The steps in which it runs after one in which it does not.
pub fn count_starts(initial_mw: f64, power_mw: &[f64]) -> usize {
    let before_mw = std::iter::once(&initial_mw).chain(power_mw);
    before_mw.zip(power_mw).filter(|&(&before, &now)| !is_running(before) && is_running(now)).count()
}

impl Machine {
    pub fn has_minimum_times(&self) -> bool {
        self.min_up_h > 0.0 || self.min_down_h > 0.0
    }

    /// Whether it runs in the last of these steps, or before the start if there are none.
    pub fn runs_after(&self, power_mw: &[f64]) -> bool {
        power_mw.last().copied().or(self.initial_power_mw).is_some_and(is_running)
    }

    /// How long it has been on, or off, after these steps. Infinite for long enough.
    pub fn hours_in_state(&self, power_mw: &[f64], step_hours: f64) -> f64 {
        let runs = self.runs_after(power_mw);
        let steps = power_mw.iter().rev().take_while(|&&mw| is_running(mw) == runs).count();
        let since_before_the_start = steps == power_mw.len() && self.runs_after(&[]) == runs;
        steps as f64 * step_hours + if since_before_the_start { self.initial_hours_in_state } else { 0.0 }
    }

    /// The same as far as its minimum times can tell, at a cost that does not grow with the steps.
    pub fn hours_that_matter(&self, power_mw: &[f64], step_hours: f64) -> f64 {
        let steps = (self.min_up_h.max(self.min_down_h) / step_hours).ceil() as usize + 1;
        self.hours_in_state(&power_mw[power_mw.len().saturating_sub(steps)..], step_hours)
    }
}

impl Plant {
    /// Whether the step before this one was an outage, in an earlier window or request too.
    pub fn follows_outage(&self, step: usize) -> bool {
        step.checked_sub(1).map_or(self.initial_outage, |before| self.limits[before].outage)
    }

    /// None in step 0 without an initial power, where the ramp does not bind.
    pub fn power_before_mw(&self, row: &PlantSchedule, step: usize) -> Option<f64> {
        step.checked_sub(1).map(|before| row.power_mw[before]).or(self.initial_power_mw)
    }

    /// None in step 0 without a past discharge, where the release ramp does not bind.
    pub fn release_before_m3s(&self, row: &PlantSchedule, step: usize) -> Option<f64> {
        step.checked_sub(1).map(|before| row.release_m3s(before)).or(self.initial_release_m3s)
    }

    pub fn head_before_m(&self, row: &PlantSchedule, step: usize) -> f64 {
        step.checked_sub(1).map_or_else(|| self.head_curve.at(self.initial_volume_hm3), |before| row.head_m[before])
    }

    /// How far the power may change into a step whatever the ramp: by the minimum running power of a machine that
    /// starts or stops, and after an outage up to the minimum power, or to what the minimum discharge gives.
    pub fn allowed_jump_mw(&self, row: &PlantSchedule, step: usize, before_mw: f64) -> f64 {
        let switching = self.machines.iter().enumerate().filter(|&(index, machine)| {
            let power_mw = row.machine_power_mw(index);
            machine.runs_after(&power_mw[..step]) != is_running(power_mw[step])
        });
        let jump_mw = switching.map(|(_, machine)| machine.limits[step].min_running_mw).fold(0.0, f64::max);
        if !self.follows_outage(step) {
            return jump_mw;
        }
        let limits = &self.limits[step];
        let is_at_least_discharge = row.discharge_m3s[step] <= limits.discharge_m3s.min + TOLERANCE;
        jump_mw.max(if is_at_least_discharge { row.power_mw[step] } else { limits.power_mw.min } - before_mw)
    }
}
