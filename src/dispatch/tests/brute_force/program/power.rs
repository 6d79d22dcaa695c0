//! Each plant's columns, its starts and its ramp.

use super::{PlantColumns, Program};
use crate::case::{Plant, Range, Switching};
use crate::dispatch::tests::brute_force::choices::{PlantStep, Rise};
use crate::lp::Expr;
use crate::physics::Conditions;

impl Program<'_> {
    pub(super) fn plant(
        &mut self,
        index: usize,
        step: usize,
        chosen: &PlantStep,
        conditions: Conditions,
    ) -> PlantColumns {
        let plant = &self.case.plants[index];
        let (limits, mut own) = (plant.limits[step], PlantColumns::default());
        for (number, m3s_per_mw) in m3s_per_mw(plant, &chosen.bands_mw, conditions).into_iter().enumerate() {
            let power_mw = self.column(chosen.bands_mw[number].unwrap_or(Range::point(0.0)));
            let flow_m3s = &power_mw * m3s_per_mw;
            self.require(&flow_m3s, Range::at_most(plant.machines[number].limits[step].max_discharge_m3s));
            own.power_mw += &power_mw;
            own.discharge_m3s += &flow_m3s;
            own.machines_m3s.push(flow_m3s);
        }
        if let Some(band_mw) = chosen.pump_band_mw {
            own.pump_mw = self.column(band_mw);
            own.pump_m3s = &own.pump_mw * plant.pump_power_mw(conditions, 1.0).recip();
        }
        own.spill_m3s = self.column(Range::new(limits.min_spill_m3s, limits.max_spill_m3s));
        own.volume_hm3 = self.column(limits.volume_hm3);
        self.require(&own.power_mw, limits.power_mw);
        self.require(&own.discharge_m3s, limits.discharge_m3s);
        own
    }

    pub(super) fn starts_and_ramp(
        &mut self,
        index: usize,
        step: usize,
        before: Option<&PlantStep>,
        chosen: &PlantStep,
    ) {
        let (plant, own) = (&self.case.plants[index], self.plants[step][index].clone());
        let (limits, ramp_mw) = (plant.limits[step], plant.ramp_mw_per_h * self.case.step_hours());
        let (mut up_mw, mut down_mw, mut costs) = (ramp_mw, ramp_mw, 0.0);
        for (number, machine) in plant.machines.iter().enumerate() {
            let ran = before.map(|before| before.bands_mw[number].is_some());
            costs += cost(&machine.switching, ran, chosen.bands_mw[number].is_some());
            // Any power of a band lies on the same side of each gap as the rest.
            let within = |band_mw: Option<Range>| band_mw.map_or(0.0, |band| band.min);
            let from_mw = before.map_or(machine.initial_power_mw.unwrap_or(0.0), |it| within(it.bands_mw[number]));
            let to_mw = within(chosen.bands_mw[number]);
            for gap in machine.forbidden_mw.iter().chain([&Range::new(0.0, machine.limits[step].min_running_mw)]) {
                if from_mw <= gap.min && to_mw >= gap.max {
                    up_mw = up_mw.max(gap.width());
                } else if to_mw <= gap.min && from_mw >= gap.max {
                    down_mw = down_mw.max(gap.width());
                }
            }
        }
        if let Some(pump) = &plant.pump {
            let ran = before.map(|before| before.pump_band_mw.is_some());
            costs += cost(&pump.switching, ran, chosen.pump_band_mw.is_some());
        }
        if self.case.objective.counts_money() {
            self.value += &Expr::constant(-costs);
        }
        match chosen.rise {
            Rise::ByTheRamp => {}
            Rise::ToMinimumPower => self.require(&own.power_mw, Range::at_most(limits.power_mw.min)),
            Rise::ToMinimumDischarge => self.require(&own.discharge_m3s, Range::at_most(limits.discharge_m3s.min)),
        }
        if let Some(before_mw) = self.before(index, step, |own| own.power_mw.clone(), plant.initial_power_mw) {
            let fall_mw = if limits.outage { f64::INFINITY } else { down_mw };
            let rise_mw = if chosen.rise == Rise::ByTheRamp { up_mw } else { f64::INFINITY };
            self.require(&(own.power_mw - before_mw), Range::new(-fall_mw, rise_mw));
        }
    }
}

/// `ran` is None in the first step.
fn cost(switching: &Switching, ran: Option<bool>, runs: bool) -> f64 {
    match (ran.unwrap_or(switching.ran_before), runs) {
        (false, true) => switching.start_cost,
        (true, false) => switching.stop_cost,
        _ => 0.0,
    }
}

/// Each machine's discharge for a MW at the top of its band. It holds throughout the band, because a machine that is
/// drawn with a curve or a loss may run only at single powers.
pub(super) fn m3s_per_mw(plant: &Plant, bands_mw: &[Option<Range>], conditions: Conditions) -> Vec<f64> {
    let wanted_mw: Vec<f64> = bands_mw.iter().map(|band| band.map_or(0.0, |band| band.max)).collect();
    let mut ratios = vec![1.0; wanted_mw.len()];
    for _ in 0..30 {
        let flows_m3s: Vec<f64> = wanted_mw.iter().zip(&ratios).map(|(mw, ratio)| mw * ratio).collect();
        let powers_mw = plant.machine_powers_mw(conditions, &flows_m3s);
        ratios = flows_m3s.iter().zip(powers_mw).map(|(m3s, mw)| if mw > 0.0 { m3s / mw } else { 1.0 }).collect();
    }
    ratios
}
