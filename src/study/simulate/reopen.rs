//! A window cannot see past its edge, so it may hand over a state from which the next falls short: a plant too low to
//! ramp up in time, a unit that must stay off, an empty pond. The windows are then solved again as one.

use std::ops::Range;

use super::rolling::{Plan, Rolling};
use crate::case::{Case, Objective, Plant, WarningCode};
use crate::dispatch::{Outcome, SolveError, Stop, Termination};
use crate::physics::Score;
use crate::study::lack::Lack;

/// They keep the joint solve near a window in time and memory. One window can always be reopened.
const MOST_STEPS_BACK: usize = 168;
const MOST_PLANT_STEPS_BACK: usize = 5_000;
/// A drought's shortfall shrinks a little whenever it is moved about. Less than this share of it is not the edge's fault.
const SHARE_WORTH_REOPENING: f64 = 0.01;

const REOPENED: &str = "A window's edge caused a shortfall or left a limit out of reach, so the window was solved \
    together with earlier steps. A larger lookahead_steps would see that coming.";
const FINAL_OUT_OF_REACH: &str = "The windows that did not see final have left it out of reach, or within reach only \
    at the cost of load or reserve. A larger lookahead_steps shows it to them sooner.";
const EDGE_MAY_BE_THE_CAUSE: &str = "A window falls short, and solving it together with the steps just before did not \
    mend that. If water could have been kept for it earlier, a larger lookahead_steps would do so.";

impl Rolling<'_> {
    /// The plan for the window of `steps`, or one that begins at an earlier window and lacks less.
    pub(super) fn reopen(&mut self, own: Plan, steps: &Range<usize>, stop: &Stop) -> Result<Plan, SolveError> {
        let (case, window_steps) = (&self.period.case, self.period.window_steps);
        // What broke a limit already would break it again.
        let open_windows = self.windows.iter().rev().take_while(|window| window.outcome != Outcome::BestEffort).count();
        let most_steps_back = MOST_STEPS_BACK.min(MOST_PLANT_STEPS_BACK.div_ceil(case.size_in_plants()));
        let most_back = open_windows.min(most_steps_back.div_ceil(window_steps));
        if most_back == 0 || !own.may_be_mended(steps.end) {
            return Ok(own);
        } else if stop.is_due() {
            return Ok(Plan { solution: own.solution.after(Termination::TimeLimit), ..own });
        }
        let own_lack = Lack::of(&own.case, &own.solution);
        let tie_mwh = SHARE_WORTH_REOPENING * (own_lack.unserved_mwh + own_lack.reserve_short_mwh);
        let (mut best, mut back) = (own, memory_steps(case).div_ceil(window_steps).clamp(1, most_back));
        let final_is_the_cause = self.is_final_the_cause(&best, steps, stop)?;
        loop {
            let first_step = self.windows[self.windows.len() - back].steps.start;
            let joint = self.plan(first_step..steps.end, stop)?;
            let end = joint.end().min(best.end());
            let before = best.lack_until(end).plus(case, &self.schedule, first_step..best.first_step);
            let gains = joint.lack_until(end).is_less_than(&before, tie_mwh);
            if gains {
                best = joint;
            }
            let lack = best.lack_until(steps.end);
            let is_worth_more = gains || final_is_the_cause || lack.has_no_schedule || lack.breaks_limits;
            if lack.is_none() || !is_worth_more || back == most_back || stop.is_due() {
                if stop.is_due() && !lack.is_none() {
                    best.solution = best.solution.after(Termination::TimeLimit);
                }
                let has_earlier_edge = first_step > 0 && !lack.is_none() && !stop.is_due();
                let left = if final_is_the_cause { FINAL_OUT_OF_REACH } else { EDGE_MAY_BE_THE_CAUSE };
                let warnings = [
                    (best.first_step < steps.start, WarningCode::WindowReopened.says(REOPENED)),
                    (has_earlier_edge, WarningCode::WindowEdge.says(left)),
                ];
                best.solution
                    .warnings
                    .extend(warnings.into_iter().filter_map(|(holds, warning)| holds.then_some(warning)));
                return Ok(best);
            }
            back = most_back.min(2 * back);
        }
    }

    /// Whether the window would lack less without `final`.
    fn is_final_the_cause(&mut self, own: &Plan, steps: &Range<usize>, stop: &Stop) -> Result<bool, SolveError> {
        let mut free = own.case.clone();
        let targets = free.plants.iter_mut().filter_map(|plant| plant.final_volume.take()).count()
            + free
                .batteries
                .iter_mut()
                .map(|it| std::mem::take(&mut it.min_final_energy_mwh))
                .filter(|&it| it > 0.0)
                .count();
        if targets == 0 {
            return Ok(false);
        }
        let solution = self.solve(&free, stop)?;
        Ok(Lack::in_first(steps.len(), &free, &solution).is_less_than(&own.lack_until(steps.end), 0.0))
    }
}

