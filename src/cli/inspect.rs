//! The commands that solve nothing.

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::Exit;
use super::input::{Request, RequestArgs, read_tables, size_limits};
use super::output::{json_line, print, tell};
use super::summary::columns;
use crate::case::{SizeLimits, Warning};
use crate::examples::{EXAMPLES, example_named};
use crate::study::{Kind, Task};
use crate::tables::TableOptions;

#[derive(Args)]
pub struct ValidateArgs {
    /// Print the verdict as JSON: valid, and warnings or errors
    #[arg(long, conflicts_with = "print")]
    json: bool,
    /// Print the whole request, with its forecasts and initial state, ready to post
    #[arg(long)]
    print: bool,
    #[command(flatten)]
    request: RequestArgs,
}

#[derive(Args)]
pub struct ForecastArgs {
    /// CSV, xlsx, JSON or XML files, or - for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// A plant's id, for inflow columns to be matched with; may be repeated
    #[arg(long = "plant", value_name = "ID")]
    plants: Vec<String>,
    #[command(flatten)]
    tables: TableOptions,
}

pub fn validate(args: &ValidateArgs) -> Result<(), Exit> {
    let size = size_limits()?;
    let checked = args.request.read(None, &size).and_then(|request| {
        let task = check_as_its_kind(&request, &size)?;
        Ok(([&request.warnings, task.warnings()].concat(), request.body))
    });
    match checked {
        Ok((warnings, _)) if args.json => print(&json_line(
            &json!({"valid": true, "warnings": Warning::sentences(&warnings), "coded_warnings": warnings}),
        )?),
        Ok((warnings, body)) => {
            tell("warning", warnings);
            print(&if args.print { json_line(&body)? } else { "The request is valid.\n".to_owned() })
        }
        Err(Exit::BadInput { file, faults }) if args.json => {
            print(&json_line(&json!({"valid": false, "errors": faults.iter().collect::<Vec<_>>()}))?)?;
            Err(Exit::BadInput { file, faults })
        }
        Err(exit) => Err(exit),
    }
}

/// Both a dispatch and a simulation look ahead, so a request that says no more than that may be either.
fn check_as_its_kind(request: &Request, size: &SizeLimits) -> Result<Task, Exit> {
    let kind = request.body.as_object().map_or(Kind::Dispatch, Kind::of);
    let may_be_simulation = kind == Kind::Dispatch && request.body.get("lookahead_steps").is_some();
    request.check(kind, size).or_else(|faults| {
        let task = may_be_simulation.then(|| request.check(Kind::Simulate, size).ok()).flatten().ok_or(faults)?;
        tell("warning", ["The request is valid as a simulation, but not as a dispatch."]);
        Ok(task)
    })
}

pub fn forecast(args: &ForecastArgs) -> Result<(), Exit> {
    let options = TableOptions { plants: args.plants.clone(), ..args.tables.clone() };
    let mut forecast = read_tables(&args.files, &options, &size_limits()?)?;
    forecast.warn_of_missing_zone(&options);
    tell("read", forecast.columns.iter().map(|c| format!("{:?} as {}, from {}", c.header, c.field, c.unit)));
    tell("warning", &forecast.warnings);
    let mut part =
        json!({"start": forecast.start, "step_minutes": forecast.step_minutes, "forecast": forecast.forecast});
    if let Value::Object(fields) = &mut part {
        fields.retain(|_, value| !value.is_null());
    }
    print(&json_line(&part)?)
}

pub fn example(name: Option<&str>) -> Result<(), Exit> {
    let Some(name) = name else {
        let rows: Vec<_> =
            EXAMPLES.iter().map(|example| vec![example.name.into(), example.description.into()]).collect();
        return print(&columns(&rows, 2));
    };
    print(example_named(name).map_err(Exit::bad_input)?.text)
}
