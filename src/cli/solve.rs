//! The commands that solve a request.

use std::path::PathBuf;

use clap::Args;

use super::input::{RequestArgs, size_limits};
use super::output::{json_line, print, save, tell};
use super::progress::run_with_progress;
use super::{Exit, summary};
use crate::dispatch::Outcome;
use crate::study::{Answer, Kind};
use crate::tables::{NoTable, result_csv};

#[derive(Args)]
pub struct SolveArgs {
    /// Print the result as JSON, in place of the summary
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print the result as CSV, in place of the summary
    #[arg(long)]
    csv: bool,
    /// Also save the result as FILE.json or FILE.csv; may be repeated
    #[arg(long = "output", short, value_name = "FILE", value_parser = output_file)]
    outputs: Vec<(PathBuf, Format)>,
    #[command(flatten)]
    request: RequestArgs,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Summary,
    Json,
    Csv,
}

/// Checked before the solve, which may be long.
fn output_file(text: &str) -> Result<(PathBuf, Format), &'static str> {
    let path = PathBuf::from(text);
    match path.extension().map(std::ffi::OsStr::to_ascii_lowercase) {
        _ if path.parent().is_some_and(|folder| folder != "" && !folder.is_dir()) => Err("its folder does not exist"),
        Some(extension) if extension == "json" => Ok((path, Format::Json)),
        Some(extension) if extension == "csv" => Ok((path, Format::Csv)),
        _ => Err("its name should end in .json or .csv"),
    }
}

pub fn solve(kind: Kind, args: &SolveArgs) -> Result<(), Exit> {
    if let Some((path, _)) = args.outputs.iter().find(|(path, _)| args.request.is_request_or_forecast(path)) {
        return Err(Exit::bad_input(format!("{} is an input: save the result under another name.", path.display())));
    }
    let size = size_limits()?;
    let request = args.request.read(Some(kind), &size)?;
    tell("warning", &request.warnings);
    let answer = run_with_progress(&request.check(kind, &size)?)?;
    tell("warning", summary::warnings(&answer));

    let format = if args.json {
        Format::Json
    } else if args.csv {
        Format::Csv
    } else {
        Format::Summary
    };
    let has_schedule = matches!(answer.outcome(), Outcome::Optimal | Outcome::Feasible | Outcome::BestEffort);
    if format == Format::Csv && !has_schedule {
        tell("error", summary::of(&answer).lines().filter(|line| !line.is_empty()));
    } else if format != Format::Summary && answer.outcome() == Outcome::BestEffort {
        tell("warning", summary::broken_limits(&answer));
    }
    let has_next_state = has_schedule && matches!(kind, Kind::Dispatch | Kind::Simulate);
    let printed = print(&render(&answer, format)?);
    for (path, format) in &args.outputs {
        if args.request.is_initial(path) && !has_next_state {
            tell("warning", [format!("{} is left as it was: this result has no state to go on from.", path.display())]);
        } else {
            save(path, &render(&answer, *format)?)?;
        }
    }
    printed.and(if has_schedule { Ok(()) } else { Err(Exit::NoSchedule) })
}

/// Without a schedule the CSV is empty, so that an older one is not taken for today's.
fn render(answer: &Answer, format: Format) -> Result<String, Exit> {
    match format {
        Format::Summary => Ok(summary::of(answer)),
        Format::Json => json_line(answer),
        Format::Csv => match result_csv(json_line(answer)?.as_bytes()) {
            Err(NoTable::NoSchedule) => Ok(String::new()),
            csv => csv.map_err(Exit::failed),
        },
    }
}
