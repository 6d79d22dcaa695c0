//! Rows that are numbered: hours 1 to 24 or 0 to 23, or the periods of a day.

use std::collections::BTreeMap;

use jiff::SignedDuration;
use jiff::civil::Date;
use jiff::tz::{Offset, TimeZone};

use super::sequence::Mark;
use super::zone::offset_at;
use super::{MINUTES_A_DAY, Pick, Readings, TimeRole, Timeline};
use crate::tables::flaw::Flaw;
use crate::tables::options::TimeMarks;

/// The steps that divide a day in practice, in minutes.
const USUAL_STEPS: [i32; 5] = [60, 30, 15, 10, 5];

impl Timeline<'_> {
    fn ordinal(&self, index: usize) -> i32 {
        self.labels[index].ordinal.unwrap_or(0)
    }

    fn ordinals(&self) -> impl Iterator<Item = i32> {
        (0..self.labels.len()).map(|index| self.ordinal(index))
    }

    /// Rows without dates only have to count up, and may start again after a whole day.
    pub(super) fn check_counting(&self) -> Result<(), Flaw> {
        for index in 1..self.labels.len() {
            let (last, this, row) = (self.ordinal(index - 1), self.ordinal(index), self.rows[index - 1].number);
            let starts_again = this <= 1 && USUAL_STEPS.iter().any(|step| last + 1 - this == MINUTES_A_DAY / step);
            let cause = match this - last {
                _ if starts_again => continue,
                1 => continue,
                0 => format!("{this} is a duplicate of row {row}."),
                ..0 => format!("{this} follows {last} in row {row}: it is a duplicate, or out of order."),
                _ => format!("there is a gap between {last} and {this}."),
            };
            return Err(self.flaw(index, cause));
        }
        Ok(())
    }

    /// Only a date beside them shows that 48 periods are one day's.
    pub(super) fn ordinal_step(&self) -> Option<i32> {
        let (least, most) = (self.ordinals().min()?, self.ordinals().max()?);
        let of_a_day = step_of_a_day_of(most + i32::from(least == 0)).filter(|_| self.labels[0].dates.is_some());
        self.stated_step().or(of_a_day)
    }

    fn stated_step(&self) -> Option<i32> {
        let is_hours = matches!(self.role, TimeRole::Hour | TimeRole::Start | TimeRole::End);
        self.step_option().or(self.labels[0].length).or(is_hours.then_some(60))
    }

    /// The days that fewer periods fill, as 24 do before a market goes over to 96. The last day may just be unfinished.
    fn steps_of_days(&self, days: &[Date], base: i32) -> BTreeMap<Date, i32> {
        let mut periods = BTreeMap::new();
        for (day, ordinal) in days.iter().zip(self.ordinals()).filter(|_| self.stated_step().is_none()) {
            let count = periods.entry(*day).or_insert(0);
            *count = (ordinal + 1 - base).max(*count);
        }
        periods.pop_last();
        periods.into_iter().filter_map(|(day, count)| Some((day, step_of_a_day_of(count)?))).collect()
    }

    /// On the day of a clock change, some publishers count the hours that pass, and others those on the clock.
    pub(super) fn by_ordinal(&self, days: Option<&[Date]>) -> Result<Readings, Flaw> {
        let unknown =
            || format!("the length of a period is not known: give {}.", self.options.spelt("step_minutes", "N"));
        let step = self.ordinal_step().ok_or_else(|| self.flaw(0, unknown()))?;
        let first_day = days.map_or(self.first_day, |days| Some(days[0])).unwrap_or_default();
        let base = self.first_ordinal_of_a_day(first_day, step)?;
        let steps_of_days = self.steps_of_days(days.unwrap_or_default(), base);
        let step_of = |index: usize| days.and_then(|days| steps_of_days.get(&days[index])).copied().unwrap_or(step);
        let minutes_of = |index: usize| i64::from(self.ordinal(index) - base) * i64::from(step_of(index));
        let marks = |mark: &dyn Fn(usize) -> Result<Mark, Flaw>| {
            (0..self.labels.len()).map(|index| Ok(Mark { minutes: Some(step_of(index)), ..mark(index)? })).collect()
        };
        let mut ways: Vec<Result<Vec<Mark>, Flaw>> = Vec::new();
        // So that 24 rows are not cut to a day of 23 hours unseen.
        let is_one_day = self.pick != Pick::All && self.labels.len() as i64 * i64::from(step) <= 25 * 60;
        let one_day = is_one_day.then(|| vec![first_day; self.labels.len()]);
        if let Some(days) = days.or(one_day.as_deref()) {
            ways.push(marks(&|index| self.elapsed_within_day(index, days[index], minutes_of(index), step_of(index))));
            if self.zone.is_some() && (0..days.len()).all(|index| minutes_of(index) < MINUTES_A_DAY.into()) {
                ways.push(marks(&|index| {
                    Ok(Mark { offset: None, ..self.elapsed(index, days[index], minutes_of(index))? })
                }));
            }
        } else {
            self.check_counting()?;
            ways.push(marks(&|index| self.elapsed(index, first_day, minutes_of(0) + index as i64 * i64::from(step))));
        }
        let runs = ways.into_iter().flat_map(|marks| {
            marks.map_or_else(|flaw| vec![Err(flaw)], |marks| self.runs(&marks, step, TimeMarks::Start))
        });
        Ok(Readings { step_minutes: Some(step), runs: runs.collect(), warning: None })
    }

    fn first_ordinal_of_a_day(&self, first_day: Date, step: i32) -> Result<i32, Flaw> {
        let day_minutes = self.minutes_in(first_day).min(MINUTES_A_DAY.into());
        let reaches_day_end = self.ordinals().any(|ordinal| i64::from(ordinal) * i64::from(step) >= day_minutes);
        match self.options.time_marks {
            _ if self.ordinals().any(|ordinal| ordinal == 0) => Ok(0),
            Some(marks) => Ok(i32::from(marks == TimeMarks::End)),
            None if self.role == TimeRole::Start => Ok(0),
            None if matches!(self.role, TimeRole::End | TimeRole::Period) || reaches_day_end => Ok(1),
            None => Err(self.start_or_end(0, "neither hour 0 nor hour 24")),
        }
    }

    fn elapsed(&self, index: usize, day: Date, minutes: i64) -> Result<Mark, Flaw> {
        let midnight = day.at(0, 0, 0, 0);
        let at = midnight.checked_add(SignedDuration::from_mins(minutes)).map_err(|_| self.out_of_range(index))?;
        let offset = self.zone.as_ref().and_then(|zone| offset_at_midnight(zone, day));
        Ok(Mark { index, at, offset, minutes: None })
    }

    fn elapsed_within_day(&self, index: usize, day: Date, minutes: i64, step: i32) -> Result<Mark, Flaw> {
        let (length, end) = (self.minutes_in(day), minutes + i64::from(step));
        let stops_short =
            self.pick == Pick::All && index + 1 == self.labels.len() && end == i64::from(MINUTES_A_DAY) && end < length;
        if end > length || stops_short {
            let (hours, last, hint) = (length as f64 / 60.0, self.ordinal(index), self.clock_change_hint());
            return Err(self.flaw(index, format!("{day} has {hours} hours, and its rows go to {last}.{hint}")));
        }
        self.elapsed(index, day, minutes)
    }

    fn minutes_in(&self, day: Date) -> i64 {
        let shift = self.zone.as_ref().and_then(|zone| {
            Some(offset_at_midnight(zone, day)?.seconds() - offset_at_midnight(zone, day.tomorrow().ok()?)?.seconds())
        });
        i64::from(MINUTES_A_DAY + shift.unwrap_or(0) / 60)
    }
}

fn step_of_a_day_of(periods: i32) -> Option<i32> {
    USUAL_STEPS.into_iter().find(|step| (periods * step - MINUTES_A_DAY).abs() <= 60)
}

fn offset_at_midnight(zone: &TimeZone, day: Date) -> Option<Offset> {
    offset_at(zone, day.at(0, 0, 0, 0))
}
