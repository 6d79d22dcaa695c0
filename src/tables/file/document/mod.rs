//! JSON and XML time series, as the tables that they stand for.
//!
//! A document becomes a tree of values (`xml`). The tree is searched for lists of timed records (`search`), which come
//! in several shapes (`records`, `points`). The lists at one path make one grid (`grid`), as a workbook's sheet does.

mod grid;
mod path;
mod points;
mod reason;
mod records;
mod search;
mod xml;

use serde_json::Value;

use super::{Budget, Cell, Grid};
use crate::case::{SizeLimits, decode_unicode, parse_json, quoted};
use crate::tables::TableOptions;
use crate::tables::flaw::Flaw;
use crate::tables::text::squashed;

/// What a grid from a document has beside its rows.
#[derive(Debug, Default)]
pub struct Document {
    /// What the document says around its records, where that is the same for all of them.
    pub facts: Vec<Fact>,
    /// The records' own columns come first. Those after them are facts that differ from one series to the next.
    pub own_columns: usize,
    /// The path of the list of records.
    pub list: String,
    /// That of each column: within its record, or for a fact from the root.
    pub paths: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Fact {
    /// As a column would be called.
    pub name: String,
    /// From the root, with points between the names.
    pub path: String,
    pub value: Cell,
}

/// None for a file that is neither JSON nor XML.
pub fn read(bytes: &[u8], options: &TableOptions, size: &SizeLimits) -> Option<Result<Vec<Grid>, Flaw>> {
    let text = decode_unicode(bytes).or_else(|| xml::decode_as_declared(bytes))?;
    let text = without_wrapping(&text);
    let second = text.get(1..).and_then(|rest| rest.trim_start().chars().next());
    // A header may start with a bracket too: "[Time],Load" or "<DATE>,<LOAD>".
    let tree = match (text.chars().next()?, second) {
        ('{', Some('"' | '}')) | ('[', Some('{' | '[' | ']' | '"' | '0'..='9')) => json(text, size),
        ('<', _) if text.starts_with("<?xml") || text.contains("</") || text.contains("/>") => xml::tree(text, size),
        _ => return None,
    };
    Some(tree.and_then(|tree| grids(&tree, options, size)))
}

/// Without the comment lines above it, and the fence of a Markdown block around it.
fn without_wrapping(text: &str) -> &str {
    let mut text = text.trim().trim_end_matches("```");
    while text.starts_with("//") || text.starts_with("```") {
        text = text.split_once('\n').unwrap_or_default().1.trim_start();
    }
    text
}

fn json(text: &str, size: &SizeLimits) -> Result<Value, Flaw> {
    parse_json(text.as_bytes(), size).map_err(|error| {
        Flaw::of_file(error.to_string().replacen("The request", "the file", 1).replacen("The JSON", "the JSON", 1))
    })
}

/// The longest first.
fn grids(tree: &Value, options: &TableOptions, size: &SizeLimits) -> Result<Vec<Grid>, Flaw> {
    let mut budget = Budget::new(size);
    let found = search::series_in(tree, &mut budget)?;
    let mut grids = grid::grids(found, options, &mut budget)?;
    grids.sort_by_key(|grid| std::cmp::Reverse(grid.rows.len()));
    match (grids.as_mut_slice(), &options.sheet) {
        ([], _) => Err(Flaw::of_file(match reason::given_in(tree) {
            Some(reason) => format!("the file has no time series, and says: {reason}."),
            None => "the file has no time series: a list of records that each have a time and a number, or lists side \
                     by side of which one has times."
                .to_owned(),
        })),
        ([only], _) => {
            only.sheet = None;
            Ok(grids)
        }
        (_, None) => Ok(grids),
        (all, Some(wanted)) => {
            let names: Vec<_> = all.iter().filter_map(|grid| grid.sheet.as_deref()).map(quoted).collect();
            grids.retain(|grid| grid.sheet.as_ref().is_some_and(|name| squashed(name) == squashed(wanted)));
            let missing = || format!("there is no list {}. The lists are {}.", quoted(wanted), names.join(", "));
            if grids.is_empty() { Err(Flaw::of_file(missing())) } else { Ok(grids) }
        }
    }
}
