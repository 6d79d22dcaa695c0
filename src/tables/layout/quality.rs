//! Flags that mark a value as missing, unreliable or doubtful.

use std::collections::{HashMap, HashSet};

use super::notes::Notes;
use super::{Finder, Layout, fews};
use crate::case::quoted;
use crate::tables::TableOptions;
use crate::tables::file::Row;
use crate::tables::flaw::{Flaw, MOST_LISTED};
use crate::tables::text::{camel_words, has_word, is_among, words};

const WORDS_OF_FLAG: &str =
    "flag flags quality qual qualifier qualifiers qc status validity symbol cd qualität kvalitet";
const MISSING: &str = "missing nodata notavailable unavailable fehlt fehlend faltante";
const UNRELIABLE: &str = "unreliable invalid notvalid bad rejected erroneous error faulty ungültig";
const DOUBTFUL: &str = "doubtful suspect suspicious questionable poor uncertain incomplete duvidoso dudoso";
/// More columns of flags than this belong to a table that is no forecast.
const MOST_COLUMNS: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quality {
    Doubtful,
    Unreliable,
    Missing,
}

pub struct QualityColumn<'a> {
    pub index: usize,
    header: &'a str,
    /// The flags that speak against a series that is read.
    meanings: HashMap<String, Quality>,
}

impl Finder<'_> {
    /// A column that the user has mapped or ignored is not heeded.
    pub(super) fn take_quality_columns(&self, notes: &Notes, layout: &mut Layout) {
        let read: HashSet<_> = layout.series.iter().flat_map(|column| column.members.iter().copied()).collect();
        let is_of_flags = |&(index, header): &(usize, &str)| {
            has_word(layout.full_name(index), WORDS_OF_FLAG)
                && !read.contains(&index)
                && !layout.times.iter().any(|column| column.index == index)
                && self.mappings.meaning_of(header).is_none()
        };
        let flags: Vec<_> = layout.header.texts().filter(is_of_flags).take(MOST_COLUMNS).collect();
        if flags.is_empty() {
            return;
        }
        let mut values = layout.columns_of_numbers();
        values.retain(|column| !flags.contains(column));
        let values: Vec<_> = values.into_iter().map(|(index, header)| (index, camel_words(header))).collect();
        let (legend, is_fews) = (legend(notes), layout.is_fews());
        let has_points = layout.document.is_some_and(|document| document.list.ends_with("Point"));
        for &(index, header) in &flags {
            let meaning = |flag: &str| match (header, flag) {
                ("flag", _) if is_fews => fews::quality_of(flag),
                // IEC 62325's "not available" and "incomplete".
                ("quality", "A02") if has_points => Some(Quality::Missing),
                ("quality", "A05") if has_points => Some(Quality::Doubtful),
                _ => legend.get(flag).copied().or_else(|| in_words(flag.rsplit('/').next()?)),
            };
            let has_namesake = flags.iter().any(|other| other.0 != index && other.1 == header);
            let counts = subject(index, header, has_namesake, &values).is_none_or(|subject| read.contains(&subject));
            let cells = layout.rows.iter().filter(|_| counts).filter_map(|row| row.cell(index));
            let used: HashSet<_> = cells.map(|cell| cell.written()).collect();
            let meanings = used.iter().filter_map(|flag| Some((flag.to_string(), meaning(flag)?))).collect();
            layout.quality.push(QualityColumn { index, header, meanings });
        }
    }
}

impl Layout<'_> {
    /// The faults of the rows that are read, and warnings of those that are only in doubt.
    pub fn check_quality(&self, runs: &[Vec<&Row>], options: &TableOptions) -> (Vec<Flaw>, Vec<String>) {
        let (mut flaws, mut warnings) = (Vec::new(), Vec::new());
        for QualityColumn { index, header, meanings } in
            self.quality.iter().filter(|column| !column.meanings.is_empty())
        {
            let (name, way_out) = (quoted(header), options.spelt("column", &format!("ignore={header}")));
            let mut doubtful = Vec::new();
            for (row, flag) in runs.iter().flatten().filter_map(|row| Some((row.number, row.cell(*index)?))) {
                let marked = match meanings.get(flag.written().as_ref()) {
                    Some(Quality::Missing) => "missing",
                    Some(Quality::Unreliable) => "unreliable",
                    Some(Quality::Doubtful) => {
                        doubtful.push(row);
                        continue;
                    }
                    None => continue,
                };
                if flaws.len() <= MOST_LISTED {
                    let cause = format!("{name} is {}, which marks the value as {marked}.", flag.shown());
                    flaws.push(Flaw::at(row, format!("{cause} To read it all the same, give {way_out}.")));
                }
            }
            warnings.extend(doubtful.first().map(|row| {
                format!("{name} marks {} of the values as doubtful, the first in row {row}.", doubtful.len())
            }));
        }
        (flaws, warnings)
    }
}

/// The column that a flag is of: the one that it is named after, or the one to its left where each has its own.
/// None for a flag of the whole row.
fn subject(index: usize, header: &str, has_namesake: bool, values: &[(usize, Vec<String>)]) -> Option<usize> {
    let own = camel_words(header);
    let stem: Vec<_> = own.iter().filter(|word| !is_among(word, WORDS_OF_FLAG)).cloned().collect();
    let named =
        values.iter().filter(|(_, name)| !stem.is_empty() && (name.starts_with(&stem) || stem.starts_with(name)));
    let named = named.min_by_key(|(column, name)| (name.len().abs_diff(stem.len()), column.abs_diff(index)));
    named.or_else(|| values.iter().rfind(|(column, _)| has_namesake && *column < index)).map(|(column, _)| *column)
}

/// By its first word or two.
fn in_words(text: &str) -> Option<Quality> {
    let words = words(text);
    let is_in = |list: &str| (1..=words.len().min(2)).any(|count| is_among(&words[..count].concat(), list));
    let lists = [(Quality::Missing, MISSING), (Quality::Unreliable, UNRELIABLE), (Quality::Doubtful, DOUBTFUL)];
    lists.into_iter().find(|(_, list)| is_in(list)).map(|(quality, _)| quality)
}

/// The flags that notes explain, as in "1 = good, 9 = missing".
fn legend(notes: &Notes) -> HashMap<String, Quality> {
    let mut legend = HashMap::new();
    for line in notes.lines() {
        let parts: Vec<_> = line.split(['=', ':']).collect();
        for pair in parts.windows(2) {
            let flag = pair[0].rsplit([' ', ',', ';', '(']).find(|word| !word.is_empty());
            legend.extend(flag.map(str::to_owned).zip(in_words(pair[1])));
        }
    }
    legend
}
