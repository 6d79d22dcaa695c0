//! What a file says around its table: a unit, a zone, the code for a missing value, the day.
//!
//! A line is cut into phrases, and only a phrase that is a unit or a zone and nothing else counts. So "Readings in kW"
//! gives a unit, and "a plant of 500 kW" does not.

use std::collections::{HashMap, HashSet};

use jiff::tz::TimeZone;

use super::header::Header;
use super::unit_notes::has_word_of_unit;
use crate::tables::file::{Cell, Row};
use crate::tables::number::{either_reading, is_number};
use crate::tables::text::{squashed, words};
use crate::tables::time::{Dates, Label, looks_like_time, zone_named, zone_of_hours};

const MOST_LINES: usize = 500;
const MOST_CELLS_A_LINE: usize = 60;
const MOST_WORDS_A_HEADER: usize = 8;
/// Words that end a phrase and lead up to the next.
const LEAD_INS: [&str; 8] = ["in", "are", "is", "unit", "units", "einheit", "times", "zone"];
const WORDS_OF_TIME: [&str; 5] = ["time", "zone", "zeit", "hora", "tz"];
const WORDS_OF_MISSING: [&str; 6] = ["missing", "missval", "nodata", "fehlwert", "fillvalue", "novalue"];
/// A name that ends so gives a code, however small. After "Missing values" a small number is how many are missing.
const ENDINGS_OF_CODE: [&str; 6] = ["val", "value", "wert", "code", "marker", "indicator"];
/// A date after one of these is when the file was made.
const WORDS_OF_MAKING: [&str; 10] =
    ["export", "creat", "issue", "retriev", "updat", "generat", "print", "publi", "emisi", "erstellt"];

#[derive(Default)]
pub struct Notes {
    lines: Vec<String>,
}

/// A phrase, and the columns that its line names before it.
pub struct Statement {
    pub phrase: String,
    pub subjects: Vec<usize>,
}

/// What the notes say of one column.
pub enum Said<T> {
    Nothing,
    OfThisColumn(T),
    OfAll(T),
    /// Two phrases that disagree.
    Both(String, String),
}

impl Notes {
    pub fn add(&mut self, line: String) {
        if self.lines.len() < MOST_LINES {
            self.lines.push(line);
        }
    }

    /// A row of names above a row of values is a line for each pair.
    pub fn add_rows<'g>(&mut self, rows: impl IntoIterator<Item = &'g Row>) {
        let mut rows = rows.into_iter().take(MOST_LINES).peekable();
        let has_number = |row: &Row| row.cells.iter().any(|(_, cell)| is_number(cell));
        while let Some(row) = rows.next() {
            let cells = row.cells.iter().take(MOST_CELLS_A_LINE);
            let are_its_values =
                |next: &&Row| row.cells.len() > 2 && next.width == row.width && !has_number(row) && has_number(next);
            if let Some(values) = rows.next_if(are_its_values) {
                for (index, name) in cells {
                    self.add(format!(
                        "{}: {}",
                        name.written(),
                        values.cell(*index).map(Cell::written).unwrap_or_default()
                    ));
                }
            } else {
                self.add(cells.map(|(_, cell)| cell.written()).collect::<Vec<_>>().join(": "));
                // "Parameter, Unit" above "Flow, l/s".
                if let [_, .., (index, Cell::Text(name))] = row.cells.as_slice()
                    && has_word_of_unit(name)
                    && let Some(unit) = rows.peek().and_then(|next| next.cell(*index))
                {
                    self.add(format!("{name}: {}", unit.written()));
                }
            }
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = &String> {
        self.lines.iter()
    }

    /// `headers` are those of the columns with times.
    pub fn zones(&self, headers: &[(usize, &str)]) -> Vec<Statement> {
        // A plain offset is what the times are in, whatever zone is named beside it.
        if let Some(offset) = self.lines.iter().find_map(|line| offset_as_number(line)?.to_fixed_offset().ok()) {
            let (sign, minutes) = (if offset.is_negative() { '-' } else { '+' }, offset.seconds().abs() / 60);
            return vec![Statement {
                phrase: format!("{sign}{}:{:02}", minutes / 60, minutes % 60),
                subjects: Vec::new(),
            }];
        }
        let is_of_time = |text: &str| WORDS_OF_TIME.iter().any(|word| text.to_lowercase().contains(word));
        // Not "Export time: 08:10 (UTC)".
        let follows_a_clock =
            |before: &str| before.contains(':') && before.ends_with(|character: char| character.is_ascii_digit());
        statements(self.lines.iter().filter(|line| is_of_time(line)), headers, |before, phrase, _| {
            zone_named(phrase).is_some() && (!follows_a_clock(before) || is_of_time(phrase))
        })
    }

    pub fn missing_codes(&self) -> Vec<f64> {
        let code_in = |line: &String| {
            let (name, value) = line.rsplit_once([':', '=']).or_else(|| line.rsplit_once(' '))?;
            let is_code = |code: &f64| {
                !(0.0..99.0).contains(code) || ENDINGS_OF_CODE.iter().any(|ending| squashed(name).ends_with(ending))
            };
            either_reading(value).filter(|code| is_word_of_missing(name) && is_code(code))
        };
        self.lines.iter().filter_map(code_in).collect()
    }
}

/// Whether a column of a long table says something of each row's value, as a note would.
pub fn is_about_values(header: &str) -> bool {
    is_word_of_missing(header) || has_word_of_unit(header)
}

/// The date that stands by itself above a table, if there is just one.
pub fn stated_day(above: &[Row]) -> Option<Dates> {
    let is_of_making = |cell: &Cell| WORDS_OF_MAKING.iter().any(|word| cell.written().to_lowercase().contains(word));
    let cells = above.iter().flat_map(|row| row.cells.iter().map(move |(index, cell)| (row, *index, cell)));
    let days = cells.filter_map(|(row, index, cell)| {
        let label = Label::parse(cell, None).filter(|label| looks_like_time(cell) && label.clock.unwrap_or(0) == 0)?;
        label.dates.filter(|_| !index.checked_sub(1).and_then(|left| row.cell(left)).is_some_and(is_of_making))
    });
    let days: HashSet<_> = days.collect();
    days.iter().next().copied().filter(|_| days.len() == 1)
}

pub fn zone_of(statements: &[Statement], column: usize) -> Said<TimeZone> {
    said(statements, column, |statement| zone_named(&statement.phrase))
}

pub fn said<T: PartialEq>(statements: &[Statement], column: usize, read: impl Fn(&Statement) -> Option<T>) -> Said<T> {
    if let Some(value) = statements.iter().filter(|statement| statement.subjects.contains(&column)).find_map(&read) {
        return Said::OfThisColumn(value);
    }
    let general = statements.iter().filter(|statement| statement.subjects.is_empty());
    let mut general = general.filter_map(|statement| Some((&statement.phrase, read(statement)?)));
    let Some((phrase, value)) = general.next() else { return Said::Nothing };
    general
        .find(|(_, other)| *other != value)
        .map_or(Said::OfAll(value), |(other, _)| Said::Both(phrase.clone(), other.clone()))
}

/// The phrases that `counts` takes, which sees each between its neighbours.
pub fn statements<'a>(
    lines: impl Iterator<Item = &'a String>,
    headers: &[(usize, &str)],
    counts: impl Fn(&str, &str, &str) -> bool,
) -> Vec<Statement> {
    let mut by_words = HashMap::<Vec<String>, Vec<usize>>::new();
    for (index, header) in headers {
        for name in HashSet::from([words(header), words(Header::new(header).name)]) {
            by_words.entry(name).or_default().push(*index);
        }
    }
    let mut statements = Vec::new();
    for line in lines {
        let (phrases, mut subjects) = (phrases(line), Vec::new());
        for (at, phrase) in phrases.iter().enumerate() {
            let neighbour = |at: Option<usize>| at.and_then(|at| phrases.get(at)).map_or("", String::as_str);
            if counts(neighbour(at.checked_sub(1)), phrase, neighbour(Some(at + 1))) && statements.len() < MOST_LINES {
                statements.push(Statement { phrase: phrase.clone(), subjects: subjects.clone() });
            } else if let named @ [_, ..] = columns_named(phrase, &by_words).as_slice() {
                subjects = named.to_vec();
            }
        }
    }
    statements
}

