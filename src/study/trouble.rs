//! What is wrong with a schedule, whatever its outcome says of the search.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Answer;
use super::simulate::SimulateResult;
use crate::case::{Warning, WarningCode};
use crate::dispatch::Outcome;

/// A reason not to run a schedule as it is. A later version may add more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Trouble {
    LoadUnserved,
    ReserveShort,
    NotPhysical,
}

impl Answer {
    /// Of a comparison, those of any variant.
    pub fn troubles(&self) -> Vec<Trouble> {
        let mut all: Vec<_> = match self {
            Self::Dispatch(result) | Self::Simulate(SimulateResult { period: result, .. }) => {
                troubles(result.outcome, result.physical, &result.coded_warnings).collect()
            }
            Self::Compare(result) => {
                result.variants.iter().flat_map(|it| troubles(it.outcome, it.physical, &it.coded_warnings)).collect()
            }
            Self::HostingCapacity(_) => Vec::new(),
        };
        all.sort_unstable();
        all.dedup();
        all
    }
}

fn troubles(outcome: Outcome, is_physical: bool, warnings: &[Warning]) -> impl Iterator<Item = Trouble> {
    let shortfalls = warnings.iter().filter_map(|warning| match warning.code {
        WarningCode::LoadUnserved => Some(Trouble::LoadUnserved),
        WarningCode::ReserveShort => Some(Trouble::ReserveShort),
        _ => None,
    });
    // The other outcomes say so themselves.
    let looks_sound = matches!(outcome, Outcome::Optimal | Outcome::Feasible);
    shortfalls.chain((looks_sound && !is_physical).then_some(Trouble::NotPhysical))
}
