//! Without a schedule: the least that would have to give. The same search runs with every limit made elastic, and the
//! replay of what it finds names the limits that are broken.

use super::Extras;
use super::model::Goal;
use super::programs::{Context, Programs};
use super::relax::Reach;
use super::search::{Incumbent, Search};
use crate::case::Case;
use crate::physics::{Schedule, TOLERANCE_HM3, Violation, violations};

pub struct Diagnosis {
    /// The schedule that breaks its limits least, if one was found that obeys the laws of physics.
    pub closest: Option<Incumbent>,
    /// Empty if nothing has to give by more than its tolerance after all.
    pub must_give: Vec<Violation>,
    pub was_cut_short: bool,
}

pub fn diagnose(context: &mut Context, extras: Extras) -> Diagnosis {
    let case = context.case;
    let reach = Reach::of_physical_limits(case);
    let mut search =
        Search::new(case, &reach, Goal::LeastViolation, Extras::None, Programs::default(), Schedule::idle(case));
    // Idle turbines would let the reservoirs rise without end; the first tangents are better taken at the start.
    for (plant, row) in case.plants.iter().zip(&mut search.point.plants) {
        row.volume_hm3.fill(plant.initial_volume_hm3);
        row.head_m.fill(plant.head_curve.at(plant.initial_volume_hm3));
    }
    let resting = search.point.clone();
    let Search { incumbent, point, programs, was_cut_short, .. } = search.run(context);
    let Some(mut closest) = incumbent else {
        let must_give = if point == resting { Vec::new() } else { explained(case, &point) };
        return Diagnosis { closest: None, must_give, was_cut_short };
    };
    let (must_give, mut was_cut_short) = (explained(case, &closest.schedule), was_cut_short);
    if must_give.is_empty() || case.options.best_effort {
        let best = Search::new(case, &reach, Goal::BestOfLeastViolation, extras, programs, closest.schedule.clone())
            .run(context);
        let breaks_no_more = |best: &Incumbent| {
            !best.merit.breaks_more_than(&closest.merit)
                && (!must_give.is_empty() || violations(case, &best.schedule).is_empty())
        };
        let improved = best.incumbent.filter(breaks_no_more);
        was_cut_short |= best.was_cut_short || improved.is_none();
        closest = improved.unwrap_or(closest);
    }
    Diagnosis { must_give: explained(case, &closest.schedule), closest: Some(closest), was_cut_short }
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