/// The longest header at each place: "local time" does not name "time".
fn columns_named(phrase: &str, by_words: &HashMap<Vec<String>, Vec<usize>>) -> Vec<usize> {
    let (words, mut columns, mut at) = (words(phrase), Vec::new(), 0);
    while at < words.len() {
        let mut ends = (at + 1..=words.len().min(at + MOST_WORDS_A_HEADER)).rev();
        let named = ends.find_map(|end| Some((end, by_words.get(&words[at..end])?)));
        columns.extend(named.iter().flat_map(|(_, columns)| columns.iter().take(MOST_CELLS_A_LINE)));
        at = named.map_or(at + 1, |(end, _)| end);
    }
    columns
}

fn phrases(line: &str) -> Vec<String> {
    let mut phrases = vec![String::new()];
    let is_break = |at: usize, mark: &str| {
        let is_digit = |character: char| character.is_ascii_digit();
        !(matches!(mark, ":" | ",") && line[..at].ends_with(is_digit) && line[at + 1..].starts_with(is_digit))
    };
    let breaks = line.match_indices([',', ';', ':', '=', '|', '#', '"', '(', ')', '[', ']', '{', '}']);
    let mut start = 0;
    for end in breaks.filter(|(at, mark)| is_break(*at, mark)).map(|(at, _)| at).chain([line.len()]) {
        for word in line[start..end].split_whitespace() {
            match phrases.last_mut().filter(|_| word != "-" && !LEAD_INS.contains(&word.to_lowercase().as_str())) {
                Some(phrase) => phrase.extend([if phrase.is_empty() { "" } else { " " }, word]),
                None => phrases.push(String::new()),
            }
        }
        phrases.push(String::new());
        start = end + 1;
    }
    phrases
        .into_iter()
        .map(|phrase| phrase.trim_end_matches('.').to_owned())
        .filter(|phrase| !phrase.is_empty())
        .collect()
}

/// "timeZone: 1.0" or "utc_offset_seconds: 10800".
fn offset_as_number(line: &str) -> Option<TimeZone> {
    let (name, value) = line.rsplit_once(": ")?;
    let (name, value) = (squashed(name.rsplit('.').next()?), either_reading(value)?);
    match name.as_str() {
        "timezone" | "utcoffset" => zone_of_hours(value),
        "utcoffsetseconds" => zone_of_hours(value / 3600.0),
        _ => None,
    }
}

fn is_word_of_missing(name: &str) -> bool {
    WORDS_OF_MISSING.iter().any(|word| squashed(name).contains(word))
}
