//! The course of one descent: after each program, whether to go on, and within what region.

use std::time::Instant;

use super::Stop;
use super::branching::Revision;
use super::standing::Standing;
use super::trust::TrustRegion;
use crate::case::Case;
use crate::lp::Interrupt;

const MOST_PROGRAMS: usize = 120;
const PROGRAMS_TO_SETTLE: usize = 4;
/// A descent that has not come nearer to the physics in this many programs has stalled.
const PATIENCE: usize = 5;
/// How often the region is widened to win back a priority that was met before.
const MOST_WIDENINGS: usize = 6;
const WIDENING: f64 = 8.0;
/// While settling, every flow may move this many times what it takes to mend the largest power error.
const ROOM_TO_SETTLE: f64 = 4.0;

/// After its free programs every radius is capped, at first at a quarter of the plant's flow and then ever lower.
#[derive(Clone, Copy)]
struct Pace {
    free_programs: usize,
    decay: f64,
}

impl Pace {
    const THOROUGH: Self = Self { free_programs: 15, decay: 0.7 };
    /// Among thousands of flows some always swing, each for next to no gain, and every program is dear.
    const BRISK: Self = Self { free_programs: 1, decay: 0.4 };
}

pub fn is_large(case: &Case) -> bool {
    case.plants.len() * case.steps >= 1000
}

/// What one program came to.
pub struct Step {
    pub standing: Standing,
    pub revision: Revision,
    pub priorities_met: usize,
    pub pivots: usize,
    /// The largest sum of the plants' power errors in one step.
    pub error_mw: f64,
    /// The schedule is physical.
    pub is_candidate: bool,
    /// There is time for only a few more programs.
    pub is_late: bool,
}

pub struct Course<'a> {
    case: &'a Case,
    pace: Pace,
    started: Instant,
    programs: usize,
    /// Programs since the rules last changed that gained nothing on a shortfall.
    idle_programs: usize,
    last: Option<Standing>,
    /// How many programs in a row have left the standing as it was.
    calm_count: usize,
    stalled_count: usize,
    least_error_mw: f64,
    most_priorities_met: usize,
    widenings: usize,
    /// The flows now move only to mend the power errors.
    pub is_settling: bool,
}

impl<'a> Course<'a> {
    pub fn new(case: &'a Case) -> Self {
        Self {
            case,
            pace: if is_large(case) { Pace::BRISK } else { Pace::THOROUGH },
            started: Instant::now(),
            programs: 0,
            idle_programs: 0,
            last: None,
            calm_count: 0,
            stalled_count: 0,
            least_error_mw: f64::INFINITY,
            most_priorities_met: 0,
            widenings: 0,
            is_settling: false,
        }
    }

    /// Whether the descent goes on after this step. If so, sets the region of the next program.
    pub fn goes_on(&mut self, step: &Step, region: &mut TrustRegion) -> bool {
        self.programs += 1;
        let last = self.last.replace(step.standing);
        let is_calm = last.is_some_and(|last| step.standing.is_close_to(&last, self.case));
        let is_gaining = last.is_some_and(|last| step.standing.gains_on(&last));
        self.calm_count = if is_calm { self.calm_count + 1 } else { 0 };
        let is_hemmed_in = self.is_hemmed_in(step);
        if self.has_stalled(step) || self.programs >= MOST_PROGRAMS || (!is_hemmed_in && self.has_converged(step)) {
            return false;
        }

        let may_settle = self.is_settling || step.is_late || self.calm_count >= 2;
        self.is_settling = may_settle && !is_hemmed_in && step.revision != Revision::Mended;
        let error_m3s = region.largest_error_m3s();
        region.common_room_m3s = match (is_hemmed_in, self.is_settling) {
            (true, _) => WIDENING * region.common_room_m3s.max(error_m3s).max(1e-3),
            (false, true) => ROOM_TO_SETTLE * error_m3s,
            (false, false) => 0.0,
        };
        if self.is_settling {
            region.tighten(self.case, 0.0);
        } else if step.revision == Revision::Mended && self.programs < Pace::THOROUGH.free_programs {
            region.loosen();
            self.idle_programs = 0;
        } else if !is_gaining {
            self.idle_programs += 1;
            if let Some(overdue) = self.idle_programs.checked_sub(self.pace.free_programs) {
                region.tighten(self.case, 0.25 * self.pace.decay.powi(overdue as i32));
            }
        }
        true
    }

    /// Whether what is left of the time, or of the programs, is only enough to settle.
    pub fn is_late(&self, stop: &Stop) -> bool {
        let time_to_settle = PROGRAMS_TO_SETTLE as u32 * self.started.elapsed() / (self.programs as u32 + 1);
        self.programs + 2 * PROGRAMS_TO_SETTLE >= MOST_PROGRAMS
            || stop.time_left().is_some_and(|left| left < time_to_settle)
    }

    fn has_converged(&self, step: &Step) -> bool {
        let needed_no_pivot = self.programs <= 2 && step.pivots == 0;
        let is_at_rest = step.revision == Revision::Nothing && (self.calm_count > 0 || needed_no_pivot);
        step.is_candidate && (is_at_rest || self.is_settling || step.is_late || self.calm_count >= 3)
    }

    /// Whether a priority may have fallen short for no other reason than the region.
    fn is_hemmed_in(&mut self, step: &Step) -> bool {
        let has_lost_ground = step.priorities_met < self.most_priorities_met && self.widenings < MOST_WIDENINGS;
        // The first tangents are rough, and what they promise counts for nothing.
        if self.programs > 1 {
            self.most_priorities_met = self.most_priorities_met.max(step.priorities_met);
        }
        self.widenings += usize::from(has_lost_ground);
        !step.is_late && has_lost_ground || (step.priorities_met == 0 && !step.is_candidate)
    }

    /// Whether the programs keep departing from their own tangents or branches, to no avail.
    fn has_stalled(&mut self, step: &Step) -> bool {
        if step.priorities_met > 0 || step.is_candidate {
            (self.stalled_count, self.least_error_mw) = (0, f64::INFINITY);
        } else if step.error_mw < 0.9 * self.least_error_mw {
            (self.stalled_count, self.least_error_mw) = (0, if step.error_mw < 1e-4 { 0.0 } else { step.error_mw });
        } else {
            self.stalled_count += 1;
        }
        self.stalled_count >= PATIENCE
    }
}
