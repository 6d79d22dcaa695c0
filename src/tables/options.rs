//! What a user can say about a table where the file itself does not.

use clap::{Args, ValueEnum};
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

/// The order of day, month and year in a date such as 02/03/2026.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

impl DateOrder {
    pub(super) const ALL: [Self; 3] = [Self::Dmy, Self::Mdy, Self::Ymd];
}

/// What to make of the members of an ensemble.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Members {
    Mean,
}

/// The mark before a number's decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum DecimalMark {
    Point,
    Comma,
}

/// The end of its step that a row's time names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum TimeMarks {
    Start,
    End,
}

// These are both the command line's flags and the route's query.
#[derive(Args, Clone, Debug, Default, PartialEq, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
#[command(next_help_heading = "Reading tables")]
pub struct TableOptions {
    /// The zone of local times: a name such as Africa/Nairobi, or an offset such as +03:00
    #[arg(long, allow_hyphen_values = true)]
    #[param(example = "Africa/Nairobi", nullable = false)]
    pub zone: Option<String>,
    /// FIELD=HEADER, such as load_mw=Demand, inflow_m3s.masinga=Q1, time=When or ignore=Solar; may be repeated
    #[arg(long = "column", value_name = "FIELD=HEADER")]
    #[serde(rename = "column", default)]
    #[param(required = false, example = json!([]))]
    pub columns: Vec<String>,
    /// COLUMN=VALUE: the rows of one series, in a table that has several below each other; may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    #[serde(rename = "where", default)]
    #[param(required = false, example = json!([]))]
    pub filters: Vec<String>,
    /// What to make of the members of an ensemble
    #[arg(long)]
    #[param(inline, nullable = false)]
    pub members: Option<Members>,
    /// The sheet of a workbook, or the list in JSON or XML [default: every visible one that has a forecast]
    #[arg(long)]
    #[param(example = "Forecast", nullable = false)]
    pub sheet: Option<String>,
    /// The first of the days to pick; or, without days, the first day of a table that has times but no dates
    #[arg(long, value_name = "YYYY-MM-DD")]
    #[param(example = "2026-03-02", format = Date, nullable = false)]
    pub date: Option<String>,
    /// How many local days to pick out of a longer file, from the date on
    #[arg(long, value_name = "N")]
    #[param(example = 1, minimum = 1, nullable = false)]
    pub days: Option<u32>,
    /// The order of day, month and year, where a date could be read two ways
    #[arg(long)]
    #[param(inline, nullable = false)]
    pub date_order: Option<DateOrder>,
    /// The decimal mark, where a number could be read two ways
    #[arg(long)]
    #[param(inline, nullable = false)]
    pub decimal: Option<DecimalMark>,
    /// Whether a row's time is the start or the end of its step
    #[arg(long)]
    #[param(inline, nullable = false)]
    pub time_marks: Option<TimeMarks>,
    /// The length of a step, where the rows do not show it
    #[arg(long, value_name = "MINUTES")]
    #[param(example = 60, minimum = 5, maximum = 1440, nullable = false)]
    pub step_minutes: Option<u32>,
    /// Split longer steps into steps of this length, and hold each value over them
    #[arg(long, value_name = "MINUTES")]
    #[param(example = 60, minimum = 5, maximum = 1440, nullable = false)]
    pub split_minutes: Option<u32>,
    /// A further code for a missing value, such as -99; or none, where -999 and the like are real
    #[arg(long, value_name = "CODE", allow_hyphen_values = true)]
    #[param(example = "-99", nullable = false)]
    pub missing: Option<String>,
    /// A plant's id, for inflow columns to be matched with; may be repeated. Without any, a header gives the id
    #[arg(skip)]
    #[serde(rename = "plant", default)]
    #[param(required = false, example = json!(["masinga"]))]
    pub plants: Vec<String>,
    /// Whether the options came from a command line, and not from a query string.
    #[arg(skip = true)]
    #[serde(skip)]
    pub are_flags: bool,
}

impl TableOptions {
    /// The IANA name of `zone`. None for an offset.
    pub fn zone_name(&self) -> Option<String> {
        super::time::zone_named(self.zone.as_deref()?)?.iana_name().map(str::to_owned)
    }

    /// The headers that mappings and filters name.
    pub(super) fn named_columns(&self) -> impl Iterator<Item = &str> {
        let mapped = self.columns.iter().filter_map(|text| Some(text.split_once('=')?.1));
        mapped.chain(self.filters.iter().filter_map(|text| Some(text.split_once('=')?.0)))
    }

    /// An option with a value, as this user would write it.
    pub(super) fn spelt(&self, name: &str, value: &str) -> String {
        let (flag, quote) = (name.replace('_', "-"), if value.contains(' ') { "\"" } else { "" });
        if self.are_flags { format!("--{flag} {quote}{value}{quote}") } else { format!("{name}={value}") }
    }
}
