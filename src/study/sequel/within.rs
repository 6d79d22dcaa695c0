//! The state at an instant inside a step. Flows are steady within a step, so what is stored changes evenly.

use jiff::SignedDuration;

use super::State;
use crate::case::{Case, Route, Series};
use crate::physics::Schedule;
use crate::report::{final_state, round};

/// An instant in the last step of a schedule.
pub struct Instant {
    /// The share of that step that is still to come.
    share_left: f64,
    step_minutes: u32,
    /// The step of the past flows: the longest that fits both parts of the step.
    past_step_minutes: u32,
}

impl Instant {
    pub fn new(left: SignedDuration, step_minutes: u32) -> Self {
        let minutes_left = left.as_secs_f64() / 60.0;
        let fits = |minutes: &u32| step_minutes.is_multiple_of(*minutes) && minutes_left % f64::from(*minutes) == 0.0;
        let past_step_minutes = (1..step_minutes).rev().find(fits).unwrap_or(1);
        Self { share_left: minutes_left / f64::from(step_minutes), step_minutes, past_step_minutes }
    }

    /// How many past flows the state will have.
    pub fn past_values(&self, case: &Case, schedule: &Schedule) -> usize {
        schedule.routes(case).map(|(route, _)| self.travel_items(route).ceil() as usize).sum()
    }

    /// The machines are as that step has them.
    pub fn state(&self, case: &Case, schedule: &Schedule) -> State {
        let mut state = final_state(case, schedule);
        for hours in state.values_mut().flat_map(|it| it.hours_in_state.iter_mut().chain(&mut it.pump_hours_in_state)) {
            *hours = round(*hours - self.share_left * case.step_hours()).max(0.0);
        }
        for (plant, row) in case.plants.iter().zip(&schedule.plants) {
            let state = &mut state[&plant.id];
            state.volume_hm3 = state.volume_hm3.map(|end| self.stored(plant.initial_volume_hm3, &row.volume_hm3, end));
            self.set_past(&mut state.past_discharge_m3s, plant.discharge_route.as_ref(), &row.discharge_m3s);
            self.set_past(&mut state.past_spill_m3s, plant.spill_route.as_ref(), &row.spill_m3s);
        }
        for (battery, row) in case.batteries.iter().zip(&schedule.batteries) {
            let state = &mut state[&battery.id];
            state.energy_mwh =
                state.energy_mwh.map(|end| self.stored(battery.initial_energy_mwh, &row.energy_mwh, end));
        }
        for (waterway, sent_m3s) in case.waterways.iter().zip(&schedule.waterways) {
            self.set_past(&mut state[&waterway.id].past_flow_m3s, waterway.route.as_ref(), sent_m3s);
        }
        for minutes in state.values_mut().filter_map(|state| state.past_step_minutes.as_mut()) {
            *minutes = self.past_step_minutes;
        }
        state
    }

    fn stored(&self, initial: f64, after_each_step: &[f64], end: f64) -> f64 {
        let before = after_each_step.iter().rev().nth(1).copied().unwrap_or(initial);
        round(end + self.share_left * (before - end))
    }

    fn items_a_step(&self) -> f64 {
        f64::from(self.step_minutes) / f64::from(self.past_step_minutes)
    }

    fn travel_items(&self, route: &Route) -> f64 {
        round((route.delay.whole_steps as f64 + route.delay.fraction) * self.items_a_step())
    }

    fn set_past(&self, past: &mut Option<Series>, route: Option<&Route>, sent_m3s: &[f64]) {
        if let Some(route) = route.filter(|route| self.travel_items(route) > 0.0) {
            *past = Some(Series::List(self.past_m3s(route, sent_m3s)));
        }
    }

    /// What was sent, in shorter steps. A schedule spreads a step's arrivals evenly, and its volumes count on that. So
    /// the water that arrives in the rest of this step is one even flow, which makes up what it has on its way.
    fn past_m3s(&self, route: &Route, sent_m3s: &[f64]) -> Vec<f64> {
        let (items_a_step, travel) = (self.items_a_step(), self.travel_items(route));
        let (items, items_left) = (travel.ceil() as usize, self.share_left * items_a_step);
        let history_m3s = route.past_after(&sent_m3s[..sent_m3s.len() - 1]);
        let history_m3s: Vec<f64> = sent_m3s.last().into_iter().chain(history_m3s.iter().rev()).copied().collect();
        // Items count back from the instant.
        let sent = |item: usize| {
            let steps_back = ((items_left + item as f64 + 0.5) / items_a_step) as usize;
            history_m3s[steps_back.min(history_m3s.len() - 1)]
        };
        let [before, after] = [&sent_m3s[..sent_m3s.len() - 1], sent_m3s].map(|sent| route.in_transit_m3s(sent));
        let on_its_way = items_a_step * (after + self.share_left * (before - after));
        let rest_m3s = |as_sent: usize| (on_its_way - (0..as_sent).map(sent).sum::<f64>()) / (travel - as_sent as f64);
        let arriving_later = (round(travel - items_left).max(0.0) as usize).min(items - 1);
        // A release ramp counts from the latest item.
        let as_sent = if arriving_later == 0 && items > 1 && rest_m3s(1) >= 0.0 { 1 } else { arriving_later };
        let rest_m3s = rest_m3s(as_sent);
        (0..items).rev().map(|item| round(if item < as_sent { sent(item) } else { rest_m3s }.max(0.0))).collect()
    }
}
