//! A table with its hours across the columns, turned so that they run down the rows.

use indexmap::{IndexMap, IndexSet};

use super::header::Meaning;
use super::{Finder, ROWS_SEARCHED};
use crate::tables::file::{Budget, Cell, Grid, Row};
use crate::tables::flaw::Flaw;
use crate::tables::number::is_number;
use crate::tables::text::squashed;
use crate::tables::time::{Label, TimeRole, looks_like_time};

/// What the numbers are called where neither a row nor a title names them.
const VALUE: &str = "value";
/// A row of data may have a few times in it, but not this many.
const FEWEST_TIMES: usize = 6;
const FEWEST_HOURS: usize = 23;
const PLACES_TO_A_CELL: usize = 16;

/// A header of times, and the rows below it.
struct Across<'g> {
    above: &'g [Row],
    header: &'g Row,
    times: &'g [(usize, Cell)],
    rows: Vec<&'g Row>,
}

/// The rows that share their date and whatever else stands before the hours, each under its series' number.
type Day<'g> = IndexMap<usize, &'g Row>;

impl Finder<'_> {
    /// None for a grid whose times run down already.
    pub fn turned(&self, grid: &Grid) -> Result<Option<Grid>, Flaw> {
        if let Some(turned) = self.months_turned(grid)? {
            return Ok(Some(turned));
        }
        let Some(across) = self.across(grid) else { return Ok(None) };
        let leading: IndexSet<usize> =
            across.rows.iter().flat_map(|row| across.leading(row)).map(|(index, _)| *index).collect();
        let name_column = self.name_column(&across, &leading);
        let mut keys: Vec<_> = leading.into_iter().filter(|index| Some(*index) != name_column).collect();
        keys.sort_unstable();
        let (names, days) = across.days(name_column, &self.title_of_values(across.above));

        let time_header = if across.times.len() <= 26 { "hour" } else { "period" };
        let time_header = if across.numbers_its_steps() { time_header } else { "time" };
        let key_headers = keys.iter().map(|&index| across.header.cell(index).cloned());
        let others = [time_header].into_iter().chain(names.iter().map(String::as_str)).map(Cell::of_text);
        let header = key_headers.chain(others).enumerate().filter_map(|(index, cell)| Some((index, cell?)));
        let mut rows = across.above.to_vec();
        rows.push(Row { number: across.header.number, cells: header.collect(), width: None });
        let mut budget = Budget::new(self.size);
        for day in &days {
            for row in across.rows_of(day, &keys) {
                row.cells.iter().try_for_each(|(_, cell)| budget.take(cell))?;
                rows.push(row);
            }
        }
        Ok(Some(Grid { sheet: grid.sheet.clone(), rows, has_decimal_points: grid.has_decimal_points, document: None }))
    }

    fn across<'g>(&self, grid: &'g Grid) -> Option<Across<'g>> {
        let mut searched = grid.rows.iter().take(ROWS_SEARCHED).enumerate().filter(|_| grid.document.is_none());
        let (index, times) = searched
            .find_map(|(index, row)| Some((index, times_in(row).or_else(|| self.few_days_in(grid, index))?)))?;
        let (above, header) = (&grid.rows[..index], &grid.rows[index]);
        let columns = times[0].0..=times[times.len() - 1].0;
        let has_values = |row: &&Row| row.cells.iter().any(|(index, cell)| columns.contains(index) && is_number(cell));
        let rows = grid.rows[index + 1..].iter().filter(|row| row.cells != header.cells).filter(has_values).collect();
        let across = Across { above, header, times, rows };
        // Numbered columns beside a time of day are gauges, or the members of an ensemble.
        let has_clock = |(_, cell): &(usize, Cell)| {
            looks_like_time(cell) && Label::parse(cell, None).is_some_and(|label| label.clock > Some(0))
        };
        let runs_down = across.rows.iter().take(ROWS_SEARCHED).any(|row| across.leading(row).iter().any(has_clock))
            || self.options.members.is_some()
            || times.iter().any(|(_, cell)| self.mappings.meaning_of(&cell.written()).is_some())
            || above.iter().any(|row| self.row_fit(row).is_header_with_times());
        // Turning takes work for every place, filled or not.
        let cells: usize = across.rows.iter().map(|row| row.cells.len()).sum();
        let is_too_sparse = across.rows.len().saturating_mul(times.len()) > PLACES_TO_A_CELL * cells;
        if across.rows.is_empty() || is_too_sparse || (runs_down && across.numbers_its_steps()) {
            None
        } else {
            Some(across)
        }
    }

    /// Even two dates are a header, if they end their row, have numbers below them, and have no header above.
    fn few_days_in<'g>(&self, grid: &'g Grid, index: usize) -> Option<&'g [(usize, Cell)]> {
        let (cells, below) = (&grid.rows[index].cells, grid.rows.get(index + 1)?);
        let is_day = |(column, cell): &&(usize, Cell)| {
            below.cell(*column).is_some_and(is_number)
                && (looks_like_time(cell) || (cell.written().len() == 8 && cell.written().starts_with("20")))
                && Label::parse(cell, None).is_some_and(|label| label.dates.is_some() && label.clock.unwrap_or(0) == 0)
                && self.mappings.meaning_of(&cell.written()).is_none()
        };
        let days = &cells[cells.len() - cells.iter().rev().take_while(is_day).count()..];
        let has_header_above = || grid.rows[..index].iter().any(|row| row.cells.len() >= cells.len());
        (days.len() >= 2 && !has_header_above()).then_some(days)
    }

    /// The column in which each row says what series it is.
    fn name_column(&self, across: &Across, leading: &IndexSet<usize>) -> Option<usize> {
        let is_filtered =
            |index: usize| across.header.cell(index).is_some_and(|cell| self.filters.has(&cell.written()));
        let names = || {
            let cells = across.rows.iter().flat_map(|row| across.leading(row));
            cells.filter(|(index, cell)| !is_number(cell) && !looks_like_time(cell) && !is_filtered(*index))
        };
        let known = names().find(|(_, cell)| self.names_a_series(&cell.written()));
        let is_unnamed = |index: usize| {
            let is_time = |cell: &Cell| TimeRole::named(&cell.written()).is_some();
            across.header.cell(index).is_none_or(|cell| leading.len() == 1 && is_time(cell))
        };
        let unnamed = || names().next().filter(|(index, _)| is_unnamed(*index) && !self.names_a_series(VALUE));
        known.or_else(unnamed).map(|(index, _)| *index)
    }

    pub(super) fn title_of_values(&self, above: &[Row]) -> String {
        let titles = above.iter().rev().flat_map(Row::texts).map(|(_, text)| text);
        [VALUE].into_iter().chain(titles).find(|text| self.names_a_series(text)).unwrap_or(VALUE).to_owned()
    }

    fn names_a_series(&self, text: &str) -> bool {
        self.heading(0, text).is_some_and(|heading| matches!(heading.meaning, Meaning::Series { .. }))
    }
}

