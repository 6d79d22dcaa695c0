//! From a file's bytes to grids of cells: one for delimited text, one a sheet for a workbook, and one a list for
//! JSON or XML.

mod delimited;
mod document;
mod workbook;

pub use document::{Document, Fact};

use std::borrow::Cow;

use super::TableOptions;
use super::flaw::Flaw;
use super::text::plain;
use super::time::Label;
use crate::case::{SizeLimits, figure, quoted};

/// Larger than any header: the rest of a long note is of no use.
const LONGEST_CELL_BYTES: usize = 500;
/// Each is searched for a header, and many sheets may name one part of an archive, which is then unpacked for each.
const MOST_SHEETS: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// Never empty.
    Text(String),
    Number(f64),
    /// A workbook's date or time: days since 30 December 1899, or less than that for a time alone.
    Days(f64),
}

#[derive(Clone, Debug)]
pub struct Row {
    /// As a spreadsheet or an editor counts.
    pub number: usize,
    /// Those that are not empty, each with its column, from left to right.
    pub cells: Vec<(usize, Cell)>,
    /// The fields of a line of text, empty ones too.
    pub width: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Grid {
    pub sheet: Option<String>,
    /// Those that are not empty.
    pub rows: Vec<Row>,
    /// Whether the format makes a point in a number likelier to be the decimal mark.
    pub has_decimal_points: bool,
    /// For JSON and XML, whose first row is the header.
    pub document: Option<Document>,
}

/// `fit` says how much of a forecast's header a grid has, and so decides among separators and code pages.
pub fn grids<Fit: Ord>(
    bytes: &[u8],
    options: &TableOptions,
    size: &SizeLimits,
    fit: impl Fn(&Grid) -> Fit,
) -> Result<Vec<Grid>, Flaw> {
    let (count, limit) = (bytes.len(), size.max_table_bytes);
    match bytes {
        _ if count > limit => {
            Err(Flaw::of_file(format!("the file has {count} bytes: the limit max_table_bytes is {limit}.")))
        }
        [b'P', b'K', 3, 4, ..] => workbook::read(bytes, options.sheet.as_deref(), size),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            Err(Flaw::of_file("this is an old .xls workbook, or one with a password. Save it as .xlsx or CSV."))
        }
        _ => document::read(bytes, options, size).unwrap_or_else(|| Ok(vec![delimited::read(bytes, size, fit)?])),
    }
}

impl Cell {
    pub fn of_text(text: &str) -> Option<Self> {
        let text = plain(&text[..text.floor_char_boundary(LONGEST_CELL_BYTES)]);
        (!text.is_empty()).then_some(Self::Text(text))
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// As a person would type it.
    pub fn written(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => text.into(),
            Self::Number(number) => number.to_string().into(),
            Self::Days(days) => Label::parse(self, None).map_or_else(|| days.to_string(), Label::date_and_time).into(),
        }
    }

    /// For a message.
    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => quoted(text),
            Self::Number(number) => figure(*number),
            Self::Days(_) => "a date or a time".to_owned(),
        }
    }
}

impl Row {
    pub fn cell(&self, column: usize) -> Option<&Cell> {
        self.cells.binary_search_by_key(&column, |(column, _)| *column).ok().map(|index| &self.cells[index].1)
    }

    pub fn is_comment(&self) -> bool {
        self.cell(0).and_then(Cell::text).is_some_and(|text| {
            text.starts_with("# ") || text.starts_with("```") || (text == "#" && self.cells.len() == 1)
        })
    }

    pub fn texts(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().filter_map(|(column, cell)| Some((*column, cell.text()?)))
    }
}

/// What a file has taken of the size limits so far.
pub struct Budget<'a> {
    size: &'a SizeLimits,
    cells: usize,
    text_bytes: usize,
}

impl<'a> Budget<'a> {
    pub fn new(size: &'a SizeLimits) -> Self {
        Self { size, cells: 0, text_bytes: 0 }
    }

    pub fn take(&mut self, cell: &Cell) -> Result<(), Flaw> {
        // A workbook can show one long text in any number of cells.
        self.text_bytes += cell.text().map_or(0, str::len);
        let limit = self.size.max_table_bytes;
        if self.text_bytes > limit {
            return Err(Flaw::of_file(format!("the file has too much text: the limit max_table_bytes is {limit}.")));
        }
        self.take_cells(1)
    }

    fn take_cells(&mut self, count: usize) -> Result<(), Flaw> {
        self.cells += count;
        let limit = self.size.max_json_values;
        if self.cells > limit {
            return Err(Flaw::of_file(format!("the file has too many cells: the limit max_json_values is {limit}.")));
        }
        Ok(())
    }
}
