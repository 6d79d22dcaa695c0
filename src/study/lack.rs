//! What a solution lacks, so that two ways of solving the same steps can be compared.

use std::ops::Range;

use crate::case::Case;
use crate::dispatch::Solution;
use crate::physics::{Schedule, Score};

/// The gravest comes first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lack {
    pub has_no_schedule: bool,
    pub breaks_limits: bool,
    pub unserved_mwh: f64,
    pub reserve_short_mwh: f64,
}

impl Lack {
    pub fn of(case: &Case, solution: &Solution) -> Self {
        Self::in_first(case.steps, case, solution)
    }

    pub fn in_first(steps: usize, case: &Case, solution: &Solution) -> Self {
        let Some(schedule) = &solution.schedule else { return Self { has_no_schedule: true, ..Self::default() } };
        let breaks_limits = solution.violations.iter().any(|violation| violation.step < steps);
        Self { breaks_limits, ..Self::default() }.plus(case, schedule, 0..steps)
    }

    /// With the load and the reserve that some steps of a schedule leave short.
    pub fn plus(mut self, case: &Case, schedule: &Schedule, steps: Range<usize>) -> Self {
        for step in steps {
            self.unserved_mwh += case.step_hours() * schedule.unserved_mw[step];
            if case.has_reserves() {
                let short = schedule.reserve_shortfall(case, step);
                self.reserve_short_mwh += case.step_hours() * (short.up_mw + short.down_mw);
            }
        }
        self
    }

    pub fn is_none(&self) -> bool {
        !Self::default().is_less_than(self, 0.0)
    }

    /// Whether it lacks less of the gravest thing on which the two differ. Energies within `tie_mwh` do not differ.
    pub fn is_less_than(&self, other: &Self, tie_mwh: f64) -> bool {
        let [own, theirs] = [self, other].map(|lack| (lack.has_no_schedule, lack.breaks_limits));
        if own != theirs {
            return own < theirs;
        }
        let leads_mwh = [other.unserved_mwh - self.unserved_mwh, other.reserve_short_mwh - self.reserve_short_mwh];
        leads_mwh.into_iter().find(|lead| lead.abs() > Score::TIE_MWH + tie_mwh).is_some_and(|lead| lead > 0.0)
    }
}
