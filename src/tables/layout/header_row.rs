//! Which row of a grid is the header.

use super::header::{Header, Meaning, without_member_number};
use super::{Finder, Heading, ROWS_SEARCHED};
use crate::tables::file::{Grid, Row};
use crate::tables::number::is_number;
use crate::tables::time::{TimeRole, looks_like_time};

/// How much a row is like a header. Better is greater.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    has_series: bool,
    sound_columns: usize,
    /// A row of names with a row of data below it, as no title has.
    is_above_data: bool,
    texts: usize,
    /// Tells the separator of ",load_mw", which is a header under any.
    width: Option<usize>,
}

impl Fit {
    pub(super) fn has_series(self) -> bool {
        self.has_series
    }

    pub(super) fn is_header_with_times(self) -> bool {
        self.sound_columns > 0 && self.texts > 6
    }
}

impl Finder<'_> {
    pub fn fit(&self, grid: &Grid) -> Fit {
        let turned = self.turned(grid).ok().flatten();
        self.header_row(turned.as_ref().unwrap_or(grid)).1
    }

    /// Whether a sheet has a header with numbers below it, unlike a sheet of notes.
    pub fn has_table(&self, grid: &Grid) -> bool {
        let (index, fit) = self.header_row(grid);
        fit.has_series && grid.rows[index + 1..].iter().take(ROWS_SEARCHED).any(has_number)
    }

    pub fn has_mapped_series(&self, grid: &Grid) -> bool {
        let headings = grid.rows.get(self.header_row(grid).0).map(|row| self.headings_in(grid, row));
        headings.iter().flatten().any(|heading| heading.is_mapped && matches!(heading.meaning, Meaning::Series { .. }))
    }

    /// Of rows that fit equally, the last before any data: a title may read like a header.
    pub(super) fn header_row(&self, grid: &Grid) -> (usize, Fit) {
        if grid.document.is_some() {
            return (0, fit_of(&grid.rows[0], &self.headings_in(grid, &grid.rows[0])));
        }
        let (mut best, mut data_since, mut searched) = ((0, Fit::default()), false, 0);
        for (index, row) in grid.rows.iter().enumerate() {
            searched += usize::from(!row.is_comment() || index >= 10 * ROWS_SEARCHED);
            if searched > ROWS_SEARCHED {
                break;
            }
            let next = &grid.rows[index + 1..grid.rows.len().min(index + 4)];
            let mut fit = Fit { is_above_data: !has_number(row) && next.iter().any(is_data), ..self.row_fit(row) };
            if fit.has_series && fit.sound_columns <= 1 && self.is_title(row, next) {
                fit = Fit::default();
            }
            if fit > best.1 || (fit == best.1 && fit.has_series && !data_since) {
                (best, data_since) = ((index, fit), false);
            } else {
                data_since |= has_number(row);
            }
        }
        best
    }

    /// "Load forecast" is no header where the same column is called "Time" below it.
    fn is_title(&self, row: &Row, next: &[Row]) -> bool {
        let first_meaning = |row: &Row| Some(self.heading(0, row.cell(0)?.text()?)?.meaning);
        matches!(first_meaning(row), Some(Meaning::Series { .. }))
            && next.iter().any(|row| matches!(first_meaning(row), Some(Meaning::Time(..))))
    }

    /// In a long table a row of data may say "Load" too.
    pub(super) fn row_fit(&self, row: &Row) -> Fit {
        let headings: Vec<_> = row.texts().filter_map(|(index, text)| self.heading(index, text)).collect();
        if is_data(row) && !headings.iter().any(|heading| heading.is_mapped) {
            Fit::default()
        } else {
            fit_of(row, &headings)
        }
    }

    /// A document's facts are read only where they are mapped, or give the zone.
    pub(super) fn headings_in<'g>(&self, grid: &Grid, row: &'g Row) -> Vec<Heading<'g>> {
        let own_columns = grid.document.as_ref().map_or(usize::MAX, |document| document.own_columns);
        let counts = |heading: &Heading| {
            heading.index < own_columns
                || heading.is_mapped
                || matches!(heading.meaning, Meaning::Time(TimeRole::Zone, _))
        };
        row.texts().filter_map(|(index, text)| self.heading(index, text)).filter(counts).collect()
    }

    pub(super) fn heading<'g>(&self, index: usize, text: &'g str) -> Option<Heading<'g>> {
        let stem = self.options.members.map(|_| without_member_number(text));
        if let Some(meaning) = self.mappings.meaning_of(text).or_else(|| self.mappings.meaning_of(stem.as_ref()?)) {
            return Some(Heading { index, text, meaning, is_mapped: true });
        }
        let own = text.contains(char::is_alphabetic).then(|| Header::new(text).meaning(&self.plants))?;
        let is_series = |meaning: &Meaning| matches!(meaning, Meaning::Series { .. });
        let of_stem = stem.filter(|_| !is_series(&own) || text.to_lowercase().contains("member"));
        let of_stem = of_stem.map(|stem| Header::new(&stem).meaning(&self.plants)).filter(is_series);
        Some(Heading { index, text, meaning: of_stem.unwrap_or(own), is_mapped: false })
    }
}

fn fit_of(row: &Row, headings: &[Heading]) -> Fit {
    let count = |test: fn(&Meaning) -> bool| headings.iter().filter(|heading| test(&heading.meaning)).count();
    Fit {
        has_series: count(|meaning| !matches!(meaning, Meaning::Time(..) | Meaning::Unknown)) > 0,
        sound_columns: count(|meaning| matches!(meaning, Meaning::Series { .. } | Meaning::Time(..))),
        is_above_data: false,
        texts: headings.len(),
        width: row.width,
    }
}

fn has_number(row: &Row) -> bool {
    row.cells.iter().any(|(_, cell)| is_number(cell))
}

fn is_data(row: &Row) -> bool {
    has_number(row) && row.cells.iter().any(|(_, cell)| looks_like_time(cell))
}