impl Plan {
    fn end(&self) -> usize {
        self.first_step + self.case.steps
    }

    fn lack_until(&self, end: usize) -> Lack {
        Lack::in_first(end - self.first_step, &self.case, &self.solution)
    }

    /// No state that is handed over serves a load beyond the power installed, and the proportional rule would make
    /// the same steps again.
    fn may_be_mended(&self, end: usize) -> bool {
        let (case, lack) = (&self.case, self.lack_until(end));
        if lack.is_none() || lack.has_no_schedule || lack.breaks_limits {
            return !lack.is_none();
        }
        let beyond_mw = |step: usize| {
            let load_mw = case.load_mw.as_ref().map_or(0.0, |load_mw| load_mw[step]);
            (load_mw + case.required_reserve(step).up_mw - installed_mw(case, step)).max(0.0)
        };
        let beyond_mwh = case.step_hours() * (0..end - self.first_step).map(beyond_mw).sum::<f64>();
        case.objective != Objective::Proportional
            && lack.unserved_mwh + lack.reserve_short_mwh > beyond_mwh + Score::TIE_MWH
    }
}

/// The most that plants, solar and batteries could give in a step, whatever the water.
pub fn installed_mw(case: &Case, step: usize) -> f64 {
    let plant_mw = |plant: &Plant| {
        let machines_mw: f64 = plant.machines.iter().map(|machine| machine.limits[step].max_power_mw).sum();
        machines_mw.min(plant.limits[step].power_mw.max)
    };
    let batteries_mw: f64 = case.batteries.iter().map(|battery| battery.max_power_mw).sum();
    case.plants.iter().map(plant_mw).sum::<f64>() + case.solar_mw[step] + batteries_mw
}

/// For how long a decision binds later steps, other than by the water that it leaves in a reservoir.
fn memory_steps(case: &Case) -> usize {
    let of_plant = |plant: &Plant| {
        let minimum_times_h = plant.switchings().map(|switching| switching.min_up_h.max(switching.min_down_h));
        let ramp_h = plant.rating.max_power_mw / plant.ramp_mw_per_h;
        let release_ramp_h = plant.rating.max_discharge_m3s / plant.release_ramp_m3s_per_h;
        minimum_times_h.fold(ramp_h.max(release_ramp_h), f64::max)
    };
    let batteries_h = case.batteries.iter().map(|battery| battery.capacity_mwh / battery.max_power_mw);
    let hours = case.plants.iter().map(of_plant).chain(batteries_h).fold(0.0, f64::max);
    let routes = case.plants.iter().flat_map(|plant| [&plant.discharge_route, &plant.spill_route]);
    let routes = routes.chain(case.waterways.iter().map(|waterway| &waterway.route)).flatten();
    routes.map(|route| route.delay.longest_lag()).fold((hours / case.step_hours()).ceil() as usize, usize::max)
}
