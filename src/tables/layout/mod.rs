//! Where the table is in a grid: its header, what each column holds, and the rows that are data.

mod body;
mod header;
mod mapping;
mod plants;
mod unit;

pub use mapping::Mappings;
pub use plants::Plants;
pub use unit::{Field, Unit};

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::TableOptions;
use super::file::{Grid, Row};
use super::flaw::{Flaw, MOST_LISTED};
use super::number::is_number;
use super::time::{TimeColumn, TimeRole, looks_like_time};
use crate::case::quoted;
use header::{Header, Meaning};

/// Titles and export details above the header take no more rows than this.
const ROWS_SEARCHED: usize = 50;
const MOST_TIME_COLUMNS: usize = 16;

pub struct Layout<'a> {
    pub series: Vec<SeriesColumn<'a>>,
    pub times: Vec<TimeColumn>,
    /// The headers of columns that have numbers and are not read.
    pub unread: Vec<&'a str>,
    pub headers: Vec<&'a str>,
    pub rows: Vec<&'a Row>,
}

pub struct SeriesColumn<'a> {
    pub index: usize,
    pub header: &'a str,
    pub field: Field,
    pub unit: Unit,
}

/// One cell of a row that may be the header.
struct Heading<'a> {
    index: usize,
    text: &'a str,
    meaning: Meaning,
    is_mapped: bool,
}

/// How much a row is like a header. Better is greater.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    has_series: bool,
    sound_columns: usize,
    texts: usize,
    /// Tells the separator of ",load_mw", which is a header under any.
    width: Option<usize>,
}

pub struct Finder<'a> {
    pub options: &'a TableOptions,
    pub plants: Plants<'a>,
    pub mappings: Mappings,
}

