//! Every way to read a table's labels is tried, and exactly one answer must hold up.

use std::collections::BTreeSet;

use jiff::civil::Date;

use super::sequence::Run;
use super::{Label, MINUTES_A_DAY, Pick, Timeline};
use crate::tables::flaw::Flaw;
use crate::tables::options::DateOrder;

/// What the labels give under one order of day and month.
#[derive(Default)]
pub struct Readings {
    pub step_minutes: Option<i32>,
    pub runs: Vec<Result<Run, Flaw>>,
    pub warning: Option<String>,
}

impl Timeline<'_> {
    /// Where none holds up, the fault is that of the reading which got furthest.
    pub(super) fn only_reading(&self) -> Result<(Run, Readings), Flaw> {
        let (calendars, mut flaws) = self.calendars();
        let tried = self.calendars_to_try(&calendars)?;
        let mut sound = Vec::new();
        for days in tried {
            let readings = if self.labels[0].ordinal.is_some() { self.by_ordinal(days) } else { self.by_clock(days) };
            let Readings { step_minutes, runs, warning } =
                readings.unwrap_or_else(|flaw| Readings { runs: vec![Err(flaw)], ..Readings::default() });
            for run in runs {
                match run {
                    Ok(run) => sound.push((run, Readings { step_minutes, runs: Vec::new(), warning: warning.clone() })),
                    Err(flaw) => flaws.push(flaw),
                }
            }
        }
        let Some((first, readings)) = sound.first() else {
            let furthest = flaws.into_iter().rev().max_by_key(|flaw| flaw.row.unwrap_or(usize::MAX));
            return Err(furthest.expect("a reading holds up or has a flaw"));
        };
        let differs = |run: &Run| run.start.instant != first.start.instant || run.indices != first.indices;
        let runs_differ = self.pick != Pick::Survey && sound.iter().any(|(run, _)| differs(run));
        // 01/01, 02/01, 03/01 may as well be months.
        if let [one, other, ..] = calendars.as_slice()
            && (runs_differ || readings.step_minutes == Some(MINUTES_A_DAY))
        {
            return Err(self.two_dates(one, other));
        } else if runs_differ {
            let cause = "the clocks change on this day, and the first time could be before or after that. Give times with an offset.";
            return Err(self.flaw(0, cause));
        }
        Ok(sound.swap_remove(0))
    }

    /// The rows' days in each order of day and month that fits them all, and why the other orders do not.
    fn calendars(&self) -> (Vec<Vec<Date>>, Vec<Flaw>) {
        let (mut calendars, mut misfits) = (Vec::new(), Vec::new());
        let misfit = |index| self.flaw(index, "the date has day and month in another order than the rows above.");
        for order in DateOrder::ALL.into_iter().filter(|_| self.labels[0].dates.is_some()) {
            let day = |(index, label): (usize, &Label)| label.dates.and_then(|d| d.read_as(order)).ok_or(index);
            match self.labels.iter().enumerate().map(day).collect() {
                Ok(days) if calendars.contains(&days) => {}
                Ok(days) => calendars.push(days),
                Err(index) => misfits.push(misfit(index)),
            }
        }
        (calendars, misfits)
    }

    /// The days that are asked for never settle the order: a file of 2 March must not pass for 3 February.
    fn calendars_to_try<'d>(&self, calendars: &'d [Vec<Date>]) -> Result<Vec<Option<&'d [Date]>>, Flaw> {
        let all = calendars.iter().map(|days| Some(days.as_slice()));
        match calendars {
            [] if self.labels[0].dates.is_none() => Ok(vec![None]),
            [one, other, ..] if self.pick != Pick::All => {
                let unbroken: Vec<_> = all.filter(|days| days.is_some_and(follow_each_other)).collect();
                if unbroken.len() == 1 { Ok(unbroken) } else { Err(self.two_dates(one, other)) }
            }
            _ => Ok(all.collect()),
        }
    }

    fn two_dates(&self, one: &[Date], other: &[Date]) -> Flaw {
        let index = one.iter().zip(other).position(|(one, other)| one != other).unwrap_or(0);
        let [one, other] = [one, other].map(|days| days[index].strftime("%-d %B %Y"));
        let way_out = self.options.spelt("date_order", "dmy");
        self.flaw(index, format!("the date could be {one} or {other}. Give {way_out}, mdy or ymd."))
    }
}

fn follow_each_other(days: &[Date]) -> bool {
    let days: BTreeSet<_> = days.iter().collect();
    days.iter().zip(days.iter().skip(1)).all(|(day, next)| day.tomorrow().is_ok_and(|tomorrow| tomorrow == **next))
}
