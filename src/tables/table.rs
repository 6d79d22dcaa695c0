//! One table, read: its series in the request's units, and when they are.

use super::file::{Grid, Row};
use super::flaw::{Flaw, MOST_LISTED};
use super::layout::{Field, Finder, Layout, SeriesColumn, Unit};
use super::number::{self, COULD_BE};
use super::options::{DecimalMark, TableOptions};
use super::time::{self, Axis, Beginning, Whereabouts};
use crate::case::{SizeLimits, quoted};

pub struct Table {
    /// The file, and the sheet of a workbook.
    pub source: String,
    pub beginning: Option<Beginning>,
    pub step_minutes: Option<u32>,
    pub steps: usize,
    pub columns: Vec<Column>,
    /// Of every column, read or not.
    pub headers: Vec<String>,
    pub warnings: Vec<String>,
}

pub struct Column {
    pub header: String,
    pub field: Field,
    pub unit: Unit,
    pub values: Vec<f64>,
}

impl Table {
    pub fn read(
        source: String,
        grid: &Grid,
        finder: &Finder,
        given: &Whereabouts,
        size: &SizeLimits,
    ) -> Result<Self, Vec<Flaw>> {
        let (layout, options) = (finder.layout(grid)?, finder.options);
        check_size(&layout, size)?;
        let axis = time::axis(&layout, given, options)?;
        let rows: Vec<&Row> = axis.indices.iter().map(|&index| layout.rows[index]).collect();
        let cells = rows.iter().flat_map(|row| &row.cells);
        let cells = cells.filter(|(index, _)| !layout.times.iter().any(|time| time.index == *index));
        let decimal = number::decimal_mark(cells.map(|(_, cell)| cell), grid.comma_separated);
        let mut values = Values { rows: &rows, decimal, options, step_minutes: axis.step_minutes, flaws: Vec::new() };
        let columns = layout.series.iter().map(|column| values.of(column)).collect();
        if !values.flaws.is_empty() {
            return Err(values.flaws);
        }
        Ok(Self {
            warnings: warnings(&layout, &axis, options).iter().map(|warning| format!("{source}: {warning}")).collect(),
            source,
            beginning: axis.beginning,
            step_minutes: axis.step_minutes,
            steps: rows.len(),
            columns,
            headers: layout.headers.iter().map(|&header| header.to_owned()).collect(),
        })
    }
}

/// Reads columns of numbers, and gathers what is wrong with them.
struct Values<'a> {
    rows: &'a [&'a Row],
    decimal: Option<DecimalMark>,
    options: &'a TableOptions,
    step_minutes: Option<u32>,
    flaws: Vec<Flaw>,
}

impl Values<'_> {
    fn of(&mut self, column: &SeriesColumn) -> Column {
        let (header, mut values) = (quoted(column.header), Vec::new());
        if self.rows.iter().all(|row| row.cell(column.index).is_none()) {
            let way_out = self.options.spelt("column", "ignore=HEADER");
            self.flaws.push(Flaw::of_file(format!("the column {header} is empty. Fill it, or give {way_out}.")));
        } else {
            for row in self.rows {
                match self.value(row, column) {
                    _ if self.flaws.len() > MOST_LISTED => break,
                    Ok(value) => values.push(value),
                    // One word on the decimal mark mends all of these.
                    Err(cause) if cause.contains(COULD_BE) && self.flaws.iter().any(|f| f.cause.contains(COULD_BE)) => {
                    }
                    Err(cause) => self.flaws.push(Flaw::at(row.number, format!("{header} {cause}"))),
                }
            }
        }
        if let Err(cause) = self.apply_unit(column, &mut values) {
            self.flaws.push(Flaw::of_file(format!("the column {header} {cause}")));
        }
        Column { header: column.header.to_owned(), field: column.field.clone(), unit: column.unit, values }
    }

    /// In the column's unit.
    fn value(&self, row: &Row, column: &SeriesColumn) -> Result<f64, String> {
        let cell = row.cell(column.index).ok_or("is empty.")?;
        let value =
            number::parse(cell, self.decimal, self.options).map_err(|why| format!("is {}, {why}", cell.shown()))?;
        match (cell.text().is_some_and(|text| text.contains('%')), &column.field) {
            // The request's own checks name the real limits. This one keeps a change of unit finite.
            _ if value.abs() > 1e18 => Err(format!("is {}, which is far too large.", cell.shown())),
            (true, Field::SolarCapacityFactor) if column.unit != Unit::PERCENT => Ok(value / 100.0),
            (true, Field::SolarCapacityFactor) | (false, _) => Ok(value),
            (true, _) => Err(format!("is {}, and {} is not a percentage.", cell.shown(), column.field.name())),
        }
    }

    fn apply_unit(&self, column: &SeriesColumn, values: &mut [f64]) -> Result<(), String> {
        let Unit { name, mut times, mut over, is_energy } = column.unit;
        if is_energy {
            let unknown = || format!("is in {name}, so it needs times or {}.", self.options.spelt("step_minutes", "N"));
            (times, over) = (times * 60.0, over * f64::from(self.step_minutes.ok_or_else(unknown)?));
        }
        let peak = values.iter().copied().fold(0.0, f64::max);
        let has_signs =
            self.rows.iter().any(|row| row.cell(column.index).is_some_and(|cell| cell.shown().contains('%')));
        if column.unit == Unit::PERCENT && peak > 0.0 && peak <= 1.0 && !has_signs {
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

fn check_size(layout: &Layout, size: &SizeLimits) -> Result<(), Flaw> {
    let (rows, series) = (layout.rows.len(), layout.series.len());
    let excess = if rows > size.max_steps {
        format!("{rows} rows: the limit max_steps is {}.", size.max_steps)
    } else if series.saturating_mul(rows) > size.max_plant_steps {
        format!("{series} series × {rows} rows: the limit max_plant_steps is {}.", size.max_plant_steps)
    } else {
        return Ok(());
    };
    Err(Flaw::of_file(format!("the table has {excess}")))
}

fn warnings(layout: &Layout, axis: &Axis, options: &TableOptions) -> Vec<String> {
    let mut warnings = Vec::new();
    if !layout.unread.is_empty() {
        let headers: Vec<_> = layout.unread.iter().take(MOST_LISTED).map(|header| quoted(header)).collect();
        warnings.push(format!("these columns have numbers, and were not read: {}.", headers.join(", ")));
    }
    let after_empty = layout.rows.windows(2).find(|pair| pair[1].number > pair[0].number + 1);
    if let Some(pair) = after_empty.filter(|_| layout.times.is_empty()) {
        warnings.push(format!(
            "row {} has no values, and there are no times: it was not taken as a step.",
            pair[0].number + 1
        ));
    }
    if let (Some(beginning), Some(step), None) = (axis.beginning, axis.step_minutes, options.time_marks) {
        let (clock, minutes) = (beginning.clock(), axis.indices.len() as u64 * u64::from(step));
        if 60 * i64::from(clock.hour()) + i64::from(clock.minute()) == i64::from(step) && minutes % 1440 == 0 {
            let way_out = options.spelt("time_marks", "end");
            warnings.push(format!(
                "the first step starts at {}. If the times are the steps' ends, give {way_out}.",
                clock.strftime("%H:%M")
            ));
        }
    }
    warnings
}