impl<'g> Across<'g> {
    fn leading(&self, row: &'g Row) -> &'g [(usize, Cell)] {
        &row.cells[..row.cells.partition_point(|(index, _)| *index < self.times[0].0)]
    }

    fn numbers_its_steps(&self) -> bool {
        ordinal(&self.times[0].1).is_some()
    }

    /// The series' names, and the rows by day. A series that comes twice starts its day again, and is refused there.
    fn days(&self, name_column: Option<usize>, title: &str) -> (Vec<String>, Vec<Day<'g>>) {
        let (mut names, mut latest, mut days) = (IndexMap::new(), IndexMap::new(), Vec::<Day>::new());
        for &row in &self.rows {
            let name = name_column.and_then(|index| row.cell(index)).map_or(title.into(), Cell::written);
            let entry = names.entry(squashed(&name));
            let series = entry.index();
            entry.or_insert_with(|| name.into_owned());
            let others = self.leading(row).iter().filter(|(index, _)| Some(*index) != name_column);
            let key: Vec<_> = others.map(|(index, cell)| (*index, cell.written())).collect();
            let day = latest.entry(key).or_insert(days.len());
            if days.get(*day).is_none_or(|day| day.contains_key(&series)) {
                *day = days.len();
                days.push(Day::new());
            }
            days[*day].insert(series, row);
        }
        (names.into_values().collect(), days)
    }

    /// Without the columns that only a day of 24 or 25 hours fills.
    fn rows_of<'a>(&'a self, day: &'a Day, keys: &'a [usize]) -> impl Iterator<Item = Row> + 'a {
        let (first, mut series) = (day[0], day.iter().collect::<Vec<_>>());
        series.sort_unstable_by_key(|(number, _)| **number);
        let is_filled = |column: usize| day.values().any(|row| row.cell(column).is_some());
        let filled = self.times.iter().rposition(|(column, _)| is_filled(*column)).map_or(0, |last| last + 1);
        let count =
            if filled >= self.times.len() * 23 / 25 && self.numbers_its_steps() { filled } else { self.times.len() };
        let is_repeat = |time: &Cell| Label::parse(time, None).is_some_and(|label| label.is_flagged);
        let times = self.times[..count].iter().filter(move |(column, time)| !is_repeat(time) || is_filled(*column));
        times.map(move |(column, time)| {
            let key_cells = keys.iter().enumerate().filter_map(|(index, key)| Some((index, first.cell(*key)?)));
            let values = series.iter().filter_map(|(number, row)| Some((keys.len() + 1 + *number, row.cell(*column)?)));
            let cells = key_cells.chain([(keys.len(), time)]).chain(values);
            Row { number: first.number, cells: cells.map(|(index, cell)| (index, cell.clone())).collect(), width: None }
        })
    }
}

/// The cells of a row that number a day's steps, or that are times.
fn times_in(row: &Row) -> Option<&[(usize, Cell)]> {
    let counts_on = |(_, one): &(usize, Cell), (_, next): &(usize, Cell)| {
        ordinal(one).zip(ordinal(next)).is_some_and(|(one, next)| (0..=2).contains(&(next - one)))
    };
    let is_a_day = |run: &&[(usize, Cell)]| {
        let ends = ordinal(&run[0].1).zip(ordinal(&run[run.len() - 1].1));
        run.len() >= FEWEST_HOURS
            && ends.is_some_and(|(first, last)| first <= 1 && ((last - first + 1) as usize).abs_diff(run.len()) <= 4)
    };
    let is_time = |cell: &Cell| {
        looks_like_time(cell)
            || (!is_number(cell) && Label::parse(cell, None).is_some_and(|label| label.clock.is_some()))
    };
    let of_clocks =
        || row.cells.chunk_by(|one, next| is_time(&one.1) && is_time(&next.1)).find(|run| run.len() >= FEWEST_TIMES);
    (row.cells.len() >= FEWEST_TIMES).then(|| row.cells.chunk_by(counts_on).find(is_a_day).or_else(of_clocks))?
}

fn ordinal(cell: &Cell) -> Option<i32> {
    Label::parse(cell, None)?.ordinal
}
