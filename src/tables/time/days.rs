//! Picking local days out of a longer table.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};

use super::Timeline;
use super::sequence::{Run, Step};
use crate::case::Start;
use crate::tables::flaw::Flaw;

/// Which of a table's rows are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pick {
    All,
    /// From the start of `first` to the start of `after`.
    Days {
        first: Date,
        after: Date,
    },
    /// All that have values, only to tell what there is to pick from: gaps and duplicates pass.
    Survey,
}

/// How long a row's value holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The step; or the real length of a local day.
    pub minutes: u32,
    /// Less, where the days that are picked begin or end within it.
    pub minutes_kept: u32,
}

impl Span {
    pub fn whole(minutes: u32) -> Self {
        Self { minutes, minutes_kept: minutes }
    }
}

impl Timeline<'_> {
    /// Leaves the steps that reach into the days to pick, and returns when those days begin and end.
    pub(super) fn keep_picked(&self, steps: &mut Vec<Step>) -> Result<Option<[Timestamp; 2]>, Flaw> {
        if self.pick == Pick::All {
            return Ok(None);
        }
        // A file may have rows for times that are still to come.
        let with_values = || steps.iter().filter(|step| !self.is_blank[step.mark.index]);
        let earliest = with_values().min_by_key(|step| step.start).copied();
        let Some((earliest, latest)) = earliest.zip(with_values().max_by_key(|step| step.start).copied()) else {
            return Err(self.flaw(0, "there is no row with values."));
        };
        steps.retain(|step| (earliest.start..=latest.start).contains(&step.start));
        let Pick::Days { first, after } = self.pick else { return Ok(None) };

        let [from, until] = [self.midnight(first, steps)?, self.midnight(after, steps)?];
        steps.retain(|step| step.start < until && step.end > from);
        let missing = match steps.iter().max_by_key(|step| step.end) {
            Some(last) if steps.iter().any(|step| step.start <= from) => {
                (last.end < until).then(|| self.local(last.end, last).date())
            }
            _ => Some(first),
        };
        let Some(missing) = missing else { return Ok(Some([from, until])) };
        let [begins, ends] = [self.local(earliest.start, &earliest), self.local(latest.end, &latest)];
        let [begins, ends] = [begins, ends].map(|local| local.strftime("%Y-%m-%d %H:%M"));
        Err(Flaw::of_file(format!(
            "the table does not cover all of {missing}. Its values begin at {begins}, and end at {ends}."
        )))
    }

    pub(super) fn whole_days(&self, run: &Run) -> Option<(Date, Date)> {
        let local = |Start { instant, offset }| {
            self.local_zone.as_ref().map_or(offset, |zone| zone.to_offset(instant)).to_datetime(instant)
        };
        let (begins, ends) = (local(run.start), local(run.end));
        let first = if begins.time() == Time::midnight() { begins.date() } else { begins.date().tomorrow().ok()? };
        Some((first, ends.date().yesterday().ok()?)).filter(|(first, last)| first <= last)
    }

    /// Without a zone, a day is on the clock of the row that is nearest to it.
    fn midnight(&self, day: Date, steps: &[Step]) -> Result<Timestamp, Flaw> {
        let midnight = day.at(0, 0, 0, 0);
        let instant = if let Some(zone) = &self.local_zone {
            zone.to_timestamp(midnight).ok()
        } else {
            let nearest = steps.iter().min_by_key(|step| step.mark.at.duration_since(midnight).abs());
            nearest.and_then(|step| step.offset.to_timestamp(midnight).ok())
        };
        instant.ok_or_else(|| self.out_of_range(0))
    }

    fn local(&self, instant: Timestamp, near: &Step) -> DateTime {
        self.local_zone.as_ref().map_or(near.offset, |zone| zone.to_offset(instant)).to_datetime(instant)
    }
}
