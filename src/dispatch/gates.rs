//! A second start for floods. Open gates raise the tailwater, which makes local optima of schedules that spill in
//! great pulses; the search from a river whose gates wait until their reservoirs are full often ends better.

use super::course::is_large;
use super::refine::Refinement;
use super::track::Bench;
use crate::case::{Case, Spillway};
use crate::lp::Halt;
use crate::physics::violations;

impl Refinement<'_> {
    pub fn descend_with_gates_held(&mut self, bench: &mut Bench) -> Result<(), Halt> {
        let Some(best) = &self.best else { return Ok(()) };
        let Some(held) = with_gates_held(bench.case).filter(|held| !violations(held, &best.schedule).is_empty()) else {
            return Ok(());
        };
        let standing_before = best.standing;
        self.point = best.schedule.clone();
        self.choices.branches.fill(Vec::new());
        self.descend(&mut Bench { case: &held, highs: bench.highs, stop: bench.stop })?;
        if let Some(better) = self.best.as_ref().filter(|best| !best.standing.is_close_to(&standing_before, &held)) {
            self.point = better.schedule.clone();
            self.descend(bench)?;
        }
        Ok(())
    }
}

/// The case with overflow spillways for gated ones. Its schedules are the case's own too.
fn with_gates_held(case: &Case) -> Option<Case> {
    let has_gates = case.plants.iter().any(|plant| plant.spillway == Spillway::Gated);
    (has_gates && !is_large(case)).then(|| {
        let mut held = case.clone();
        held.plants.iter_mut().for_each(|plant| plant.spillway = Spillway::Overflow);
        held
    })
}
