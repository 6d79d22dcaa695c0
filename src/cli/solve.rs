//! The commands that solve a request.

use clap::Args;

use super::destinations::{Destinations, Format};
use super::input::{RequestArgs, size_limits};
use super::output::{print, save, tell};
use super::progress::run_with_progress;
use super::{Exit, summary};
use crate::dispatch::Outcome;
use crate::study::Kind;

#[derive(Args)]
pub struct SolveArgs {
    #[command(flatten)]
    destinations: Destinations,
    #[command(flatten)]
    request: RequestArgs,
}

pub fn solve(kind: Kind, args: &SolveArgs) -> Result<(), Exit> {
    let is_a_schedule = matches!(kind, Kind::Dispatch | Kind::Simulate);
    args.destinations.check(is_a_schedule, |path| args.request.is_request_or_forecast(path))?;
    let size = size_limits()?;
    let request = args.request.read(Some(kind), &size)?;
    tell("warning", &request.warnings);
    let answer = run_with_progress(&request.check(kind, &size)?)?;
    tell("warning", summary::warnings(&answer));

    let format = args.destinations.printed();
    let has_schedule = matches!(answer.outcome(), Outcome::Optimal | Outcome::Feasible | Outcome::BestEffort);
    if matches!(format, Format::Csv(_)) && !has_schedule {
        tell("error", summary::of(&answer).lines().filter(|line| !line.is_empty()));
    } else if format != Format::Summary && answer.outcome() == Outcome::BestEffort {
        tell("warning", summary::broken_limits(&answer));
    }
    let render = |format: Format| format.render(&answer, || summary::of(&answer));
    let printed = print(&render(format)?);
    for (path, format) in args.destinations.files() {
        if args.request.is_initial(path) && !(has_schedule && is_a_schedule) {
            tell("warning", [format!("{} is left as it was: this result has no state to go on from.", path.display())]);
        } else {
            save(path, &render(format)?)?;
        }
    }
    printed.and(if has_schedule { Ok(()) } else { Err(Exit::NoSchedule) })
}
