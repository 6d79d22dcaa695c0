//! Steps and local days. Steps are elapsed time, and each belongs to the day in which it begins.

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ToSpan};

pub const MINUTES_A_DAY: u32 = 1440;

/// Steps from a start, on a wall clock. Its answers are None beyond the dates that can be written.
#[derive(Clone, Copy)]
pub struct Calendar<'a> {
    pub start: Timestamp,
    pub step_minutes: u32,
    pub zone: &'a TimeZone,
}

impl Calendar<'_> {
    pub fn start_of(self, step: usize) -> Option<Timestamp> {
        let seconds = (step as i64).checked_mul(60 * i64::from(self.step_minutes))?;
        self.start.checked_add(SignedDuration::from_secs(seconds)).ok()
    }

    /// The end of so many days, of which the first is that of `step`. Where the clocks skip midnight, it is the instant
    /// at which they do.
    pub fn end_of_days(self, step: usize, days: u32) -> Option<Timestamp> {
        let first = self.zone.to_datetime(self.start_of(step)?).date();
        let after = first.checked_add(i64::from(days.min(MOST_DAYS)).days()).ok()?;
        self.zone.to_timestamp(after.at(0, 0, 0, 0)).ok()
    }

    /// The first step after those days.
    pub fn step_after_days(self, step: usize, days: u32) -> Option<usize> {
        let elapsed_ns = self.end_of_days(step, days)?.duration_since(self.start).as_nanos().max(0) as u128;
        let step_ns = u128::from(self.step_minutes.max(1)) * 60_000_000_000;
        Some((elapsed_ns.div_ceil(step_ns) as usize).max(step + 1))
    }
}

/// More than lie between the years 1 and 9999, and fewer than a span can hold.
const MOST_DAYS: u32 = 4_000_000;

/// Whether the clocks show the time of this instant twice, because they are put back.
pub fn is_shown_twice(instant: Timestamp, zone: &TimeZone) -> bool {
    zone.to_ambiguous_timestamp(zone.to_datetime(instant)).is_ambiguous()
}
