//! The rows below the header that are data, without the units, comments, totals and footnotes around them.

use super::SeriesColumn;
use crate::tables::file::{Cell, Row};
use crate::tables::flaw::Flaw;
use crate::tables::number::is_number;
use crate::tables::text::{squashed, words};
use crate::tables::time::{TimeColumn, is_label};

const SUMMARIES: [&str; 14] = [
    "total", "totals", "sum", "average", "avg", "mean", "min", "minimum", "max", "maximum", "grand", "summe", "gesamt",
    "somme",
];

/// A row of units below the header goes into `series`.
pub fn data_rows<'g>(
    header: &Row,
    below: &'g [Row],
    series: &mut [SeriesColumn],
    times: &[TimeColumn],
) -> Result<Vec<&'g Row>, Flaw> {
    // Files that were joined end to end repeat their header.
    let mut rows: Vec<_> = below.iter().filter(|row| !is_comment(row) && row.cells != header.cells).collect();
    if let Some(first) = rows.first().filter(|row| is_row_of_units(row, series, times)) {
        take_units(first, series)?;
        rows.remove(0);
    }
    while rows.last().is_some_and(|row| is_summary(row, times) || (!has_time(row, times) && is_footnote(row, header))) {
        rows.pop();
    }
    let is_too_wide = |row: &&&Row| row.cells.last().zip(header.width).is_some_and(|(cell, width)| cell.0 >= width);
    if let Some(row) = rows.iter().find(is_too_wide) {
        let cause = "the row has more fields than the header. Does a number have the separator in it, unquoted?";
        return Err(Flaw::at(row.number, cause));
    }
    if rows.is_empty() { Err(Flaw::at(header.number, "there are no rows below the header.")) } else { Ok(rows) }
}

fn is_comment(row: &Row) -> bool {
    row.cell(0).and_then(Cell::text).is_some_and(|text| text.starts_with("# ") || text.starts_with("```"))
}

fn has_time(row: &Row, times: &[TimeColumn]) -> bool {
    times.iter().filter_map(|column| row.cell(column.index)).any(is_label)
}

/// A remark such as "max load" beside a step must not cost that step.
fn is_summary(row: &Row, times: &[TimeColumn]) -> bool {
    row.texts().any(|(index, text)| match words(text).as_slice() {
        [word, more @ ..] => {
            let takes_the_place_of_a_time = times.iter().any(|column| column.index == index);
            SUMMARIES.contains(&word.as_str())
                && (takes_the_place_of_a_time || (more.is_empty() && !has_time(row, times)))
        }
        [] => false,
    })
}

/// Words by themselves. In a table of one column they would be a faulty value.
fn is_footnote(row: &Row, header: &Row) -> bool {
    let is_prose = |cell: &Cell| cell.text().is_some_and(|text| text.contains(' ')) && !is_number(cell);
    header.cells.len() > 1 && is_prose(&row.cells[0].1) && !row.cells.iter().any(|(_, cell)| is_number(cell))
}

fn is_row_of_units(row: &Row, series: &[SeriesColumn], times: &[TimeColumn]) -> bool {
    let cells = || series.iter().filter_map(|column| Some((column, row.cell(column.index)?)));
    let has_unit = cells().any(|(column, cell)| cell.text().and_then(|text| column.field.unit_spelt(text)).is_some());
    !has_time(row, times) && !cells().any(|(_, cell)| is_number(cell)) && (has_unit || !times.is_empty())
}

fn take_units(row: &Row, series: &mut [SeriesColumn]) -> Result<(), Flaw> {
    for column in series {
        let is_blank = |cell: &&Cell| cell.text().is_some_and(|text| squashed(text).is_empty());
        let Some(cell) = row.cell(column.index).filter(|cell| !is_blank(cell)) else { continue };
        column.unit = cell.text().and_then(|text| column.field.unit_spelt(text)).ok_or_else(|| {
            let (name, units) = (column.field.name(), column.field.unit_names());
            Flaw::at(row.number, format!("{name} is {}, which is neither a number nor one of {units}.", cell.shown()))
        })?;
    }
    Ok(())
}
