//! After each program of a refinement: whether to go on, and within what region.

use std::time::Instant;

use super::{Refined, TrustRegion};
use crate::case::Case;
use crate::dispatch::Stop;
use crate::dispatch::merit::Merit;
use crate::dispatch::model::{Priority, has_machine_choices};
use crate::dispatch::programs::Precision;
use crate::dispatch::steadiness::Steadiness;
use crate::dispatch::tuning::{AGREED_MW, Tuning, value_worth_having};
use crate::lp::{Algorithm, Halt, Start};

/// After its free programs a refinement caps every radius, at first at a share of the flow's most and then ever lower.
/// It settles after some calm programs in a row, each of which gains less than `at_rest` of the value worth having.
#[derive(Clone, Copy)]
struct Cooling {
    free_programs: usize,
    first_share: f64,
    decay: f64,
    at_rest: f64,
    calm_programs: usize,
}

const SLOW: Cooling = Cooling { free_programs: 15, first_share: 0.25, decay: 0.7, at_rest: 0.02, calm_programs: 2 };
/// Among thousands of flows some always swing, each for next to no gain, and every program is dear.
const FAST: Cooling = Cooling { free_programs: 1, first_share: 0.1, decay: 0.3, at_rest: 0.1, calm_programs: 1 };

/// What is left of the interior-point method's tolerance after each of a refinement's first programs. Each tenth costs
/// two or three steps of about fifteen.
const SHARPENING: f64 = 0.2;
/// In a flood, flows keep crossing kinks for ever less spill. With the interior-point method a refinement settles once it
/// has had these programs, and its errors stand for less than this share of the spill. That costs a tenth as much.
const PROGRAMS_FOR_A_FLOOD: usize = 3;
const ERROR_SHARE_OF_SPILL: f64 = 0.005;
const MOST_PROGRAMS: usize = 120;
const PROGRAMS_TO_SETTLE: usize = 4;
/// A refinement that has not come nearer to the physics in this many programs has stalled.
const PATIENCE: usize = 5;
/// How often the region is widened to win back a priority that was met before.
const MOST_WIDENINGS: usize = 6;
const WIDENING: f64 = 8.0;
/// While settling, every flow may move this many times what it takes to mend the largest power error.
const ROOM_TO_SETTLE: f64 = 4.0;

/// What one program came to.
pub struct Iteration {
    pub merit: Merit,
    pub priorities_met: usize,
    pub stood_still: bool,
    /// The interior-point method stops early in a first program.
    pub algorithm: Algorithm,
    /// The largest sum of the power errors in one step.
    pub error_mw: f64,
    pub is_physical: bool,
    /// There is time for only a few more programs.
    pub is_short_of_time: bool,
}

pub struct Convergence<'a> {
    case: &'a Case,
    steadiness: Steadiness,
    cooling: Cooling,
    starts_free: bool,
    started: Instant,
    was_hurried: bool,
    programs: usize,
    /// Programs that gained nothing on a shortfall.
    idle_programs: usize,
    last: Option<Merit>,
    /// How many programs in a row have left the merit as it was.
    calm_count: usize,
    stalled_count: usize,
    least_error_mw: f64,
    most_priorities_met: usize,
    /// For a waste, and for a duty.
    widenings: [usize; 2],
    /// The flows now move only to mend the power errors.
    is_settling: bool,
    room_to_settle: f64,
    last_error_mw: f64,
}

impl<'a> Convergence<'a> {
    pub fn new(case: &'a Case, tuning: &Tuning, steadiness: Steadiness, priorities_promised: usize) -> Self {
        Self {
            case,
            steadiness,
            starts_free: !has_machine_choices(case),
            cooling: if tuning.is_large(case) { FAST } else { SLOW },
            started: Instant::now(),
            was_hurried: false,
            programs: 0,
            idle_programs: 0,
            last: None,
            calm_count: 0,
            stalled_count: 0,
            least_error_mw: f64::INFINITY,
            most_priorities_met: priorities_promised,
            widenings: [0; 2],
            is_settling: false,
            room_to_settle: ROOM_TO_SETTLE,
            last_error_mw: f64::INFINITY,
        }
    }

    pub fn gain_at_rest(&self) -> f64 {
        self.cooling.at_rest * value_worth_having(self.case)
    }

