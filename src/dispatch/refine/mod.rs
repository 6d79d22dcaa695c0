//! Successive linear programming, with the choices made or not needed: take the tangents at the last schedule, solve,
//! replay, and go on until the program and the physics agree.

mod convergence;
mod trust_region;

pub use trust_region::TrustRegion;

use super::Extras;
use super::marginal::{self, Margins};
use super::merit::Merit;
use super::model::{Choices, Goal, Model, PowerLaw, Priority, Spec};
use super::programs::{Context, Precision, Solved};
use super::search::{Incumbent, Search};
use super::tuning::AGREED_MW;
use crate::case::Case;
use crate::lp::{Algorithm, Halt, Start};
use crate::physics::{Schedule, replay};
use convergence::{Convergence, Iteration};

/// Why a refinement ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refined {
    Converged,
    /// It got no nearer to the physics or to rest.
    Stalled,
    /// A choice that was left open is not kept.
    NeedsDecisions,
}

impl Search<'_> {
    /// Refines from the search's point to a local optimum, and offers every schedule on the way that the physics bears
    /// out. The first `priorities_promised` are known to be within reach. The only error is an interrupt.
    pub fn refine(
        &mut self,
        context: &mut Context,
        (goal, choices): (Goal, Choices),
        mut region: TrustRegion,
        priorities_promised: usize,
    ) -> Result<Refined, Halt> {
        let case = context.case;
        let mut convergence = Convergence::new(case, context.tuning, self.steadiness, priorities_promised);
        let (mut margins, mut has_the_best) = (Margins::default(), false);
        loop {
            self.programs.precision = convergence.precision();
            let solved = match self.solve_tangents(context, (goal, choices), &region) {
                // The point breaks a limit on water, by more than the flows may move.
                Err(Halt::Infeasible) if region.widen(case) => continue,
                Err(Halt::Infeasible | Halt::Inconclusive(_)) => return Ok(Refined::Stalled),
                solved => solved?,
            };
            let planned = solved.model.schedule(case, &solved.optimum);
            let real = replay(case, planned.clone());
            if !solved.model.choices.iter().all(|choice| choice.is_kept(|excess| solved.optimum.value(excess))) {
                self.point = real;
                return Ok(Refined::NeedsDecisions);
            }
            let (error_mw, merit) =
                (power_error_mw(case, &solved, &planned, &real), Merit::planned(case, &solved, &real));
            let (priorities_met, stood_still) = (solved.optimum.priorities_met, solved.optimum.stood_still);
            margins = Margins::of(case, &solved, &real).unwrap_or(margins);
            let mut is_physical = false;
            if error_mw <= AGREED_MW {
                let candidate = Incumbent::new(case, real.clone(), Some(&merit));
                is_physical = candidate.merit.falls_short_of(&merit).is_none_or(|priority| !priority.is_duty())
                    && (priorities_met > 0 || !candidate.merit.breaks_limits());
                if is_physical {
                    has_the_best |=
                        self.offer(Incumbent { margins: margins.clone(), decisions: choices.made(), ..candidate });
                }
            }
            tracing::trace!(error_mw, is_physical, priorities_met, ?merit, "refine");
            region.learn(case, &solved, [&self.point, &planned, &real], error_mw);
            self.troubled_steps = solved.model.troubled_steps(&solved.optimum);
            self.point = real;

            // Only a search without any schedule hurries, so that a later limit never gives a worse one.
            let is_short_of_time = self.incumbent.is_none() && convergence.is_short_of_time(context.stop);
            let algorithm = solved.model.lp.algorithm;
            let now =
                Iteration { merit, priorities_met, stood_still, algorithm, error_mw, is_physical, is_short_of_time };
            if let Some(refined) = convergence.ending(&now, &mut region) {
                let at_rest = convergence.gain_at_rest();
                if let Some(best) = self.incumbent.as_mut().filter(|_| refined == Ok(Refined::Converged)) {
                    best.is_converged |= has_the_best || best.merit.is_within(&merit, at_rest, self.steadiness);
                }
                let is_a_flood = merit.shortfalls.first_short() == Priority::Spill;
                if has_the_best && is_a_flood && algorithm != Algorithm::Simplex && self.extras != Extras::None {
                    self.read_margins_without_a_region(context, (goal, choices));
                }
                return refined;
            }
        }
    }

    /// In a flood an interior point ends pressed against its region, and its sensitivities are the region's.
    fn read_margins_without_a_region(&mut self, context: &mut Context, (goal, choices): (Goal, Choices)) {
        let programs = self.programs.clone();
        self.programs.precision = Precision { start: Start::Warm, ..Precision::default() };
        let solved = self.solve_tangents(context, (goal, choices), &TrustRegion::wide(context.case)).ok();
        self.programs = programs;
        if let Some(best) = &mut self.incumbent {
            best.margins = solved.and_then(|it| Margins::of(context.case, &it, &best.schedule)).unwrap_or_default();
        }
    }

    fn solve_tangents(
        &mut self,
        context: &mut Context,
        (goal, choices): (Goal, Choices),
        region: &TrustRegion,
    ) -> Result<Solved, Halt> {
        let mut programs = std::mem::take(&mut self.programs);
        let (reach, power) = (self.reach(context, goal), PowerLaw::Near(&self.point, region));
        let prepare: fn(&mut Model) = if self.extras == Extras::None { |_| () } else { marginal::ask_for };
        let solved =
            programs.solve(context, Spec { reach, power, goal, choices, steadiness: self.steadiness }, prepare);
        self.programs = programs;
        solved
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
