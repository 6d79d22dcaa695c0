//! The limits that the closest schedule breaks, which are the least that would have to give.

use crate::case::Case;
use crate::physics::{Constraint, Schedule, TOLERANCE_HM3, Violation, violations};

/// One of a minimum flow also says when that is for want of water.
pub fn what_must_give(case: &Case, schedule: &Schedule) -> Vec<Violation> {
    let runs_dry = |id: &str| {
        let mut plants = case.plants.iter().zip(&schedule.plants).filter(|(plant, _)| plant.id == id);
        plants.any(|(plant, row)| {
            (0..case.steps).any(|step| row.volume_hm3[step] <= plant.allowed_volume_hm3(step).min + TOLERANCE_HM3)
        })
    };
    let mut found = violations(case, schedule);
    for violation in &mut found {
        let is_minimum_flow = matches!(violation.code, Some(Constraint::MinRelease | Constraint::MinDischarge));
        if is_minimum_flow && violation.plant.as_deref().is_some_and(runs_dry) {
            violation.detail.push_str(": the water is not there");
        }
    }
    found
}
