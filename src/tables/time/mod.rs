//! When a table's rows are.

mod beginning;
mod clock;
mod date;
mod days;
mod ends;
mod label;
mod lengths;
mod ordinal;
mod reading;
mod role;
mod sequence;
mod settle;
mod stamp;
mod timeline;
mod typical;
mod zone;

pub use beginning::Beginning;
pub use date::{Dates, first_of_month};
pub use days::{Pick, Span};
pub use label::Label;
pub use role::{Making, TimeRole};
pub use zone::{zone_named, zone_of_hours, zone_of_notation};

use jiff::civil::Date;
use jiff::tz::TimeZone;

use super::file::{Cell, Row};
use super::flaw::Flaw;
use super::layout::Layout;
use super::number::is_number;
use super::options::TableOptions;
use reading::Readings;
use timeline::Timeline;

const MINUTES_A_DAY: i32 = 1440;

pub struct TimeColumn {
    pub index: usize,
    pub role: TimeRole,
    pub zone: Option<TimeZone>,
    pub is_mapped: bool,
}

#[derive(Default)]
pub struct Axis {
    /// Of the data rows that are steps, in the order of time.
    pub indices: Vec<usize>,
    /// One for each of those rows, where the step is known.
    pub spans: Vec<Span>,
    /// The shortest, where the step changes.
    pub step_minutes: Option<u32>,
    pub step_changes: bool,
    pub beginning: Option<Beginning>,
    /// Whether the rows have dates, and not only the user.
    pub has_own_dates: bool,
    /// The first and the last local day that the rows cover in full.
    pub whole_days: Option<(Date, Date)>,
    pub warnings: Vec<String>,
}

/// The user's `zone`, `date` and `days`, checked.
#[derive(Clone)]
pub struct Whereabouts {
    pub zone: Option<TimeZone>,
    pub first_day: Option<Date>,
    pub pick: Pick,
}

pub fn is_label(cell: &Cell) -> bool {
    Label::parse(cell, None).is_some()
}

/// Whether a cell is a date or a time, and could be nothing else.
pub fn looks_like_time(cell: &Cell) -> bool {
    let is_time = |label: Label| label.dates.is_some() || cell.text().is_none_or(|text| text.contains(':'));
    !is_number(cell) && Label::parse(cell, None).is_some_and(is_time)
}

/// What each row says of its time. Rows that say the same have equal labels.
pub fn labels(layout: &Layout, rows: &[&Row], given: &Whereabouts, options: &TableOptions) -> Option<Vec<Label>> {
    Some(stamp::stamps(&layout.times, rows, given, options).ok()??.labels)
}

pub fn axis(layout: &Layout, rows: &[&Row], given: &Whereabouts, options: &TableOptions) -> Result<Axis, Flaw> {
    let stamps = stamp::stamps(&layout.times, rows, given, options)?;
    match stamps.and_then(|stamps| Timeline::new(layout, rows, stamps, given, options)) {
        Some(timeline) => timeline.axis(),
        None if matches!(given.pick, Pick::Days { .. }) => {
            let (days, column) = (options.spelt("days", "N"), options.spelt("column", "time=HEADER"));
            Err(Flaw::of_file(format!(
                "the table has no times for {days} to pick from. Leave it out, or give {column}."
            )))
        }
        None => Ok(Axis::in_order(rows.len(), options.step_minutes)),
    }
}

impl Axis {
    fn in_order(rows: usize, step_minutes: Option<u32>) -> Self {
        let spans = step_minutes.map(|minutes| vec![Span::whole(minutes); rows]).unwrap_or_default();
        Self { indices: (0..rows).collect(), spans, step_minutes, ..Self::default() }
    }
}
