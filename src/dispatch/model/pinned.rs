//! For tests of whether a program admits a schedule.

use super::Model;
use crate::case::{Case, Range};
use crate::lp::{Expr, Key, RowStart, Slot};
use crate::physics::{Schedule, is_running};

impl Model {
    /// Holds each plant's flows, head and powers, and which machines run, to those of a schedule.
    pub fn pin_to(&mut self, case: &Case, schedule: &Schedule) {
        let mut count = 0;
        let mut pin = |expr: &Expr, value: f64| {
            count += 1;
            let key = Key { name: 200, part: 0, slot: Slot::shared(count) };
            self.lp.require(key, RowStart::Loose, expr, Range::around(value, 1e-6));
        };
        for (plant, step) in case.plant_steps() {
            let (now, row) = (&self.vars.plants[plant][step], &schedule.plants[plant]);
            pin(&now.discharge_m3s, row.discharge_m3s[step]);
            pin(&now.spill_m3s, row.spill_m3s[step]);
            pin(&now.head_m, row.head_m[step]);
            pin(&now.power_mw, row.power_mw[step]);
            let powers_mw = (0..now.machines().len()).map(|machine| row.machine_power_mw(machine)[step]);
            let pump = now.pump().map(|pump| (pump, row.pump_mw[step]));
            for (machine, power_mw) in now.machines().iter().zip(powers_mw).chain(pump) {
                pin(&machine.power_mw, power_mw);
                machine.on.iter().for_each(|on| pin(on, f64::from(is_running(power_mw))));
            }
            now.pump().iter().for_each(|pump| pin(&pump.flow_m3s, row.pump_m3s[step]));
        }
    }
}
