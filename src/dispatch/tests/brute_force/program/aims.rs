//! The priorities, and the value of what is left at the end.

use super::Program;
use crate::case::{FinalVolume, Range};
use crate::lp::Expr;

impl Program<'_> {
    pub(super) fn value_what_is_left(&mut self) {
        /// No water that is drawn travels for longer.
        const LONGEST_LAG: usize = 8;
        let (case, last) = (self.case, self.case.steps - 1);
        let mut left_hm3 = Vec::new();
        for (index, plant) in case.plants.iter().enumerate() {
            let volume_hm3 = self.plants[last][index].volume_hm3.clone();
            match plant.final_volume {
                Some(FinalVolume::Exactly(hm3)) => self.require(&volume_hm3, Range::point(hm3)),
                Some(FinalVolume::AtLeast(hm3)) => self.require(&volume_hm3, Range::at_least(hm3)),
                None => {}
            }
            let on_its_way: Expr = (1..=LONGEST_LAG).map(|lag| self.arriving_m3s(index, last + lag)).sum();
            let water_hm3 = volume_hm3 + on_its_way * case.hm3_per_m3s();
            let line =
                |&(from_hm3, slope): &(f64, f64)| (&water_hm3 - from_hm3) * slope + plant.water_value.of(from_hm3);
            let worth = self.at_most_each(plant.water_value.slopes().iter().map(line));
            self.value += &worth;
            left_hm3.push(water_hm3);
        }
        if !case.cuts.is_empty() {
            let worth = self.at_most_each(case.cuts.iter().map(|cut| {
                cut.per_hm3.iter().map(|&(index, slope)| &left_hm3[index] * slope).sum::<Expr>() + cut.constant
            }));
            self.value += &worth;
        }
        for (battery, [.., energy_mwh]) in case.batteries.iter().zip(self.sites[last].batteries.clone()) {
            self.require(&energy_mwh, Range::at_least(battery.min_final_energy_mwh));
            self.value.add_scaled(&energy_mwh, battery.value_per_mwh);
        }
    }

    /// Each in MW or m³/s, summed over the steps.
    pub(super) fn priorities(&self, reserve_short_mw: &Expr) -> Vec<Expr> {
        let mut priorities = vec![self.sites.iter().map(|site| &site.unserved_mw).sum(), reserve_short_mw.clone()];
        if !self.case.objective.counts_money() {
            let plants = || self.plants.iter().flatten();
            let waterways = self.sites.iter().flat_map(|site| self.case.waterways.iter().zip(&site.waterways_m3s));
            let lost_m3s = waterways.filter(|(waterway, _)| waterway.route.is_none()).map(|(_, flow_m3s)| flow_m3s);
            priorities.push(self.sites.iter().map(|site| &site.curtailed_mw).sum());
            priorities.push(plants().map(|own| &own.spill_m3s).chain(lost_m3s).sum());
            priorities.push(plants().map(|own| &own.pump_mw).sum());
        }
        priorities
    }
}
