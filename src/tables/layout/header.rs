//! What one header says of its column.

use jiff::tz::TimeZone;

use super::plants::Plants;
use super::unit::{Field, Unit, is_a_unit, is_multiplier};
use crate::case::quoted;
use crate::tables::text::{squashed, words};
use crate::tables::time::{TimeRole, zone_named};

#[derive(Clone, Debug)]
pub enum Meaning {
    Series {
        field: Field,
        unit: Option<Unit>,
        /// Measured values, which are read only where there is no forecast beside them.
        is_actual: bool,
    },
    Time(TimeRole, Option<TimeZone>),
    /// A series in a unit that is not known.
    OddUnit(Field, String),
    /// The inflow of a plant that is not known.
    OddPlant(String),
    Unknown,
}

impl Meaning {
    /// Why it is a series that cannot be read: the end of the sentence "the column … ".
    pub fn fault(&self, plants: &Plants) -> Option<String> {
        match self {
            Self::OddUnit(field, unit) => {
                Some(format!("has the unit {}, which is none of {}.", quoted(unit), field.unit_names()))
            }
            Self::OddPlant(written) => Some(plants.why_unknown(written)),
            _ => None,
        }
    }
}

/// Words that publishers put around a name.
const FILLERS: [&str; 9] = ["forecast", "forecasted", "total", "day", "ahead", "dayahead", "system", "spot", "actual"];

const SERIES_NAMES: [(Field, &[&str]); 6] = [
    (Field::SolarCapacityFactor, &["solarcapacityfactor", "pvcapacityfactor", "capacityfactor", "solarcf"]),
    (Field::Solar, &["solargeneration", "generationsolar", "solarpower", "solarpv", "solar", "pv"]),
    (Field::Load, &["load", "demand"]),
    (Field::Price, &["energyprice", "priceamount", "prices", "price"]),
    (Field::ReserveUp, &["reserveup", "upreserve", "upwardreserve", "spinningreserveup"]),
    (Field::ReserveDown, &["reservedown", "downreserve", "downwardreserve", "spinningreservedown"]),
];

/// A header in its parts: "Total Load [MW] - BZN|FI" has a name, a bracket and a tail.
pub struct Header<'a> {
    pub name: &'a str,
    brackets: Vec<&'a str>,
    tail: &'a str,
}

impl<'a> Header<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut pieces = text.split(['(', '[']);
        let mut header = Self { name: pieces.next().unwrap_or_default(), brackets: Vec::new(), tail: "" };
        for piece in pieces {
            let (bracket, after) = piece.split_once([')', ']']).unwrap_or((piece, ""));
            header.brackets.push(bracket.trim());
            header.tail = if header.tail.trim().is_empty() { after } else { header.tail };
        }
        header
    }

    pub fn meaning(&self, plants: &Plants) -> Meaning {
        let time = || TimeRole::named(self.name).map(|role| Meaning::Time(role, self.zone()));
        self.inflow(plants).or_else(|| self.system_series()).or_else(time).unwrap_or(Meaning::Unknown)
    }

    /// The unit of a column whose field is known from elsewhere.
    pub fn unit_for(&self, field: &Field) -> Option<Unit> {
        let at_end = |words: Vec<String>| {
            (1..words.len()).rev().take(3).find_map(|first| field.unit_spelt(&words[first..].concat()))
        };
        // "powerkW" and "peakW" cannot be told apart.
        let in_camel_case = || at_end(self.words()).filter(|_| !self.name.contains("kW"));
        // The end of "1000 kW" or of "EUR/MWh" is not their unit.
        let is_whole = |_: &Unit| self.unit_at_end().is_none_or(|text| field.unit_spelt(&text).is_some());
        self.unit_in_brackets(field).or_else(|| at_end(words(self.name)).or_else(in_camel_case).filter(is_whole))
    }

    /// What stands where a unit would: a unit of any kind in brackets or at the end of the name.
    pub fn any_unit(&self) -> Option<String> {
        self.brackets.iter().find(|text| is_a_unit(text)).map(|text| (*text).to_owned()).or_else(|| self.unit_at_end())
    }

    pub fn first_bracket(&self) -> Option<&'a str> {
        self.brackets.iter().copied().find(|text| !squashed(text).is_empty())
    }

    /// As they are written. A capital after two small letters starts one: "flowCfs", and not "kW".
    fn words(&self) -> Vec<String> {
        let (mut spaced, mut small_letters) = (String::new(), 0);
        for character in self.name.chars() {
            spaced.extend((small_letters >= 2 && character.is_uppercase()).then_some(' '));
            spaced.push(character);
            small_letters = if character.is_lowercase() { small_letters + 1 } else { 0 };
        }
        spaced.split([' ', '_', '.', ',']).filter(|word| !word.is_empty()).map(str::to_owned).collect()
    }

    /// With its multiplier, if it has one.
    fn unit_at_end(&self) -> Option<String> {
        let words = self.words();
        let last = words.last()?;
        let is_price = last.contains('/') && Field::Price.unit_spelt(last).is_some();
        let unit = |first: usize| Some((first, words[first..].join("/"))).filter(|(_, text)| is_a_unit(text));
        let (first, unit) = (usize::from(!is_price)..words.len()).rev().take(2).find_map(unit)?;
        Some(match words[..first].iter().rev().find(|word| **word != "of").filter(|word| is_multiplier(word)) {
            Some(multiplier) => format!("{multiplier} {unit}"),
            None => unit,
        })
    }

    pub fn zone(&self) -> Option<TimeZone> {
        let in_name = || words(self.name).iter().any(|word| word == "utc" || word == "gmt");
        let from_utc_on = || self.name.find("UTC").or_else(|| self.name.find("GMT")).map(|at| &self.name[at..]);
        let named = self.brackets.iter().copied().chain(from_utc_on()).find_map(zone_named);
        named.or_else(|| in_name().then_some(TimeZone::UTC))
    }

    fn unit_in_brackets(&self, field: &Field) -> Option<Unit> {
        self.brackets.iter().find_map(|bracket| field.unit_spelt(bracket))
    }

    fn system_series(&self) -> Option<Meaning> {
        let name: String = words(self.name).into_iter().filter(|word| !FILLERS.contains(&word.as_str())).collect();
        SERIES_NAMES.into_iter().find_map(|(field, names)| {
            let rest = names.iter().find_map(|known| name.strip_prefix(known))?;
            let unit = if rest.is_empty() { None } else { Some(field.unit_spelt(rest)?) };
            Some(self.series(field, unit, &self.brackets))
        })
    }

    fn inflow(&self, plants: &Plants) -> Option<Meaning> {
        let outside = format!("{} {}", self.name, self.tail);
        let at = outside.to_ascii_lowercase().find("inflow")?;
        let (before, after) = (&outside[..at], &outside[at + "inflow".len()..]);
        let after =
            after.strip_prefix(['s', 'S']).filter(|rest| !rest.starts_with(char::is_alphanumeric)).unwrap_or(after);
        let (mut plant, unit) = without_flow_unit(&format!("{before} {after}"), plants);
        let mut brackets = self.brackets.clone();
        // "Inflow (Masinga)"
        if let Some(index) = brackets.iter().position(|bracket| any_inflow().unit_spelt(bracket).is_none())
            && plant.is_empty()
        {
            brackets.remove(index).clone_into(&mut plant);
        }
        Some(match plants.id(&plant, outside.starts_with("inflow_m3s")) {
            Some(id) => self.series(Field::Inflow(id), unit, &brackets),
            None => Meaning::OddPlant(plant),
        })
    }

    fn series(&self, field: Field, unit_in_name: Option<Unit>, brackets: &[&str]) -> Meaning {
        let unit_in_brackets = self.unit_in_brackets(&field);
        if let (None, Some(bracket)) = (unit_in_brackets, brackets.iter().find(|text| !squashed(text).is_empty())) {
            return Meaning::OddUnit(field, (*bracket).to_owned());
        }
        let is_actual = words(self.name).iter().any(|word| word == "actual");
        Meaning::Series { field, unit: unit_in_brackets.or(unit_in_name), is_actual }
    }
}

