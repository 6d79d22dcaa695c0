//! Where the table is in a grid: its header, what each column holds, and the rows that are data.

mod across;
mod axis;
mod body;
mod fews;
mod filter;
mod header;
mod header_row;
mod mapping;
mod months;
mod notes;
mod plants;
mod quality;
mod series;
mod splice;
mod stated_unit;
mod times;
mod unit;
mod unit_notes;

pub use filter::{Choice, Filters, ask_to_choose};
pub use header::without_member_number;
pub use mapping::Mappings;
pub use plants::Plants;
pub use series::SeriesColumn;
pub use unit::{Field, Unit};

use std::collections::HashSet;

use indexmap::IndexSet;

use super::TableOptions;
use super::file::{Cell, Document, Fact, Grid, Row};
use super::flaw::{Flaw, listed};
use super::number::is_number;
use super::time::{Dates, TimeColumn};
use crate::case::SizeLimits;
use header::Meaning;
use notes::Notes;
use quality::QualityColumn;

/// Titles and export details above the header take no more rows than this, comments aside.
const ROWS_SEARCHED: usize = 50;
/// Of a column of units, so many different ones are enough to show that they disagree.
const MOST_NOTES_A_COLUMN: usize = 4;

pub struct Layout<'a> {
    pub header: &'a Row,
    pub series: Vec<SeriesColumn<'a>>,
    pub times: Vec<TimeColumn>,
    pub rows: Vec<&'a Row>,
    /// For JSON and XML.
    document: Option<&'a Document>,
    quality: Vec<QualityColumn<'a>>,
    /// By the title.
    pub stated_day: Option<Dates>,
    /// What the file says that it writes for a missing value.
    pub missing_codes: Vec<f64>,
    pub warnings: Vec<String>,
    /// Why the series cannot be read, though the table can be shown.
    pub flaws: Vec<Flaw>,
    /// Units that disagree, which the choice of one series from a long table may yet mend.
    pub unit_flaws: Vec<Flaw>,
}

/// One cell of a row that may be the header.
struct Heading<'a> {
    index: usize,
    text: &'a str,
    meaning: Meaning,
    is_mapped: bool,
}

pub struct Finder<'a> {
    pub options: &'a TableOptions,
    pub size: &'a SizeLimits,
    pub plants: Plants<'a>,
    pub mappings: Mappings,
    pub filters: Filters,
}

impl Finder<'_> {
    /// With the rows that pass `filters`.
    pub fn layout<'g>(&self, grid: &'g Grid, filters: &Filters) -> Result<Layout<'g>, Vec<Flaw>> {
        let (index, fit) = self.header_row(grid);
        let (above, rest) = grid.rows.split_at(index);
        let (header, below) = rest.split_first().ok_or_else(|| Flaw::of_file("the file is empty."))?;
        let headings = self.headings_in(grid, header);
        let mut flaws = Vec::from_iter((!fit.has_series()).then(|| self.no_header(header)));
        let mut layout = Layout {
            header,
            series: self.series(header.number, &headings, &mut flaws),
            times: times::time_columns(header, &headings, below),
            rows: Vec::new(),
            document: grid.document.as_ref(),
            quality: Vec::new(),
            stated_day: notes::stated_day(above),
            missing_codes: Vec::new(),
            warnings: Vec::new(),
            flaws,
            unit_flaws: Vec::new(),
        };
        let footnotes = match body::take_data_rows(below, &mut layout, self.options) {
            Ok(footnotes) => footnotes,
            Err(flaw) if layout.flaws.is_empty() => return Err(flaw.into()),
            Err(_) => return Err(layout.flaws),
        };
        if let Err(flaw) = filters.apply(&mut layout) {
            layout.flaws.push(flaw);
        }
        self.keep_time_axis(&headings, &mut layout);
        let notes = layout.notes(above, footnotes);
        self.take_quality_columns(&notes, &mut layout);
        self.take_units_from(&notes, &mut layout);
        self.take_zones_from(&notes, &mut layout);
        self.take_ends_from(&notes, &mut layout);
        layout.missing_codes = notes.missing_codes();
        let own_columns = grid.document.as_ref().map_or(usize::MAX, |document| document.own_columns);
        self.warn_of_unread_columns(&headings[..headings.partition_point(|h| h.index < own_columns)], &mut layout);
        Ok(layout)
    }

    fn warn_of_unread_columns(&self, headings: &[Heading], layout: &mut Layout) {
        let read: HashSet<_> = layout.series.iter().flat_map(|column| &column.members).collect();
        let numeric: HashSet<_> = layout.columns_of_numbers().into_iter().map(|(index, _)| index).collect();
        let is_unread = |h: &&Heading| numeric.contains(&h.index) && !read.contains(&h.index) && !h.is_mapped;
        let unread: IndexSet<_> =
            headings.iter().filter(is_unread).map(|h| h.text).filter(|text| !self.filters.has(text)).collect();
        if !unread.is_empty() {
            layout.warnings.push(format!("these columns have numbers, and were not read: {}.", listed(&unread)));
        }
    }

    fn no_header(&self, likeliest: &Row) -> Flaw {
        let cells = listed(likeliest.cells.iter().map(|(_, cell)| cell.written()));
        let cause = format!(
            "no column is a forecast among {cells}. Name one load_mw, solar_mw, solar_capacity_factor, price_per_mwh or \
             inflow_m3s.PLANT, or give {}.",
            self.options.spelt("column", "load_mw=HEADER")
        );
        Flaw::at(likeliest.number, cause)
    }
}

