//! Whether a row's time is the start or the end of its step.

use jiff::civil::DateTime;

use super::sequence::Mark;
use super::{MINUTES_A_DAY, Pick, TimeRole, Timeline};
use crate::tables::flaw::Flaw;
use crate::tables::options::TimeMarks;

impl Timeline<'_> {
    /// With a warning where that is inferred or in doubt. 24:00 can only end a step, and 00:00 of the same day can only
    /// start one.
    pub(super) fn clock_marks_what(&self, marks: &[Mark], step: i32) -> Result<(TimeMarks, Option<String>), Flaw> {
        let clocks = || self.labels.iter().filter_map(|label| label.clock);
        let marks_what = match self.options.time_marks {
            _ if self.has_intervals() => TimeMarks::Start,
            Some(marks_what) => marks_what,
            None if self.role == TimeRole::End => TimeMarks::End,
            None if self.role == TimeRole::Start || self.has_instants => TimeMarks::Start,
            None if clocks().max() != Some(MINUTES_A_DAY) => return self.by_extent(marks, step),
            None if clocks().min() > Some(0) => TimeMarks::End,
            None => {
                let index = clocks().position(|clock| clock == MINUTES_A_DAY).unwrap_or(0);
                return Err(self.start_or_end(index, "both 00:00 and 24:00"));
            }
        };
        Ok((marks_what, None))
    }

    /// Whole days of ends run from one step after midnight to midnight. So do the starts of another zone's days, if the
    /// step is whole hours: a day of central Europe begins at 01:00 in Finland.
    fn by_extent(&self, marks: &[Mark], usual_step: i32) -> Result<(TimeMarks, Option<String>), Flaw> {
        let earliest = marks.iter().min_by_key(|mark| mark.at);
        let Some((first, last)) = earliest.zip(marks.iter().max_by_key(|mark| mark.at)) else {
            return Ok((TimeMarks::Start, None));
        };
        let second = marks.iter().map(|mark| mark.at).filter(|&at| at > first.at).min();
        let first_step = second.map_or(usual_step.into(), |second| second.duration_since(first.at).as_mins());
        let minutes_of = |at: DateTime| 60 * i64::from(at.hour()) + i64::from(at.minute());
        // On the table's own clock, and on the user's.
        let extents = [(first.at, last.at), (self.local_time(first), self.local_time(last))];
        let begins_at_midnight = extents.iter().any(|(from, _)| minutes_of(*from) == 0);
        let Some(&(from, until)) =
            extents.iter().find(|(from, _)| minutes_of(*from) == first_step && !begins_at_midnight)
        else {
            return Ok((TimeMarks::Start, None));
        };
        let (clock, is_picking) = (from.strftime("%H:%M"), matches!(self.pick, Pick::Days { .. }));
        let [start, end] = ["start", "end"].map(|value| self.options.spelt("time_marks", value));
        let is_whole_days = minutes_of(until) == 0;
        let is_in_doubt = is_whole_days && from == first.at;
        if is_whole_days && first_step % 60 != 0 {
            let reading = format!("the times run from {clock} to midnight, so each was taken as the end of its step.");
            Ok((TimeMarks::End, Some(format!("{reading} If they are starts, give {start}."))))
        } else if is_in_doubt && is_picking {
            Err(self.start_or_end(first.index, &format!("times from {clock} to midnight")))
        } else {
            let warning = format!("the first step starts at {clock}. If the times are the steps' ends, give {end}.");
            Ok((TimeMarks::Start, (is_in_doubt || is_picking).then_some(warning)))
        }
    }
}
