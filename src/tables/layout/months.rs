//! A table with a month in each row and its days across the columns, turned so that each day is a row.

use std::borrow::Cow;
use std::collections::HashSet;

use indexmap::IndexMap;
use jiff::civil::Date;

use super::{Finder, ROWS_SEARCHED};
use crate::tables::file::{Budget, Cell, Document, Grid, Row};
use crate::tables::flaw::Flaw;
use crate::tables::missing::MissingCodes;
use crate::tables::number::either_reading;
use crate::tables::options::DateOrder;
use crate::tables::text::{digits, has_word, is_among, squashed};
use crate::tables::time::{Label, TimeRole, first_of_month, looks_like_time};

const FEWEST_DAYS: usize = 28;
/// Before a day's number, these name no series.
const WORDS_OF_DAY: &str = "d day dia día tag jour";

/// The columns "Flow01" to "Flow31", under the name "Flow".
struct Days {
    name: String,
    columns: Vec<usize>,
}

/// The columns that give each row's month.
#[derive(Clone, Copy)]
enum MonthSource {
    Parts {
        year: usize,
        month: usize,
    },
    Column(usize, DateOrder),
    /// With the year of the title, if it has one.
    InYear(usize, Option<i32>),
}

impl Finder<'_> {
    /// None for a grid of another kind.
    pub(super) fn months_turned(&self, grid: &Grid) -> Result<Option<Grid>, Flaw> {
        let searched = if grid.document.is_some() { 1 } else { ROWS_SEARCHED };
        let found = grid.rows.iter().take(searched).enumerate().find_map(|(at, row)| Some((at, self.days_in(row)?)));
        let Some((at, mut groups)) = found else { return Ok(None) };
        let (above, header) = (&grid.rows[..at], &grid.rows[at]);
        let has_days = |row: &&Row| {
            row.cells != header.cells && groups[0].columns.iter().any(|&day| number_in(row, day).is_some())
        };
        let (months, others): (Vec<_>, Vec<_>) = grid.rows[at + 1..].iter().partition(has_days);
        let Some(source) = self.month_source(above, header, &months, &groups) else { return Ok(None) };
        if let MonthSource::InYear(_, None) = source {
            let cause =
                "the days run across the columns, and no year is given. Add a column Year, or a title with the year.";
            return Err(Flaw::at(header.number, cause));
        }
        for group in groups.iter_mut().filter(|group| group.name.is_empty()) {
            group.name = self.title_of_values(above);
        }

        // Those with fractions are the month's statistics. The rest may tell series apart.
        let is_key = |index: usize| {
            !groups.iter().any(|group| group.columns.contains(&index))
                && !source.uses(index)
                && months.iter().all(|row| number_in(row, index).is_none_or(|number| number.fract() == 0.0))
        };
        let keys: Vec<_> = header.cells.iter().filter(|(index, _)| is_key(*index)).take(ROWS_SEARCHED).collect();
        let names = groups.iter().map(|group| Cell::of_text(&group.name));
        let headers =
            [Cell::of_text("date")].into_iter().chain(names).chain(keys.iter().map(|(_, name)| Some(name.clone())));
        let (mut rows, mut budget) = (above.to_vec(), Budget::new(self.size));
        rows.push(row_of(header.number, headers));
        for row in months {
            let Some(first) = source.month_of(row) else {
                // A row of means may follow the months.
                if row.cells[0].1.written().starts_with(char::is_alphabetic) && !source.has_digits_in(row) {
                    continue;
                }
                return Err(Flaw::at(row.number, "the days run across the columns, and this row names no month."));
            };
            for day in 0..(first.days_in_month() as usize).min(groups[0].columns.len()) {
                let date = Cell::of_text(&format!("{}-{:02}", first.strftime("%Y-%m"), day + 1));
                let values = groups.iter().map(|group| row.cell(*group.columns.get(day)?).cloned());
                let keys = keys.iter().map(|(index, _)| row.cell(*index).cloned());
                let turned = row_of(row.number, [date].into_iter().chain(values).chain(keys));
                turned.cells.iter().try_for_each(|(_, cell)| budget.take(cell))?;
                rows.push(turned);
            }
        }
        // Footnotes may give the unit.
        let footnotes = others.into_iter().filter(|row| row.cells != header.cells && source.month_of(row).is_none());
        let comment = |row: &Row| {
            let texts: Vec<_> = row.cells.iter().map(|(_, cell)| cell.written()).collect();
            row_of(row.number, [Cell::of_text(&format!("# {}", texts.join(": ")))].into_iter())
        };
        rows.extend(footnotes.take(ROWS_SEARCHED).map(comment));
        let with_its_facts = |document: &Document| Document {
            facts: document.facts.clone(),
            own_columns: usize::MAX,
            ..Document::default()
        };
        let (sheet, document) = (grid.sheet.clone(), grid.document.as_ref().map(with_its_facts));
        Ok(Some(Grid { sheet, rows, has_decimal_points: grid.has_decimal_points, document }))
    }

    /// Each set of headers that count the days of a month. Numbered columns may be an ensemble or gauges too.
    fn days_in(&self, row: &Row) -> Option<Vec<Days>> {
        if row.cells.len() <= FEWEST_DAYS || self.options.members.is_some() {
            return None;
        }
        let mut by_name = IndexMap::<String, Vec<(i32, usize)>>::new();
        for (index, cell) in &row.cells {
            let text = cell.written();
            if let Some((name, number)) = without_number(&text) {
                by_name.entry(name).or_default().push((number, *index));
            }
        }
        let is_mapped =
            |index: &usize| row.cell(*index).is_some_and(|cell| self.mappings.meaning_of(&cell.written()).is_some());
        let days = |(name, mut numbered): (String, Vec<(i32, usize)>)| {
            numbered.sort_unstable();
            let counts =
                (FEWEST_DAYS..=31).contains(&numbered.len()) && numbered.iter().zip(1..).all(|(own, day)| own.0 == day);
            let columns: Vec<_> = numbered.into_iter().map(|(_, index)| index).collect();
            (counts && !has_word(&name, "member ens") && !columns.iter().any(is_mapped))
                .then_some(Days { name, columns })
        };
        Some(by_name.into_iter().filter_map(days).take(ROWS_SEARCHED).collect::<Vec<_>>())
            .filter(|groups| !groups.is_empty())
    }

    /// A year and a month without a day, or a column in which every date is the first of its month.
    fn month_source(&self, above: &[Row], header: &Row, rows: &[&Row], groups: &[Days]) -> Option<MonthSource> {
        let is_of_a_day = |index: &usize| groups.iter().any(|days| days.columns.contains(index));
        let others = || header.texts().filter(|(index, _)| !is_of_a_day(index));
        let named = |role| others().find(|(_, name)| TimeRole::named(name) == Some(role)).map(|(index, _)| index);
        let (first, sample) = (rows.first()?, &rows[..rows.len().min(ROWS_SEARCHED)]);
        if let (Some(year), Some(month)) = (named(TimeRole::Year), named(TimeRole::Month)) {
            return named(TimeRole::Day).is_none().then_some(MonthSource::Parts { year, month });
        }
        let orders =
            DateOrder::ALL.into_iter().filter(|order| self.options.date_order.is_none_or(|given| given == *order));
        let columns = first.cells.iter().filter(|(index, _)| !is_of_a_day(index)).take(ROWS_SEARCHED);
        let mut sources: Vec<_> =
            columns.flat_map(|(index, _)| orders.clone().map(|order| MonthSource::Column(*index, order))).collect();
        // A station's number may read as a month too.
        sources.sort_by_key(|source| {
            first.cells.iter().any(|(index, _)| source.uses(*index) && number_in(first, *index).is_some())
        });
        // 01/02 and 01/03 may as well be days of January, but then February's row is filled to the end.
        let could_be_month = |row: &Row, month: Date| {
            let is_filled = |day: &usize| {
                number_in(row, *day).is_some_and(|n| n != 0.0 && !MissingCodes::UsualAnd(Vec::new()).has(n))
            };
            !groups[0].columns.iter().skip(month.days_in_month() as usize).any(is_filled)
        };
        let found = sources.into_iter().find(|source| {
            let fits = |row: &&Row| {
                source.month_of(row).map_or(!source.has_digits_in(row), |month| could_be_month(row, month))
            };
            source.month_of(first).is_some() && sample.iter().all(fits)
        });
        let is_a_month = |&index: &usize| MonthSource::InYear(index, Some(2000)).month_of(first).is_some();
        let without_year = named(TimeRole::Month).filter(is_a_month).filter(|_| named(TimeRole::Day).is_none());
        without_year.map(|index| MonthSource::InYear(index, year_in(above))).or(found)
    }
}

