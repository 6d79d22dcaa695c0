//! Every way to read a table's labels is tried, and exactly one answer must hold up.

use jiff::civil::Date;

use super::date::Dates;
use super::label::Label;
use super::sequence::Run;
use super::{MINUTES_A_DAY, Timeline};
use crate::tables::flaw::Flaw;
use crate::tables::options::DateOrder;

/// What the labels give under one order of day and month.
pub struct Readings {
    pub step_minutes: Option<i32>,
    pub runs: Vec<Result<Run, Flaw>>,
}

impl Timeline<'_> {
    /// Where none holds up, the fault is that of the reading which got furthest.
    pub(super) fn only_reading(&self) -> Result<(Run, Option<i32>), Flaw> {
        let is_certain = self.labels.iter().filter_map(|label| label.dates).all(Dates::is_certain);
        let orders = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];
        let (mut sound, mut flaws, mut calendars) = (Vec::new(), Vec::new(), Vec::new());
        for order in orders.into_iter().take(if is_certain { 1 } else { orders.len() }) {
            let readings = self.days(order).and_then(|days| {
                calendars.extend(days.clone().filter(|days| !calendars.contains(days)));
                if self.labels[0].ordinal.is_some() {
                    self.by_ordinal(days.as_deref())
                } else {
                    self.by_clock(days.as_deref())
                }
            });
            let Readings { step_minutes, runs } =
                readings.unwrap_or_else(|flaw| Readings { step_minutes: None, runs: vec![Err(flaw)] });
            for run in runs {
                match run {
                    Ok(run) => sound.push((run, step_minutes)),
                    Err(flaw) => flaws.push(flaw),
                }
            }
        }
        let Some((first, step_minutes)) = sound.first() else {
            return Err(flaws.into_iter().rev().max_by_key(|flaw| flaw.row).expect("a reading holds up or has a flaw"));
        };
        let starts_differ = sound.iter().any(|(run, _)| run.start.instant != first.start.instant);
        // 01/01, 02/01, 03/01 may as well be months.
        if let [one, other, ..] = calendars.as_slice()
            && (starts_differ || *step_minutes == Some(MINUTES_A_DAY))
        {
            return Err(self.two_dates(one, other));
        } else if starts_differ {
            let cause = "the clocks change on this day, and the first time could be before or after that. Give times with an offset.";
            return Err(self.flaw(0, cause));
        }
        Ok(sound.swap_remove(0))
    }

    fn days(&self, order: DateOrder) -> Result<Option<Vec<Date>>, Flaw> {
        let misfit = |index| self.flaw(index, "the date has day and month in another order than the rows above.");
        let day =
            |(index, label): (usize, &Label)| label.dates.and_then(|d| d.read_as(order)).ok_or_else(|| misfit(index));
        self.labels[0].dates.map(|_| self.labels.iter().enumerate().map(day).collect()).transpose()
    }

    fn two_dates(&self, one: &[Date], other: &[Date]) -> Flaw {
        let index = one.iter().zip(other).position(|(one, other)| one != other).unwrap_or(0);
        let [one, other] = [one, other].map(|days| days[index].strftime("%-d %B %Y"));
        let way_out = self.options.spelt("date_order", "dmy");
        self.flaw(index, format!("the date could be {one} or {other}. Give {way_out}, mdy or ymd."))
    }
}
