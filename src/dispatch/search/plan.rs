//! The schedule that keeps to `planned_running` in full. A cost on departures does not make windows find it.

use super::{Incumbent, Search};
use crate::dispatch::model::Goal;
use crate::dispatch::programs::Context;
use crate::dispatch::steadiness::planned_steps;
use crate::lp::Halt;

impl Search<'_> {
    /// It is the first incumbent, unless it fails a duty. The only error is an interrupt.
    pub(super) fn start_from_the_plan(&mut self, context: &mut Context) -> Result<(), Halt> {
        let case = context.case;
        if planned_steps(case) == 0 || self.must_limits_give {
            return Ok(());
        }
        let mut held = case.clone();
        let limits = held.plants.iter_mut().flat_map(|plant| &mut plant.machines).flat_map(|it| &mut it.limits);
        limits.filter(|it| it.can_run()).for_each(|it| it.running = it.running.or(it.planned_running));
        let mut aside = self.aside(self.point.clone(), self.budget);
        let ending = aside.decide_and_refine(&mut context.with_case(&held), Goal::Best);
        if !aside.first_short().is_duty()
            && let Some(found) = aside.incumbent
        {
            self.steadiness.price_head(case, &found.schedule);
            self.point = found.schedule.clone();
            self.offer(Incumbent { decisions: None, is_converged: false, ..found });
        }
        ending.map(drop)
    }
}
