//! Rows that are labelled with times of day, or with dates alone.

use std::collections::BTreeMap;

use jiff::SignedDuration;
use jiff::civil::{Date, date};
use jiff::tz::AmbiguousOffset::Unambiguous;

use super::sequence::Mark;
use super::{MINUTES_A_DAY, Readings, TimeRole, Timeline};
use crate::tables::flaw::Flaw;
use crate::tables::options::TimeMarks;

/// For times without a date. It is never shown.
const ANY_DAY: Date = date(2001, 1, 1);

impl Timeline<'_> {
    pub(super) fn by_clock(&self, days: Option<&[Date]>) -> Result<Readings, Flaw> {
        let mut marks = self.clock_marks(days)?;
        let differences = || marks.windows(2).map(|pair| self.minutes_between(&pair[0], &pair[1]));
        let usual = commonest(differences().map(i32::abs).filter(|&minutes| minutes > 0));
        if differences().map(i32::signum).sum::<i32>() < 0 {
            marks.reverse();
        }
        let lengths = commonest(self.labels.iter().filter_map(|label| label.length));
        let step_minutes = self.step_option().or(lengths).or(usual);
        if let Some(step) = step_minutes.filter(|step| !(5..=MINUTES_A_DAY).contains(step)) {
            let cause = format!("the rows are {step} minutes apart, and a step is 5 to 1440 minutes.");
            return Err(self.flaw(1.min(marks.len() - 1), cause));
        }
        let step = step_minutes.unwrap_or(60);
        if let (MINUTES_A_DAY, Some(zone)) = (step, &self.zone) {
            // A day of 23 hours is still one step.
            let first = marks[0];
            let offset = first.offset.or_else(|| Some(zone.to_offset(zone.to_timestamp(first.at).ok()?)));
            marks = marks.iter().map(|mark| Mark { offset, ..*mark }).collect();
        }
        if lengths.is_some() || self.clock_marks_what()? == TimeMarks::Start {
            return Ok(Readings { step_minutes, runs: self.runs(&marks, step) });
        }
        // The hour before the clocks go forward ends at 02:00 for some publishers, and at 03:00 for others.
        let length = SignedDuration::from_mins(step.into());
        let mut runs = self.runs(&marks, step);
        for run in runs.iter_mut().flatten() {
            run.start.instant -= length;
        }
        let starts: Vec<_> = marks.iter().map(|mark| Mark { at: mark.at.saturating_sub(length), ..*mark }).collect();
        runs.extend(self.runs(&starts, step));
        Ok(Readings { step_minutes, runs })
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
            marks.push(Mark { index, at, offset: label.offset });
        }
        Ok(marks)
    }

    /// 24:00 can only end a step, and 00:00 of the same day can only start one.
    fn clock_marks_what(&self) -> Result<TimeMarks, Flaw> {
        let clocks = || self.labels.iter().filter_map(|label| label.clock);
        let has_day_end = clocks().max() == Some(MINUTES_A_DAY);
        match self.options.time_marks {
            Some(marks) => Ok(marks),
            None if self.role == TimeRole::End => Ok(TimeMarks::End),
            None if self.role == TimeRole::Start || !has_day_end => Ok(TimeMarks::Start),
            None if clocks().min() > Some(0) => Ok(TimeMarks::End),
            None => Err(self
                .start_or_end(clocks().position(|clock| clock == MINUTES_A_DAY).unwrap_or(0), "both 00:00 and 24:00")),
        }
    }

    /// Elapsed time, where both offsets are certain. In a named zone, a day is a day even when the clocks change.
    fn minutes_between(&self, earlier: &Mark, later: &Mark) -> i32 {
        let on_the_wall = later.at.duration_since(earlier.at).as_mins().clamp(-1_000_000_000, 1_000_000_000) as i32;
        let is_a_local_day = earlier.offset.is_none() && on_the_wall.abs() == MINUTES_A_DAY;
        match (self.offsets(earlier), self.offsets(later)) {
            (Unambiguous { offset: from }, Unambiguous { offset: to }) if !is_a_local_day => {
                on_the_wall - (to.seconds() - from.seconds()) / 60
            }
            _ => on_the_wall,
        }
    }
}

/// Of those that are equally common, the least.
fn commonest(values: impl Iterator<Item = i32>) -> Option<i32> {
    let mut counts = BTreeMap::new();
    for value in values {
        *counts.entry(value).or_insert(0_usize) += 1;
    }
    counts.into_iter().rev().max_by_key(|(_, count)| *count).map(|(value, _)| value)
}
