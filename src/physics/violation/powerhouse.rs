//! The limits of a plant's power, of each of its machines, and of its pump.

use super::Constraint;
use super::check::Check;
use crate::case::{Machine, Plant, Pump, Range, Switching};
use crate::physics::{PlantSchedule, is_running};

/// What may leak through a machine that is off: at a low head, a power that counts as zero still takes some water.
const LEAK_M3S: f64 = 0.01;

impl<'a> Check<'a> {
    pub fn powerhouse(&mut self, plant: &'a Plant, row: &PlantSchedule) {
        let step = self.step;
        self.within(row.power_mw[step], plant.limits[step].power_mw, Constraint::MinPower, Constraint::MaxPower);
        for (index, machine) in plant.machines.iter().enumerate() {
            let (power_mw, discharge_m3s) = (row.machine_power_mw(index), row.machine_discharge_m3s(index)[step]);
            self.id = Some(&machine.id);
            if plant.lists_units {
                let limits = &machine.limits[step];
                let allowed_m3s = Range::new(0.0, limits.max_discharge_m3s);
                self.excess(Constraint::MaxPower, power_mw[step] - limits.max_power_mw);
                self.within(discharge_m3s, allowed_m3s, Constraint::MinDischarge, Constraint::MaxDischarge);
            }
            self.machine(machine, power_mw, discharge_m3s);
        }
        self.id = Some(&plant.id);
        self.ramp(plant, row);
        if let Some(pump) = &plant.pump {
            self.pump(pump, row);
        }
    }

    fn machine(&mut self, machine: &Machine, power_mw: &[f64], discharge_m3s: f64) {
        let (limits, now_mw) = (&machine.limits[self.step], power_mw[self.step]);
        let runs = is_running(now_mw);
        if runs {
            self.excess(Constraint::MinRunning, limits.min_running_mw - now_mw);
        } else if limits.min_running_mw > 0.0 {
            self.excess(Constraint::FlowWhileOff, discharge_m3s - LEAK_M3S);
        }
        self.outside(now_mw, &machine.forbidden_mw, Constraint::RoughZone);
        self.minimum_times(&machine.switching, power_mw, limits.ends_run, [Constraint::MinUp, Constraint::MinDown]);
        if limits.running == Some(!runs) {
            self.excess(if runs { Constraint::MustNotRun } else { Constraint::MustRun }, self.case.step_hours());
        }
    }

    fn minimum_times(&mut self, switching: &Switching, power_mw: &[f64], ends_run: bool, [up, down]: [Constraint; 2]) {
        let (before_mw, runs) = (&power_mw[..self.step], is_running(power_mw[self.step]));
        if switching.has_minimum_times() && runs != switching.runs_after(before_mw) && (runs || !ends_run) {
            self.excess(if runs { down } else { up }, switching.after(before_mw, self.case.step_hours()).hours_owed());
        }
    }

    fn ramp(&mut self, plant: &Plant, row: &PlantSchedule) {
        let Some(before_mw) = plant.power_before_mw(row, self.step) else { return };
        let rise_mw = row.power_mw[self.step] - before_mw;
        let change_mw = if plant.limits[self.step].outage { rise_mw } else { rise_mw.abs() };
        let ramp_mw = plant.ramp_mw_per_h * self.case.step_hours();
        if change_mw > ramp_mw {
            let jump_mw = plant.allowed_jump_mw(row, self.step, before_mw, (self.tolerance)(Constraint::Ramp));
            self.excess(Constraint::Ramp, change_mw - jump_mw.max(ramp_mw));
        }
    }

    fn pump(&mut self, pump: &Pump, row: &PlantSchedule) {
        let pump_mw = row.pump_mw[self.step];
        self.excess(Constraint::PumpPower, (-pump_mw).max(pump_mw - pump.max_power_mw[self.step]));
        if is_running(pump_mw) {
            self.excess(Constraint::PumpMinRunning, pump.min_running_mw - pump_mw);
        }
        self.outside(pump_mw, &pump.forbidden_mw, Constraint::PumpZone);
        let too_soon = [Constraint::PumpMinUp, Constraint::PumpMinDown];
        self.minimum_times(&pump.switching, &row.pump_mw, pump.ends_run(self.step), too_soon);
        self.excess(Constraint::PumpWhileGenerating, pump_mw.min(row.power_mw[self.step]));
    }

    /// The amount is the way to the nearer edge.
    fn outside(&mut self, power_mw: f64, zones_mw: &[Range], constraint: Constraint) {
        for zone in zones_mw {
            self.excess(constraint, (power_mw - zone.min).min(zone.max - power_mw));
        }
    }
}