impl MonthSource {
    fn uses(self, index: usize) -> bool {
        match self {
            Self::Parts { year, month } => index == year || index == month,
            Self::Column(column, _) | Self::InYear(column, _) => index == column,
        }
    }

    fn has_digits_in(self, row: &Row) -> bool {
        row.cells.iter().any(|(index, cell)| self.uses(*index) && cell.written().contains(|c: char| c.is_ascii_digit()))
    }

    /// Its first day.
    fn month_of(self, row: &Row) -> Option<Date> {
        match self {
            Self::Parts { year, month } => {
                first_of_month(&format!("{} {}", row.cell(year)?.written(), row.cell(month)?.written()))
            }
            Self::InYear(index, year) => first_of_month(&format!("{} {}", year?, row.cell(index)?.written())),
            Self::Column(index, order) => {
                let cell = row.cell(index)?;
                let of_date = || {
                    let label = Label::parse(cell, Some(order))
                        .filter(|_| looks_like_time(cell) || cell.written().len() == 8)?;
                    Some(label.dates?.likeliest()).filter(|day| day.day() == 1 && label.clock.unwrap_or(0) == 0)
                };
                first_of_month(&cell.written()).or_else(of_date)
            }
        }
    }
}

/// The one year that the titles name. A whole date in them is when the file was made.
fn year_in(titles: &[Row]) -> Option<i32> {
    let cells = titles.iter().flat_map(|row| &row.cells).map(|(_, cell)| cell.written());
    let years_in = |text: Cow<str>| -> Vec<_> {
        text.split([' ', '(', ')', ','])
            .filter_map(|word| digits(word, 4))
            .filter(|year| (1900..2200).contains(year))
            .collect()
    };
    let years: HashSet<_> = cells.flat_map(years_in).collect();
    years.iter().next().copied().filter(|_| years.len() == 1)
}

/// "Flow07Status" as "FlowStatus" and 7. The name of a day alone is empty.
fn without_number(header: &str) -> Option<(String, i32)> {
    let (name, brackets) = header.split_at(header.find(['(', '[']).unwrap_or(header.len()));
    let end = name.rfind(|c: char| c.is_ascii_digit())? + 1;
    let before = name[..end].trim_end_matches(|c: char| c.is_ascii_digit());
    let number = digits(&name[before.len()..end], 2)?;
    let rest = format!("{}{}", before.trim_end_matches([' ', '_', '-', '.']), &name[end..]);
    let is_day_alone = squashed(&rest).is_empty() || is_among(&squashed(&rest), WORDS_OF_DAY);
    Some(match (is_day_alone, brackets) {
        (true, "") => (String::new(), number),
        (true, _) => (format!("value {brackets}"), number),
        (false, _) => (rest + brackets, number),
    })
}

fn number_in(row: &Row, index: usize) -> Option<f64> {
    either_reading(&row.cell(index)?.written())
}

fn row_of(number: usize, cells: impl Iterator<Item = Option<Cell>>) -> Row {
    Row { number, cells: cells.enumerate().filter_map(|(index, cell)| Some((index, cell?))).collect(), width: None }
}
