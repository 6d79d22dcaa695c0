//! Successive linear programming: take the tangents at the last schedule, solve, replay, and go on until the program
//! and the physics agree.

use super::branching::Revision;
use super::course::{Course, Step};
use super::model::{Choices, Decided, Goal, PowerLaw, Spec};
use super::reach::Reach;
use super::standing::Standing;
use super::track::{Bench, Solved, Track};
use super::trust::TrustRegion;
use super::{Extras, MarginalValues, marginal};
use crate::case::Case;
use crate::lp::{Halt, Optimum};
use crate::physics::{Schedule, TOLERANCE, replay, violations};

/// The program and the physics agree when no step's power errors add up to more than this.
const AGREED_MW: f64 = 0.3 * TOLERANCE;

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

impl Refinement<'_> {
    /// Refines from `point` to a local optimum, and keeps the best candidate on the way.
    pub fn descend(&mut self, bench: &mut Bench) -> Result<(), Halt> {
        let case = bench.case;
        let (mut course, mut region) = (Course::new(case), TrustRegion::wide(case));
        loop {
            let chosen = Decided::Already(&self.choices);
            let power = PowerLaw::Tangent(&self.point, &region);
            let spec = Spec { reach: self.reach, power, goal: self.goal, commitment: chosen, branches: chosen };
            let solved = self.track.solve(bench, spec)?;
            let planned = solved.model.schedule(case, &solved.optimum);
            let real = replay(case, planned.clone());
            let (error_mw, standing) = (power_error_mw(case, &planned, &real), Standing::of(case, &solved, &real));
            let revision = self.choices.revise(case, &solved, &real, !course.is_settling);
            let agrees = error_mw <= AGREED_MW && revision != Revision::Mended;
            let is_candidate = agrees && self.offer(bench, &solved, &real, standing);

            region.follow(case, &self.point, &planned, &real);
            for (plant, step) in solved.model.understated_heads(case, &solved.optimum) {
                region.straighten_curve(plant, step);
            }
            self.point = real;

            let is_late = course.is_late(bench.stop);
            self.was_cut_short |= is_late;
            let Optimum { priorities_met, pivots, .. } = solved.optimum;
            let step = Step { standing, revision, priorities_met, pivots, error_mw, is_candidate, is_late };
            if !course.goes_on(&step, &mut region) {
                return Ok(());
            }
        }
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

/// The largest sum over the plants, in one step, of the differences in power.
fn power_error_mw(case: &Case, planned: &Schedule, real: &Schedule) -> f64 {
    let plants = || planned.plants.iter().zip(&real.plants);
    let total_mw = |step: usize| plants().map(|(a, b)| (a.power_mw[step] - b.power_mw[step]).abs()).sum();
    (0..case.steps).map(total_mw).fold(0.0, f64::max)
}
