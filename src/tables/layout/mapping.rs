//! The user's own word on which column is which.

use indexmap::IndexMap;

use super::header::{Header, Meaning};
use super::plants::Plants;
use crate::case::{quoted, suggestion};
use crate::tables::text::{plain, squashed};

/// By squashed header: the header as given, and its meaning. `Unknown` is a column to ignore.
pub struct Mappings(IndexMap<String, (String, Meaning)>);

impl Mappings {
    /// In each `FIELD=HEADER` the field is read as a header is, so it may bring a unit: `load_kw=Demand`.
    pub fn parse(texts: &[String], plants: &Plants) -> Result<Self, String> {
        let mut mappings = IndexMap::new();
        for text in texts {
            let fault = |cause: &str| format!("The column mapping {} {cause}", quoted(text));
            let (field, header) = text.split_once('=').ok_or_else(|| fault("should be FIELD=HEADER."))?;
            let mut meaning = Header::new(&plain(field)).meaning(plants);
            // The field's own name says which field it is, and nothing of the file's unit.
            if let Meaning::Series { field: known, unit, .. } = &mut meaning
                && known.is_called(field.trim())
            {
                *unit = None;
            }
            if let Some(cause) = meaning.fault(plants) {
                return Err(fault(&cause));
            } else if matches!(meaning, Meaning::Unknown) && squashed(field) != "ignore" {
                return Err(fault(
                    "starts with no field. The fields are load_mw, solar_mw, solar_capacity_factor, price_per_mwh, \
                     reserve_up_mw, reserve_down_mw, inflow_m3s.PLANT, time, date, hour, period and ignore.",
                ));
            } else if mappings.insert(squashed(&plain(header)), (header.to_owned(), meaning)).is_some() {
                return Err(fault("is for a column that is mapped already."));
            }
        }
        Ok(Self(mappings))
    }

    /// A unit or a zone in the column's header still counts.
    pub fn meaning_of(&self, text: &str) -> Option<Meaning> {
        let header = Header::new(text);
        Some(match self.0[self.position(text)?].1.clone() {
            Meaning::Series { field, unit, .. } => {
                Meaning::Series { unit: header.unit_for(&field).or(unit), field, is_actual: false }
            }
            Meaning::Time(role, zone) => Meaning::Time(role, zone.or_else(|| header.zone())),
            other => other,
        })
    }

    /// The error is a sentence about a mapping that fits none of these headers.
    pub fn check_all_used(&self, headers: &[&str]) -> Result<(), String> {
        let mut is_used = vec![false; self.0.len()];
        for position in headers.iter().filter_map(|header| self.position(header)) {
            is_used[position] = true;
        }
        let Some(((header, _), _)) = self.0.values().zip(is_used).find(|(_, is_used)| !is_used) else { return Ok(()) };
        Err(format!("There is no column {} to map.{}", quoted(header), suggestion(header, headers.iter().copied())))
    }

    /// By the whole header, or by its part before the brackets.
    fn position(&self, text: &str) -> Option<usize> {
        [text, Header::new(text).name].into_iter().find_map(|text| self.0.get_index_of(&squashed(text)))
    }
}
