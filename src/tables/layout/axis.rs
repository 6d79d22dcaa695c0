//! Which of several columns of times says when a row's value holds, and not when it was issued or changed.

use std::collections::HashSet;

use jiff::civil::Date;

use super::header::Meaning;
use super::{Finder, Heading, Layout};
use crate::case::quoted;
use crate::tables::flaw::Flaw;
use crate::tables::options::DateOrder;
use crate::tables::text::has_word;
use crate::tables::time::{Label, Making, TimeColumn, TimeRole};

/// So many rows from the top, and as many spread over the table, show how two columns relate.
const ROWS_SAMPLED: usize = 50;
/// Between UTC and any local clock.
const MOST_MINUTES_BETWEEN_ZONES: i64 = 14 * 60;

/// A column that has dates, with its labels in the rows sampled.
struct Dated {
    index: usize,
    role: TimeRole,
    is_mapped: bool,
    labels: Vec<Option<Label>>,
}

impl Finder<'_> {
    /// The columns that are left out can be used to choose rows by.
    pub(super) fn keep_time_axis(&self, headings: &[Heading], layout: &mut Layout) {
        self.leave_out_times_of_making(layout);
        let mut dated = self.dated_columns(layout);
        if dated.len() < 2 {
            return;
        }
        let is_named = |column: &Dated| {
            headings.iter().any(|heading| heading.index == column.index && matches!(heading.meaning, Meaning::Time(..)))
        };
        let is_valid_time = |column: &&Dated| {
            column.role != TimeRole::End && has_word(layout.full_name(column.index), "valid validtime target")
        };
        let leading = dated.iter().find(|column| column.is_mapped).or_else(|| dated.iter().find(is_valid_time));
        let days = dated.iter().find(|column| !column.has_time_of_day());
        let has_mapped_hours = layout.times.iter().any(|column| column.is_mapped && column.role.stands_alone());
        let is_rival = |other: &Dated| match (leading, days) {
            _ if other.is_mapped => false,
            (Some(leading), _) => other.index != leading.index && !(leading.repeats() && other.is_on_days_of(leading)),
            (None, Some(_)) if has_mapped_hours => other.has_time_of_day(),
            (None, Some(days)) if is_named(days) && !days.repeats() => {
                !is_named(other)
                    && other.role == TimeRole::Any
                    && !(other.is_on_days_of(days) && other.keeps_its_clock())
            }
            _ => false,
        };
        let rivals: HashSet<_> = dated.iter().filter(|column| is_rival(column)).map(|column| column.index).collect();
        layout.times.retain(|column| !rivals.contains(&column.index));
        dated.retain(|column| !rivals.contains(&column.index));
        if let Some((one, other)) = disagreeing(&dated) {
            let [one, other] = [one, other].map(|column| quoted(header_of(layout, column.index)));
            let way_out = self.options.spelt("column", "time=HEADER");
            let cause = format!("{one} and {other} have different times. Name that of the values with {way_out}.");
            layout.flaws.push(Flaw::at(layout.header.number, cause));
        }
    }

    fn leave_out_times_of_making(&self, layout: &mut Layout) {
        let own_columns = layout.document.map_or(usize::MAX, |document| document.own_columns);
        let making = |column: &TimeColumn| {
            let name = if column.index < own_columns {
                layout.full_name(column.index)
            } else {
                header_of(layout, column.index)
            };
            Making::named(name).filter(|_| !column.is_mapped && column.role.stands_alone())
        };
        let made: Vec<_> = layout.times.iter().filter_map(|column| Some((column.index, making(column)?))).collect();
        let is_made = |column: &TimeColumn| made.iter().any(|(index, _)| *index == column.index);
        if layout.times.iter().any(|column| tells_time(column.role) && !is_made(column)) {
            return layout.times.retain(|column| !is_made(column));
        }
        let Some(&(index, making)) = made.first() else { return };
        let (header, way_out) = (quoted(header_of(layout, index)), self.options.spelt("column", "time=HEADER"));
        if making == Making::Issue || made.len() > 1 {
            let cause = format!("{header} says when a row was made, and no column says when its value holds.");
            layout.flaws.push(Flaw::at(layout.header.number, format!("{cause} If one does, give {way_out}.")));
        } else {
            layout.warnings.push(format!(
                "{header} is the only time, and was taken for that of the values. To say which it is, give {way_out}."
            ));
        }
    }

    fn dated_columns(&self, layout: &Layout) -> Vec<Dated> {
        let spread = layout.rows.iter().skip(ROWS_SAMPLED).step_by(layout.rows.len().div_ceil(ROWS_SAMPLED));
        let rows: Vec<_> = layout.rows.iter().take(ROWS_SAMPLED).chain(spread).collect();
        let dated = |&TimeColumn { index, role, is_mapped, .. }: &TimeColumn| {
            let labels: Vec<_> =
                rows.iter().map(|row| Label::parse(row.cell(index)?, self.options.date_order)).collect();
            let has_dates = labels.iter().flatten().next()?.dates.is_some();
            (has_dates && tells_time(role) && role != TimeRole::Period).then_some(Dated {
                index,
                role,
                is_mapped,
                labels,
            })
        };
        layout.times.iter().filter_map(dated).collect()
    }
}

