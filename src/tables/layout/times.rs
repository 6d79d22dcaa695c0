//! The columns that say when a row is, and their zones.

use std::collections::BTreeSet;

use super::header::{Header, Meaning};
use super::notes::{self, Notes, Said};
use super::{Finder, Heading, Layout};
use crate::case::quoted;
use crate::tables::file::{Cell, Row};
use crate::tables::flaw::Flaw;
use crate::tables::text::camel_words;
use crate::tables::time::{Label, TimeColumn, TimeRole, looks_like_time, zone_of_notation};

const MOST_TIME_COLUMNS: usize = 16;
/// Enough to get past further rows of the header.
const ROWS_SAMPLED: usize = 6;

/// Those that are named, the mapped ones first, and then any other that holds dates or times, whatever its name.
pub fn time_columns(headings: &[Heading], below: &[Row]) -> Vec<TimeColumn> {
    let mapped_first = headings.iter().filter(|h| h.is_mapped).chain(headings.iter().filter(|h| !h.is_mapped));
    let named = mapped_first.filter_map(|Heading { index, text, meaning, is_mapped }| {
        let Meaning::Time(role, zone) = meaning else { return None };
        let role = if *role == TimeRole::Any { TimeRole::hinted_by(text) } else { *role };
        Some(TimeColumn { index: *index, role, zone: zone.clone(), is_mapped: *is_mapped })
    });
    let cells = below.iter().take(ROWS_SAMPLED).flat_map(|row| &row.cells);
    let with_times: BTreeSet<usize> =
        cells.filter(|(_, cell)| looks_like_time(cell)).map(|(index, _)| *index).collect();
    let unnamed = with_times.into_iter().filter_map(|index| {
        let text = match headings.binary_search_by_key(&index, |heading| heading.index).map(|at| &headings[at]) {
            Ok(Heading { text, meaning: Meaning::Unknown, is_mapped: false, .. }) => text,
            Ok(_) => return None,
            Err(_) => "",
        };
        Some(TimeColumn { index, role: TimeRole::hinted_by(text), zone: Header::new(text).zone(), is_mapped: false })
    });
    named.chain(unnamed).take(MOST_TIME_COLUMNS).collect()
}

impl Finder<'_> {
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

/// Delft-FEWS stamps a mean or a sum with the end of its step. The header of its series says which it is.
pub fn take_ends_of_aggregates(layout: &mut Layout) {
    let of_all = layout.facts.iter().find(|fact| fact.path.ends_with("header.type")).map(|fact| &fact.value);
    let column = layout.header.texts().find(|(_, name)| ["type", "header.type"].contains(name));
    let kind = of_all.or_else(|| layout.rows[0].cell(column?.0)).and_then(Cell::text);
    let is_fews = layout.facts.iter().any(|fact| fact.path.starts_with("series.header."));
    if is_fews && matches!(kind, Some("mean" | "accumulative")) {
        for column in layout.times.iter_mut().filter(|column| column.role == TimeRole::Any) {
            column.role = TimeRole::End;
        }
    }
}
