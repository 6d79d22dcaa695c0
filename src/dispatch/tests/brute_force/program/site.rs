//! What all share in a step: the balance of power, and the reserves.

use super::power::m3s_per_mw;
use super::{HUGE, Program, SiteColumns};
use crate::case::{Objective, Range};
use crate::dispatch::tests::brute_force::choices::Step;
use crate::lp::Expr;
use crate::physics::Schedule;

impl Program<'_> {
    pub(super) fn site(&mut self, step: usize, chosen: &Step) {
        let (case, hours) = (self.case, self.case.step_hours());
        let load_mw = case.load_mw.as_ref().map(|load_mw| load_mw[step]);
        let up_to = |most: f64, applies: bool| Range::new(0.0, if applies { most } else { 0.0 });
        let mut site = SiteColumns {
            waterways_m3s: case.waterways.iter().map(|waterway| self.column(waterway.flow_m3s[step])).collect(),
            batteries: Vec::new(),
            curtailed_mw: self.column(up_to(case.solar_mw[step], !chosen.discharges.contains(&true))),
            unserved_mw: self.column(up_to(load_mw.unwrap_or(0.0), case.options.allow_shortfall)),
            export_mw: Expr::default(),
        };
        let plants_mw: Expr = self.plants[step].iter().map(|own| &own.power_mw - &own.pump_mw).sum();
        let mut export_mw = plants_mw + case.solar_mw[step] - &site.curtailed_mw;
        for (index, (battery, &discharges)) in case.batteries.iter().zip(&chosen.discharges).enumerate() {
            let [charge_mw, discharge_mw] =
                [!discharges, discharges].map(|may| self.column(up_to(battery.max_power_mw, may)));
            let energy_mwh = self.column(Range::new(battery.min_energy_mwh[step], battery.capacity_mwh));
            let before_mwh = self
                .sites
                .last()
                .map_or(Expr::constant(battery.initial_energy_mwh), |it| it.batteries[index][2].clone());
            let one_way = battery.round_trip_efficiency.sqrt();
            let stored_mwh = &charge_mw * (hours * one_way) - &discharge_mw * (hours / one_way);
            self.require(&(before_mwh + stored_mwh - &energy_mwh), Range::point(0.0));
            export_mw += &(&discharge_mw - &charge_mw);
            if case.objective.counts_money() {
                self.value.add_scaled(&discharge_mw, -hours * battery.wear_cost_per_mwh);
            }
            site.batteries.push([charge_mw, discharge_mw, energy_mwh]);
        }
        self.require(&export_mw, Range::new(-case.max_import_mw, case.max_export_mw));
        if let Some(load_mw) = load_mw {
            self.require(&(&export_mw + &site.unserved_mw), Range::point(load_mw));
        }
        if case.objective == Objective::Revenue {
            self.value.add_scaled(&export_mw, hours * case.price_per_mwh[step]);
        }
        self.sites.push(SiteColumns { export_mw, ..site });
    }

    /// Upward and downward together.
    pub(super) fn reserve_short_mw(&mut self, step: usize, chosen: &Step, idle: &Schedule) -> Expr {
        let case = self.case;
        if !case.has_reserves() {
            return Expr::default();
        }
        let (mut up_mw, mut down_mw, per_hour) = (Expr::default(), Expr::default(), case.reserve_duration_h.recip());
        for (index, plant) in case.plants.iter().enumerate() {
            let (limits, own, bands_mw) =
                (plant.limits[step], self.plants[step][index].clone(), &chosen.plants[index].bands_mw);
            if let Some(band_mw) = chosen.plants[index].pump_band_mw {
                // A band begins just above zero only so that the pump counts as running.
                up_mw += &(&own.pump_mw - if band_mw.min < 0.01 { 0.0 } else { band_mw.min });
                down_mw += &(Expr::constant(band_mw.max) - own.pump_mw);
                continue;
            }
            let m3s_per_mw = m3s_per_mw(plant, bands_mw, idle.conditions(case, index, step));
            let (mut top_mw, mut bottom_mw) = (0.0, 0.0);
            for (number, band_mw) in bands_mw.iter().enumerate().filter_map(|(number, band)| Some((number, (*band)?))) {
                top_mw += band_mw.max.min(plant.machines[number].limits[step].max_discharge_m3s / m3s_per_mw[number]);
                bottom_mw += band_mw.min;
            }
            let water_mw = (own.volume_hm3 - limits.volume_hm3.min) * (plant.yield_mwh_per_hm3 * per_hour);
            let release_mw =
                (&own.discharge_m3s - limits.release_m3s.max.min(HUGE)) * (-0.0036 * plant.yield_mwh_per_hm3);
            let machines_mw = Expr::constant(limits.power_mw.max.min(top_mw)) - &own.power_mw;
            up_mw += &self.at_most_each([machines_mw, water_mw, release_mw]);
            let floor_mw = limits.power_mw.min.max(limits.discharge_m3s.min * 0.0036 * plant.yield_mwh_per_hm3);
            down_mw += &(own.power_mw - floor_mw.max(bottom_mw));
        }
        for (battery, [charge_mw, discharge_mw, energy_mwh]) in
            case.batteries.iter().zip(self.sites[step].batteries.clone())
        {
            let (output_mw, one_way) = (discharge_mw - charge_mw, battery.round_trip_efficiency.sqrt());
            let held_mw = (&energy_mwh - battery.min_energy_mwh[step]) * (one_way * per_hour);
            let free_mw = (energy_mwh - battery.capacity_mwh) * (-per_hour / one_way);
            up_mw += &self.at_most_each([&output_mw * -1.0 + battery.max_power_mw, held_mw]);
            down_mw += &self.at_most_each([output_mw + battery.max_power_mw, free_mw]);
        }
        let export_mw = self.sites[step].export_mw.clone();
        let up_mw = self.at_most_each([up_mw, &export_mw * -1.0 + case.max_export_mw.min(HUGE)]);
        let down_mw = self.at_most_each([down_mw, export_mw + case.max_import_mw]);
        let (required, mut short_mw) = (case.required_reserve(step), Expr::default());
        for (room_mw, required_mw) in [(up_mw, required.up_mw), (down_mw, required.down_mw)] {
            let lacking_mw = self.column(Range::new(0.0, if case.options.allow_shortfall { required_mw } else { 0.0 }));
            self.require(&(room_mw + &lacking_mw), Range::at_least(required_mw));
            short_mw += &lacking_mw;
        }
        short_mw
    }
}