impl Finder<'_> {
    pub fn fit(&self, grid: &Grid) -> Fit {
        self.header_row(grid).1
    }

    /// Whether a sheet has a header with numbers below it, unlike a sheet of notes.
    pub fn has_table(&self, grid: &Grid) -> bool {
        let (index, fit) = self.header_row(grid);
        fit.has_series && grid.rows[index + 1..].iter().take(ROWS_SEARCHED).any(has_number)
    }

    pub fn layout<'g>(&self, grid: &'g Grid) -> Result<Layout<'g>, Vec<Flaw>> {
        let (index, fit) = self.header_row(grid);
        let Some((header, below)) = grid.rows.get(index..).and_then(<[Row]>::split_first) else {
            return Err(Flaw::of_file("the file is empty.").into());
        };
        if !fit.has_series {
            return Err(self.no_header(header).into());
        }
        let headings = self.headings(header);
        let mut series = self.series(header.number, &headings)?;
        let times = time_columns(&headings, below);
        let rows = body::data_rows(header, below, &mut series, &times)?;
        let read: BTreeSet<_> = series.iter().map(|c| c.index).chain(times.iter().map(|c| c.index)).collect();
        let has_numbers = |index| rows.iter().take(ROWS_SEARCHED).filter_map(|row| row.cell(index)).any(is_number);
        let unread = headings.iter().filter(|h| !h.is_mapped && !read.contains(&h.index) && has_numbers(h.index));
        let (unread, headers) = (unread.map(|h| h.text).collect(), headings.iter().map(|h| h.text).collect());
        Ok(Layout { series, times, unread, headers, rows })
    }

    /// Of rows that fit equally, the last before any data: a title may read like a header.
    fn header_row(&self, grid: &Grid) -> (usize, Fit) {
        let (mut best, mut data_since) = ((0, Fit::default()), false);
        for (index, row) in grid.rows.iter().take(ROWS_SEARCHED).enumerate() {
            let headings = self.headings(row);
            let count = |test: fn(&Meaning) -> bool| headings.iter().filter(|heading| test(&heading.meaning)).count();
            let fit = Fit {
                has_series: count(|meaning| !matches!(meaning, Meaning::Time(..) | Meaning::Unknown)) > 0,
                sound_columns: count(|meaning| matches!(meaning, Meaning::Series { .. } | Meaning::Time(..))),
                texts: headings.len(),
                width: row.width,
            };
            if fit > best.1 || (fit == best.1 && fit.has_series && !data_since) {
                (best, data_since) = ((index, fit), false);
            } else {
                data_since |= has_number(row);
            }
        }
        best
    }

    fn headings<'g>(&self, row: &'g Row) -> Vec<Heading<'g>> {
        let heading = |(index, text): (usize, &'g str)| {
            let mapped = self.mappings.meaning_of(text);
            let is_mapped = mapped.is_some();
            let is_named = text.contains(char::is_alphabetic);
            let meaning = mapped.or_else(|| is_named.then(|| Header::new(text).meaning(&self.plants)))?;
            Some(Heading { index, text, meaning, is_mapped })
        };
        row.texts().filter_map(heading).collect()
    }

    /// One column for each field: a mapped one before a named one, and a forecast before measured values.
    fn series<'g>(&self, row: usize, headings: &[Heading<'g>]) -> Result<Vec<SeriesColumn<'g>>, Vec<Flaw>> {
        let (mut flaws, mut by_field) = (Vec::new(), IndexMap::<_, Vec<_>>::new());
        for heading in headings {
            if let Meaning::Series { field, unit, is_actual } = &heading.meaning {
                by_field.entry(field).or_default().push(((!heading.is_mapped, *is_actual), heading, *unit));
            } else if flaws.len() <= MOST_LISTED
                && let Some(cause) = heading.meaning.fault(&self.plants)
            {
                let way_out = self.options.spelt("column", "FIELD=HEADER");
                let cause = format!("the column {} {cause} Rename it, or give {way_out}.", quoted(heading.text));
                flaws.push(Flaw::at(row, cause));
            }
        }
        let mut series = Vec::new();
        for (field, mut rivals) in by_field {
            rivals.sort_by_key(|(rank, ..)| *rank);
            let (rank, heading, unit) = rivals[0];
            if let Some((_, rival, _)) = rivals.get(1).filter(|rival| rival.0 == rank) {
                let (first, second, name) = (quoted(heading.text), quoted(rival.text), field.name());
                let way_out = self.options.spelt("column", &format!("{name}=HEADER"));
                flaws.push(Flaw::at(row, format!("{first} and {second} are both {name}. Choose with {way_out}.")));
            }
            let unit = unit.unwrap_or_else(|| field.own_unit());
            series.push(SeriesColumn { index: heading.index, header: heading.text, field: field.clone(), unit });
        }
        if flaws.is_empty() { Ok(series) } else { Err(flaws) }
    }

    fn no_header(&self, likeliest: &Row) -> Flaw {
        let cells: Vec<_> = likeliest.cells.iter().take(8).map(|(_, cell)| cell.shown()).collect();
        let cause = format!(
            "no column is a forecast among {}. Name one load_mw, solar_mw, solar_capacity_factor, price_per_mwh or \
             inflow_m3s.PLANT, or give {}.",
            cells.join(", "),
            self.options.spelt("column", "load_mw=HEADER")
        );
        Flaw::at(likeliest.number, cause)
    }
}

/// Those that are named, the mapped ones first, and then any other that holds dates or times, whatever its name.
fn time_columns(headings: &[Heading], below: &[Row]) -> Vec<TimeColumn> {
    let mapped_first = headings.iter().filter(|h| h.is_mapped).chain(headings.iter().filter(|h| !h.is_mapped));
    let named = mapped_first.filter_map(|heading| match &heading.meaning {
        Meaning::Time(role, zone) => Some(TimeColumn { index: heading.index, role: *role, zone: zone.clone() }),
        _ => None,
    });
    let cells = below.iter().take(3).flat_map(|row| &row.cells);
    let with_times: BTreeSet<usize> =
        cells.filter(|(_, cell)| looks_like_time(cell)).map(|(index, _)| *index).collect();
    let unnamed = with_times.into_iter().filter_map(|index| {
        let zone = match headings.binary_search_by_key(&index, |heading| heading.index).map(|at| &headings[at]) {
            Ok(Heading { text, meaning: Meaning::Unknown, is_mapped: false, .. }) => Header::new(text).zone(),
            Ok(_) => return None,
            Err(_) => None,
        };
        Some(TimeColumn { index, role: TimeRole::Any, zone })
    });
    named.chain(unnamed).take(MOST_TIME_COLUMNS).collect()
}

fn has_number(row: &Row) -> bool {
    row.cells.iter().any(|(_, cell)| is_number(cell))
}
