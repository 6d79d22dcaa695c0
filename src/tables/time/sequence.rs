//! From what the clock on the wall said in each row to steps that follow each other without a gap.

use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, Offset};
use jiff::{SignedDuration, Timestamp};

use super::Timeline;
use crate::case::Start;
use crate::tables::flaw::Flaw;

#[derive(Clone, Copy, Debug)]
pub struct Mark {
    /// Among the data rows.
    pub index: usize,
    pub at: DateTime,
    pub offset: Option<Offset>,
}

/// One way to read the rows that holds up.
pub struct Run {
    /// Of the data rows that are steps, in the order of time.
    pub indices: Vec<usize>,
    /// In UTC where neither the table nor the user names a zone.
    pub start: Start,
}

impl Timeline<'_> {
    /// Two runs where the first row is in the hour that the clocks go through twice, and otherwise one.
    pub(super) fn runs(&self, marks: &[Mark], step_minutes: i32) -> Vec<Result<Run, Flaw>> {
        let starts_in_fold =
            marks.first().is_some_and(|mark| matches!(self.offsets(mark), AmbiguousOffset::Fold { .. }));
        let passes: &[bool] = if starts_in_fold { &[false, true] } else { &[false] };
        passes.iter().map(|&second_pass| self.run(marks, step_minutes, second_pass)).collect()
    }

    pub(super) fn offsets(&self, mark: &Mark) -> AmbiguousOffset {
        match (mark.offset, &self.zone) {
            (None, Some(zone)) => zone.to_ambiguous_timestamp(mark.at).offset(),
            (offset, _) => AmbiguousOffset::Unambiguous { offset: offset.unwrap_or(Offset::UTC) },
        }
    }

    fn run(&self, marks: &[Mark], step_minutes: i32, starts_in_second_pass: bool) -> Result<Run, Flaw> {
        let (mut indices, mut start, mut previous) = (Vec::new(), None, None::<(&Mark, Timestamp)>);
        for mark in marks {
            let instant_at = |offset: Offset| offset.to_timestamp(mark.at).map_err(|_| self.out_of_range(mark.index));
            let offset = match self.offsets(mark) {
                AmbiguousOffset::Unambiguous { offset } => offset,
                // Exports keep an empty row for the hour that is skipped.
                AmbiguousOffset::Gap { .. } if self.is_blank[mark.index] => continue,
                AmbiguousOffset::Gap { .. } => {
                    let cause = format!("{} does not exist in this zone: the clocks skip it.", self.shown(mark));
                    return Err(self.flaw(mark.index, cause));
                }
                AmbiguousOffset::Fold { before, after } => {
                    let first_pass = instant_at(before)?;
                    if previous.map_or(starts_in_second_pass, |(_, instant)| first_pass <= instant) {
                        after
                    } else {
                        before
                    }
                }
            };
            let instant = instant_at(offset)?;
            if let Some((earlier, since)) = previous {
                self.check_step(earlier, mark, instant.duration_since(since), step_minutes)?;
            }
            start.get_or_insert(Start { instant, offset });
            previous = Some((mark, instant));
            indices.push(mark.index);
        }
        Ok(Run { indices, start: start.ok_or_else(|| self.flaw(0, "there is no row with values."))? })
    }

    fn check_step(&self, earlier: &Mark, mark: &Mark, apart: SignedDuration, step_minutes: i32) -> Result<(), Flaw> {
        let (minutes, step) = (apart.as_mins(), i64::from(step_minutes));
        if minutes == step {
            return Ok(());
        }
        let (this, last, row) = (self.shown(mark), self.shown(earlier), self.rows[earlier.index].number);
        let cause = match minutes {
            0 => format!("{this} is a duplicate of row {row}."),
            ..0 => format!("{this} follows {last} in row {row}: it is a duplicate, or out of order."),
            _ if minutes % step == 0 => {
                let missing = minutes / step - 1;
                format!(
                    "there is a gap between {last} and {this}. Steps of {step} minutes that are missing: {missing}."
                )
            }
            _ => format!("{this} is {minutes} minutes after {last}, and the other steps are {step} minutes."),
        };
        let is_an_hour_out = (minutes - step).abs() == 60 && mark.offset.is_none();
        Err(self.flaw(mark.index, cause + &if is_an_hour_out { self.clock_change_hint() } else { String::new() }))
    }

    fn shown(&self, mark: &Mark) -> String {
        mark.at.strftime(if self.has_dates() { "%Y-%m-%d %H:%M" } else { "%H:%M" }).to_string()
    }
}
