//! Finds the series in a tree, each with what the tree says around it.

use serde_json::{Map, Value};

use super::path::{Path, Paths};
use super::records::{Reader, Record, add_values};
use crate::tables::file::{Budget, Cell};
use crate::tables::flaw::Flaw;

/// Of what stands around a series, no more than this is kept.
const MOST_FACTS: usize = 200;

pub struct Found<'a> {
    pub paths: Paths<'a>,
    pub series: Vec<Series>,
}

pub struct Series {
    pub path: Path,
    pub records: Vec<Record>,
    /// The values of the objects that hold it, from the nearest outward.
    pub facts: Vec<Nearby>,
}

#[derive(Clone)]
pub struct Nearby {
    pub path: Path,
    pub value: Cell,
    /// How many names down from that object it is.
    pub depth: usize,
}

struct Search<'a, 'b, 'size> {
    reader: Reader<'a, 'b, 'size>,
    series: Vec<Series>,
}

pub fn series_in<'a>(tree: &'a Value, budget: &mut Budget) -> Result<Found<'a>, Flaw> {
    let mut search = Search { reader: Reader { paths: Paths::default(), budget }, series: Vec::new() };
    search.within_whole(tree, Path::ROOT, &[])?;
    Ok(Found { paths: search.reader.paths, series: search.series })
}

impl<'a> Search<'a, '_, '_> {
    /// For a value that is no item of a list. An item such as `[time, load]` is a row, and no series.
    fn within_whole(&mut self, value: &'a Value, path: Path, column_names: &[&'a str]) -> Result<bool, Flaw> {
        match value.as_array().and_then(|items| self.reader.in_turns(items, path)) {
            Some(records) => self.add(path, Some(records)).map(|()| true),
            None => self.within(value, path, column_names),
        }
    }

    /// Whether there is any. The innermost count: a list of stations is not a series, though each has a date.
    fn within(&mut self, value: &'a Value, path: Path, column_names: &[&'a str]) -> Result<bool, Flaw> {
        let before = self.series.len();
        match value {
            Value::Array(items) => {
                for item in items {
                    self.within(item, path, &[])?;
                }
                if self.series.len() == before {
                    let records = self.reader.list(items, path, column_names);
                    self.add(path, records)?;
                }
            }
            Value::Object(fields) => self.within_object(fields, path)?,
            _ => {}
        }
        Ok(self.series.len() > before)
    }

    fn within_object(&mut self, fields: &'a Map<String, Value>, path: Path) -> Result<(), Flaw> {
        let names = fields.get("columns").and_then(Value::as_array).into_iter().flatten();
        let column_names: Vec<_> = names.filter_map(Value::as_str).collect();
        let (before, mut others) = (self.series.len(), Vec::new());
        for (name, value) in fields {
            let path = self.reader.paths.child(path, name.as_str());
            if !self.within_whole(value, path, &column_names)? && value.as_array().is_none_or(|list| list.len() == 1) {
                others.push((path, value));
            }
        }
        if self.series.len() == before {
            if let records @ Some(_) = self.reader.by_time(fields, path) {
                return self.add(path, records);
            }
            let records = self.reader.side_by_side(fields, path);
            // With one row, the lists would pass for facts too.
            others.retain(|(_, value)| !value.is_array());
            self.add(path, records)?;
        }
        if self.series.len() > before { self.add_facts(before, path, &others) } else { Ok(()) }
    }

    fn add(&mut self, path: Path, records: Option<Result<Vec<Record>, Flaw>>) -> Result<(), Flaw> {
        self.series.extend(records.transpose()?.map(|records| Series { path, records, facts: Vec::new() }));
        Ok(())
    }

    fn add_facts(&mut self, first_series: usize, holder: Path, others: &[(Path, &'a Value)]) -> Result<(), Flaw> {
        let (paths, mut values) = (&mut self.reader.paths, Record::new());
        for (path, value) in others {
            add_values(paths, value, *path, &mut values);
        }
        let holder_depth = paths.names(holder).count();
        let nearby = |(path, value)| Nearby { path, value, depth: paths.names(path).count() - holder_depth };
        let mut facts: Vec<_> = values.into_iter().map(nearby).collect();
        facts.sort_by_key(|fact| fact.depth);
        for series in &mut self.series[first_series..] {
            for fact in facts.iter().take(MOST_FACTS - series.facts.len()) {
                self.reader.budget.take(&fact.value)?;
                series.facts.push(fact.clone());
            }
        }
        Ok(())
    }
}