impl<'a> Layout<'a> {
    /// With their headers, and without those of times and flags.
    pub fn columns_of_numbers(&self) -> Vec<(usize, &'a str)> {
        let numeric = self.columns_with(is_number);
        let is_time = |index| self.times.iter().any(|column| column.index == index);
        let is_flag = |index| self.quality.iter().any(|column| column.index == index);
        self.header
            .texts()
            .filter(|&(index, _)| numeric.contains(&index) && !is_time(index) && !is_flag(index))
            .collect()
    }

    /// What JSON or XML says of all its rows.
    fn facts(&self) -> &'a [Fact] {
        self.document.map_or(&[], |document| &document.facts)
    }

    /// A column's header; or its path in JSON or XML, which may say more.
    fn full_name(&self, index: usize) -> &'a str {
        let path =
            self.document.and_then(|document| document.paths.get(index)).map(|path| path.trim_start_matches('.'));
        path.filter(|path| !path.is_empty()).or_else(|| self.header.cell(index)?.text()).unwrap_or_default()
    }

    /// The names that a mapping or a filter may use.
    pub fn names(&self) -> Vec<String> {
        let headers = self.header.cells.iter().map(|(_, cell)| cell.written().into_owned());
        headers.chain(self.facts().iter().map(|fact| fact.name.clone())).collect()
    }

    /// The first empty column after those that are read. What stands to its right is no part of the table.
    fn first_aside(&self) -> usize {
        let read = self.series.iter().flat_map(|column| column.members.iter().copied());
        let last = read.chain(self.times.first().map(|column| column.index)).max().unwrap_or(0);
        let filled = self.columns_with(|_| true);
        let is_empty = |index: &usize| self.header.cell(*index).is_none() && !filled.contains(index);
        (last + 1..usize::MAX).find(is_empty).unwrap_or(usize::MAX)
    }

    fn columns_with(&self, test: fn(&Cell) -> bool) -> HashSet<usize> {
        let cells = self.rows.iter().take(ROWS_SEARCHED).flat_map(|row| &row.cells);
        cells.filter(|(_, cell)| test(cell)).map(|(index, _)| *index).collect()
    }

    /// From columns of units, a document's facts, titles, headers with nothing below them, remarks and footnotes.
    fn notes(&self, above: &[Row], footnotes: Vec<&Row>) -> Notes {
        let (mut notes, filled) = (Notes::default(), self.columns_with(|_| true));
        let names = self.header.texts().map(|(index, _)| (index, self.full_name(index)));
        let about_values = names.filter(|(index, name)| filled.contains(index) && notes::is_about_values(name));
        for (index, header) in about_values.take(ROWS_SEARCHED) {
            let values: IndexSet<_> = self.rows.iter().filter_map(|row| row.cell(index)).map(Cell::written).collect();
            for value in values.iter().take(MOST_NOTES_A_COLUMN) {
                notes.add(format!("{header}: {value}"));
            }
        }
        for fact in self.facts() {
            notes.add(format!("{}: {}", fact.path, fact.value.written()));
        }
        notes.add_rows(above);
        // A column that is merely empty has its unit in brackets, and says nothing of the others.
        for (_, text) in
            self.header.texts().filter(|(index, text)| !filled.contains(index) && !text.contains(['(', '[']))
        {
            notes.add(text.to_owned());
        }
        let first_aside = self.first_aside();
        let is_remark = |index: usize| index > first_aside || body::is_for_remarks(self.header, index);
        for row in [&self.header].into_iter().chain(&self.rows).take(ROWS_SEARCHED).filter(|_| self.document.is_none())
        {
            // A second table's header has its units in brackets, and says nothing of this one.
            let counts = |(index, cell): &&(usize, Cell)| {
                is_remark(*index) && !(row.number == self.header.number && cell.written().contains(['(', '[']))
            };
            let remarks: Vec<_> = row.cells.iter().filter(counts).map(|(_, cell)| cell.written()).collect();
            if !remarks.is_empty() {
                notes.add(remarks.join(": "));
            }
        }
        notes.add_rows(footnotes);
        notes
    }
}
