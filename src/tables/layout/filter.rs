//! Long tables, which have several series below each other.

use std::collections::{HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};

use super::Layout;
use crate::case::{quoted, suggestion};
use crate::tables::TableOptions;
use crate::tables::file::{Cell, Row};
use crate::tables::flaw::{Flaw, listed};
use crate::tables::number::either_reading;
use crate::tables::text::{plain, squashed};
use crate::tables::time::Label;

/// The hour that the clocks repeat has no more rows than this.
const MOST_REPEATED_STEPS: usize = 12;
const MOST_COLUMNS_OFFERED: usize = 4;
const WORDS_OF_MEMBER: [&str; 6] = ["member", "ensemble", "realization", "realisation", "scenario", "trace"];

/// The user's `where`, by squashed column: the column as given, and the values of which a row must have one.
#[derive(Default)]
pub struct Filters(IndexMap<String, (String, Vec<String>)>);

/// A column that tells rows of the same time apart.
pub struct Choice<'a> {
    pub index: usize,
    pub column: &'a str,
    pub values: IndexSet<String>,
    /// Whether an earlier column parts the rows in the very same way.
    pub is_redundant: bool,
}

impl Filters {
    pub fn parse(texts: &[String]) -> Result<Self, String> {
        let mut filters = IndexMap::<_, (String, Vec<_>)>::new();
        for text in texts {
            let malformed = || format!("The filter {} should be COLUMN=VALUE.", quoted(text));
            let (column, value) = text.split_once('=').ok_or_else(malformed)?;
            filters.entry(squashed(&plain(column))).or_insert((column.to_owned(), Vec::new())).1.push(plain(value));
        }
        Ok(Self(filters))
    }

    pub fn has(&self, column: &str) -> bool {
        self.0.contains_key(&squashed(column))
    }

    /// A filter on a column that this table lacks may be for another file.
    pub fn apply(&self, layout: &mut Layout) -> Result<(), Flaw> {
        for (column, (given, wanted)) in &self.0 {
            let header = layout.header.cells.iter().find(|(_, header)| squashed(&header.written()) == *column);
            let fact = layout.facts().iter().find(|fact| squashed(&fact.name) == *column);
            if header.is_none() && fact.is_none() {
                continue;
            }
            let cell_in = |row| header.map_or(fact.map(|fact| &fact.value), |(index, _)| Row::cell(row, *index));
            let kept: Vec<_> = layout.rows.iter().copied().filter(|row| is_among(cell_in(row), wanted)).collect();
            if kept.is_empty() {
                let values: IndexSet<_> =
                    layout.rows.iter().filter_map(|row| cell_in(row)).map(Cell::written).collect();
                let values = if values.is_empty() { IndexSet::from(["".into()]) } else { values };
                let (column, wanted, values) = (quoted(given), listed(wanted), listed(&values));
                return Err(Flaw::of_file(format!("no row has {wanted} as its {column}. The values are {values}.")));
            }
            layout.rows = kept;
        }
        Ok(())
    }

    /// The error is a sentence about a filter that fits none of these headers.
    pub fn check_all_used(&self, headers: &[&str]) -> Result<(), String> {
        let known: HashSet<_> = headers.iter().filter(|_| !self.0.is_empty()).map(|header| squashed(header)).collect();
        let Some((_, (given, _))) = self.0.iter().find(|(column, _)| !known.contains(*column)) else { return Ok(()) };
        Err(format!("There is no column {} to filter by.{}", quoted(given), suggestion(given, headers.iter().copied())))
    }
}

fn is_among(cell: Option<&Cell>, wanted: &[String]) -> bool {
    wanted.iter().any(|wanted| match cell {
        Some(Cell::Number(number)) => wanted.parse() == Ok(*number),
        Some(cell) => cell.written().eq_ignore_ascii_case(wanted),
        None => wanted.is_empty(),
    })
}

