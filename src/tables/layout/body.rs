//! The rows below the header that are data, without the units, comments, totals and footnotes around them.

use super::header::Header;
use super::unit::is_a_unit;
use super::{Layout, SeriesColumn};
use crate::tables::TableOptions;
use crate::tables::file::{Cell, Row};
use crate::tables::flaw::Flaw;
use crate::tables::number::is_number;
use crate::tables::text::{digits, is_among, squashed, words};
use crate::tables::time::{TimeColumn, is_label, looks_like_time, zone_named};

const MOST_FURTHER_HEADER_ROWS: usize = 4;
const REMARKS: &str = "note notes remark remarks comment comments info bemerkung anmerkung";
const SUMMARIES: [&str; 14] = [
    "total", "totals", "sum", "average", "avg", "mean", "min", "minimum", "max", "maximum", "grand", "summe", "gesamt",
    "somme",
];

/// Fills the layout's `rows`, and returns the comments and footnotes. Further rows of the header may give units and zones.
pub fn take_data_rows<'g>(
    below: &'g [Row],
    layout: &mut Layout<'g>,
    options: &TableOptions,
) -> Result<Vec<&'g Row>, Flaw> {
    let Layout { header, series, times, rows, .. } = layout;
    // Files that were joined end to end repeat their header.
    let is_note = |row: &&Row| row.is_comment() || row.cells[0].0 > last_column(header) + 1;
    let (mut notes, data) = below.iter().filter(|row| row.cells != header.cells).partition(is_note);
    *rows = data;
    let is_header = |row: &&&Row| is_further_header(row, series, times);
    let further = rows.iter().take(MOST_FURTHER_HEADER_ROWS).take_while(is_header).count();
    let further: Vec<_> = rows.drain(..further).collect();
    take_zones(&further, times);
    layout.flaws.extend(series.iter_mut().filter_map(|column| take_unit(&further, column, options).err()));
    let is_below_data =
        |row: &mut &Row| is_summary(row, times) || (!has_time(row, times) && is_footnote(row, header, times));
    Vec::extend(&mut notes, std::iter::from_fn(|| rows.pop_if(is_below_data)));
    let is_too_wide = |row: &&&Row| row.cells.last().zip(header.width).is_some_and(|(cell, width)| cell.0 >= width);
    if let Some(row) = rows.iter().filter(is_too_wide).find(|row| !has_note_beside(row, header, series)) {
        let cause = "the row has more fields than the header. Does a number have the separator in it, unquoted?";
        return Err(Flaw::at(row.number, cause));
    }
    if rows.is_empty() { Err(Flaw::at(header.number, "there are no rows below the header.")) } else { Ok(notes) }
}

fn last_column(header: &Row) -> usize {
    header.cells.last().map_or(0, |(index, _)| *index)
}

/// Whether a column is to the right of the table, or is headed as one of remarks.
pub fn is_for_remarks(header: &Row, index: usize) -> bool {
    let is_called_so = |text: &str| is_among(&squashed(text), REMARKS);
    let stands_apart = || index > 1 && header.cell(index - 1).is_none();
    match header.cell(index) {
        None => index > last_column(header),
        Some(cell) => cell.text().is_some_and(|text| is_called_so(text) || (text.ends_with(':') && stands_apart())),
    }
}

/// A separator within a number pushes the row's last field out of the table. A note leaves an empty field before it,
/// or is words where that field would be a number.
fn has_note_beside(row: &Row, header: &Row, series: &[SeriesColumn]) -> bool {
    let last = last_column(header);
    let ends_with_numbers = series.iter().any(|column| column.members.contains(&last));
    let is_words = |cell: &Cell| cell.written().starts_with(char::is_alphabetic) || looks_like_time(cell);
    row.cell(last + 1).is_none_or(|cell| ends_with_numbers && is_words(cell))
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
fn is_footnote(row: &Row, header: &Row, times: &[TimeColumn]) -> bool {
    let is_signature = |text: &str| !times.is_empty() && row.cells.len() == 1 && text.starts_with(char::is_alphabetic);
    let is_prose = row.cells[0].1.text().is_some_and(|text| text.contains(' ') || is_signature(text));
    header.cells.len() > 1 && is_prose && !row.cells.iter().any(|(_, cell)| is_number(cell))
}

/// Units or codes, or the numbers of an ensemble's members.
fn is_further_header(row: &Row, series: &[SeriesColumn], times: &[TimeColumn]) -> bool {
    let cells = || series.iter().filter_map(|column| Some((column, row.cell(column.index())?)));
    let has_unit = cells().any(|(column, cell)| cell.text().and_then(|text| column.field.unit_spelt(text)).is_some());
    let has_value = cells().any(|(column, cell)| is_number(cell) && column.members.len() == 1);
    let has_clock_like = || {
        times.iter().filter_map(|column| row.cell(column.index)).any(|cell| {
            !is_column_format(cell) && cell.written().starts_with(|character: char| character.is_ascii_digit())
        })
    };
    !has_time(row, times) && !has_value && !has_clock_like() && (has_unit || !times.is_empty())
}

/// A width and a type, such as "14n", as the RDB format has below its header.
fn is_column_format(cell: &Cell) -> bool {
    cell.text().and_then(|text| text.strip_suffix(['s', 'n', 'd'])).is_some_and(|width| digits(width, 3).is_some())
}

fn take_zones(further: &[&Row], times: &mut [TimeColumn]) {
    for column in times.iter_mut().filter(|column| column.zone.is_none()) {
        let mut texts = further.iter().filter_map(|row| row.cell(column.index)?.text());
        column.zone = texts.find_map(|text| zone_named(text).or_else(|| Header::new(text).zone()));
    }
}

/// What is no unit of the field passes only where the unit is known from elsewhere.
fn take_unit(further: &[&Row], column: &mut SeriesColumn, options: &TableOptions) -> Result<(), Flaw> {
    let says_something =
        |cell: &&Cell| !squashed(&cell.written()).is_empty() && !is_column_format(cell) && !is_number(cell);
    let cells =
        || further.iter().filter_map(|row| Some((row.number, row.cell(column.index()).filter(says_something)?)));
    let in_text = |text: &str| column.field.unit_spelt(text).or_else(|| Header::new(text).unit_for(&column.field));
    let in_rows = cells().find_map(|(_, cell)| in_text(cell.text()?));
    let other = cells().filter_map(|(_, cell)| cell.text()).find(|text| in_rows.is_none() && is_a_unit(text));
    let unit = in_rows.or(column.unit);
    if let (None, Some((row, cell))) = (unit, cells().next()) {
        let (name, units) = (column.field.name(), column.field.unit_names());
        let way_out = options.spelt("column", &format!("{name} [UNIT]=HEADER"));
        let cause = format!("{name} is {}, which is neither a number nor one of {units}.", cell.shown());
        return Err(Flaw::at(row, format!("{cause} If the row is a part of the header, give {way_out}.")));
    }
    (column.unit, column.unfit_unit) = (unit, other.map(str::to_owned));
    Ok(())
}
