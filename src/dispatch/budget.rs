//! The work that a search may take. It is counted in pivots and never in seconds, so one request gives one schedule,
//! and a time limit only decides how much of that one search is done.

use super::model::has_machine_choices;
use super::programs::Context;

/// The work for the duties is in proportion to the share of their shortfall that might be saved, up to this share.
const SHARE_WORTH_ALL_WORK: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct Budget {
    /// The solver's total of work at which the search stops improving on the value.
    value_until: f64,
    /// What is left for the limits, the load and the reserves.
    duties: f64,
}

impl Budget {
    pub fn new(Context { case, lp_solver, tuning, .. }: &Context) -> Self {
        let value_work = if has_machine_choices(case) { tuning.value_work } else { tuning.value_work_without_machines };
        Self { value_until: lp_solver.work() + value_work, duties: tuning.duties_work }
    }

    pub fn for_value(&self, work_done: f64) -> f64 {
        (self.value_until - work_done).max(0.0)
    }

    pub fn for_duties(&self, share_at_stake: f64) -> f64 {
        self.duties.max(0.0) * (share_at_stake / SHARE_WORTH_ALL_WORK).min(1.0)
    }

    /// The same with nothing for a complete search.
    pub fn for_value_alone(self) -> Self {
        Self { duties: 0.0, ..self }
    }

    pub fn spend_on_duties(&mut self, work: f64) {
        self.duties -= work;
    }

    /// To a part of the search that has its own work for the value.
    pub fn lend<T>(&mut self, work_done: f64, value_work: f64, part: impl FnOnce(&mut Self) -> T) -> T {
        let mut lent = Self { value_until: work_done + value_work, ..*self };
        let result = part(&mut lent);
        self.duties = lent.duties;
        result
    }

    pub fn renew_for_value(&mut self, context: &Context) {
        self.value_until = Self::new(context).value_until;
    }

    /// The same with a share of a search's work for the value, from now on.
    pub fn with_share(self, context: &Context, share: f64) -> Self {
        let work_done = context.lp_solver.work();
        Self { value_until: work_done + share * Self::new(context).for_value(work_done), ..self }
    }

    /// For a first schedule alone.
    pub fn none() -> Self {
        Self { value_until: 0.0, duties: 0.0 }
    }
}
