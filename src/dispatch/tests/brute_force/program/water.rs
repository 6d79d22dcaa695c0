//! The water balance, and the rules on releases.

use super::{PlantColumns, Program};
use crate::case::{Curve, Range, Route};
use crate::dispatch::tests::brute_force::choices::Spill;
use crate::lp::Expr;

impl Program<'_> {
    /// What reaches a reservoir in a step, which may lie past the last, from all that has been sent so far.
    pub(super) fn arriving_m3s(&self, index: usize, step: usize) -> Expr {
        let mut sum_m3s = Expr::default();
        let mut add = |route: &Option<Route>, sent_m3s: Vec<&Expr>| {
            let Some(route) = route.as_ref().filter(|route| route.to == index) else { return };
            sum_m3s += &Expr::constant(route.arrival_m3s(&[], step));
            for (lag, share) in route.delay.shares() {
                if let Some(sent_m3s) = step.checked_sub(lag).and_then(|source| sent_m3s.get(source)) {
                    sum_m3s.add_scaled(sent_m3s, share);
                }
            }
        };
        for (from, plant) in self.case.plants.iter().enumerate() {
            add(&plant.discharge_route, self.plants.iter().map(|all| &all[from].discharge_m3s).collect());
            add(&plant.spill_route, self.plants.iter().map(|all| &all[from].spill_m3s).collect());
        }
        for (number, waterway) in self.case.waterways.iter().enumerate() {
            add(&waterway.route, self.sites.iter().map(|site| &site.waterways_m3s[number]).collect());
        }
        sum_m3s
    }

    pub(super) fn water_balance(&mut self, index: usize, step: usize) {
        let (case, own) = (self.case, &self.plants[step][index]);
        let plant = &case.plants[index];
        let mut gain_m3s = self.arriving_m3s(index, step) + plant.inflow_m3s[step] + &own.pump_m3s;
        gain_m3s = gain_m3s - &own.discharge_m3s - &own.spill_m3s;
        for (other, columns) in case.plants.iter().zip(&self.plants[step]) {
            if other.pump.as_ref().is_some_and(|pump| pump.from == Some(index)) {
                gain_m3s.add_scaled(&columns.pump_m3s, -1.0);
            }
        }
        for (waterway, flow_m3s) in case.waterways.iter().zip(&self.sites[step].waterways_m3s) {
            if waterway.from == index {
                gain_m3s.add_scaled(flow_m3s, -1.0);
            }
        }
        let before_hm3 =
            self.before(index, step, |own| own.volume_hm3.clone(), Some(plant.initial_volume_hm3)).unwrap();
        let stored_m3s = (&own.volume_hm3 - before_hm3) * case.hm3_per_m3s().recip();
        self.require(&(gain_m3s - stored_m3s), Range::point(0.0));
    }

    pub(super) fn river_rules(&mut self, index: usize, step: usize, spill: Spill) {
        let (plant, own) = (&self.case.plants[index], self.plants[step][index].clone());
        let (limits, release_m3s) = (plant.limits[step], &own.discharge_m3s + &own.spill_m3s);
        self.require(&release_m3s, limits.release_m3s);
        match spill {
            Spill::Gated => {}
            Spill::WhenFull => self.require(&own.volume_hm3, Range::at_least(limits.volume_hm3.max)),
            Spill::OnlyTheMinimum => self.require(&own.spill_m3s, Range::at_most(limits.min_spill_m3s)),
            Spill::ForTheMinimumRelease => self.require(&release_m3s, Range::at_most(limits.release_m3s.min)),
        }
        let release_of = |own: &PlantColumns| &own.discharge_m3s + &own.spill_m3s;
        if let Some(before_m3s) = self.before(index, step, release_of, plant.initial_release_m3s) {
            let most_m3s = plant.release_ramp_m3s_per_h * self.case.step_hours();
            self.require(&(release_m3s - before_m3s), Range::around(0.0, most_m3s));
        }
        for (curve, flow_m3s) in
            [(&plant.max_discharge_curve, &own.discharge_m3s), (&plant.max_spill_curve, &own.spill_m3s)]
        {
            // The curves that are drawn are concave, and span the volumes.
            for pair in curve.iter().map(Curve::points).flat_map(|points| points.windows(2)) {
                let slope = (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0);
                self.require(&(flow_m3s - (&own.volume_hm3 - pair[0].0) * slope), Range::at_most(pair[0].1));
            }
        }
    }
}
