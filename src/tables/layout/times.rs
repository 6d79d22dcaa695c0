//! The columns that say when a row is, and their zones.

use std::collections::BTreeSet;

use super::body::is_for_remarks;
use super::header::{Header, Meaning};
use super::notes::{self, Notes, Said};
use super::{Finder, Heading, Layout};
use crate::case::quoted;
use crate::tables::file::{Cell, Row};
use crate::tables::flaw::Flaw;
use crate::tables::number::is_number;
use crate::tables::text::{camel_words, digits, has_word, is_among};
use crate::tables::time::{Label, Making, TimeColumn, TimeRole, looks_like_time, zone_of_notation};

const MOST_TIME_COLUMNS: usize = 16;
/// Enough to get past further rows of the header.
const ROWS_SAMPLED: usize = 6;

/// Those that are named, the mapped ones first, and then any other that holds dates or times, whatever its name.
pub fn time_columns(header: &Row, headings: &[Heading], below: &[Row]) -> Vec<TimeColumn> {
    let mapped_first = headings.iter().filter(|h| h.is_mapped).chain(headings.iter().filter(|h| !h.is_mapped));
    let named = mapped_first.filter_map(|Heading { index, text, meaning, is_mapped }| {
        let Meaning::Time(role, zone) = meaning else { return None };
        let role = if *role == TimeRole::Any { TimeRole::hinted_by(text) } else { *role };
        Some(TimeColumn { index: *index, role, zone: zone.clone(), is_mapped: *is_mapped })
    });
    let columns_with = |test: fn(&Cell) -> bool| -> BTreeSet<usize> {
        let cells = below.iter().take(ROWS_SAMPLED).flat_map(|row| &row.cells);
        cells.filter(|(_, cell)| test(cell)).map(|(index, _)| *index).collect()
    };
    let unnamed = |index: usize| {
        // The column next to the last may only lack its header.
        let is_next = header.cells.last().is_some_and(|(last, _)| index == last + 1);
        if is_for_remarks(header, index) && !(is_next && header.width.is_none_or(|width| index < width)) {
            return None;
        }
        let text = match headings.binary_search_by_key(&index, |heading| heading.index).map(|at| &headings[at]) {
            Ok(Heading { text, meaning: Meaning::Unknown, is_mapped: false, .. }) => text,
            Ok(_) => return None,
            Err(_) => "",
        };
        Some(TimeColumn { index, role: TimeRole::hinted_by(text), zone: Header::new(text).zone(), is_mapped: false })
    };
    let written_out = columns_with(looks_like_time).into_iter().filter_map(unnamed);
    let mut columns: Vec<_> = named.chain(written_out).take(MOST_TIME_COLUMNS).collect();
    // A station's number may read as a date too, so digits count only where nothing else gives the day.
    let dated = columns_with(|cell| Label::parse(cell, None).is_some_and(|label| label.dates.is_some()));
    let is_of_making = |index| header.cell(index).and_then(Cell::text).and_then(Making::named).is_some();
    let gives_day = |c: &TimeColumn| c.role == TimeRole::Day || (dated.contains(&c.index) && !is_of_making(c.index));
    if !columns.iter().any(gives_day) {
        let in_digits = columns_with(is_number).into_iter().filter(|index| dated.contains(index)).filter_map(unnamed);
        columns.extend(in_digits.take(MOST_TIME_COLUMNS).filter(|column| has_dates_in_digits(column.index, below)));
    }
    columns
}

