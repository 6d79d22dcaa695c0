//! `forebay evaluate`.

use std::path::PathBuf;

use clap::Args;

use super::destinations::{Destinations, Format};
use super::earlier::ResultFile;
use super::input::{RequestArgs, is_same_file, size_limits};
use super::output::{print, save, tell};
use super::{Exit, summary};
use crate::study;

#[derive(Args)]
pub struct EvaluateArgs {
    /// Follow the set points of a result. What the request leaves out of its start and forecast is as that had it
    #[arg(long, value_name = "RESULT", conflicts_with_all = ["after", "initial"])]
    plan: Option<PathBuf>,
    #[command(flatten)]
    destinations: Destinations,
    #[command(flatten)]
    request: RequestArgs,
}

pub fn evaluate(args: &EvaluateArgs) -> Result<(), Exit> {
    let EvaluateArgs { plan, destinations, request } = args;
    destinations.check(true, |path| {
        request.is_request_or_forecast(path)
            || request.is_initial(path)
            || plan.iter().any(|plan| is_same_file(plan, path))
    })?;
    let size = size_limits()?;
    let plan = plan.as_deref().map(|path| ResultFile::read(path, &size)).transpose()?;
    let request = request.read_in_zone(None, plan.as_ref().and_then(ResultFile::zone), &size)?;
    tell("warning", &request.warnings);
    let evaluation = match plan {
        Some(plan) => study::evaluate_result(&plan.earlier()?, &request.body, &size)
            .map_err(|faults| faults.moved("/plan_from", "")),
        None => study::evaluate(&request.body, &size),
    };
    let evaluation = evaluation.map_err(|faults| request.refusal(faults))?;
    tell("warning", &evaluation.warnings);
    if matches!(destinations.printed(), Format::Csv(_)) {
        tell("warning", summary::limits_broken_by_plan(&evaluation).lines());
    }
    let render = |format: Format| format.render(&evaluation, || summary::evaluation(&evaluation));
    let printed = print(&render(destinations.printed())?);
    for (path, format) in destinations.files() {
        save(path, &render(format)?)?;
    }
    printed
}
