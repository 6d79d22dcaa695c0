//! When a table's rows are.

mod beginning;
mod clock;
mod date;
mod label;
mod ordinal;
mod reading;
mod sequence;
mod stamp;
mod zone;

pub use beginning::Beginning;
pub use zone::zone_named;

use jiff::civil::Date;
use jiff::tz::TimeZone;

use super::file::{Cell, Row};
use super::flaw::Flaw;
use super::layout::Layout;
use super::number::is_number;
use super::options::TableOptions;
use crate::case::Start;
use label::Label;
use reading::Readings;

const MINUTES_A_DAY: i32 = 1440;

/// What a header says of its time column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeRole {
    Any,
    Start,
    End,
    Hour,
    Period,
    Year,
    Month,
    Day,
    Minute,
}

pub struct TimeColumn {
    pub index: usize,
    pub role: TimeRole,
    pub zone: Option<TimeZone>,
}

pub struct Axis {
    /// Of the data rows that are steps, in the order of time.
    pub indices: Vec<usize>,
    pub step_minutes: Option<u32>,
    pub beginning: Option<Beginning>,
}

/// The user's `zone` and `date`, checked.
pub struct Whereabouts {
    pub zone: Option<TimeZone>,
    pub first_day: Option<Date>,
}

/// The labels of a table's rows, and all that helps to read them.
struct Timeline<'a> {
    rows: &'a [&'a Row],
    labels: Vec<Label>,
    is_blank: Vec<bool>,
    role: TimeRole,
    zone: Option<TimeZone>,
    first_day: Option<Date>,
    options: &'a TableOptions,
}

pub fn is_label(cell: &Cell) -> bool {
    Label::parse(cell, None).is_some()
}

/// Whether a cell is a date or a time, and could be nothing else.
pub fn looks_like_time(cell: &Cell) -> bool {
    let is_time = |label: Label| label.dates.is_some() || cell.text().is_none_or(|text| text.contains(':'));
    !is_number(cell) && Label::parse(cell, None).is_some_and(is_time)
}

pub fn axis(layout: &Layout, given: &Whereabouts, options: &TableOptions) -> Result<Axis, Flaw> {
    let rows = layout.rows.as_slice();
    let in_order = |step_minutes| Axis { indices: (0..rows.len()).collect(), step_minutes, beginning: None };
    let Some(stamps) = stamp::stamps(&layout.times, rows, options.date_order)? else {
        return Ok(in_order(options.step_minutes));
    };
    let has_dates = stamps.labels[0].dates.is_some() || given.first_day.is_some();
    let timeline = Timeline {
        rows,
        is_blank: rows
            .iter()
            .map(|row| !layout.series.iter().filter_map(|c| row.cell(c.index)).any(is_number))
            .collect(),
        labels: stamps.labels,
        role: stamps.role,
        zone: stamps.zone.or_else(|| given.zone.clone()).filter(|_| has_dates),
        first_day: given.first_day,
        options,
    };
    if !has_dates && timeline.labels[0].ordinal.is_some() {
        timeline.check_counting()?;
        return Ok(in_order(timeline.ordinal_step().map(i32::unsigned_abs)));
    }
    let (run, step_minutes) = timeline.only_reading()?;
    let beginning = Some(timeline.beginning(run.start, given.zone.as_ref()));
    Ok(Axis { indices: run.indices, step_minutes: step_minutes.map(i32::unsigned_abs), beginning })
}

impl Timeline<'_> {
    /// Times are reported in the user's zone, if there is one, whatever the table's.
    fn beginning(&self, start: Start, reported_in: Option<&TimeZone>) -> Beginning {
        let local = start.offset.to_datetime(start.instant);
        if !self.has_dates() {
            Beginning::Clock(local.time())
        } else if self.zone.is_none() && self.labels[0].offset.is_none() {
            Beginning::Local(local)
        } else {
            let offset = reported_in.or(self.zone.as_ref()).map_or(start.offset, |zone| zone.to_offset(start.instant));
            Beginning::Instant(Start { offset, ..start })
        }
    }

    fn has_dates(&self) -> bool {
        self.labels[0].dates.is_some() || self.first_day.is_some()
    }

    fn step_option(&self) -> Option<i32> {
        self.options.step_minutes.map(u32::cast_signed)
    }

    fn flaw(&self, index: usize, cause: impl Into<String>) -> Flaw {
        Flaw::at(self.rows[index].number, cause)
    }

    fn out_of_range(&self, index: usize) -> Flaw {
        self.flaw(index, "the time is past the year 9998.")
    }

    fn start_or_end(&self, index: usize, has: &str) -> Flaw {
        let way_out = self.options.spelt("time_marks", "start");
        self.flaw(index, format!("the table has {has}, so a time could start or end its step. Give {way_out} or end."))
    }

    /// A sentence with a space before it, where knowing the zone might mend a fault.
    fn clock_change_hint(&self) -> String {
        let (zone, date) = (self.options.spelt("zone", "NAME"), self.options.spelt("date", "YYYY-MM-DD"));
        match (&self.zone, self.has_dates()) {
            (Some(_), _) => String::new(),
            (None, true) => format!(" If the clocks change here, give {zone}."),
            (None, false) => format!(" If the clocks change here, give {zone} and {date}."),
        }
    }
}
