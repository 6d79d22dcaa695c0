//! From a table's time columns, however many they are, to one label a row.

use std::collections::HashSet;

use jiff::tz::TimeZone;

use super::date::{Dates, date};
use super::label::Label;
use super::settle::{settle_clocks, settle_clocks_without_colons};
use super::zone::{offset_abbreviated, offset_named};
use super::{MINUTES_A_DAY, TimeColumn, TimeRole, Whereabouts, zone_named, zone_of_hours};
use crate::case::quoted;
use crate::tables::file::{Cell, Row};
use crate::tables::flaw::Flaw;
use crate::tables::options::TableOptions;

/// The first rows show what a column holds.
const ROWS_SAMPLED: usize = 5;
/// This many rows, spread over the table, show how much a column varies.
const ROWS_SPREAD: usize = 100;
const SET_FLAGS: [&str; 7] = ["y", "yes", "true", "1", "x", "b", "*"];

/// Either every label has an ordinal, or every one has a clock. Either all have dates, or none.
pub struct Stamps {
    pub labels: Vec<Label>,
    /// Those of the column that gives the time of day.
    pub role: TimeRole,
    pub zone: Option<TimeZone>,
    pub has_only_dates: bool,
}

enum DateSource<'a> {
    Column(&'a TimeColumn),
    Parts { year: Option<&'a TimeColumn>, month: &'a TimeColumn, day: &'a TimeColumn },
}

struct Reader<'a> {
    columns: &'a [TimeColumn],
    rows: &'a [&'a Row],
    options: &'a TableOptions,
}

/// None for a table without times.
pub fn stamps(
    columns: &[TimeColumn],
    rows: &[&Row],
    given: &Whereabouts,
    options: &TableOptions,
) -> Result<Option<Stamps>, Flaw> {
    let reader = Reader { columns, rows, options };
    let clock = reader.clock_column();
    let dates = reader.date_source(clock);
    let (main, dates) = match (clock, dates) {
        (None, None) => return Ok(None),
        (None, Some(DateSource::Column(column))) => (Some(column), None),
        other => other,
    };
    let mut labels = match main {
        Some(column) => reader.labels(column)?,
        None => vec![Label::default(); rows.len()],
    };
    if let Some(source) = dates {
        reader.add_dates(&source, &mut labels)?;
    }
    reader.add_minutes(&mut labels)?;
    if main.is_some_and(|column| column.role != TimeRole::Period) {
        settle_clocks_without_colons(&mut labels);
    }
    reader.add_flags(&mut labels);
    let has_only_dates = labels.iter().all(|label| label.clock.is_none() && label.ordinal.is_none());
    settle_clocks(&mut labels);
    // The zone of a second column of times says nothing of this one.
    let is_part = |column: &&TimeColumn| !reader.shows(column, |label| label.dates.is_some() && label.clock > Some(0));
    let of_headers = main.into_iter().chain(columns.iter().filter(is_part)).find_map(|column| column.zone.clone());
    let zone = reader.add_zones(&mut labels, given, options)?.or(of_headers);
    Ok(Some(Stamps { labels, role: main.map_or(TimeRole::Any, |column| column.role), zone, has_only_dates }))
}

impl<'a> Reader<'a> {
    fn label(&self, column: &TimeColumn, cell: &Cell) -> Option<Label> {
        match (column.role, number_in(cell)) {
            (TimeRole::Period, Some(number)) => Label::of_ordinal(number),
            _ => Label::parse(cell, self.options.date_order),
        }
    }

    fn sample(&self, column: &TimeColumn) -> Vec<Option<Label>> {
        let cells = self.rows.iter().take(ROWS_SAMPLED).filter_map(|row| row.cell(column.index));
        cells.map(|cell| self.label(column, cell)).collect()
    }

    fn shows(&self, column: &TimeColumn, test: fn(&Label) -> bool) -> bool {
        self.sample(column).iter().flatten().any(test)
    }

