//! A second start for floods. Open gates raise the tailwater, which makes local optima of schedules that spill in great
//! pulses. A search from a river whose gates wait until their reservoirs are full often ends better.

use crate::case::{Plant, Spillway};
use crate::dispatch::programs::Context;
use crate::dispatch::search::Search;
use crate::dispatch::tuning::{LEAST_EFFORT, has_many_machines, is_large};
use crate::physics::{PlantSchedule, TOLERANCE, first_violations};

impl Search<'_> {
    /// Only where the best schedule spills early through such gates.
    pub fn restart_with_gates_held(mut self, context: &mut Context) -> Self {
        let (case, Some(best)) = (context.case, &self.incumbent) else { return self };
        let raises_tailwater = |plant: &Plant| plant.spillway == Spillway::Gated && !plant.tailwater.is_constant();
        let spills = |(plant, row): (&Plant, &PlantSchedule)| {
            raises_tailwater(plant) && row.spill_m3s.iter().any(|&m3s| m3s > TOLERANCE)
        };
        if is_large(case) || has_many_machines(case) || !case.plants.iter().zip(&best.schedule.plants).any(spills) {
            return self;
        }
        let mut held = case.clone();
        held.plants
            .iter_mut()
            .filter(|plant| raises_tailwater(plant))
            .for_each(|plant| plant.spillway = Spillway::Overflow);
        if first_violations(&held, &best.schedule, 1).is_empty() {
            return self;
        }
        let before = best.merit;
        (self.point, self.effort) = (best.schedule.clone(), LEAST_EFFORT);
        self = self.run(&mut context.with_case(&held));
        match self.incumbent.as_ref().filter(|best| !best.merit.is_within(&before, 0.0, case.objective, 0.0)) {
            Some(better) => Self { point: better.schedule.clone(), ..self }.run(context),
            None => self,
        }
    }
}
