//! The units that a file's notes give, be they known or not.

use super::notes::{Notes, Statement, statements};
use super::unit::{is_a_unit, is_multiplier};
use crate::tables::number::either_reading;
use crate::tables::text::{camel_words, has_word, is_among, squashed};
use crate::tables::time::zone_named;

const WORDS_OF_UNIT: &str = "unit units unitcode uom einheit maßeinheit enhet enhed eenheid unidad unidade unité unite";
/// Words around "unit" that say nothing of what it is the unit of.
const FILLERS: &str = "of de measure measurement medida mesure code name symbol abbreviation label title";
/// The unit of one of these is that of the table's values.
const QUANTITIES: &str = "value values data parameter variable quantity flow discharge inflow load power energy price";
/// The unit of one of these is not.
const SURROUNDINGS: &str = "time step interval resolution elevation altitude area datum location geometry variables";

pub struct UnitNotes {
    /// Given outright, as by "Unit: hp", and so units whatever they are.
    pub declared: Vec<Statement>,
    /// Known for units in the middle of a line.
    pub mentioned: Vec<Statement>,
}

impl UnitNotes {
    /// `headers` are those of the columns with numbers.
    pub fn new(notes: &Notes, headers: &[(usize, &str)]) -> Self {
        let is_a_figure = |next: &str| next.starts_with(|character: char| character.is_ascii_digit());
        // Not "System size (kW): 500".
        let mentioned = statements(notes.lines(), headers, |_, phrase, next| is_a_unit(phrase) && !is_a_figure(next));
        let columns: Vec<_> = headers.iter().map(|(index, header)| (*index, camel_words(header))).collect();
        let mut declared = Vec::new();
        for line in notes.lines() {
            let parts: Vec<_> = line.split([':', '=']).collect();
            declared.extend(parts.windows(2).find_map(|pair| after_name(pair[0], pair[1], &columns)));
            declared.extend(parts.iter().find_map(|part| after_in(part, &columns)));
        }
        Self { declared, mentioned }
    }
}

pub fn has_word_of_unit(name: &str) -> bool {
    has_word(name, WORDS_OF_UNIT)
}

/// "Unit: hp", "flowUnits: l/s", "units.flow: l/s" or "flow.unit: l/s".
fn after_name(name: &str, value: &str, columns: &[(usize, Vec<String>)]) -> Option<Statement> {
    let path: Vec<_> = name.rsplit([',', ';', '|']).next()?.split('.').collect();
    let at = path.iter().rposition(|name| has_word_of_unit(name))?;
    // A list of units is read phrase by phrase.
    let phrase = first_phrase(value).filter(|phrase| !phrase.contains(" in ") && !phrase.starts_with('{'))?;
    let telling = |name: &str| {
        let words = camel_words(name).into_iter();
        words.filter(|word| !is_among(word, WORDS_OF_UNIT) && !is_among(word, FILLERS)).collect::<Vec<_>>()
    };
    let subject = [telling(&path[at + 1..].join(".")), telling(path[at])].into_iter().find(|words| !words.is_empty());
    let parent = at.checked_sub(1).map(|above| camel_words(path[above])).unwrap_or_default();
    let subjects = called(subject.as_ref().unwrap_or(&parent), columns);
    let is_of_values = match &subject {
        Some(words) => words.iter().all(|word| is_among(word, QUANTITIES)),
        None => !path[..at]
            .iter()
            .rev()
            .take(2)
            .any(|name| camel_words(name).last().is_some_and(|word| is_among(word, SURROUNDINGS))),
    };
    (is_of_values || !subjects.is_empty()).then_some(Statement { phrase, subjects })
}

/// "Values in hp", or "Flow in 1000 cfs".
fn after_in(part: &str, columns: &[(usize, Vec<String>)]) -> Option<Statement> {
    let (before, after) = part.rsplit_once(" in ")?;
    let (before, phrase) = (camel_words(before), first_phrase(after)?);
    let subject = before.iter().rfind(|word| !is_among(word, "are is given"))?;
    let is_unit = match phrase.split_once(' ') {
        Some((first, rest)) => is_multiplier(first) && is_a_unit(rest.trim_start_matches("of ")),
        None => is_among(subject, "values readings figures werte") && zone_named(&phrase).is_none(),
    };
    is_unit.then(|| Statement { phrase, subjects: called(std::slice::from_ref(subject), columns) })
}

/// None for a dash or a count.
fn first_phrase(text: &str) -> Option<String> {
    let text = text.trim_start_matches([' ', '"', '[', '(']).split([',', ';', '|', '(', ')', ']', '"']).next()?;
    let text = text.trim().trim_end_matches('.');
    (!squashed(text).is_empty() && either_reading(text).is_none()).then(|| text.to_owned())
}

/// The columns of this name, or else those whose names begin with it.
fn called(name: &[String], columns: &[(usize, Vec<String>)]) -> Vec<usize> {
    let such = |test: &dyn Fn(&[String]) -> bool| -> Vec<usize> {
        columns.iter().filter(|(_, words)| !name.is_empty() && test(words)).map(|(index, _)| *index).collect()
    };
    let exact = such(&|words| words == name);
    if exact.is_empty() { such(&|words| words.starts_with(name)) } else { exact }
}
