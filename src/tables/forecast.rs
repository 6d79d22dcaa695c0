//! Tables joined into one forecast.

use serde::Serialize;
use utoipa::ToSchema;

use super::TableOptions;
use super::layout::Field;
use super::table::Table;
use super::time::Beginning;
use crate::case::{FaultCode, Faults, Forecast, Series, SizeLimits, Warning, WarningCode};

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
    /// The same warnings in the same order, each with its code.
    #[serde(default)]
    pub coded_warnings: Vec<Warning>,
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
    /// The tables cover one period. Steps that are longer than the shortest are split.
    pub(super) fn join(mut tables: Vec<Table>, options: &TableOptions, size: &SizeLimits) -> Result<Self, Faults> {
        let beginning = common_beginning(&tables, options)?;
        let step_minutes = tables.iter().filter_map(|table| table.step_minutes).min();
        let step_minutes = step_minutes.map(|shortest| shortest.min(options.split_minutes.unwrap_or(shortest)));
        let steps = common_steps(&tables, step_minutes, options)?;
        let series: usize = tables.iter().map(|table| table.columns.len()).sum();
        let excess = [
            ("max_steps", steps, size.max_steps),
            ("max_plant_steps", series.saturating_mul(steps), size.max_plant_steps),
        ];
        if let Some((name, _, limit)) = excess.into_iter().find(|(_, count, limit)| count > limit) {
            let detail = format!("The tables have {series} series × {steps} steps: the limit {name} is {limit}.");
            return Err(Faults::one(FaultCode::OverLimit, "", detail));
        }
        check_no_field_twice(&tables, options)?;
        for table in &mut tables {
            table.split(step_minutes);
        }

        let start = beginning.filter(|beginning| matches!(beginning, Beginning::Instant(_))).map(|b| b.to_string());
        let (forecast, columns, warnings, coded_warnings) = Default::default();
        let mut joined = Self { start, step_minutes, steps, forecast, columns, warnings, coded_warnings, beginning };
        if options.members.is_some() && !tables.iter().any(|table| table.is_ensemble) {
            joined.warn(WarningCode::NoEffect.says("No ensemble was found, so no mean was taken."));
        }
        if options.split_minutes.is_some() && step_minutes.is_none() {
            joined.warn(WarningCode::NoEffect.says("The length of a step is not known, so no step was split."));
        }
        for table in tables {
            joined.add(table);
        }
        Ok(joined)
    }

    fn add(&mut self, table: Table) {
        for warning in table.warnings {
            self.warn(warning);
        }
        for column in table.columns {
            let (field, unit) = (column.field.name(), column.unit.name.to_owned());
            self.columns.push(TableColumn { header: column.header, field, unit });
            let series = Series::List(column.values);
            let forecast = &mut self.forecast;
            match column.field {
                Field::Load => forecast.load_mw = Some(series),
                Field::Solar => forecast.solar_mw = Some(series),
                Field::SolarCapacityFactor => forecast.solar_capacity_factor = Some(series),
                Field::Price => forecast.price_per_mwh = Some(series),
                Field::ReserveUp => forecast.reserve_up_mw = Some(series),
                Field::ReserveDown => forecast.reserve_down_mw = Some(series),
                Field::Inflow(plant) => drop(forecast.inflow_m3s.get_or_insert_default().insert(plant, series)),
            }
        }
    }

    pub(super) fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning.detail.clone());
        self.coded_warnings.push(warning);
    }

    /// For a forecast that has no request to take an offset from.
    pub fn warn_of_missing_zone(&mut self, options: &TableOptions) {
        if let Some(local @ Beginning::Local(_)) = self.beginning {
            let way_out = options.spelt("zone", "NAME");
            self.warn(
                WarningCode::TableTimes
                    .says(format!("The times, from {local}, have no zone, so there is no start. Give {way_out}.")),
            );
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
        Some(_) => same_period(options),
        None => format!("One has no zone: give {}.", options.spelt("zone", "NAME")),
    };
    Err(Faults::one(
        FaultCode::TablesDisagree,
        "",
        format!("{source} starts at {fullest}, and {other_source} at {other}. {advice}"),
    ))
}

/// How many steps of this length each table makes, which must be the same for all.
fn common_steps(tables: &[Table], step_minutes: Option<u32>, options: &TableOptions) -> Result<usize, Faults> {
    let first = tables.iter().min_by_key(|table| table.step_minutes.unwrap_or(u32::MAX));
    let first = first.ok_or_else(|| Faults::one(FaultCode::InvalidTable, "", "There is no table."))?;
    let steps_of = |table: &Table| {
        table
            .steps_once_split(step_minutes, options)
            .map_err(|detail| Faults::one(FaultCode::InvalidTableOption, "", detail))
    };
    let extent = |table: &Table| {
        let length = table.step_minutes.map(|minutes| format!(" of {minutes} minutes")).unwrap_or_default();
        format!("{} has {} steps{length}", table.source, table.steps)
    };
    let steps = steps_of(first)?;
    for table in tables {
        if steps_of(table)? != steps {
            return Err(Faults::one(
                FaultCode::TablesDisagree,
                "",
                format!("{}, and {}. {}", extent(first), extent(table), same_period(options)),
            ));
        }
    }
    Ok(steps)
}

fn same_period(options: &TableOptions) -> String {
    let (date, days) = (options.spelt("date", "YYYY-MM-DD"), options.spelt("days", "N"));
    format!("They must cover the same period: {date} and {days} pick the same days from each.")
}

fn check_no_field_twice(tables: &[Table], options: &TableOptions) -> Result<(), Faults> {
    let mut sources = std::collections::HashMap::new();
    for (source, column) in tables.iter().flat_map(|table| table.columns.iter().map(|column| (&table.source, column))) {
        if let Some(first) = sources.insert(&column.field, source) {
            let (field, sheet) = (column.field.name(), options.spelt("sheet", "NAME"));
            let detail =
                format!("Both {first} and {source} give {field}. Leave one out; {sheet} picks a workbook's sheet.");
            return Err(Faults::one(FaultCode::TablesDisagree, "", detail));
        }
    }
    Ok(())
}