    fn with_role(&self, role: TimeRole) -> Option<&'a TimeColumn> {
        self.columns.iter().find(|column| column.role == role)
    }

    fn variety(&self, column: &TimeColumn) -> usize {
        let spread = self.rows.iter().step_by(self.rows.len().div_ceil(ROWS_SPREAD).max(1));
        let cells = spread.chain(self.rows.iter().take(ROWS_SPREAD)).filter_map(|row| row.cell(column.index));
        cells.map(Cell::written).collect::<HashSet<_>>().len()
    }

    /// Of columns that serve alike, the user's; then not one that hardly varies, as the time of issue does; then
    /// starts before ends; then one whose zone is known.
    fn best_of(&self, columns: &[&'a TimeColumn]) -> Option<&'a TimeColumn> {
        let most = columns.iter().map(|column| self.variety(column)).max()?;
        columns.iter().copied().min_by_key(|column| {
            let has_zone = column.zone.is_some() || self.shows(column, |label| label.offset.is_some());
            (!column.is_mapped, 2 * self.variety(column) <= most, column.role == TimeRole::End, !has_zone)
        })
    }

    /// Times before numbered hours. Last comes one that cannot be read, so that it is reported.
    fn clock_column(&self) -> Option<&'a TimeColumn> {
        let is_daily = self.columns.iter().any(|column| {
            let dates: Vec<_> = self.sample(column).iter().flatten().filter_map(|label| label.dates).collect();
            dates.len() > 2 && dates.windows(2).all(|pair| pair[0] != pair[1])
        });
        let has_time_of_day = |label: &Label| label.clock > Some(0) || (label.clock.is_some() && label.dates.is_none());
        let is_time_of_issue = |column: &TimeColumn| {
            !column.is_mapped
                && self.shows(column, |label| label.dates.is_some())
                && self.variety(column) == 1
                && self.columns.iter().any(|other| self.variety(other) > 1)
        };
        let rank = |column: &TimeColumn| match column.role {
            role if !role.stands_alone() => None,
            _ if self.shows(column, has_time_of_day) && !is_time_of_issue(column) => Some(0),
            TimeRole::Period if is_daily => None,
            role if self.shows(column, |label| label.ordinal.is_some()) => {
                Some(2 + i32::from(role == TimeRole::Period))
            }
            _ => self.sample(column).first().is_some_and(Option::is_none).then_some(4),
        };
        let best = self.columns.iter().filter_map(rank).min()?;
        self.best_of(&self.columns.iter().filter(|column| rank(column) == Some(best)).collect::<Vec<_>>())
    }

    /// None where the times bring their own dates.
    fn date_source(&self, clock: Option<&TimeColumn>) -> Option<DateSource<'a>> {
        let has_dates = |column: &TimeColumn| self.shows(column, |label| label.dates.is_some());
        if clock.is_some_and(has_dates) {
            return None;
        }
        let parts = || {
            let (year, month, day) =
                (self.with_role(TimeRole::Year), self.with_role(TimeRole::Month)?, self.with_role(TimeRole::Day)?);
            let has_a_day =
                || Dates::without_year(&text_in(self.rows[0], month), &text_in(self.rows[0], day)).is_some();
            (year.is_some() || has_a_day()).then_some(DateSource::Parts { year, month, day })
        };
        let is_unreadable = |column: &&TimeColumn| {
            let is_other = clock.is_some_and(|clock| clock.index != column.index);
            column.role == TimeRole::Any && is_other && self.sample(column).first().is_some_and(Option::is_none)
        };
        let whole = self.best_of(&self.columns.iter().filter(|column| has_dates(column)).collect::<Vec<_>>());
        let unreadable = || self.columns.iter().find(is_unreadable).map(DateSource::Column);
        whole.map(DateSource::Column).or_else(parts).or_else(unreadable)
    }

    fn labels(&self, column: &TimeColumn) -> Result<Vec<Label>, Flaw> {
        let kind = |label: &Label| (label.dates.is_some(), label.ordinal.is_some());
        let mut labels: Vec<Label> = Vec::with_capacity(self.rows.len());
        for row in self.rows {
            let cell = row.cell(column.index).ok_or_else(|| Flaw::at(row.number, "the time is missing."))?;
            let label = self.label(column, cell).ok_or_else(|| self.unreadable(row, cell))?;
            if labels.first().is_some_and(|first| kind(first) != kind(&label)) {
                return Err(Flaw::at(row.number, format!("{} is not written like the times above it.", cell.shown())));
            }
            labels.push(label);
        }
        Ok(labels)
    }

    /// A date that is only written beside a day's first row holds for the rows below.
    fn add_dates(&self, source: &DateSource, labels: &mut [Label]) -> Result<(), Flaw> {
        let mut latest = None;
        for (row, label) in self.rows.iter().zip(labels) {
            let missing = || Flaw::at(row.number, "the date is missing.");
            label.dates = Some(match source {
                DateSource::Column(column) => match row.cell(column.index) {
                    Some(cell) => {
                        self.label(column, cell).and_then(|l| l.dates).ok_or_else(|| self.unreadable(row, cell))?
                    }
                    None => latest.ok_or_else(missing)?,
                },
                DateSource::Parts { year, month, day } => {
                    let (month, day) = (text_in(row, month), text_in(row, day));
                    let dates = match year {
                        Some(year) => date(&text_in(row, year), &month, &day).map(Dates::certain),
                        None => Dates::without_year(&month, &day),
                    };
                    dates.ok_or_else(|| Flaw::at(row.number, "the year, month and day make no date."))?
                }
            });
            latest = label.dates;
        }
        Ok(())
    }

    fn unreadable(&self, row: &Row, cell: &Cell) -> Flaw {
        let cause = format!("{} is not a date or a time that can be read, such as 2026-03-02 14:00.", cell.shown());
        let way_out = self.options.spelt("column", "ignore=HEADER");
        let is_first = row.number == self.rows[0].number;
        Flaw::at(row.number, if is_first { format!("{cause} If its column has none, give {way_out}.") } else { cause })
    }

    fn add_minutes(&self, labels: &mut [Label]) -> Result<(), Flaw> {
        let Some(column) = self.with_role(TimeRole::Minute) else { return Ok(()) };
        for (row, label) in self.rows.iter().zip(labels) {
            let Some(hour) = label.ordinal.take() else { break };
            let minute = row.cell(column.index).and_then(number_in).filter(|minute| (0.0..60.0).contains(minute));
            let clock = minute.map(|minute| 60 * hour + minute as i32).filter(|&clock| clock <= MINUTES_A_DAY);
            label.clock = Some(clock.ok_or_else(|| Flaw::at(row.number, "the hour and minute make no time."))?);
        }
        Ok(())
    }

    fn add_flags(&self, labels: &mut [Label]) {
        let Some(column) = self.with_role(TimeRole::Flag) else { return };
        for (row, label) in self.rows.iter().zip(labels) {
            label.is_flagged |= SET_FLAGS.contains(&text_in(row, column).to_lowercase().as_str());
        }
    }

    /// Returns the zone of a column that names one throughout. Otherwise each row gets its own offset.
    fn add_zones(
        &self,
        labels: &mut [Label],
        given: &Whereabouts,
        options: &TableOptions,
    ) -> Result<Option<TimeZone>, Flaw> {
        let Some(column) = self.with_role(TimeRole::Zone).filter(|_| labels[0].offset.is_none()) else {
            return Ok(None);
        };
        let first = self.rows[0].cell(column.index);
        if self.rows.iter().all(|row| row.cell(column.index) == first) {
            let Some(cell) = first else { return Ok(None) };
            if let Some(zone) = number_in(cell).map_or_else(|| zone_named(&cell.written()), zone_of_hours) {
                return Ok(Some(zone));
            }
        }
        for (row, label) in self.rows.iter().zip(labels) {
            let text = text_in(row, column);
            let of_hours = || zone_of_hours(text.parse().ok()?)?.to_fixed_offset().ok();
            let offset =
                offset_named(&text).or_else(of_hours).or_else(|| offset_abbreviated(&text, given.zone.as_ref()?));
            label.offset = Some(offset.ok_or_else(|| {
                let (text, way_out) = (quoted(&text), options.spelt("zone", "NAME"));
                Flaw::at(row.number, format!("the zone {text} is not known. Give {way_out} with a zone that uses it."))
            })?);
        }
        Ok(None)
    }
}

fn number_in(cell: &Cell) -> Option<f64> {
    if let Cell::Number(number) = cell { Some(*number) } else { cell.text()?.parse().ok() }
}

fn text_in(row: &Row, column: &TimeColumn) -> String {
    let as_text =
        |cell: &Cell| number_in(cell).map_or_else(|| cell.written().into_owned(), |number| number.to_string());
    row.cell(column.index).map(as_text).unwrap_or_default()
}
