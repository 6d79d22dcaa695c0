//! What is in a file, for a person who has still to say how it is read.

use std::collections::{BTreeSet, HashMap, HashSet};

use indexmap::IndexMap;
use serde::Serialize;
use utoipa::ToSchema;

use super::file::{Cell, Grid};
use super::flaw::{Flaw, report};
use super::layout::{Choice, Filters, Layout};
use super::read::Reader;
use super::time::{self, Pick, Whereabouts};
use super::{TableFile, TableForecast, TableOptions};
use crate::case::{Fault, Faults, SizeLimits};

const ROWS_SHOWN: usize = 10;
const MOST_COLUMNS_SHOWN: usize = 200;
const MOST_VALUES_SHOWN: usize = 200;
/// The options that a refusal may name as its way out.
const WAYS_OUT: [&str; 12] = [
    "column",
    "where",
    "members",
    "zone",
    "date",
    "date_order",
    "decimal",
    "time_marks",
    "step_minutes",
    "split_minutes",
    "missing",
    "sheet",
];

/// What is in a file, and what is still needed to read it.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct TablePreview {
    /// The sheets of a workbook, or the lists of JSON or XML that has several. The rest is of the first with a table.
    #[schema(example = json!([]))]
    pub sheets: Vec<String>,
    /// The first 200 columns.
    pub columns: Vec<PreviewColumn>,
    /// The first ten rows that pass `where`, with a cell for each of `columns`.
    #[schema(example = json!([["2026-03-02 00:00", "355"]]))]
    pub rows: Vec<Vec<String>>,
    /// The columns that tell the series of a long table apart, whatever `where` says.
    pub filters: Vec<PreviewFilter>,
    /// The first local day that the file covers in full. Absent where that is not known, as in a typical year.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, format = Date, example = "2026-03-02")]
    pub first_day: Option<String>,
    /// The last such day.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, format = Date, example = "2026-03-04")]
    pub last_day: Option<String>,
    /// The length of the file's own steps, in minutes. Absent where that is not known.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = 60)]
    pub step_minutes: Option<u32>,
    /// The query parameters that `errors` ask for.
    #[schema(example = json!(["column"]))]
    pub needs: Vec<&'static str>,
    /// The sentences with which `/v1/tables/forecast` would refuse this query.
    #[schema(example = json!([]))]
    pub errors: Vec<String>,
    /// The same, with their codes.
    pub coded_errors: Vec<Fault>,
    /// What `/v1/tables/forecast` would answer. Absent where there are errors.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub reading: Option<TableForecast>,
}

/// One column of a file.
#[derive(Debug, Serialize, ToSchema)]
pub struct PreviewColumn {
    /// Its header, which may be empty.
    #[schema(example = "Last")]
    pub header: String,
    /// What its first cells are.
    pub holds: Holds,
    /// Its place in `forecast`. Absent unless it is read.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = "load_mw")]
    pub field: Option<String>,
    /// The unit that it is read in. Absent unless the file or a mapping gives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = "kW")]
    pub unit: Option<&'static str>,
    /// How many columns of an ensemble it stands for. Absent for a column by itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, example = 5)]
    pub members: Option<usize>,
}

/// What a column's cells are.
#[derive(Debug, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Holds {
    Time,
    Numbers,
    Text,
}

/// A column for `where`.
#[derive(Debug, Serialize, ToSchema)]
pub struct PreviewFilter {
    /// Its header.
    #[schema(example = "Gauge")]
    pub column: String,
    /// Its first 200 values.
    #[schema(example = json!(["Upper", "Lower"]))]
    pub values: Vec<String>,
}

