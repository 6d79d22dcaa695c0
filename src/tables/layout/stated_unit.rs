//! Each series' unit, from what the file says of it. A unit that does not fit is never taken for the field's own.

use super::header::Header;
use super::notes::{Notes, Said, Statement, said};
use super::unit_notes::UnitNotes;
use super::{Field, Finder, Layout, SeriesColumn, Unit};
use crate::case::quoted;
use crate::tables::flaw::Flaw;
use crate::tables::text::squashed;

enum Stated {
    Nothing,
    Fits(Unit),
    /// A unit of something else, or one that is not known.
    Unfit(String),
    /// Two phrases that disagree.
    Both(String, String),
}

impl Finder<'_> {
    pub(super) fn take_units_from(&self, notes: &Notes, layout: &mut Layout) {
        let notes = UnitNotes::new(notes, &layout.columns_of_numbers());
        let mut fields: Vec<_> = layout.series.iter().map(|column| column.field.of_any_plant()).collect();
        fields.dedup();
        for column in &mut layout.series {
            let header = quoted(column.header);
            let is_of_others = |phrase: &str| {
                fields.iter().any(|field| *field != column.field.of_any_plant() && fit(field, phrase).is_some())
            };
            let own = stated_of(column, &notes);
            if let Some(unit) = column.unit {
                // What is declared of the whole table is not meant for a column that has its own unit.
                let is_the_users = column.is_mapped && Header::new(column.header).unit_for(&column.field).is_none();
                let stated =
                    own.or_else(|| is_the_users.then(|| declared_of_all(column, &notes, is_of_others)).flatten());
                let other = match stated {
                    Some(Stated::Fits(other)) if other != unit => other.name.to_owned(),
                    Some(Stated::Unfit(other)) => quoted(&other),
                    _ => continue,
                };
                layout.warnings.push(format!("{header} was read in {}, though the file says {other}.", unit.name));
                continue;
            }
            let is_general = own.is_none();
            let stated =
                own.or_else(|| in_brackets(column)).unwrap_or_else(|| stated_of_all(column, &notes, is_of_others));
            let way_out = self.options.spelt("column", &format!("{} [UNIT]=HEADER", column.field.name()));
            match stated {
                Stated::Nothing => {}
                Stated::Fits(unit) => {
                    if is_general && unit != column.field.own_unit() {
                        layout.warnings.push(format!("{header} was read in {}, which a note in the file gives.", unit.name));
                    }
                    column.unit = Some(unit);
                }
                Stated::Unfit(unit) => layout.unit_flaws.push(Flaw::of_file(format!(
                    "the file gives {header} in {}, and {} comes in {}. If its numbers are in one of those, give {way_out}.",
                    quoted(&unit),
                    column.field.name(),
                    column.field.unit_names()
                ))),
                Stated::Both(one, other) => {
                    let (one, other) = (quoted(&one), quoted(&other));
                    layout.unit_flaws.push(Flaw::of_file(format!("{header} could be in {one} or {other}. Give {way_out}.")));
                }
            }
        }
    }
}

/// By the row of units, its header, or a note that names it.
fn stated_of(column: &SeriesColumn, notes: &UnitNotes) -> Option<Stated> {
    let (field, header) = (&column.field, Header::new(column.header));
    let in_header = header.any_unit().filter(|_| column.is_mapped && header.unit_for(field).is_none());
    let of_column = |statement: &&Statement| statement.subjects.contains(&column.index());
    let declared = || agreed(notes.declared.iter().filter(of_column), |phrase| field.unit_spelt(phrase));
    let mentioned = || notes.mentioned.iter().filter(of_column).map(|statement| &statement.phrase);
    let fitting = || mentioned().find_map(|phrase| fit(field, phrase)).map(Stated::Fits);
    let unfit = || mentioned().find(|phrase| field.unit_spelt(phrase).is_none()).cloned().map(Stated::Unfit);
    column.unfit_unit.clone().or(in_header).map(Stated::Unfit).or_else(declared).or_else(fitting).or_else(unfit)
}

/// Any word in a header's brackets could be a unit, unless it is the plant.
fn in_brackets(column: &SeriesColumn) -> Option<Stated> {
    let is_plant = |text: &str| matches!(&column.field, Field::Inflow(plant) if squashed(plant) == squashed(text));
    let bracket = Header::new(column.header).first_bracket().filter(|text| column.is_mapped && !is_plant(text))?;
    Some(Stated::Unfit(bracket.to_owned()))
}

fn declared_of_all(column: &SeriesColumn, notes: &UnitNotes, is_of_others: impl Fn(&str) -> bool) -> Option<Stated> {
    let could_be_its = |phrase: &str| fit(&column.field, phrase).is_some() || !is_of_others(phrase);
    let general =
        notes.declared.iter().filter(|statement| statement.subjects.is_empty() && could_be_its(&statement.phrase));
    // "Currency: EUR" and "Unit: MWh" leave a price as it is.
    let as_it_is = |phrase: &str| column.field.unit_spelt(phrase).filter(|unit| *unit == column.field.own_unit());
    agreed(general, |phrase| fit(&column.field, phrase).or_else(|| as_it_is(phrase)))
}

/// A unit that suits another series of the table is meant for that one.
fn stated_of_all(column: &SeriesColumn, notes: &UnitNotes, is_of_others: impl Fn(&str) -> bool) -> Stated {
    let mentioned = said(&notes.mentioned, column.index(), |statement| fit(&column.field, &statement.phrase));
    match (declared_of_all(column, notes, &is_of_others), mentioned) {
        (None | Some(Stated::Fits(_)), Said::Both(one, other)) => Stated::Both(one, other),
        (Some(declared), _) => declared,
        (None, Said::OfAll(unit) | Said::OfThisColumn(unit)) => Stated::Fits(unit),
        (None, Said::Nothing) => {
            let is_unfit = |phrase: &str| column.field.unit_spelt(phrase).is_none() && !is_of_others(phrase);
            let unfit =
                notes.mentioned.iter().find(|statement| statement.subjects.is_empty() && is_unfit(&statement.phrase));
            unfit.map_or(Stated::Nothing, |statement| Stated::Unfit(statement.phrase.clone()))
        }
    }
}

fn agreed<'s>(statements: impl Iterator<Item = &'s Statement>, read: impl Fn(&str) -> Option<Unit>) -> Option<Stated> {
    let mut phrases = statements.map(|statement| &statement.phrase);
    let first = phrases.next()?;
    Some(match (read(first), phrases.find(|other| read(other) != read(first))) {
        (_, Some(other)) => Stated::Both(first.clone(), other.clone()),
        (Some(unit), None) => Stated::Fits(unit),
        (None, None) => Stated::Unfit(first.clone()),
    })
}

/// "MWh" by itself is an energy, and no price.
fn fit(field: &Field, phrase: &str) -> Option<Unit> {
    field.unit_spelt(phrase).filter(|_| *field != Field::Price || phrase.contains('/') || phrase.contains("per "))
}
