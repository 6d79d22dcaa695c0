//! A result in words and small tables, for people.

mod alarms;
mod equipment;
mod evaluation;
mod schedule;
mod steps;
mod studies;
#[cfg(test)]
mod tests;
mod text;

pub use evaluation::{evaluation, limits_broken_by_plan};
pub use text::columns;

use crate::dispatch::Outcome;
use crate::study::Answer;

pub fn of(answer: &Answer) -> String {
    match answer {
        Answer::Dispatch(result) => schedule::summary(result, ""),
        Answer::Simulate(result) => studies::simulation(result),
        Answer::Compare(result) => studies::comparison(result),
        Answer::HostingCapacity(result) => studies::hosting_capacity(result),
    }
}

pub fn warnings(answer: &Answer) -> Vec<String> {
    match answer {
        Answer::Dispatch(result) => result.warnings.clone(),
        Answer::Simulate(result) => result.period.warnings.clone(),
        Answer::HostingCapacity(result) => result.warnings.clone(),
        Answer::Compare(result) => {
            let of_variants = result.variants.iter().flat_map(|variant| {
                let own = variant.warnings.iter().filter(|warning| !result.warnings.contains(warning));
                own.map(|warning| format!("{}: {warning}", variant.name))
            });
            result.warnings.iter().cloned().chain(of_variants).collect()
        }
    }
}

/// For a best effort that is printed without its summary.
pub fn broken_limits(answer: &Answer) -> Vec<String> {
    let violations = match answer {
        Answer::Dispatch(result) => result.violations.clone(),
        Answer::Simulate(result) => result.period.violations.clone(),
        Answer::Compare(result) => result.variants.iter().flat_map(|variant| variant.violations.clone()).collect(),
        Answer::HostingCapacity(_) => Vec::new(),
    };
    alarms::violations(&violations, Outcome::BestEffort).lines().map(str::to_owned).collect()
}
