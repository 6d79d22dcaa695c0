//! The columns that are read.

use indexmap::IndexMap;

use super::header::{Meaning, without_member_number};
use super::{Field, Finder, Heading, Unit};
use crate::case::quoted;
use crate::tables::flaw::{Flaw, MOST_LISTED};
use crate::tables::text::squashed;

pub struct SeriesColumn<'a> {
    /// Its column; or several, whose mean is taken.
    pub members: Vec<usize>,
    pub header: &'a str,
    pub field: Field,
    /// None where nothing gives one, and the field's own is taken.
    pub unit: Option<Unit>,
    /// What a row of units has for it, if that is a unit of something else.
    pub unfit_unit: Option<String>,
    pub is_mapped: bool,
}

impl SeriesColumn<'_> {
    pub fn index(&self) -> usize {
        self.members[0]
    }

    pub fn unit(&self) -> Unit {
        self.unit.unwrap_or_else(|| self.field.own_unit())
    }
}

impl Finder<'_> {
    /// One column for each field: a mapped one before a named one, and a forecast before measured values.
    pub(super) fn series<'g>(
        &self,
        row: usize,
        headings: &[Heading<'g>],
        flaws: &mut Vec<Flaw>,
    ) -> Vec<SeriesColumn<'g>> {
        let mut by_field = IndexMap::<_, Vec<_>>::new();
        for heading in headings {
            if let Meaning::Series { field, unit, is_actual } = &heading.meaning {
                by_field.entry(field).or_default().push(((!heading.is_mapped, *is_actual), heading, *unit));
            } else if flaws.len() <= MOST_LISTED
                && let Some(cause) = heading.meaning.fault(&self.plants)
            {
                let way_out = self.options.spelt("column", "FIELD=HEADER");
                let cause = format!("the column {} {cause} Rename it, or give {way_out}.", quoted(heading.text));
                flaws.push(Flaw::at(row, cause));
            }
        }
        let (inflows, limit) =
            (by_field.keys().filter(|field| matches!(field, Field::Inflow(_))).count(), self.size.max_plants);
        if inflows > limit {
            flaws.push(Flaw::at(
                row,
                format!("the table has the inflows of {inflows} plants: the limit max_plants is {limit}."),
            ));
            return Vec::new();
        }
        let mut series = Vec::new();
        for (field, mut rivals) in by_field {
            rivals.sort_by_key(|(rank, ..)| *rank);
            let (rank, first, unit) = rivals[0];
            rivals.retain(|rival| rival.0 == rank);
            let stem = |heading: &Heading| squashed(&without_member_number(heading.text));
            let is_member =
                |rival: &Heading, its_unit| its_unit == unit && (rival.is_mapped || stem(rival) == stem(first));
            let is_averaged = |rival, its_unit| self.options.members.is_some() && is_member(rival, its_unit);
            if let Some((_, rival, _)) = rivals[1..].iter().find(|(_, rival, unit)| !is_averaged(rival, *unit)) {
                flaws.push(Flaw::at(row, self.two_for_one_field(first, rival, stem(rival) == stem(first), field)));
            }
            let members = rivals.iter().map(|(_, heading, _)| heading.index).collect();
            series.push(SeriesColumn {
                members,
                header: first.text,
                field: field.clone(),
                unit,
                unfit_unit: None,
                is_mapped: first.is_mapped,
            });
        }
        series
    }

    fn two_for_one_field(&self, first: &Heading, second: &Heading, could_be_members: bool, field: &Field) -> String {
        let (first, second, name) = (quoted(first.text), quoted(second.text), field.name());
        let way_out = if could_be_members && self.options.members.is_none() {
            format!("If they are an ensemble, give {}", self.options.spelt("members", "mean"))
        } else {
            format!("Choose with {}", self.options.spelt("column", &format!("{name}=HEADER")))
        };
        format!("{first} and {second} are both {name}. {way_out}.")
    }
}