fn tells_time(role: TimeRole) -> bool {
    role.stands_alone() || role == TimeRole::Day
}

fn header_of<'a>(layout: &Layout<'a>, index: usize) -> &'a str {
    layout.header.cell(index).and_then(|cell| cell.text()).unwrap_or_default()
}

/// Two that could each be the axis. One that hardly varies cannot, nor can dates alone beside their hours.
fn disagreeing(columns: &[Dated]) -> Option<(&Dated, &Dated)> {
    let most = columns.iter().map(Dated::variety).max()?;
    let has_times_of_day = columns.iter().any(Dated::has_time_of_day);
    let varies_enough = |column: &Dated| {
        if column.has_time_of_day() == has_times_of_day {
            2 * column.variety() > most
        } else {
            column.variety() == most
        }
    };
    let mut candidates = columns.iter().filter(|column| column.role != TimeRole::End && varies_enough(column));
    let first = candidates.next().filter(|first| !first.is_mapped)?;
    Some((first, candidates.find(|other| !other.keeps_step_with(first))?))
}

impl Dated {
    fn has_time_of_day(&self) -> bool {
        self.labels.iter().flatten().any(|label| label.clock > Some(0))
    }

    fn variety(&self) -> usize {
        self.labels.iter().collect::<HashSet<_>>().len()
    }

    fn repeats(&self) -> bool {
        !self.has_time_of_day() && self.variety() < self.labels.len()
    }

    fn keeps_its_clock(&self) -> bool {
        self.labels.iter().flatten().map(|label| label.clock).collect::<HashSet<_>>().len() == 1
    }

    fn beside<'d>(&'d self, other: &'d Self) -> impl Iterator<Item = (Label, Label)> + 'd {
        self.labels.iter().zip(&other.labels).filter_map(|(own, other)| own.zip(*other))
    }

    fn is_on_days_of(&self, other: &Self) -> bool {
        let is_same_day = |(own, other): (Label, Label)| {
            own.dates.zip(other.dates).is_some_and(|(own, other)| own == other || other.could_be(own.likeliest()))
        };
        self.beside(other).all(is_same_day)
    }

    /// As the clocks of two zones do, the two ends of a step, or a day and a reading in it.
    fn keeps_step_with(&self, other: &Self) -> bool {
        let minutes = |label: Label, order| {
            let dates = label.dates?;
            let day = if dates.is_certain() { dates.likeliest() } else { dates.read_as(order)? };
            Some(day.duration_since(Date::ZERO).as_mins() + i64::from(label.clock.unwrap_or(0)))
        };
        DateOrder::ALL.into_iter().any(|order| {
            let lags = self.beside(other).map(|(own, other)| Some(minutes(own, order)? - minutes(other, order)?));
            // Only a day's start in another zone may be on the eve. Any other time then is one of issue.
            let is_in_day = |time: &Self, lag: i64| {
                (if time.role == TimeRole::Start { -MOST_MINUTES_BETWEEN_ZONES } else { 0 }..24 * 60).contains(&lag)
            };
            let is_near = |lag: i64| match (self.has_time_of_day(), other.has_time_of_day()) {
                (true, false) => is_in_day(self, lag),
                (false, true) => is_in_day(other, -lag),
                _ => lag.abs() <= MOST_MINUTES_BETWEEN_ZONES,
            };
            let lags: Option<Vec<_>> = lags.collect();
            lags.is_some_and(|lags| lags.iter().all(|&lag| is_near(lag) && (lag - lags[0]).abs() <= 60))
        })
    }
}