    /// Why the refinement ends after this iteration. If it does not, sets the region of the next program.
    pub fn ending(&mut self, now: &Iteration, region: &mut TrustRegion) -> Option<Result<Refined, Halt>> {
        self.programs += 1;
        self.was_hurried |= now.is_short_of_time;
        let (last, at_rest) = (self.last.replace(now.merit), self.gain_at_rest());
        let is_calm = last.is_some_and(|last| now.merit.is_within(&last, at_rest, self.steadiness));
        let is_gaining = last.is_some_and(|last| now.merit.gains_on(&last));
        self.calm_count = if is_calm { self.calm_count + 1 } else { 0 };
        let is_hemmed_in = self.is_hemmed_in(now);
        if !is_hemmed_in && self.has_converged(now) {
            // A duty that an earlier program met may be short for no other reason than how narrow the region has become.
            let has_lost_a_duty =
                now.merit.shortfalls.first_short().is_duty() && now.priorities_met < self.most_priorities_met;
            let is_at_rest = (!self.is_late() || self.calm_count > 0) && !has_lost_a_duty;
            return Some(if self.was_hurried {
                Err(Halt::Interrupted)
            } else {
                Ok(if is_at_rest { Refined::Converged } else { Refined::Stalled })
            });
        } else if self.has_stalled(now) || self.programs >= MOST_PROGRAMS {
            return Some(Ok(Refined::Stalled));
        }

        // Flows that use their room to cross a kink make the next error, as large as the last.
        if self.is_settling && now.error_mw > 0.7 * self.last_error_mw {
            self.room_to_settle = (0.7 * self.room_to_settle).max(1.0);
        }
        self.last_error_mw = now.error_mw;
        let may_settle = self.is_settling
            || self.has_found_the_spill(now, region)
            || self.is_late()
            || self.calm_count >= self.cooling.calm_programs;
        self.is_settling = may_settle && !is_hemmed_in;
        let error_m3s = region.largest_error_m3s();
        region.common_room_m3s = match (is_hemmed_in, self.is_settling) {
            (true, _) => WIDENING * region.common_room_m3s.max(error_m3s).max(1e-3),
            (false, true) => self.room_to_settle * error_m3s,
            (false, false) => 0.0,
        };
        if self.is_settling {
            region.tighten(self.case, 0.0);
        } else if !is_gaining {
            self.idle_programs += 1;
            if let Some(overdue) = self.idle_programs.checked_sub(self.cooling.free_programs) {
                region.tighten(self.case, self.cooling.first_share * self.cooling.decay.powi(overdue as i32));
            }
        }
        None
    }

    /// An early program is only a step on the way, and a late one moves little.
    pub fn precision(&self) -> Precision {
        let (first, programs) = (Precision::default(), if self.is_settling { 4 } else { self.programs.min(3) as i32 });
        // Tangents that the physics bore out at once are the true law, and the next program is the last.
        let is_linear = self.programs == 1 && self.last_error_mw <= AGREED_MW;
        Precision {
            tolerance: first.tolerance * SHARPENING.powi(if is_linear { 5 } else { programs }),
            start: match self.programs {
                0 => Start::Cold,
                _ if self.is_settling => Start::Projection,
                _ => Start::Warm,
            },
        }
    }

    /// Whether what is left of the time is only enough to settle.
    pub fn is_short_of_time(&self, stop: &Stop) -> bool {
        let time_to_settle = PROGRAMS_TO_SETTLE as u32 * self.started.elapsed() / (self.programs as u32 + 1);
        stop.time_left().is_some_and(|left| left < time_to_settle)
    }

    /// Whether only enough time or programs are left to settle.
    fn is_late(&self) -> bool {
        self.was_hurried || self.programs + 2 * PROGRAMS_TO_SETTLE >= MOST_PROGRAMS
    }

    fn has_found_the_spill(&self, now: &Iteration, region: &TrustRegion) -> bool {
        now.algorithm != Algorithm::Simplex
            && self.programs >= PROGRAMS_FOR_A_FLOOD
            && now.priorities_met == Priority::Spill as usize
            && region.total_error_m3s() * self.case.hm3_per_m3s()
                < ERROR_SHARE_OF_SPILL * now.merit.shortfalls[Priority::Spill]
    }

    fn has_converged(&self, now: &Iteration) -> bool {
        // A move that was free to go anywhere, and that the physics bears out, leaves next to nothing to gain.
        let is_at_rest = self.calm_count > 0
            || (self.programs == 1 && self.starts_free && now.algorithm == Algorithm::Simplex)
            || (self.programs <= 2 && now.stood_still);
        now.is_physical && (is_at_rest || self.is_settling || self.is_late())
    }

    /// Whether a priority may have fallen short for no other reason than the region.
    fn is_hemmed_in(&mut self, now: &Iteration) -> bool {
        let widenings = &mut self.widenings[usize::from(Priority::ALL[now.priorities_met].is_duty())];
        let has_lost_ground = now.priorities_met < self.most_priorities_met && *widenings < MOST_WIDENINGS;
        *widenings += usize::from(has_lost_ground);
        // The first tangents are rough, and what they promise counts for nothing.
        if self.programs > 1 {
            self.most_priorities_met = self.most_priorities_met.max(now.priorities_met);
        }
        !self.is_late() && has_lost_ground || (now.priorities_met == 0 && !now.is_physical)
    }

    /// Whether the programs keep departing from their own tangents or choices, to no avail.
    fn has_stalled(&mut self, now: &Iteration) -> bool {
        if now.priorities_met > 0 || now.is_physical {
            (self.stalled_count, self.least_error_mw) = (0, f64::INFINITY);
        } else if now.error_mw < 0.9 * self.least_error_mw {
            (self.stalled_count, self.least_error_mw) = (0, if now.error_mw < 1e-4 { 0.0 } else { now.error_mw });
        } else {
            self.stalled_count += 1;
        }
        self.stalled_count >= PATIENCE
    }
}
