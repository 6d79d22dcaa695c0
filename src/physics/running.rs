//! When a machine runs, and how fast a plant may change.

use super::{PlantSchedule, TOLERANCE};
use crate::case::{Machine, Plant, Range, Switching};

/// A machine or a pump runs above 0.001 MW.
pub fn is_running(power_mw: f64) -> bool {
    power_mw > TOLERANCE
}

/// The steps in which it runs after one in which it does not.
pub fn count_starts(initial_mw: f64, power_mw: &[f64]) -> usize {
    let before_mw = std::iter::once(&initial_mw).chain(power_mw);
    before_mw.zip(power_mw).filter(|&(&before, &now)| !is_running(before) && is_running(now)).count()
}

impl Switching {
    pub fn has_minimum_times(&self) -> bool {
        self.min_up_h > 0.0 || self.min_down_h > 0.0
    }

    /// Whether it runs in the last of these steps, or before the start if there are none.
    pub fn runs_after(&self, power_mw: &[f64]) -> bool {
        power_mw.last().map_or(self.ran_before, |&mw| is_running(mw))
    }

    /// How long it has been on, or off, after these steps. Infinite for long enough.
    pub fn hours_in_state(&self, power_mw: &[f64], step_hours: f64) -> f64 {
        let runs = self.runs_after(power_mw);
        let steps = power_mw.iter().rev().take_while(|&&mw| is_running(mw) == runs).count();
        let since_before_the_start = steps == power_mw.len() && self.ran_before == runs;
        steps as f64 * step_hours + if since_before_the_start { self.initial_hours_in_state } else { 0.0 }
    }

    /// With the end of these steps as the start. The hours are counted only as far as the minimum times can tell, so
    /// the cost does not grow with the steps.
    pub fn after(&self, power_mw: &[f64], step_hours: f64) -> Self {
        let steps = (self.min_up_h.max(self.min_down_h) / step_hours).ceil() as usize + 1;
        let hours = self.hours_in_state(&power_mw[power_mw.len().saturating_sub(steps)..], step_hours);
        Self { ran_before: self.runs_after(power_mw), initial_hours_in_state: hours, ..*self }
    }

    /// How much longer it must stay as it was before the start. Not above zero if it may change at once.
    pub fn hours_owed(&self) -> f64 {
        (if self.ran_before { self.min_up_h } else { self.min_down_h }) - self.initial_hours_in_state
    }

    /// Of all the starts and stops in these steps.
    pub fn cost_of(&self, power_mw: &[f64]) -> f64 {
        let states = || power_mw.iter().map(|&mw| is_running(mw));
        let switches = std::iter::once(self.ran_before).chain(states()).zip(states()).filter(|(ran, runs)| ran != runs);
        switches.map(|(_, runs)| if runs { self.start_cost } else { self.stop_cost }).sum()
    }
}

impl Machine {
    /// The ranges of power that it passes at once: from off to its minimum, and each rough zone.
    pub fn gaps_mw(&self, step: usize) -> impl Iterator<Item = Range> {
        std::iter::once(Range::new(0.0, self.limits[step].min_running_mw)).chain(self.forbidden_mw.iter().copied())
    }

    /// The steps in which it is not in the state that was planned.
    pub fn departures(&self, power_mw: &[f64]) -> usize {
        self.limits
            .iter()
            .zip(power_mw)
            .filter(|&(limits, &mw)| limits.planned_running == Some(!is_running(mw)))
            .count()
    }

    /// Its power in the last of these steps, or before the start if there are none.
    pub fn power_after_mw(&self, power_mw: &[f64]) -> f64 {
        power_mw.last().copied().or(self.initial_power_mw).unwrap_or(0.0)
    }

    /// Whether it runs in the last of these steps, or before the start if there are none.
    pub fn runs_after(&self, power_mw: &[f64]) -> bool {
        self.switching.runs_after(power_mw)
    }
}

impl Plant {
    /// Of each machine, and then of the pump.
    pub fn switchings(&self) -> impl Iterator<Item = &Switching> {
        self.machines.iter().map(|machine| &machine.switching).chain(self.pump.iter().map(|pump| &pump.switching))
    }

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

    /// How far the power may change into a step whatever the ramp: by the widest gap that a machine crosses in the same
    /// direction, and after an outage up to the minimum power, or to what the minimum discharge gives. A power
    /// within `noise_mw` of a gap's edge counts as on it.
    pub fn allowed_jump_mw(&self, row: &PlantSchedule, step: usize, before_mw: f64, noise_mw: f64) -> f64 {
        let rises = row.power_mw[step] > before_mw;
        let crossed = self.machines.iter().enumerate().flat_map(|(index, machine)| {
            let power_mw = row.machine_power_mw(index);
            let (from_mw, to_mw) = (machine.power_after_mw(&power_mw[..step]), power_mw[step]);
            let (low_mw, high_mw) = if rises { (from_mw, to_mw) } else { (to_mw, from_mw) };
            machine.gaps_mw(step).filter(move |gap| low_mw <= gap.min + noise_mw && high_mw >= gap.max - noise_mw)
        });
        let jump_mw = crossed.map(Range::width).fold(0.0, f64::max);
        if !self.follows_outage(step) {
            return jump_mw;
        }
        let limits = &self.limits[step];
        let is_at_least_discharge = row.discharge_m3s[step] <= limits.discharge_m3s.min + TOLERANCE;
        jump_mw.max(if is_at_least_discharge { row.power_mw[step] } else { limits.power_mw.min } - before_mw)
    }
}
