//! One table, read: its series in the request's units, and when they are.

use super::file::{Grid, Row};
use super::flaw::Flaw;
use super::layout::{Choice, Field, Layout, Unit, ask_to_choose};
use super::number;
use super::options::TableOptions;
use super::read::Reader;
use super::time::{self, Axis, Beginning, Pick, Span};
use super::values::Values;
use crate::case::{SizeLimits, Warning, WarningCode};

pub struct Table {
    /// The file, and the sheet of a workbook.
    pub source: String,
    pub beginning: Option<Beginning>,
    /// The shortest, where the step changes.
    pub step_minutes: Option<u32>,
    pub step_changes: bool,
    pub steps: usize,
    /// One a step, where its length is known.
    pub spans: Vec<Span>,
    pub columns: Vec<Column>,
    /// Of every column, read or not.
    pub headers: Vec<String>,
    /// Whether a mean of several members was taken.
    pub is_ensemble: bool,
    pub warnings: Vec<Warning>,
}

pub struct Column {
    pub header: String,
    pub field: Field,
    pub unit: Unit,
    pub values: Vec<f64>,
}

impl Reader<'_> {
    pub fn table(&self, source: String, grid: &Grid) -> Result<Table, Vec<Flaw>> {
        let (mut layout, options) = (self.finder.layout(grid, &self.finder.filters)?, self.finder.options);
        if !layout.flaws.is_empty() {
            return Err(layout.flaws);
        }
        let (axis, runs) = self.steps_of_members(&layout)?;
        check_size(axis.indices.len(), layout.series.len(), self.finder.size)?;
        let warning = self.check_one_series(&layout, &runs)?;
        let (flagged, doubtful) = layout.check_quality(&runs, options);
        layout.warnings.extend(warning.into_iter().chain(doubtful));
        let cells = layout.rows.iter().flat_map(|row| &row.cells);
        let cells = cells.filter(|(index, _)| !layout.times.iter().any(|time| time.index == *index));
        let mut values = Values {
            decimal: number::decimal_mark(cells.map(|(_, cell)| cell), grid.has_decimal_points),
            missing: self.missing.and(&layout.missing_codes),
            options,
            step_minutes: axis.step_minutes,
            flaws: [layout.unit_flaws.clone(), flagged].concat(),
        };
        let columns = layout.series.iter().map(|column| Column {
            header: column.header.to_owned(),
            field: column.field.clone(),
            unit: column.unit(),
            values: values.mean_of(column, &runs),
        });
        let columns = columns.collect();
        if !values.flaws.is_empty() {
            return Err(values.flaws);
        }
        Ok(Table {
            warnings: warnings(&layout, &axis, options)
                .iter()
                .map(|warning| warning.code.says(format!("{source}: {}", warning.detail)))
                .collect(),
            source,
            beginning: axis.beginning,
            step_minutes: axis.step_minutes,
            step_changes: axis.step_changes,
            steps: axis.indices.len(),
            spans: axis.spans,
            columns,
            headers: layout.names(),
            is_ensemble: runs.len() > 1 || layout.series.iter().any(|column| column.members.len() > 1),
        })
    }

    /// The columns by which one series can be chosen from these rows, if they hold several.
    pub fn choices<'g>(&self, layout: &Layout<'g>, rows: &[&Row]) -> Vec<Choice<'g>> {
        let labels = time::labels(layout, rows, &self.given, self.finder.options);
        labels.map(|labels| layout.choices(rows, &labels)).unwrap_or_default()
    }

    /// Rows that follow each other in time may still be of two series, or of another than the rest of the table.
    fn check_one_series(&self, layout: &Layout, runs: &[Vec<&Row>]) -> Result<Option<String>, Flaw> {
        let leaves_rows_out = runs.len() == 1 && runs[0].len() < layout.rows.len();
        let choices =
            if leaves_rows_out && layout.has_spare_columns() { self.choices(layout, &layout.rows) } else { Vec::new() };
        self.finder.check_one_series(layout, &runs[0], &choices)
    }

    /// The rows that are steps: of each member where an ensemble's members are below each other, or else one run.
    fn steps_of_members<'g>(&self, layout: &Layout<'g>) -> Result<(Axis, Vec<Vec<&'g Row>>), Flaw> {
        let members = self.finder.options.members.and_then(|_| layout.rows_by_member());
        let (mut first, mut runs) = (None::<Axis>, Vec::new());
        for rows in members.unwrap_or_else(|| vec![layout.rows.clone()]) {
            let axis = self.axis(layout, &rows)?;
            runs.push(axis.indices.iter().map(|&index| rows[index]).collect());
            let extent = |axis: &Axis| (axis.beginning.map(|b| b.to_string()), axis.step_minutes, axis.indices.len());
            if first.as_ref().is_some_and(|first| extent(first) != extent(&axis)) {
                return Err(Flaw::at(rows[0].number, "the member that starts here has other times than the first."));
            }
            first.get_or_insert(axis);
        }
        Ok((first.unwrap_or_default(), runs))
    }

    fn axis(&self, layout: &Layout, rows: &[&Row]) -> Result<Axis, Flaw> {
        let axis = time::axis(layout, rows, &self.given, self.finder.options);
        // Without dates, a second series would pass for the next day.
        let could_be_days = self.given.pick != Pick::All && axis.as_ref().is_ok_and(|axis| !axis.has_own_dates);
        let choices = if axis.is_err() || could_be_days { self.choices(layout, rows) } else { Vec::new() };
        if choices.is_empty() { axis } else { Err(ask_to_choose(&choices, self.finder.options)) }
    }
}

fn check_size(rows: usize, series: usize, size: &SizeLimits) -> Result<(), Flaw> {
    let excess = if rows > size.max_steps {
        format!("{rows} rows: the limit max_steps is {}.", size.max_steps)
    } else if series.saturating_mul(rows) > size.max_plant_steps {
        format!("{series} series × {rows} rows: the limit max_plant_steps is {}.", size.max_plant_steps)
    } else {
        return Ok(());
    };
    Err(Flaw::of_file(format!("the table has {excess}")))
}

fn warnings(layout: &Layout, axis: &Axis, options: &TableOptions) -> Vec<Warning> {
    let of_columns = layout.warnings.iter().map(|sentence| WarningCode::TableColumns.says(sentence));
    let of_times = axis.warnings.iter().map(|sentence| WarningCode::TableTimes.says(sentence));
    let mut warnings: Vec<_> = of_columns.chain(of_times).collect();
    let after_empty = layout.rows.windows(2).find(|pair| pair[1].number > pair[0].number + 1);
    if let Some(pair) = after_empty.filter(|_| layout.times.is_empty() && options.filters.is_empty()) {
        warnings.push(WarningCode::TableTimes.says(format!(
            "row {} has no values, and there are no times: it was not taken as a step.",
            pair[0].number + 1
        )));
    }
    warnings
}
