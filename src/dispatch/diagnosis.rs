//! Without a schedule: the least that would have to give. The same search runs with every limit made elastic, and the
//! replay of what it finds names the limits that are broken.

use super::Extras;
use super::model::Goal;
use super::reach::Reach;
use super::refine::{Candidate, Refinement};
use super::track::{Bench, Track};
use crate::case::Case;
use crate::physics::{Schedule, TOLERANCE_HM3, Violation, violations};

#[expect(clippy::large_enum_variant, reason = "there is one in a solve")]
pub enum Diagnosis {
    MustGive(Vec<Violation>),
    /// Nothing has to give by more than its tolerance after all.
    Schedule {
        candidate: Candidate,
        was_cut_short: bool,
    },
}

pub fn diagnose(bench: &mut Bench, extras: Extras) -> Diagnosis {
    let case = bench.case;
    let reach = Reach::of_physical_limits(case);
    let mut refinement =
        Refinement::new(case, &reach, Goal::LeastViolation, Extras::None, Track::default(), Schedule::idle(case));
    // Idle turbines would let the reservoirs rise without end; the first tangents are better taken at the start.
    for (plant, row) in case.plants.iter().zip(&mut refinement.point.plants) {
        row.volume_hm3.fill(plant.initial_volume_hm3);
        row.head_m.fill(plant.head_curve.at(plant.initial_volume_hm3));
    }
    let resting = refinement.point.clone();
    refinement.search(bench);
    let Some(closest) = refinement.best.take() else {
        let has_moved = refinement.point != resting;
        return Diagnosis::MustGive(if has_moved { explained(case, &refinement.point) } else { Vec::new() });
    };
    let must_give = explained(case, &closest.schedule);
    if !must_give.is_empty() {
        return Diagnosis::MustGive(must_give);
    }
    refinement = Refinement { goal: Goal::BestOfLeastViolation, extras, point: closest.schedule.clone(), ..refinement };
    refinement.search(bench);
    let was_cut_short = refinement.was_cut_short || refinement.best.is_none();
    Diagnosis::Schedule { candidate: refinement.best.unwrap_or(closest), was_cut_short }
}

/// The schedule's violations. One of a minimum flow also says when that is for want of water.
fn explained(case: &Case, schedule: &Schedule) -> Vec<Violation> {
    let runs_dry = |id: &str| {
        let mut plants = case.plants.iter().zip(&schedule.plants).filter(|(plant, _)| plant.id == id);
        plants.any(|(plant, row)| {
            (0..case.steps).any(|step| row.volume_hm3[step] <= plant.allowed_volume_hm3(step).min + TOLERANCE_HM3)
        })
    };
    let mut found = violations(case, schedule);
    for violation in &mut found {
        let is_minimum_flow = ["min_release_m3s", "min_discharge_m3s"].contains(&violation.constraint.as_str());
        if is_minimum_flow && violation.plant.as_deref().is_some_and(runs_dry) {
            violation.detail.push_str(": the water is not there");
        }
    }
    found
}