/// Fails only for faulty options, and for a file that cannot be opened at all.
pub fn preview(file: &TableFile, options: &TableOptions, size: &SizeLimits) -> Result<TablePreview, Faults> {
    let refusal = |flaw: Flaw| {
        let mut faults = Faults::default();
        report(file.name, flaw.into(), &mut faults);
        faults
    };
    let (reader, of_any_sheet) = (Reader::new(options, size)?, TableOptions { sheet: None, ..options.clone() });
    let names = |grids: &[Grid]| grids.iter().filter_map(|grid| grid.sheet.clone()).collect();
    let grids = reader.grids(file.bytes).map_err(refusal)?;
    let all = options.sheet.as_ref().and_then(|_| Reader::new(&of_any_sheet, size).ok()?.grids(file.bytes).ok());
    let mut preview = TablePreview { sheets: names(all.as_ref().unwrap_or(&grids)), ..TablePreview::default() };

    let grids = reader.with_tables(grids).map_err(refusal)?;
    preview.look_at(&grids[0], &reader);
    match reader.forecast([(file.name, Ok(grids))].into_iter()) {
        Ok(mut forecast) => {
            forecast.warn_of_missing_zone(options);
            preview.reading = Some(forecast);
        }
        Err(faults) => {
            preview.errors = faults.iter().map(|fault| fault.detail.clone()).collect();
            preview.coded_errors = faults.into_vec();
        }
    }
    let is_asked_for =
        |name: &&str| preview.errors.iter().any(|error| error.contains(&format!(" {}", options.spelt(name, ""))));
    preview.needs = WAYS_OUT.into_iter().filter(is_asked_for).collect();
    Ok(preview)
}

impl TablePreview {
    fn look_at(&mut self, grid: &Grid, reader: &Reader) {
        let finder = &reader.finder;
        if let Ok(whole) = finder.layout(grid, &Filters::default()) {
            let mut choices = reader.choices(&whole, &whole.rows);
            let mut names = finder.changing_names(&whole);
            names.retain(|name| choices.iter().all(|choice| choice.index != name.index));
            choices.extend(names);
            let choices =
                choices.into_iter().filter(|choice| !choice.is_redundant || finder.filters.has(choice.column));
            let filter = |Choice { column, values, .. }| PreviewFilter {
                column: column.to_owned(),
                values: values.into_iter().take(MOST_VALUES_SHOWN).collect(),
            };
            self.filters = choices.map(filter).collect();
        }
        let Ok(layout) = finder.layout(grid, &finder.filters) else { return };
        let columns = columns(&layout);
        for row in layout.rows.iter().take(ROWS_SHOWN) {
            let text = |(index, _): &(usize, _)| row.cell(*index).map(Cell::written).unwrap_or_default().into_owned();
            self.rows.push(columns.iter().map(text).collect());
        }
        self.columns = columns.into_iter().map(|(_, column)| column).collect();
        let survey = Whereabouts { pick: Pick::Survey, first_day: None, ..reader.given.clone() };
        if let Ok(axis) = time::axis(&layout, &layout.rows, &survey, finder.options) {
            self.step_minutes = axis.step_minutes;
            (self.first_day, self.last_day) =
                axis.whole_days.map(|(first, last)| (first.to_string(), last.to_string())).unzip();
        }
    }
}

/// Each with its index. Of an ensemble, only the first.
fn columns(layout: &Layout) -> Vec<(usize, PreviewColumn)> {
    let numeric: HashSet<_> = layout.columns_of_numbers().into_iter().map(|(index, _)| index).collect();
    let series: HashMap<_, _> =
        layout.series.iter().flat_map(|column| column.members.iter().map(move |index| (*index, column))).collect();
    let indices: BTreeSet<_> =
        layout.header.cells.iter().chain(&layout.rows[0].cells).map(|(index, _)| *index).collect();
    let mut columns = IndexMap::<_, (usize, PreviewColumn)>::new();
    for index in indices {
        let read = series.get(&index);
        let header =
            read.map_or_else(|| layout.header.cell(index).map(Cell::written).unwrap_or_default(), |c| c.header.into());
        let holds = match layout.times.iter().any(|column| column.index == index) {
            true => Holds::Time,
            false if numeric.contains(&index) => Holds::Numbers,
            false => Holds::Text,
        };
        let key = (header.clone(), (holds != Holds::Numbers).then_some(index));
        let (field, unit) = (read.map(|column| column.field.name()), read.and_then(|column| Some(column.unit?.name)));
        columns
            .entry(key)
            .and_modify(|(_, first)| first.members = Some(first.members.unwrap_or(1) + 1))
            .or_insert_with(|| {
                (index, PreviewColumn { header: header.into_owned(), holds, field, unit, members: None })
            });
    }
    columns.into_values().take(MOST_COLUMNS_SHOWN).collect()
}
