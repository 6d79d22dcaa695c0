//! The sheets of an xlsx workbook.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{Budget, Cell, Grid, MOST_SHEETS, Row};
use crate::case::{SizeLimits, quoted, suggestion};
use crate::tables::flaw::Flaw;
use crate::tables::text::{plain, squashed};

/// Workbooks from old Macs count their days from 1904.
const DAYS_FROM_1900_TO_1904: f64 = 1462.0;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The sheet that is named, or else all that are visible.
pub fn read(bytes: &[u8], wanted: Option<&str>, size: &SizeLimits) -> Result<Vec<Grid>, Flaw> {
    check_unpacked_size(bytes, size.max_table_bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let sheets = || workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let chosen = sheets().filter(|sheet| match wanted {
        Some(wanted) => squashed(&plain(&sheet.name)) == squashed(&plain(wanted)),
        None => sheet.visible == SheetVisible::Visible,
    });
    let names: Vec<String> = chosen.map(|sheet| sheet.name.clone()).collect();
    if let (Some(wanted), []) = (wanted, names.as_slice()) {
        let hint = suggestion(wanted, sheets().map(|sheet| sheet.name.as_str()));
        return Err(Flaw::of_file(format!("there is no sheet {}.{hint}", quoted(wanted))));
    } else if names.len() > MOST_SHEETS {
        return Err(Flaw::of_file(format!("the workbook has over {MOST_SHEETS} sheets: name the one to read.")));
    }
    let mut budget = Budget::new(size);
    names.into_iter().map(|name| read_sheet(&mut workbook, name, &mut budget)).collect()
}

/// Unpacks into nothing, since the sizes that an archive states need not be true.
fn check_unpacked_size(bytes: &[u8], limit: usize) -> Result<(), Flaw> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut left = limit as u64;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(unreadable)?.take(left.saturating_add(1));
        let unpacked = io::copy(&mut part, &mut io::sink()).map_err(unreadable)?;
        left = left.checked_sub(unpacked).ok_or_else(|| {
            Flaw::of_file(format!("the workbook is too large once unpacked: the limit max_table_bytes is {limit}."))
        })?;
    }
    Ok(())
}

/// Cell by cell: a range would take room for every empty cell up to the farthest one.
fn read_sheet(workbook: &mut Workbook, name: String, budget: &mut Budget) -> Result<Grid, Flaw> {
    let epoch_days = if workbook.has_1904_epoch() { DAYS_FROM_1900_TO_1904 } else { 0.0 };
    let mut reader = workbook.worksheet_cells_reader(&name).map_err(unreadable)?;
    let mut cells = Vec::new();
    while let Some(found) = reader.next_cell().map_err(unreadable)? {
        if let Some(cell) = cell_of(found.get_value(), epoch_days) {
            budget.take(&cell)?;
            cells.push((found.get_position(), cell));
        }
    }
    cells.sort_by_key(|(position, _)| *position);
    let mut rows: Vec<Row> = Vec::new();
    for ((row, column), cell) in cells {
        let (number, cell) = (row as usize + 1, (column as usize, cell));
        match rows.last_mut().filter(|row| row.number == number) {
            Some(row) => row.cells.push(cell),
            None => rows.push(Row { number, cells: vec![cell], width: None }),
        }
    }
    Ok(Grid { sheet: Some(name), rows, ..Grid::default() })
}

fn cell_of(data: &DataRef, epoch_days: f64) -> Option<Cell> {
    match data {
        DataRef::Int(number) => Some(Cell::Number(*number as f64)),
        DataRef::Float(number) => Some(Cell::Number(*number)),
        // Up to 24:00, it is a time alone.
        DataRef::DateTime(moment) if moment.as_f64() <= 1.0 => Some(Cell::Days(moment.as_f64())),
        DataRef::DateTime(moment) => Some(Cell::Days(moment.as_f64() + epoch_days)),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Cell::of_text(text),
        DataRef::SharedString(text) => Cell::of_text(text),
        DataRef::Bool(truth) => Cell::of_text(&truth.to_string()),
        DataRef::Error(error) => Cell::of_text(&error.to_string()),
        DataRef::Empty => None,
    }
}

fn unreadable(error: impl std::fmt::Display) -> Flaw {
    Flaw::of_file(format!("the file cannot be read as an .xlsx workbook ({error}). Save it as .xlsx or CSV."))
}
