//! A column's cells as numbers in the request's units.

use super::file::{Cell, Row};
use super::flaw::{Flaw, MOST_LISTED};
use super::layout::{Field, SeriesColumn, Unit};
use super::missing::MissingCodes;
use super::number::{self, COULD_BE};
use super::options::{DecimalMark, TableOptions};
use crate::case::quoted;

/// Reads columns of numbers, and gathers what is wrong with them.
pub struct Values<'a> {
    pub decimal: Option<DecimalMark>,
    pub missing: MissingCodes,
    pub options: &'a TableOptions,
    pub step_minutes: Option<u32>,
    pub flaws: Vec<Flaw>,
}

impl Values<'_> {
    /// The mean of an ensemble's members, which may be columns side by side or runs of rows. Others have one member.
    pub fn mean_of(&mut self, column: &SeriesColumn, runs: &[Vec<&Row>]) -> Vec<f64> {
        let mut members = Vec::new();
        for (rows, &index) in runs.iter().flat_map(|rows| column.members.iter().map(move |index| (rows, index))) {
            if self.flaws.len() > MOST_LISTED {
                break;
            }
            members.push(self.of(column, index, rows));
        }
        // Sorted, so that the members' order does not show in the last digit.
        let mean = |step: usize| {
            let mut values: Vec<f64> = members.iter().filter_map(|member| member.get(step).copied()).collect();
            values.sort_by(f64::total_cmp);
            values.iter().sum::<f64>() / members.len() as f64
        };
        (0..runs[0].len()).map(mean).collect()
    }

    fn of(&mut self, column: &SeriesColumn, index: usize, rows: &[&Row]) -> Vec<f64> {
        let (header, mut values) = (quoted(column.header), Vec::new());
        if rows.iter().all(|row| row.cell(index).is_none()) {
            let way_out = self.options.spelt("column", "ignore=HEADER");
            self.flaws.push(Flaw::of_file(format!("the column {header} is empty. Fill it, or give {way_out}.")));
        } else {
            for row in rows {
                match self.value(row.cell(index), column) {
                    _ if self.flaws.len() > MOST_LISTED => break,
                    Ok(value) => values.push(value),
                    // One word on the decimal mark mends all of these.
                    Err(cause) if cause.contains(COULD_BE) && self.flaws.iter().any(|f| f.cause.contains(COULD_BE)) => {
                    }
                    Err(cause) => self.flaws.push(Flaw::at(row.number, format!("{header} {cause}"))),
                }
            }
        }
        let has_signs = || rows.iter().any(|row| row.cell(index).is_some_and(has_percent_sign));
        if let Err(cause) = self.apply_unit(column.unit(), &mut values, has_signs) {
            self.flaws.push(Flaw::of_file(format!("the column {header} {cause}")));
        }
        values
    }

    /// In the column's unit.
    fn value(&self, cell: Option<&Cell>, column: &SeriesColumn) -> Result<f64, String> {
        let cell = cell.ok_or("is empty.")?;
        let value =
            number::parse(cell, self.decimal, self.options).map_err(|why| format!("is {}, {why}", cell.shown()))?;
        match (has_percent_sign(cell), &column.field) {
            _ if self.missing.has(value) => {
                let way_out = self.options.spelt("missing", "none");
                Err(format!("is {}, a code for a missing value. If it is real, give {way_out}.", cell.shown()))
            }
            // The request's own checks name the real limits. This one keeps a change of unit finite.
            _ if value.abs() > 1e18 => Err(format!("is {}, which is far too large.", cell.shown())),
            (true, Field::SolarCapacityFactor) if column.unit() != Unit::PERCENT => Ok(value / 100.0),
            (true, Field::SolarCapacityFactor) | (false, _) => Ok(value),
            (true, _) => Err(format!("is {}, and {} is not a percentage.", cell.shown(), column.field.name())),
        }
    }

    fn apply_unit(&self, unit: Unit, values: &mut [f64], has_signs: impl Fn() -> bool) -> Result<(), String> {
        let Unit { name, mut times, mut over, is_energy } = unit;
        if is_energy {
            let unknown = || format!("is in {name}, so it needs times or {}.", self.options.spelt("step_minutes", "N"));
            (times, over) = (times * 60.0, over * f64::from(self.step_minutes.ok_or_else(unknown)?));
        }
        let peak = values.iter().copied().fold(0.0, f64::max);
        if unit == Unit::PERCENT && peak > 0.0 && peak <= 1.0 && !has_signs() {
            return Err(
                "is in %, and no value is above 1: they could be fractions. Give fractions, without %.".to_owned()
            );
        }
        if times != over {
            for value in values {
                *value = *value * times / over;
            }
        }
        Ok(())
    }
}

fn has_percent_sign(cell: &Cell) -> bool {
    cell.text().is_some_and(|text| text.contains('%'))
}
