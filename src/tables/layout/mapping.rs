//! The user's own word on which column is which.

use super::header::{Header, Meaning};
use crate::case::quoted;
use crate::tables::text::{plain, squashed};

/// One `FIELD=HEADER`. The field is read as a header is, so it may bring a unit: `load_kw=Demand`.
#[derive(Clone, Debug)]
pub struct Mapping {
    pub header: String,
    /// `Unknown` for a column to ignore.
    meaning: Meaning,
}

impl Mapping {
    pub fn parse(text: &str, plants: &[String]) -> Result<Self, String> {
        let fault = |cause: &str| format!("The column mapping {} {cause}", quoted(text));
        let (field, header) = text.split_once('=').ok_or_else(|| fault("should be FIELD=HEADER."))?;
        match Header::new(&plain(field)).meaning(plants) {
            Meaning::Faulty(cause) => Err(fault(&cause)),
            Meaning::Unknown if squashed(field) != "ignore" => Err(fault(
                "starts with no field. The fields are load_mw, solar_mw, solar_capacity_factor, price_per_mwh, \
                 inflow_m3s.PLANT, time, date, hour, period and ignore.",
            )),
            meaning => Ok(Self { header: plain(header), meaning }),
        }
    }

    /// By the whole header, or by its part before the brackets.
    pub fn fits(&self, header: &str) -> bool {
        [header, Header::new(header).name].iter().any(|text| squashed(text) == squashed(&self.header))
    }

    /// A unit or a zone in the column's header still counts.
    pub fn meaning_of(&self, header: &Header) -> Meaning {
        match self.meaning.clone() {
            Meaning::Series { field, unit, .. } => {
                Meaning::Series { unit: header.unit_for(&field).or(unit), field, is_actual: false }
            }
            Meaning::Time(role, zone) => Meaning::Time(role, zone.or_else(|| header.zone())),
            other => other,
        }
    }
}
