//! Rows that follow each other in time, and yet are of several series: two auctions, or two gauges.

use indexmap::{IndexMap, IndexSet};

use super::{Choice, Finder, Layout, ROWS_SEARCHED};
use crate::case::quoted;
use crate::tables::file::{Cell, Row};
use crate::tables::flaw::{Flaw, listed};
use crate::tables::number::either_reading;
use crate::tables::text::{camel_words, is_among, squashed};

const WORDS_OF_SERIES: &str = "sequence auction market contract business psr currency domain bidding area region node \
    station site gauge location parameter variable";
/// With any other word beside them, as in "Market volume", a header names a reading.
const FILLERS: &str = "id code cd no nr number name type m rid mrid position in out zone unit agreement monitoring \
    classification attribute instance component";
/// Numbers that stay the same for fewer rows than this, on average, are readings or a count.
const FEWEST_ROWS_A_NUMBER: usize = 4;
const MOST_COLUMNS_SHOWN: usize = 4;

impl Finder<'_> {
    /// The columns whose header says that they name the series, and that name more than one.
    pub fn changing_names<'a>(&self, layout: &Layout<'a>) -> Vec<Choice<'a>> {
        let first_aside = layout.first_aside();
        let is_spare = |&(index, header): &(usize, &str)| {
            index < first_aside
                && !layout.series.iter().any(|column| column.members.contains(&index))
                && self.mappings.meaning_of(header).is_none()
        };
        let named = layout.header.texts().filter(|(_, header)| names_series(header)).take(ROWS_SEARCHED);
        let choice = |(index, column): (usize, &'a str)| {
            let values = layout.values_in(index, &layout.rows);
            let numbers: Option<Vec<_>> = values.iter().map(|value| either_reading(value)).collect();
            let runs = || layout.rows.chunk_by(|one, next| one.cell(index) == next.cell(index)).count();
            let are_names = layout.is_fact(index)
                || numbers.is_none_or(|numbers| {
                    numbers.iter().all(|number| number.fract() == 0.0)
                        && FEWEST_ROWS_A_NUMBER * runs() <= layout.rows.len()
                });
            (values.len() > 1 && are_names).then_some(Choice { index, column, values, is_redundant: false })
        };
        named.filter(is_spare).filter_map(choice).collect()
    }

    /// `choices` tell series apart where the table has several at a time. Returns a warning if the rows that are `read`
    /// are of one series among several that the user has not chosen from.
    pub fn check_one_series(&self, layout: &Layout, read: &[&Row], choices: &[Choice]) -> Result<Option<String>, Flaw> {
        let (names, way_out) = (self.changing_names(layout), self.options.spelt("where", "COLUMN=VALUE"));
        let is_open = |choice: &&Choice| !self.filters.has(choice.column);
        for Choice { index, column, .. } in names.iter().filter(is_open) {
            let own = layout.values_in(*index, read);
            if own.len() > 1 {
                return Err(Flaw::of_file(format!(
                    "the rows are of several series, one after another: {} has {}. Choose one with {way_out}, or give \
                     that for each to join them.",
                    quoted(column),
                    listed(&own)
                )));
            }
        }
        let columns: IndexSet<_> = names.iter().chain(choices).filter(is_open).map(|c| (c.index, c.column)).collect();
        let saying = |(index, column)| format!("{} as their {}", listed(layout.values_in(index, read)), quoted(column));
        let sayings: Vec<_> = columns.into_iter().take(MOST_COLUMNS_SHOWN).map(saying).collect();
        Ok((!sayings.is_empty()).then(|| {
            let sayings = sayings.join(", and ");
            format!("the table has several series, and the rows that were read have {sayings}. Choose with {way_out}.")
        }))
    }
}

impl Layout<'_> {
    fn is_fact(&self, index: usize) -> bool {
        self.document.is_some_and(|document| index >= document.own_columns)
    }

    /// A table may write a name beside its first row only. A document's series has it in every row, or in none.
    fn values_in(&self, index: usize, rows: &[&Row]) -> IndexSet<String> {
        let cells = rows.iter().map(|row| row.cell(index)).filter(|cell| self.is_fact(index) || cell.is_some());
        let written: IndexSet<_> = cells.map(|cell| cell.map(Cell::written).unwrap_or_default()).collect();
        let by_letters: IndexMap<_, _> =
            written.into_iter().map(|value| (squashed(&value), value.into_owned())).collect();
        by_letters.into_values().collect()
    }
}

fn names_series(header: &str) -> bool {
    let mut words = camel_words(header);
    words.retain(|word| !is_among(word, FILLERS));
    !words.is_empty() && words.iter().all(|word| is_among(word, WORDS_OF_SERIES))
}
