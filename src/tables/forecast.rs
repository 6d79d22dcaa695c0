//! Tables joined into one forecast.

use serde::Serialize;
use utoipa::ToSchema;

use super::TableOptions;
use super::layout::Field;
use super::table::Table;
use super::time::Beginning;
use crate::case::{Faults, Forecast, Series, SizeLimits};

/// What a table gives of a request. `start`, `step_minutes` and `forecast` fit into one as they are.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct TableForecast {
    /// When the first step starts, as RFC 3339. Absent unless the date and the zone are known.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = "2026-03-02T00:00:00+03:00")]
    pub start: Option<String>,
    /// The length of a step, in minutes. Absent where the rows do not show it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = 60)]
    pub step_minutes: Option<u32>,
    /// The number of steps.
    #[schema(example = 24)]
    pub steps: usize,
    /// The series, in the request's units.
    pub forecast: Forecast,
    /// The columns that were read.
    pub columns: Vec<TableColumn>,
    /// Sentences about what was left out or filled in.
    #[schema(example = json!([]))]
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(super) beginning: Option<Beginning>,
}

/// What was made of one column.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct TableColumn {
    /// The column's header.
    #[schema(example = "Inflow Masinga (cfs)")]
    pub header: String,
    /// Its place in `forecast`.
    #[schema(example = "inflow_m3s.masinga")]
    pub field: String,
    /// The unit that it was converted from.
    #[schema(example = "cfs")]
    pub unit: String,
}

impl TableForecast {
    /// The tables cover one period. One with longer steps is repeated onto the shortest.
    pub(super) fn join(tables: Vec<Table>, options: &TableOptions, size: &SizeLimits) -> Result<Self, Faults> {
        let finest = tables.iter().min_by_key(|table| table.step_minutes.unwrap_or(u32::MAX));
        let finest = finest.ok_or_else(|| Faults::one("", "There is no table."))?;
        let beginning = common_beginning(&tables, options)?;
        let (steps, step_minutes, limit) = (finest.steps, finest.step_minutes, size.max_plant_steps);
        let series: usize = tables.iter().map(|table| table.columns.len()).sum();
        if series.saturating_mul(steps) > limit {
            let detail =
                format!("The tables have {series} series × {steps} steps: the limit max_plant_steps is {limit}.");
            return Err(Faults::one("", detail));
        }
        let repeats = tables.iter().map(|table| repeats_onto(table, finest)).collect::<Result<Vec<_>, _>>()?;
        check_no_field_twice(&tables, options)?;

        let start = beginning.filter(|beginning| matches!(beginning, Beginning::Instant(_))).map(|b| b.to_string());
        let (forecast, columns, warnings) = Default::default();
        let mut joined = Self { start, step_minutes, steps, forecast, columns, warnings, beginning };
        for (table, repeats) in tables.into_iter().zip(repeats) {
            joined.add(table, repeats);
        }
        Ok(joined)
    }

    fn add(&mut self, table: Table, repeats: usize) {
        self.warnings.extend(table.warnings);
        if repeats > 1 {
            self.warnings.push(format!("{}: each value is held for {repeats} of the shorter steps.", table.source));
        }
        for column in table.columns {
            let (field, unit) = (column.field.name(), column.unit.name.to_owned());
            self.columns.push(TableColumn { header: column.header, field, unit });
            let series =
                Series::List(column.values.iter().flat_map(|&value| std::iter::repeat_n(value, repeats)).collect());
            let forecast = &mut self.forecast;
            match column.field {
                Field::Load => forecast.load_mw = Some(series),
                Field::Solar => forecast.solar_mw = Some(series),
                Field::SolarCapacityFactor => forecast.solar_capacity_factor = Some(series),
                Field::Price => forecast.price_per_mwh = Some(series),
                Field::Inflow(plant) => drop(forecast.inflow_m3s.get_or_insert_default().insert(plant, series)),
            }
        }
    }

    /// For a forecast that has no request to take an offset from.
    pub fn warn_of_missing_zone(&mut self, options: &TableOptions) {
        if let Some(local @ Beginning::Local(_)) = self.beginning {
            let way_out = options.spelt("zone", "NAME");
            self.warnings.push(format!("The times, from {local}, have no zone, so there is no start. Give {way_out}."));
        }
    }
}

/// The fullest that any table gives.
fn common_beginning(tables: &[Table], options: &TableOptions) -> Result<Option<Beginning>, Faults> {
    let known = || tables.iter().filter_map(|table| Some((&table.source, table.beginning?)));
    let fullest = known().min_by_key(|(_, beginning)| matches!(beginning, Beginning::Clock(_)));
    let Some((source, fullest)) = fullest else { return Ok(None) };
    let Some((other_source, other)) = known().find(|(_, other)| fullest.agrees_with(*other) != Some(true)) else {
        return Ok(Some(fullest));
    };
    let advice = match fullest.agrees_with(other) {
        Some(_) => "They must cover the same period.".to_owned(),
        None => format!("One has no zone: give {}.", options.spelt("zone", "NAME")),
    };
    Err(Faults::one("", format!("{source} starts at {fullest}, and {other_source} at {other}. {advice}")))
}

/// How many steps of the finest table each step of this one is.
fn repeats_onto(table: &Table, finest: &Table) -> Result<usize, Faults> {
    let (own, shortest) = table.step_minutes.zip(finest.step_minutes).unwrap_or((1, 1));
    if own % shortest == 0 && table.steps * (own / shortest) as usize == finest.steps {
        return Ok((own / shortest) as usize);
    }
    let extent = |table: &Table| {
        let length = table.step_minutes.map(|minutes| format!(" of {minutes} minutes")).unwrap_or_default();
        format!("{} has {} steps{length}", table.source, table.steps)
    };
    Err(Faults::one("", format!("{}, and {}. They must cover the same period.", extent(finest), extent(table))))
}

fn check_no_field_twice(tables: &[Table], options: &TableOptions) -> Result<(), Faults> {
    let mut sources = std::collections::HashMap::new();
    for (source, column) in tables.iter().flat_map(|table| table.columns.iter().map(|column| (&table.source, column))) {
        if let Some(first) = sources.insert(&column.field, source) {
            let (field, sheet) = (column.field.name(), options.spelt("sheet", "NAME"));
            let detail =
                format!("Both {first} and {source} give {field}. Leave one out; {sheet} picks a workbook's sheet.");
            return Err(Faults::one("", detail));
        }
    }
    Ok(())
}