impl Finder<'_> {
    /// For the times of day whose header does not say which end of a step they are.
    pub(super) fn take_ends_from(&self, notes: &Notes, layout: &mut Layout) {
        let (note, first) = (notes.lines().find(|line| says_that_times_are_ends(line)), layout.rows[0]);
        if note.is_none() && !layout.is_fews_aggregate() {
            return;
        }
        let has_clock = |cell: &Cell| Label::parse(cell, None).is_some_and(|label| label.clock.is_some());
        let is_open = |column: &&mut TimeColumn| {
            matches!(column.role, TimeRole::Any | TimeRole::Hour) && first.cell(column.index).is_some_and(has_clock)
        };
        let changed = layout.times.iter_mut().filter(is_open).map(|column| column.role = TimeRole::End).count();
        if let Some(note) = note.filter(|_| changed > 0 && self.options.time_marks.is_none()) {
            let (note, way_out) = (quoted(note), self.options.spelt("time_marks", "start"));
            layout.warnings.push(format!(
                "each time was taken as the end of its step, by the note {note}. If they are starts, give {way_out}."
            ));
        }
    }

    /// For the columns whose zone neither their header nor their cells give.
    pub(super) fn take_zones_from(&self, notes: &Notes, layout: &mut Layout) {
        let (header, first) = (layout.header, layout.rows[0]);
        let header_of =
            |column: &TimeColumn| header.cell(column.index).and_then(|cell| cell.text()).unwrap_or_default();
        let has_offset = |column: &TimeColumn| {
            first
                .cell(column.index)
                .and_then(|cell| Label::parse(cell, None))
                .is_some_and(|label| label.offset.is_some())
        };
        // An offset in a cell, or a zone in a header, is worth more than any note.
        let is_settled = layout.times.iter().any(|c| c.role == TimeRole::Zone || c.zone.is_some() || has_offset(c));
        let statements = notes.zones(&layout.times.iter().map(|c| (c.index, header_of(c))).collect::<Vec<_>>());
        let may_be_interval = |column: &TimeColumn| {
            first
                .cell(column.index)
                .and_then(|cell| Label::parse(cell, None))
                .is_some_and(|label| label.could_be_either)
        };
        if is_settled && !layout.times.iter().any(may_be_interval) {
            return;
        }
        for column in layout.times.iter_mut().filter(|column| column.zone.is_none() && column.role.stands_alone()) {
            let is_local = camel_words(header_of(column)).iter().any(|word| word == "local");
            column.zone = match notes::zone_of(&statements, column.index) {
                Said::OfThisColumn(zone) => Some(zone),
                Said::OfAll(zone) if !is_local => Some(zone),
                Said::Both(one, other) if !is_settled => {
                    let (one, other) = (quoted(&one), quoted(&other));
                    let way_out = self.options.spelt("column", "time (ZONE)=HEADER");
                    layout
                        .flaws
                        .push(Flaw::of_file(format!("the times could be in {one} or {other}. Give {way_out}.")));
                    return;
                }
                _ => first.cell(column.index).and_then(zone_of_notation),
            };
        }
    }
}

/// "Times are hour ending" or "A timestamp is the end of its interval", and not "For the period ending 31 March".
fn says_that_times_are_ends(line: &str) -> bool {
    let words = camel_words(line);
    let is_step = |word: &String| is_among(word, "hour interval period step");
    let is_of_times = has_word(line, "time times timestamp timestamps stamp stamped");
    (0..words.len()).any(|at| {
        let says_so = match &words[at..] {
            [step, ending, ..] if is_step(step) && ending == "ending" => true,
            [preceding, step, ..] if preceding == "preceding" && is_step(step) => true,
            // WaterML 2's interpolation types.
            [kind, prec, ..] if prec == "prec" => is_among(kind, "average total const"),
            [end, of, rest @ ..] if end == "end" && of == "of" => is_of_times && rest.iter().take(3).any(is_step),
            _ => false,
        };
        says_so && !words[at..].iter().any(|word| word.len() == 4 && digits(word, 4).is_some())
    })
}

/// Whether every cell of a column of numbers is a date without separators, such as 20260302 or 2026030214.
fn has_dates_in_digits(index: usize, below: &[Row]) -> bool {
    let is_date = |cell: &Cell| {
        let dates = Label::parse(cell, None).filter(|label| label.offset.is_none()).and_then(|label| label.dates);
        cell.written().len() >= 8 && dates.is_some_and(|dates| (1900..2200).contains(&dates.likeliest().year()))
    };
    below.iter().filter_map(|row| row.cell(index)).filter(|cell| is_number(cell)).all(is_date)
}
