//! A long period, dispatched a window at a time.

mod reopen;
mod result;
mod rolling;
#[cfg(test)]
mod tests;
pub mod window;

use std::ops::Range;
use std::time::Instant;

use serde::Deserialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::Control;
use crate::case::{Case, DispatchRequest, FaultCode, Faults, MINUTES_A_DAY, SizeLimits, read_checked};
use crate::dispatch::SolveError;
pub use reopen::installed_mw;
pub use result::SimulateResult;
pub use rolling::Rolling;
pub use window::cut;

/// A dispatch request with long series, and how to cut it into windows.
#[derive(Clone, Debug, Deserialize, ToSchema)]
pub struct SimulateRequest {
    #[serde(flatten)]
    pub dispatch: DispatchRequest,
    /// The steps that each window decides. Default: one day, which with `zone` is a local day.
    #[schema(example = 24, minimum = 1)]
    pub window_steps: Option<usize>,
    /// The steps after a window that it sees, but does not decide. Default 0.
    #[schema(example = 12, minimum = 0)]
    pub lookahead_steps: Option<usize>,
}

/// A checked [`SimulateRequest`].
#[derive(Clone, Debug)]
pub struct Period {
    pub case: Case,
    /// The steps of the longest window.
    pub window_steps: usize,
    /// Whether each window ends at a local midnight.
    pub by_local_days: bool,
    pub lookahead_steps: usize,
}

impl SimulateRequest {
    /// Adds the request's faults to those known. There is a period only if there are none of either.
    pub fn check_into(&self, size: &SizeLimits, faults: &mut Faults) -> Option<Period> {
        let mut case = self.dispatch.check_into(size, faults)?;
        case.options.allow_shortfall =
            self.dispatch.options.and_then(|options| options.allow_shortfall).unwrap_or(true);
        let period = Period {
            window_steps: self.window_steps.unwrap_or(steps_a_day(&case)),
            by_local_days: self.window_steps.is_none() && case.calendar().is_some(),
            lookahead_steps: self.lookahead_steps.unwrap_or(0),
            case,
        };
        let window_steps = period.windows().map(|window| window.len()).fold(period.window_steps, usize::max);
        let Period { ref case, lookahead_steps, .. } = period;
        if let Some(excess) = size.horizon_excess(case.size_in_plants(), case.steps.min(window_steps + lookahead_steps))
        {
            faults.add(
                FaultCode::OverLimit,
                if lookahead_steps > window_steps { "/lookahead_steps" } else { "/window_steps" },
                excess,
            );
            return None;
        }
        Some(Period { window_steps, ..period })
    }
}

impl Period {
    pub fn read(body: &Value, size: &SizeLimits) -> Result<Self, Faults> {
        read_checked(body, |request: SimulateRequest, faults| request.check_into(size, faults))
    }

    /// The steps of the window that begins at a step.
    pub fn window_from(&self, first_step: usize) -> Range<usize> {
        let calendar = self.case.calendar().filter(|_| self.by_local_days);
        let next_day = calendar.and_then(|calendar| calendar.step_after_days(first_step, 1));
        first_step..self.case.steps.min(next_day.unwrap_or(first_step + self.window_steps))
    }

    pub fn windows(&self) -> impl Iterator<Item = Range<usize>> {
        let next = |window: &Range<usize>| (window.end < self.case.steps).then(|| self.window_from(window.end));
        std::iter::successors(Some(self.window_from(0)), next)
    }

    pub fn run(&self, control: &Control) -> Result<SimulateResult, SolveError> {
        let started = Instant::now();
        let stop = control.stop.within(self.case.options.time_limit);
        let mut rolling = Rolling::new(self).with_water_values().sharing_time();
        while rolling.advance(&stop)?.is_some() {
            (control.progress)(rolling.fraction_solved());
        }
        Ok(SimulateResult::of(rolling, started.elapsed()))
    }
}

/// The nearest whole number.
pub fn steps_a_day(case: &Case) -> usize {
    ((MINUTES_A_DAY + case.step_minutes / 2) / case.step_minutes) as usize
}
