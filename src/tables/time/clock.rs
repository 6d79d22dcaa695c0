//! Rows that are labelled with times of day, or with dates alone.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, date};

use super::lengths::is_a_step;
use super::sequence::Mark;
use super::zone::offset_at;
use super::{MINUTES_A_DAY, Pick, Readings, TimeRole, Timeline};
use crate::tables::flaw::Flaw;
use crate::tables::options::TimeMarks;

/// For times without a date. It is never shown.
const ANY_DAY: Date = date(2001, 1, 1);

impl Timeline<'_> {
    pub(super) fn by_clock(&self, days: Option<&[Date]>) -> Result<Readings, Flaw> {
        let mut marks = self.clock_marks(days)?;
        let of_dates = self.has_only_dates.then_some(MINUTES_A_DAY);
        let step_minutes = self.step_option().or_else(|| self.usual_step(&marks)).or(of_dates);
        if let Some(step) = step_minutes.filter(|&step| !is_a_step(step)) {
            let cause = format!("the rows are {step} minutes apart, and a step is 5 to 1440 minutes.");
            return Err(self.flaw(1.min(marks.len() - 1), cause));
        } else if step_minutes.is_none() && self.pick != Pick::All {
            let way_out = self.options.spelt("step_minutes", "N");
            return Err(self.flaw(0, format!("one time does not show how long a step is. Give {way_out}.")));
        }
        let step = step_minutes.unwrap_or(60);
        if let (MINUTES_A_DAY, Some(zone)) = (step, &self.zone) {
            // A day is a step even where the clocks skip or repeat its first hour.
            for mark in &mut marks {
                mark.offset = mark.offset.or_else(|| offset_at(zone, mark.at));
            }
        }
        let (marks_what, doubt) = self.clock_marks_what(&marks, step)?;
        self.give_lengths(&mut marks, marks_what);
        if marks_what == TimeMarks::Start {
            let moved = (!self.has_intervals()).then(|| self.move_to_starts_of_steps(&mut marks, step)).flatten();
            let runs = self.runs(&marks, step, TimeMarks::Start);
            return Ok(Readings { step_minutes, runs, warning: moved.or(doubt) });
        }
        // The hour before the clocks go forward ends at 02:00 for some publishers, and at 03:00 for others.
        let mut runs = self.runs(&marks, step, TimeMarks::End);
        for mark in &mut marks {
            mark.at = mark.at.saturating_sub(SignedDuration::from_mins(mark.minutes.unwrap_or(step).into()));
            mark.offset = self.labels[mark.index].offset;
        }
        if step < MINUTES_A_DAY || self.zone.is_none() {
            runs.extend(self.runs(&marks, step, TimeMarks::Start));
        } else {
            // A day that ends at midnight began at midnight, however long it was.
            runs = self.runs(&marks, step, TimeMarks::Start);
        }
        Ok(Readings { step_minutes, runs, warning: doubt })
    }

    /// Where days are picked, a reading at 14:10 stands for its hour, and one in the morning for its day.
    /// Returns a warning if that has moved them.
    fn move_to_starts_of_steps(&self, marks: &mut [Mark], step: i32) -> Option<String> {
        let minutes_late = |at: DateTime| (60 * i32::from(at.hour()) + i32::from(at.minute())) % step;
        let is_said_to_start = self.role == TimeRole::Start || self.options.time_marks.is_some();
        if self.pick == Pick::All
            || (is_said_to_start && !self.has_only_dates)
            || marks.iter().any(|mark| mark.minutes.is_some())
            || marks.iter().all(|mark| minutes_late(self.local_time(mark)) == 0)
        {
            return None;
        }
        let late = minutes_late(marks[0].at);
        let is_daily = step == MINUTES_A_DAY && marks.iter().all(|mark| minutes_late(mark.at) <= MINUTES_A_DAY / 2);
        if !(is_daily || (step <= 60 && late > 0)) {
            return None;
        }
        let first = marks[0].at.strftime("%H:%M");
        for mark in marks {
            let late = if is_daily { minutes_late(mark.at) } else { late };
            mark.at = mark.at.saturating_sub(SignedDuration::from_mins(late.into()));
            if let (true, Some(zone)) = (is_daily, &self.local_zone) {
                mark.offset = offset_at(zone, mark.at);
            }
        }
        let (whole, way_out) = (if is_daily { "local day" } else { "step" }, self.options.spelt("time_marks", "start"));
        (!self.has_only_dates).then(|| {
            format!("a time such as {first} was taken for the whole {whole} that it is in. If steps start then, give {way_out}.")
        })
    }

    pub(super) fn local_time(&self, mark: &Mark) -> DateTime {
        self.local_zone.as_ref().map_or(mark.at, |zone| zone.to_datetime(self.rough_instant(mark)))
    }

    /// Without dates, a time that is half a day or more before the last is on the next day.
    fn clock_marks(&self, days: Option<&[Date]>) -> Result<Vec<Mark>, Flaw> {
        let (mut marks, mut days_passed, mut previous) = (Vec::with_capacity(self.labels.len()), 0, 0);
        for (index, label) in self.labels.iter().enumerate() {
            let clock = label.clock.unwrap_or(0);
            days_passed += i64::from(days.is_none() && previous - clock >= MINUTES_A_DAY / 2);
            previous = clock;
            let day = days.map_or(self.first_day.unwrap_or(ANY_DAY), |days| days[index]);
            let since_midnight = SignedDuration::from_mins(days_passed * i64::from(MINUTES_A_DAY) + i64::from(clock));
            let at = day.at(0, 0, 0, 0).checked_add(since_midnight).map_err(|_| self.out_of_range(index))?;
            marks.push(Mark { index, at, offset: label.offset, minutes: None });
        }
        Ok(marks)
    }
}
