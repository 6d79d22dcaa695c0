//! The series at one path of a tree, below each other in one grid.

use std::collections::{HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};

use super::path::{Path, Paths};
use super::records::has_date;
use super::search::{Found, Series};
use super::{Document, Fact, points};
use crate::tables::TableOptions;
use crate::tables::file::{Budget, Cell, Grid, MOST_SHEETS, Row};
use crate::tables::flaw::Flaw;
use crate::tables::text::squashed;
use crate::tables::time::{Label, Making, looks_like_time};

/// Names are spelt out for each, and records whose fields all differ are no table.
const MOST_COLUMNS: usize = 5_000;

pub fn grids(found: Found, options: &TableOptions, budget: &mut Budget) -> Result<Vec<Grid>, Flaw> {
    let (mut paths, mut by_path) = (found.paths, IndexMap::<Path, Vec<Series>>::new());
    for mut series in found.series {
        points::give_times(&mut series, &mut paths, options, budget)?;
        by_path.entry(series.path).or_default().push(series);
    }
    if by_path.len() > MOST_SHEETS {
        return Err(Flaw::of_file(format!("the file has time series in over {MOST_SHEETS} places.")));
    }
    let wanted: HashSet<_> = options.named_columns().map(squashed).collect();
    let mut sheet_names = Names { paths: &paths, wanted: &wanted, taken: HashSet::new() };
    let named = |(path, series)| {
        let names = Names { paths: &paths, wanted: &wanted, taken: HashSet::new() };
        Ok(Grid { sheet: Some(sheet_names.give(path)), ..grid(series, names, budget)? })
    };
    by_path.into_iter().map(named).collect()
}

fn grid(series: Vec<Series>, mut names: Names, budget: &mut Budget) -> Result<Grid, Flaw> {
    let mut columns: IndexSet<Path> =
        series.iter().flat_map(|series| &series.records).flatten().map(|(path, _)| *path).collect();
    let (own_columns, facts) = (columns.len(), facts(&series));
    if own_columns + facts.len() > MOST_COLUMNS {
        return Err(Flaw::of_file(format!("the records have over {MOST_COLUMNS} different fields.")));
    }
    let mut header: Vec<_> = columns.iter().map(|path| names.give(*path)).collect();
    let list = names.paths.whole(series[0].path);
    let mut document = Document { own_columns, list, ..Document::default() };
    let mut lacks_dates = !series[0].records[0].iter().any(|(_, cell)| has_date(cell));
    for (path, SeenFact { first, is_constant, .. }) in facts {
        let is_of_making = Making::named(names.paths.last_name(path)).is_some();
        let is_the_day = lacks_dates && is_date_alone(first) && !is_of_making;
        lacks_dates &= !is_the_day;
        // A time of issue tells series apart. Other times only give their extent.
        if is_the_day || (!is_constant && (is_of_making || !looks_like_time(first))) {
            header.extend(columns.insert(path).then(|| names.give(path)));
        } else if is_constant {
            document.facts.push(Fact { name: names.give(path), path: names.paths.whole(path), value: first.clone() });
        }
    }
    let within_record = |(index, path): (usize, &Path)| {
        let whole = names.paths.whole(*path);
        whole.strip_prefix(&document.list).filter(|_| index < own_columns).unwrap_or(&whole).to_owned()
    };
    document.paths = columns.iter().enumerate().map(within_record).collect();

    let header = header.iter().enumerate().filter_map(|(index, name)| Some((index, Cell::of_text(name)?)));
    let mut rows = vec![Row { number: 0, cells: header.collect(), width: None }];
    for Series { records, facts, .. } in series {
        let in_column = |(path, cell)| Some((columns.get_index_of::<Path>(&path)?, cell));
        let facts: Vec<_> = facts.into_iter().map(|fact| (fact.path, fact.value)).filter_map(in_column).collect();
        for record in records {
            facts.iter().try_for_each(|(_, cell)| budget.take(cell))?;
            let mut cells: Vec<_> = record.into_iter().filter_map(in_column).chain(facts.iter().cloned()).collect();
            cells.sort_by_key(|(index, _)| *index);
            cells.dedup_by_key(|(index, _)| *index);
            rows.extend((!cells.is_empty()).then_some(Row { number: rows.len(), cells, width: None }));
        }
    }
    Ok(Grid { sheet: None, rows, has_decimal_points: true, document: Some(document) })
}

struct SeenFact<'a> {
    first: &'a Cell,
    is_constant: bool,
    depth: usize,
}

/// The plainest and nearest first, so that they get the shortest names.
fn facts(series: &[Series]) -> IndexMap<Path, SeenFact<'_>> {
    let (mut seen, mut counts) = (IndexMap::new(), HashMap::<Path, usize>::new());
    for fact in series.iter().flat_map(|series| &series.facts) {
        let entry =
            seen.entry(fact.path).or_insert(SeenFact { first: &fact.value, is_constant: true, depth: fact.depth });
        entry.is_constant &= *entry.first == fact.value;
        *counts.entry(fact.path).or_default() += 1;
    }
    for (path, fact) in &mut seen {
        fact.is_constant &= counts[path] == series.len();
    }
    seen.sort_by(|_, one, _, other| one.depth.cmp(&other.depth));
    seen
}

fn is_date_alone(cell: &Cell) -> bool {
    looks_like_time(cell) && Label::parse(cell, None).is_some_and(|label| label.clock.is_none())
}

struct Names<'a> {
    paths: &'a Paths<'a>,
    /// Squashed, as are those that are taken.
    wanted: &'a HashSet<String>,
    taken: HashSet<String>,
}

impl Names<'_> {
    /// The ending of its path that the user has written, or else the shortest that is free and more than a number.
    fn give(&mut self, path: Path) -> String {
        let endings = self.paths.endings(path);
        let free = || endings.iter().filter(|name| !self.taken.contains(&squashed(name)));
        let name = free().find(|name| self.wanted.contains(&squashed(name)));
        let name = name.or_else(|| free().find(|name| name.contains(char::is_alphabetic))).or(endings.last());
        let name = name.map_or("value", String::as_str).to_owned();
        self.taken.insert(squashed(&name));
        name
    }
}