/// "Flow member 07 [cfs]" or "flow_7" without its number: what the members of an ensemble have in common.
pub fn without_member_number(header: &str) -> String {
    let (name, brackets) = header.split_at(header.find(['(', '[']).unwrap_or(header.len()));
    let is_gap = |character: char| !character.is_alphanumeric();
    let rest = name.trim_end().trim_end_matches(|character: char| character.is_ascii_digit());
    let without_word = |word: &&str| {
        let rest = rest.trim_end_matches(is_gap);
        let (stem, last) = rest.split_at_checked(rest.len().checked_sub(word.len())?)?;
        (last.eq_ignore_ascii_case(word) && stem.ends_with(is_gap)).then_some(stem)
    };
    // Digits that are joined to the name are part of it, as in the percentile "estimate90".
    let stem = ["member", "ens", "m"].iter().find_map(without_word).or(rest.ends_with(is_gap).then_some(rest));
    let stem = stem.filter(|_| rest.len() < name.trim_end().len());
    stem.map_or_else(|| header.to_owned(), |stem| format!("{} {brackets}", stem.trim_end_matches(is_gap)))
}

fn any_inflow() -> Field {
    Field::Inflow(String::new())
}

/// Parts "m3/s Masinga" or "masinga_cfs" into the plant and the unit.
fn without_flow_unit(text: &str, plants: &Plants) -> (String, Option<Unit>) {
    let trimmed = |text: &str| text.trim_matches(|character: char| !character.is_alphanumeric()).to_owned();
    let text = trimmed(text);
    if plants.known(&text).is_some() {
        return (text, None);
    }
    // No unit is longer than this, and only "m3s" may run into the plant's name.
    let is_near_an_end = |at: usize| at <= 12 || at + 12 >= text.len();
    let breaks = text.match_indices(|character: char| !character.is_alphanumeric()).map(|(at, _)| at);
    let after_m3s = text.to_ascii_lowercase().starts_with("m3s").then_some(3);
    let breaks = after_m3s.into_iter().chain(breaks.filter(|&at| is_near_an_end(at))).chain([text.len()]);
    let splits = breaks.map(|at| text.split_at(at)).flat_map(|(left, right)| [(left, right), (right, left)]);
    let found = splits.into_iter().find_map(|(unit, plant)| Some((trimmed(plant), any_inflow().unit_spelt(unit)?)));
    found.map_or_else(|| (text.clone(), None), |(plant, unit)| (plant, Some(unit)))
}
