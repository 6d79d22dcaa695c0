//! The shapes that a series has in a tree, each turned into records.

use serde_json::{Map, Value};

use super::path::{Path, Paths};
use crate::tables::file::{Budget, Cell};
use crate::tables::flaw::Flaw;
use crate::tables::number::is_number;
use crate::tables::time::{Label, TimeRole, looks_like_time};

/// The first records show whether a list is a series.
const RECORDS_SAMPLED: usize = 50;

/// A row's values, each with its place.
pub type Record = Vec<(Path, Cell)>;

pub struct Reader<'a, 'b, 'size> {
    pub paths: Paths<'a>,
    pub budget: &'b mut Budget<'size>,
}

impl<'a> Reader<'a, '_, '_> {
    /// `[{"time": …, "load": …}, …]`, or `[[time, load], …]` with the names of its columns, if any, beside it.
    pub fn list(&mut self, items: &'a [Value], path: Path, names: &[&'a str]) -> Option<Result<Vec<Record>, Flaw>> {
        let record = |paths: &mut Paths<'a>, item: &'a Value| {
            let mut record = Record::new();
            let Value::Array(values) = item else {
                add_values(paths, item, path, &mut record);
                return record;
            };
            for (index, value) in values.iter().enumerate() {
                let column = match (names.get(index).filter(|_| names.len() == values.len()), index) {
                    (Some(name), _) => paths.child(path, *name),
                    (None, 0) if cell_of(value).is_some_and(|cell| has_date(&cell)) => paths.child(path, "time"),
                    (None, 1) if values.len() == 2 => paths.child(path, "value"),
                    (None, _) => paths.child(path, format!("value {index}")),
                };
                add_values(paths, value, column, &mut record);
            }
            record
        };
        items.first().filter(|item| item.is_object() || item.is_array())?;
        self.series(items.len(), |paths, index| record(paths, &items[index]))
    }

    /// `[time, load, time, load, …]`.
    pub fn in_turns(&mut self, items: &'a [Value], path: Path) -> Option<Result<Vec<Record>, Flaw>> {
        let is_date = |item: &Value| cell_of(item).is_some_and(|cell| looks_like_time(&cell));
        let take_turns = |pair: &[Value]| matches!(pair, [time, value] if is_date(time) && !is_date(value));
        if items.is_empty() || !items.chunks(2).all(take_turns) {
            return None;
        }
        let columns = ["time", "value"].map(|name| self.paths.child(path, name));
        self.series(items.len() / 2, |paths, index| {
            let mut record = Record::new();
            for (column, item) in columns.into_iter().zip(&items[2 * index..]) {
                add_values(paths, item, column, &mut record);
            }
            record
        })
    }

    /// `{"time": […], "load": […]}`. A list of another length than the times is no part of it.
    pub fn side_by_side(&mut self, fields: &'a Map<String, Value>, path: Path) -> Option<Result<Vec<Record>, Flaw>> {
        let is_plain = |list: &&Vec<Value>| !list.iter().any(|item| item.is_object() || item.is_array());
        let lists: Vec<_> =
            fields.iter().filter_map(|(name, list)| Some((name, list.as_array().filter(is_plain)?))).collect();
        let first_is_time =
            |name: &str, list: &[Value]| list.first().and_then(cell_of).is_some_and(|cell| is_time(name, &cell));
        let count = lists.iter().filter(|(name, list)| first_is_time(name, list)).map(|(_, list)| list.len()).max()?;
        let lists = lists.into_iter().filter(|(_, list)| list.len() == count);
        let columns: Vec<_> = lists.map(|(name, list)| (self.paths.child(path, name.as_str()), list)).collect();
        self.series(count, |_, index| {
            columns.iter().filter_map(|(path, list)| Some((*path, cell_of(&list[index])?))).collect()
        })
    }

    /// `{"2026-03-02 00:00": 355, …}`, or with a record for each time.
    pub fn by_time(&mut self, fields: &'a Map<String, Value>, path: Path) -> Option<Result<Vec<Record>, Flaw>> {
        fields.keys().next().and_then(|key| Cell::of_text(key)).filter(has_date)?;
        let (entries, time): (Vec<_>, _) = (fields.iter().collect(), self.paths.child(path, "time"));
        self.series(entries.len(), |paths, index| {
            let (key, value) = entries[index];
            let mut record = Record::from_iter(Cell::of_text(key).map(|cell| (time, cell)));
            add_values(paths, value, path, &mut record);
            record
        })
    }

    /// None unless the first record has a time, and one of the first has a number beside it.
    fn series(
        &mut self,
        count: usize,
        record: impl Fn(&mut Paths<'a>, usize) -> Record,
    ) -> Option<Result<Vec<Record>, Flaw>> {
        let first = record(&mut self.paths, 0);
        let time = first.iter().find(|(path, cell)| is_time(self.paths.last_name(*path), cell))?.0;
        let has_number = |record: Record| record.iter().any(|(path, cell)| *path != time && is_number(cell));
        (0..count.min(RECORDS_SAMPLED)).find(|&index| has_number(record(&mut self.paths, index)))?;
        let counted = |index| {
            let record = record(&mut self.paths, index);
            record.iter().try_for_each(|(_, cell)| self.budget.take(cell)).map(|()| record)
        };
        Some((0..count).map(counted).collect())
    }
}

/// Every single value within `value`. The items of a list are numbered from 1, unless there is only one.
pub fn add_values<'a>(paths: &mut Paths<'a>, value: &'a Value, path: Path, record: &mut Record) {
    match value {
        Value::Object(fields) => {
            for (name, value) in fields {
                let path = paths.child(path, name.as_str());
                add_values(paths, value, path, record);
            }
        }
        Value::Array(items) if items.len() == 1 => add_values(paths, &items[0], path, record),
        Value::Array(items) => {
            for (number, item) in (1_usize..).zip(items) {
                let path = paths.child(path, number.to_string());
                add_values(paths, item, path, record);
            }
        }
        single => record.extend(cell_of(single).map(|cell| (path, cell))),
    }
}

pub fn has_date(cell: &Cell) -> bool {
    let is_spreadsheet_serial = cell.written().parse::<f64>().is_ok_and(|number| number < 1e7);
    !is_spreadsheet_serial && Label::parse(cell, None).is_some_and(|label| label.dates.is_some())
}

fn is_time(name: &str, cell: &Cell) -> bool {
    let is_a_day_in_digits = || cell.written().len() == 8 && cell.written().starts_with("20") && has_date(cell);
    looks_like_time(cell)
        || is_a_day_in_digits()
        || name == "position"
        || TimeRole::named(name).is_some_and(|role| role.stands_alone() || role == TimeRole::Day)
}

fn cell_of(value: &Value) -> Option<Cell> {
    match value {
        Value::Number(number) => number.as_f64().map(Cell::Number),
        Value::String(text) => Cell::of_text(text),
        Value::Bool(truth) => Cell::of_text(&truth.to_string()),
        _ => None,
    }
}
