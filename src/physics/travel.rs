//! A delay of n + f steps brings 1 − f of a release n steps later and f of it n + 1 steps later.

use super::Schedule;
use crate::case::{Case, Delay, Plant, Route};

/// The two ways in which water leaves a reservoir.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Turbines,
    Spillway,
}

impl Plant {
    /// The ways out that end in another reservoir.
    pub fn routes(&self) -> impl Iterator<Item = (Way, &Route)> {
        [(Way::Turbines, &self.discharge_route), (Way::Spillway, &self.spill_route)]
            .into_iter()
            .filter_map(|(way, route)| Some((way, route.as_ref()?)))
    }
}

impl Schedule {
    /// Every way that ends in a reservoir, the waterways too, with what is sent along it.
    pub fn routes<'a>(&'a self, case: &'a Case) -> impl Iterator<Item = (&'a Route, &'a [f64])> {
        let plants = case.plants.iter().zip(&self.plants);
        let rivers = plants.flat_map(|(plant, row)| plant.routes().map(|(way, route)| (route, row.flow_m3s(way))));
        let waterways = case.waterways.iter().zip(&self.waterways);
        rivers.chain(waterways.filter_map(|(waterway, flow_m3s)| Some((waterway.route.as_ref()?, &flow_m3s[..]))))
    }

    /// Each reservoir's last volume, with the water that is on its way there.
    pub fn water_left_hm3(&self, case: &Case) -> Vec<f64> {
        let plants = case.plants.iter().zip(&self.plants);
        let mut left_hm3: Vec<f64> =
            plants.map(|(plant, row)| *row.volume_hm3.last().unwrap_or(&plant.initial_volume_hm3)).collect();
        for (route, sent_m3s) in self.routes(case) {
            left_hm3[route.to] += case.hm3_per_m3s() * route.in_transit_m3s(sent_m3s);
        }
        left_hm3
    }
}

impl Delay {
    /// The (lag in steps, share) pairs into which a release splits.
    pub fn shares(self) -> impl Iterator<Item = (usize, f64)> {
        [(self.whole_steps, 1.0 - self.fraction), (self.whole_steps + 1, self.fraction)]
            .into_iter()
            .filter(|&(_, share)| share > 0.0)
    }

    /// The share of a release in `step` that is still on its way after `steps` steps.
    pub fn share_in_transit(self, step: usize, steps: usize) -> f64 {
        self.shares().filter(|&(lag, _)| step + lag >= steps).map(|(_, share)| share).sum()
    }
}

impl Route {
    /// The flow that arrives in `step`, given what is sent from step 0 on. Nothing is sent after `sent_m3s` ends.
    pub fn arrival_m3s(&self, sent_m3s: &[f64], step: usize) -> f64 {
        let sent_before = |lag: usize| match step.checked_sub(lag) {
            Some(source) => sent_m3s.get(source).copied().unwrap_or(0.0),
            None => self.past_m3s[self.past_m3s.len() + step - lag],
        };
        self.delay.shares().map(|(lag, share)| share * sent_before(lag)).sum()
    }

    /// The flows that have yet to arrive after the steps of `sent_m3s`, summed over the steps to come.
    pub fn in_transit_m3s(&self, sent_m3s: &[f64]) -> f64 {
        let steps = sent_m3s.len();
        (steps..steps + self.delay.longest_lag()).map(|step| self.arrival_m3s(sent_m3s, step)).sum()
    }

    /// What `past_m3s` becomes once `sent_m3s` has been sent too.
    pub fn past_after(&self, sent_m3s: &[f64]) -> Vec<f64> {
        self.past_m3s.iter().chain(sent_m3s).skip(sent_m3s.len()).copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_delay_of_3_2_steps_brings_80_percent_after_three_and_20_after_four() {
        let route = Route { to: 0, delay: Delay::from_steps(3.2), past_m3s: vec![0.0; 4] };
        for (step, expected) in [0.0, 0.0, 0.0, 80.0, 20.0, 0.0].into_iter().enumerate() {
            assert!((route.arrival_m3s(&[100.0], step) - expected).abs() < 1e-9, "step {step}");
        }
    }

    #[test]
    fn past_flows_arrive_oldest_first_and_the_rest_stays_in_transit() {
        let route = Route { to: 0, delay: Delay::from_steps(3.0), past_m3s: vec![1.0, 2.0, 4.0] };
        assert_eq!([0, 1].map(|step| route.arrival_m3s(&[8.0, 16.0], step)), [1.0, 2.0]);
        assert_eq!(route.in_transit_m3s(&[8.0, 16.0]), 28.0);
    }
}
