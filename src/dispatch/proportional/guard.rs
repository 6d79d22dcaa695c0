//! What later steps ask of earlier ones.

use super::plant::ramp_range_mw;
use crate::case::{Case, FinalVolume, Range};
use crate::physics::{Schedule, TOLERANCE};

/// Misses below this, in MW or hm³, are rounding.
const NOISE: f64 = 1e-7;
/// A guard asks for this much more than was missed, so that the miss does not come back as noise.
const MARGIN: f64 = 1e-6;
/// A guard on power moves by at most this share of the rating at a time. Less power in one step leaves more water
/// for the next, so the whole miss is seldom needed.
const STRIDE: f64 = 0.05;

/// Where a plant must be at the end of a step: its limits, narrowed for the sake of the steps to come.
#[derive(Clone, Copy)]
pub struct Guard {
    pub power_mw: Range,
    pub volume_hm3: Range,
}

/// Step by step, plant by plant.
pub struct Guards(Vec<Vec<Guard>>);

impl Guards {
    pub fn new(case: &Case) -> Self {
        let at_step = |step: usize| {
            let guards = case.plants.iter().map(|plant| {
                let target_hm3 = match plant.final_volume.filter(|_| step == case.final_step()) {
                    Some(FinalVolume::Exactly(hm3)) => Range::point(hm3),
                    Some(FinalVolume::AtLeast(hm3)) => Range::new(hm3, f64::INFINITY),
                    None => Range::ANY,
                };
                let volume_hm3 = plant.allowed_volume_hm3(step).intersect(target_hm3);
                Guard { power_mw: plant.limits[step].power_mw, volume_hm3 }
            });
            guards.collect()
        };
        Self((0..case.steps).map(at_step).collect())
    }

    pub fn at(&self, step: usize) -> &[Guard] {
        &self.0[step]
    }

    /// Hands what `step` missed to the step before it. False if it missed nothing that the step before could mend.
    pub fn tighten_before(&mut self, case: &Case, schedule: &Schedule, step: usize) -> bool {
        let Some(before) = step.checked_sub(1) else { return false };
        let mut tightened = false;
        for (index, (plant, row)) in case.plants.iter().zip(&schedule.plants).enumerate() {
            let (volume_hm3, power_mw) = (row.volume_hm3[step], row.power_mw[step]);
            let missed_hm3 = self.0[step][index].volume_hm3.clamp(volume_hm3) - volume_hm3;
            let before_mw = row.power_mw[before];
            let may_jump =
                || (power_mw - before_mw).abs() <= plant.allowed_jump_mw(row, step, before_mw, TOLERANCE) + NOISE;
            let ramp_mw = ramp_range_mw(case, plant, step, Some(before_mw));
            let ramp_mw = if ramp_mw.clamp(power_mw) != power_mw && may_jump() { Range::ANY } else { ramp_mw };
            let stride_mw = STRIDE * plant.rating.max_power_mw;
            let missed_mw = Range::new(-stride_mw, stride_mw).clamp(power_mw - ramp_mw.clamp(power_mw));
            let guard = &mut self.0[before][index];
            tightened |= ask_for(&mut guard.volume_hm3, row.volume_hm3[before], missed_hm3)
                || ask_for(&mut guard.power_mw, before_mw, missed_mw);
        }
        tightened
    }
}

/// Narrows a range so that a value must move by `change`, or as far that way as the range goes.
fn ask_for(range: &mut Range, value: f64, change: f64) -> bool {
    if change.abs() <= NOISE {
        return false;
    }
    let (old, wanted) = (*range, range.clamp(value + change + MARGIN.copysign(change)));
    *(if change > 0.0 { &mut range.min } else { &mut range.max }) = wanted;
    *range != old && (wanted - value).abs() > NOISE
}
