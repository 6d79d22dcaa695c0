//! Successive linear programming, with the choices made or not needed: take the tangents at the last schedule, solve,
//! replay, and go on until the program and the physics agree.

mod convergence;
mod restart;
mod trust_region;

pub use trust_region::TrustRegion;

use super::Extras;
use super::marginal::{self, Margins};
use super::merit::Merit;
use super::model::{Choices, Goal, Model, PowerLaw, Spec};
use super::programs::{Context, Solved};
use super::search::{Incumbent, Search};
use super::tuning::AGREED_MW;
use crate::case::Case;
use crate::lp::Halt;
use crate::physics::{Schedule, first_violations, replay};
use convergence::{Convergence, Iteration};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Refined {
    /// It converged, or cannot get further.
    Finished,
    /// A choice that was left open is not kept.
    NeedsDecisions,
}

impl Search<'_> {
    /// Refines from the search's point to a local optimum, and offers every physical schedule on the way.
    /// The first `priorities_promised` are known to be within reach.
    pub fn refine(
        &mut self,
        context: &mut Context,
        choices: Choices,
        mut region: TrustRegion,
        priorities_promised: usize,
    ) -> Result<Refined, Halt> {
        let case = context.case;
        let mut convergence = Convergence::new(case, self.movement_cost, priorities_promised);
        let mut margins = Margins::default();
        loop {
            let power = PowerLaw::Near(&self.point, &region);
            let spec = Spec { reach: self.reach, power, goal: self.goal, choices, movement_cost: self.movement_cost };
            let prepare: fn(&mut Model) = if self.extras == Extras::None { |_| () } else { marginal::ask_for };
            self.programs.precision = convergence.precision();
            let solved = match self.programs.solve(context, spec, prepare) {
                // The point breaks a limit on water, by more than the flows may move.
                Err(Halt::Infeasible) if region.widen(case) => continue,
                solved => solved?,
            };
            let planned = solved.model.schedule(case, &solved.optimum);
            let real = replay(case, planned.clone());
            let (error_mw, merit) = (power_error_mw(case, &solved, &planned, &real), Merit::of(case, &solved, &real));
            if !solved.model.choices.iter().all(|choice| choice.is_kept(|excess| solved.optimum.value(excess))) {
                self.point = real;
                return Ok(Refined::NeedsDecisions);
            }
            margins = Margins::of(case, &solved, &real).unwrap_or(margins);
            let is_physical = error_mw <= AGREED_MW && self.offer(case, &solved, &real, merit, &margins);

            tracing::trace!(error_mw, is_physical, met = solved.optimum.priorities_met, ?merit, "refine");
            region.follow(case, &self.point, &planned, &real);
            for (plant, step) in solved.model.understated_heads(case, &solved.optimum) {
                region.straighten_curve(plant, step);
            }
            let noticeable_mw = 0.02 * error_mw.max(AGREED_MW);
            for (plant, machine, step) in solved.model.understated_powers(&solved.optimum, noticeable_mw) {
                region.straighten_tangent(plant, machine, step);
            }
            self.point = real;

            let is_short_of_time = convergence.is_short_of_time(context.stop);
            self.was_cut_short |= is_short_of_time;
            self.is_unsettled = convergence.is_short_of_programs();
            let is_late = is_short_of_time || self.is_unsettled;
            let (priorities_met, stood_still) = (solved.optimum.priorities_met, solved.optimum.stood_still);
            let algorithm = solved.model.lp.algorithm;
            let iteration = Iteration { merit, priorities_met, stood_still, algorithm, error_mw, is_physical, is_late };
            if !convergence.goes_on(&iteration, &mut region) {
                return Ok(Refined::Finished);
            }
        }
    }

    /// Keeps the schedule if it is the best so far. Returns whether it was fit to be kept.
    fn offer(&mut self, case: &Case, solved: &Solved, schedule: &Schedule, merit: Merit, margins: &Margins) -> bool {
        let is_fit = match self.goal {
            Goal::LeastViolation | Goal::BestOfLeastViolation => solved.optimum.priorities_met > 0,
            _ => first_violations(case, schedule, 1).is_empty(),
        };
        if is_fit
            && self.incumbent.as_ref().is_none_or(|best| merit.beats(&best.merit, case.objective, self.movement_cost))
        {
            self.incumbent = Some(Incumbent { schedule: schedule.clone(), merit, margins: margins.clone() });
        }
        is_fit
    }
}

/// The largest sum, in one step, of the differences in the power of machines and pumps and in the reserve held.
fn power_error_mw(case: &Case, solved: &Solved, planned: &Schedule, real: &Schedule) -> f64 {
    let mut total_mw = vec![0.0; case.steps];
    for ((plant, planned), real) in case.plants.iter().zip(&planned.plants).zip(&real.plants) {
        let machines = (0..plant.machines.len()).map(|number| [planned, real].map(|row| row.machine_power_mw(number)));
        for [planned_mw, real_mw] in machines.chain([[&planned.pump_mw[..], &real.pump_mw[..]]]) {
            total_mw.iter_mut().zip(planned_mw.iter().zip(real_mw)).for_each(|(total, (a, b))| *total += (a - b).abs());
        }
    }
    for (step, planned_mw) in solved.model.reserve_short_mw.iter().enumerate() {
        let short = real.reserve_shortfall(case, step);
        total_mw[step] += (short.up_mw + short.down_mw - solved.optimum.value(planned_mw)).max(0.0);
    }
    total_mw.into_iter().fold(0.0, f64::max)
}
