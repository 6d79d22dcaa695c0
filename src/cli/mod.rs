//! The `forebay` command. Answers go to standard output, and everything else to standard error.

mod destinations;
mod earlier;
mod evaluate;
mod exit;
mod input;
mod inspect;
mod output;
mod progress;
mod solve;
mod summary;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::settings::ServeArgs;
use crate::study::Kind;
use crate::{api, service};
use evaluate::{EvaluateArgs, evaluate};
use exit::Exit;
use inspect::{ForecastArgs, ValidateArgs};
use solve::{SolveArgs, solve};

/// Schedules a cascade of hydro plants together with solar.
#[derive(Parser)]
#[command(name = "forebay", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Try: forebay example tana-day | forebay dispatch -

Exit status: 0 for a schedule, 2 for bad input, 3 for no schedule, 1 for any other failure.";

#[derive(Subcommand)]
enum Command {
    /// Run the service: the API, the dashboard and the workers
    Serve(ServeArgs),
    /// Schedule one horizon
    Dispatch(SolveArgs),
    /// Schedule a long period, window by window
    Simulate(SolveArgs),
    /// Simulate variants of one request, side by side
    Compare(SolveArgs),
    /// Find the most load and the most solar that a cascade can carry
    HostingCapacity(SolveArgs),
    /// Replay a plan or a result, with what really happened
    Evaluate(EvaluateArgs),
    /// Check a request without solving it
    Validate(ValidateArgs),
    /// Print what CSV, xlsx, JSON or XML files give of a request, as JSON
    Forecast(ForecastArgs),
    /// Print a bundled example, or list them
    Example { name: Option<String> },
    /// Print the OpenAPI spec
    Openapi,
    /// Exit with 0 if the service with these settings is ready
    Health(ServeArgs),
}

/// Runs the `forebay` command on the arguments of this process.
pub fn run_cli() -> ExitCode {
    let ending = match Cli::parse().command {
        Command::Serve(args) => service::serve(&args).map_err(Exit::failed),
        Command::Dispatch(args) => solve(Kind::Dispatch, &args),
        Command::Simulate(args) => solve(Kind::Simulate, &args),
        Command::Compare(args) => solve(Kind::Compare, &args),
        Command::HostingCapacity(args) => solve(Kind::HostingCapacity, &args),
        Command::Evaluate(args) => evaluate(&args),
        Command::Validate(args) => inspect::validate(&args),
        Command::Forecast(args) => inspect::forecast(&args),
        Command::Example { name } => inspect::example(name.as_deref()),
        Command::Openapi => output::print(&api::openapi_json()),
        Command::Health(args) => service::probe(&args).map_err(Exit::failed),
    };
    ending.map_or_else(Exit::report, |()| ExitCode::SUCCESS)
}