impl<'a> Layout<'a> {
    /// `labels` are the times of `rows`. There is no choice unless many of those come more than once.
    pub fn choices(&self, rows: &[&Row], labels: &[Label]) -> Vec<Choice<'a>> {
        // An hour and its first quarter are at one time.
        let labels: Vec<_> = labels.iter().map(|label| Label { length: None, ..*label }).collect();
        let mut at_each_time = HashMap::<_, (usize, usize)>::new();
        for (position, label) in labels.iter().enumerate() {
            at_each_time.entry(label).or_insert((position, 0)).1 += 1;
        }
        let repeated = rows.len() - at_each_time.len();
        if repeated <= MOST_REPEATED_STEPS && 3 * repeated < rows.len() {
            return Vec::new();
        }
        let most_at_a_time = at_each_time.values().map(|(_, count)| *count).max().unwrap_or(0);
        let first_at_its_time: Vec<_> = labels.iter().map(|label| at_each_time[label].0).collect();
        let (mut choices, mut partings) = (Vec::new(), HashSet::new());
        for (index, column) in self.spare_columns(rows) {
            let mut values = IndexSet::new();
            let written = |row: &&Row| row.cell(index).map(Cell::written).unwrap_or_default().into_owned();
            let parting: Vec<_> = rows.iter().map(|row| values.insert_full(written(row)).0).collect();
            let tells_apart = parting.iter().zip(&first_at_its_time).any(|(own, &first)| *own != parting[first]);
            // Readings differ from row to row too, but they are no names.
            let is_a_name = |value: &String| {
                either_reading(value).is_none_or(|number| number.fract() == 0.0 && values.len() <= most_at_a_time)
            };
            if tells_apart && values.len() <= most_at_a_time.max(rows.len() / 2) && values.iter().all(is_a_name) {
                choices.push(Choice { index, column, values, is_redundant: !partings.insert(parting) });
            }
        }
        choices
    }

    /// The rows of each member, where a column numbers the members of an ensemble.
    pub fn rows_by_member(&self) -> Option<Vec<Vec<&'a Row>>> {
        self.spare_columns(&self.rows).filter(|(_, header)| is_of_members(header)).find_map(|(index, _)| {
            let mut members = IndexMap::<_, Vec<_>>::new();
            for &row in &self.rows {
                members.entry(row.cell(index).map(Cell::written)).or_default().push(row);
            }
            (members.len() > 1).then(|| members.into_values().collect())
        })
    }

    pub fn has_spare_columns(&self) -> bool {
        self.header.cells.len() > self.times.len() + self.series.len()
    }

    /// Those that are not read, and that at least every other row fills.
    fn spare_columns(&self, rows: &[&Row]) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let mut filled = HashMap::<usize, usize>::new();
        for (index, _) in rows.iter().flat_map(|row| &row.cells) {
            *filled.entry(*index).or_default() += 1;
        }
        for index in self.series.iter().flat_map(|column| &column.members) {
            filled.remove(index);
        }
        let half = rows.len().div_ceil(2);
        self.header.texts().filter(move |(index, _)| filled.get(index).is_some_and(|&count| count >= half))
    }
}

/// The refusal of a table that has several values at a time.
pub fn ask_to_choose(choices: &[Choice], options: &TableOptions) -> Flaw {
    let offer = |choice: &Choice| format!("{} has {}", quoted(choice.column), listed(&choice.values));
    let offers: Vec<_> = choices.iter().take(MOST_COLUMNS_OFFERED).map(offer).collect();
    let mut way_out = options.spelt("where", "COLUMN=VALUE");
    if choices.iter().any(|choice| is_of_members(choice.column)) && options.members.is_none() {
        way_out = format!("{way_out}, or average them with {}", options.spelt("members", "mean"));
    }
    Flaw::of_file(format!("the table has several series. Choose one with {way_out}: {}.", offers.join("; ")))
}

fn is_of_members(header: &str) -> bool {
    WORDS_OF_MEMBER.iter().any(|word| squashed(header).contains(word))
}
