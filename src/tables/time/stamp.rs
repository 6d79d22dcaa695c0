//! From a table's time columns, however many they are, to one label a row.

use jiff::tz::TimeZone;

use super::date::{Dates, date};
use super::label::Label;
use super::{MINUTES_A_DAY, TimeColumn, TimeRole};
use crate::tables::file::{Cell, Row};
use crate::tables::flaw::Flaw;
use crate::tables::options::DateOrder;

/// The first rows show what a column holds.
const ROWS_SAMPLED: usize = 5;

/// Either every label has an ordinal, or every one has a clock. Either all have dates, or none.
pub struct Stamps {
    pub labels: Vec<Label>,
    /// Those of the column that gives the time of day.
    pub role: TimeRole,
    pub zone: Option<TimeZone>,
}

enum DateSource<'a> {
    Column(&'a TimeColumn),
    Parts([&'a TimeColumn; 3]),
}

struct Reader<'a> {
    columns: &'a [TimeColumn],
    rows: &'a [&'a Row],
    order: Option<DateOrder>,
}

/// None for a table without times.
pub fn stamps(columns: &[TimeColumn], rows: &[&Row], order: Option<DateOrder>) -> Result<Option<Stamps>, Flaw> {
    let reader = Reader { columns, rows, order };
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
    settle_clocks(&mut labels);
    let zone = main.into_iter().chain(columns).find_map(|column| column.zone.clone());
    Ok(Some(Stamps { labels, role: main.map_or(TimeRole::Any, |column| column.role), zone }))
}

impl<'a> Reader<'a> {
    fn label(&self, column: &TimeColumn, cell: &Cell) -> Option<Label> {
        match (column.role, number_in(cell)) {
            (TimeRole::Period, Some(number)) => Label::of_ordinal(number),
            _ => Label::parse(cell, self.order),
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

    /// Times before numbered hours, starts before ends. Last comes one that cannot be read, so that it is reported.
    fn clock_column(&self) -> Option<&'a TimeColumn> {
        let is_daily = self.columns.iter().any(|column| {
            let dates: Vec<_> = self.sample(column).iter().flatten().filter_map(|label| label.dates).collect();
            dates.len() > 2 && dates.windows(2).all(|pair| pair[0] != pair[1])
        });
        let rank = |column: &TimeColumn| match column.role {
            TimeRole::Year | TimeRole::Month | TimeRole::Day | TimeRole::Minute => None,
            role if self
                .shows(column, |label| label.clock > Some(0) || (label.clock.is_some() && label.dates.is_none())) =>
            {
                Some(i32::from(role == TimeRole::End))
            }
            TimeRole::Period if is_daily => None,
            role if self.shows(column, |label| label.ordinal.is_some()) => {
                Some(2 + i32::from(role == TimeRole::Period))
            }
            _ => self.sample(column).first().is_some_and(Option::is_none).then_some(4),
        };
        let ranked = self.columns.iter().filter_map(|column| Some((rank(column)?, column)));
        ranked.min_by_key(|(rank, _)| *rank).map(|(_, column)| column)
    }

    /// None where the times bring their own dates.
    fn date_source(&self, clock: Option<&TimeColumn>) -> Option<DateSource<'a>> {
        let has_dates = |column: &TimeColumn| self.shows(column, |label| label.dates.is_some());
        if clock.is_some_and(has_dates) {
            return None;
        }
        let parts = || {
            Some([self.with_role(TimeRole::Year)?, self.with_role(TimeRole::Month)?, self.with_role(TimeRole::Day)?])
        };
        let is_unreadable = |column: &&TimeColumn| {
            let is_other = clock.is_some_and(|clock| clock.index != column.index);
            column.role == TimeRole::Any && is_other && self.sample(column).first().is_some_and(Option::is_none)
        };
        let whole = self.columns.iter().filter(|column| has_dates(column)).min_by_key(|c| c.role == TimeRole::End);
        let unreadable = || self.columns.iter().find(is_unreadable).map(DateSource::Column);
        whole.map(DateSource::Column).or_else(|| parts().map(DateSource::Parts)).or_else(unreadable)
    }

    fn labels(&self, column: &TimeColumn) -> Result<Vec<Label>, Flaw> {
        let kind = |label: &Label| (label.dates.is_some(), label.ordinal.is_some());
        let mut labels: Vec<Label> = Vec::with_capacity(self.rows.len());
        for row in self.rows {
            let cell = row.cell(column.index).ok_or_else(|| Flaw::at(row.number, "the time is missing."))?;
            let label = self.label(column, cell).ok_or_else(|| unreadable(row, cell))?;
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
                        self.label(column, cell).and_then(|l| l.dates).ok_or_else(|| unreadable(row, cell))?
                    }
                    None => latest.ok_or_else(missing)?,
                },
                DateSource::Parts(columns) => {
                    let [year, month, day] =
                        columns.map(|column| row.cell(column.index).map(as_text).unwrap_or_default());
                    let no_date = || Flaw::at(row.number, "the year, month and day make no date.");
                    Dates::certain(date(&year, &month, &day).ok_or_else(no_date)?)
                }
            });
            latest = label.dates;
        }
        Ok(())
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
}

/// Decides what a cell by itself leaves open.
fn settle_clocks(labels: &mut [Label]) {
    // In "2026-03-02 00:00-01:00", an interval's end moves on with its start, and an offset does not.
    let are_intervals = matches!(labels, [first, second, ..] if first.length.is_some() && first.length == second.length
        && first.clock != second.clock);
    let mut previous = Label::default();
    for label in labels.iter_mut().filter(|label| label.ordinal.is_none()) {
        match (label.offset, label.length) {
            (Some(offset), Some(_)) if are_intervals && offset.seconds() <= 0 => label.offset = None,
            (Some(_), Some(_)) if !are_intervals => label.length = None,
            _ => {}
        }
        // A day's last row may say 00:00 for 24:00.
        let ends_the_day = label.dates.is_some() && label.dates == previous.dates && previous.clock >= Some(22 * 60);
        let clock = label.clock.unwrap_or(0);
        label.clock = Some(if clock == 0 && ends_the_day { MINUTES_A_DAY } else { clock });
        previous = *label;
    }
}

fn number_in(cell: &Cell) -> Option<f64> {
    if let Cell::Number(number) = cell { Some(*number) } else { cell.text()?.parse().ok() }
}

fn as_text(cell: &Cell) -> String {
    number_in(cell).map_or_else(|| cell.text().unwrap_or_default().to_owned(), |number| number.to_string())
}

fn unreadable(row: &Row, cell: &Cell) -> Flaw {
    Flaw::at(
        row.number,
        format!("{} is not a date or a time that can be read, such as 2026-03-02 14:00.", cell.shown()),
    )
}
