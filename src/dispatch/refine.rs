//! Successive linear programming: take the tangents at the last schedule, solve, replay, and go on until the program
//! and the physics agree.

use std::time::Instant;

use super::branching::Revision;
use super::model::{Choices, Decided, Goal, PowerLaw, Spec};
use super::reach::Reach;
use super::standing::Standing;
use super::track::{Bench, Solved, Track};
use super::trust::TrustRegion;
use super::{Extras, MarginalValues, marginal};
use crate::case::Case;
use crate::lp::{Halt, Interrupt};
use crate::physics::{Schedule, TOLERANCE, replay, violations};

/// The program and the physics agree when no step's power errors add up to more than this.
const AGREED_MW: f64 = 0.3 * TOLERANCE;
/// After this many programs every radius shrinks steadily, so that no search goes on for ever.
const FREE_ITERATIONS: usize = 15;
const MOST_ITERATIONS: usize = 80;
/// A search that has not come nearer to the physics in this many programs has stalled.
const PATIENCE: usize = 8;

/// A schedule on which a program and the physics agreed.
pub struct Candidate {
    pub schedule: Schedule,
    pub standing: Standing,
    pub marginal_values: Option<MarginalValues>,
}

pub struct Refinement<'a> {
    pub reach: &'a Reach,
    pub goal: Goal,
    pub extras: Extras,
    pub track: Track,
    /// Where the next tangents are taken.
    pub point: Schedule,
    pub choices: Choices,
    pub best: Option<Candidate>,
    pub was_cut_short: bool,
}

/// How a program's power differs from the physics at its own flows.
struct PowerError {
    /// The largest sum over the plants in one step.
    total_mw: f64,
    /// The largest change of one discharge that would mend it.
    discharge_m3s: f64,
}

impl Refinement<'_> {
    /// Refines from `point` to a local optimum, and keeps the best candidate on the way.
    pub fn descend(&mut self, bench: &mut Bench) -> Result<(), Halt> {
        let (case, started) = (bench.case, Instant::now());
        let mut region = TrustRegion::wide(case);
        let mut last: Option<Standing> = None;
        let (mut calm_count, mut stalled_count, mut least_error_mw) = (0, 0, f64::INFINITY);
        let mut is_settling = false;
        for iteration in 1..=MOST_ITERATIONS {
            let chosen = Decided::Already(&self.choices);
            let power = PowerLaw::Tangent(&self.point, &region);
            let spec = Spec { reach: self.reach, power, goal: self.goal, commitment: chosen, branches: chosen };
            let solved = self.track.solve(bench, spec)?;
            let planned = solved.model.schedule(case, &solved.optimum);
            let real = replay(case, planned.clone());
            let (error, standing) = (PowerError::between(case, &planned, &real), Standing::of(case, &solved, &real));
            let revision = self.choices.revise(case, &solved, &real, !is_settling);
            let agrees = error.total_mw <= AGREED_MW && revision != Revision::Mended;
            let is_candidate = agrees && self.offer(bench, &solved, &real, standing);

            let is_calm = last.replace(standing).is_some_and(|last| standing.is_close_to(&last, case));
            calm_count = if is_calm { calm_count + 1 } else { 0 };
            if super::tune("TRACE", 0.0) > 0.0 {
                eprintln!(
                    "  it {iteration} err {:.2e} {:.2e} met {} piv {} {revision:?} settle {is_settling} cand {is_candidate} {standing:?} {:?}",
                    error.total_mw,
                    error.discharge_m3s,
                    solved.optimum.priorities_met,
                    solved.optimum.pivots,
                    started.elapsed()
                );
            }
            let is_at_rest =
                revision == Revision::Nothing && (is_calm || (iteration <= 2 && solved.optimum.pivots == 0));
            let obeys_tangents = solved.optimum.priorities_met > 0;
            let is_nearer = error.total_mw < 0.9 * least_error_mw;
            stalled_count =
                if is_nearer || (obeys_tangents && !agrees) || is_candidate { 0 } else { stalled_count + 1 };
            least_error_mw = if obeys_tangents { f64::INFINITY } else { least_error_mw.min(error.total_mw) };

            region.follow(&self.point, &real);
            region.leave_room(error.discharge_m3s, obeys_tangents);
            for (plant, step) in
                case.plant_steps().filter(|&(plant, step)| solved.model.understates_head(&solved.optimum, plant, step))
            {
                region.straighten_curve(plant, step);
            }
            self.point = real;
            if (is_candidate && (is_at_rest || is_settling || calm_count >= 3)) || stalled_count >= PATIENCE {
                break;
            }

            // Settling takes a few programs: begin while there is time for them.
            let is_late = bench.stop.time_left().is_some_and(|left| left < 4 * started.elapsed() / iteration as u32);
            self.was_cut_short |= is_late;
            is_settling = revision != Revision::Mended && obeys_tangents && (is_settling || is_late || calm_count >= 2);
            if is_settling {
                region.tighten(case, 0.0);
            } else if revision == Revision::Mended && iteration < FREE_ITERATIONS {
                region.loosen();
            } else if let Some(overdue) = iteration.checked_sub(super::tune("FREE", FREE_ITERATIONS as f64) as usize) {
                region.tighten(case, 0.25 * super::tune("DECAY", 0.7).powi(overdue as i32));
            }
        }
        Ok(())
    }

    /// Keeps the schedule if it is the best so far. Returns whether it was fit to be kept.
    fn offer(&mut self, bench: &mut Bench, solved: &Solved, schedule: &Schedule, standing: Standing) -> bool {
        let case = bench.case;
        if self.goal != Goal::LeastViolation && !violations(case, schedule).is_empty() {
            return false;
        }
        let is_best = |best: &Candidate| standing.beats(&best.standing, case.objective);
        if self.best.as_ref().is_none_or(is_best) {
            let marginal_values =
                (self.extras == Extras::All).then(|| marginal::values(bench, solved, schedule)).flatten();
            self.best = Some(Candidate { schedule: schedule.clone(), standing, marginal_values });
        }
        true
    }
}

impl PowerError {
    fn between(case: &Case, planned: &Schedule, real: &Schedule) -> Self {
        let (mut totals_mw, mut discharge_m3s) = (vec![0.0; case.steps], 0.0);
        for ((plant, planned), real) in case.plants.iter().zip(&planned.plants).zip(&real.plants) {
            // Any head will do for a size, as long as it is not zero.
            let mw_per_m3s = plant.mw_per_m3s(plant.head_curve.at(plant.initial_volume_hm3).max(1.0));
            for (step, total_mw) in totals_mw.iter_mut().enumerate() {
                let error_mw = (planned.power_mw[step] - real.power_mw[step]).abs();
                *total_mw += error_mw;
                discharge_m3s = f64::max(discharge_m3s, error_mw / mw_per_m3s);
            }
        }
        Self { total_mw: totals_mw.into_iter().fold(0.0, f64::max), discharge_m3s }
    }
}
