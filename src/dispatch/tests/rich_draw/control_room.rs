//! Stop costs, a pump's minimum times, `running`, `min_cost` and a plan that was issued, all as a known schedule allows.

use serde_json::{Value, json};

use crate::case::Case;
use crate::dispatch::tests::case_of;
use crate::dispatch::tests::dice::Dice;
use crate::physics::{Schedule, is_running};

impl Dice {
    pub(super) fn fit_control_room(&mut self, known: &Schedule, request: &mut Value) {
        let case = case_of(request);
        for (index, (plant, row)) in case.plants.iter().zip(&known.plants).enumerate() {
            for (number, machine) in plant.machines.iter().enumerate() {
                let spec = &mut request["cascade"]["plants"][index];
                let spec = if plant.lists_units { &mut spec["units"][number] } else { spec };
                spec["stop_cost"] = json!(self.chance(0.2).then_some(10.0 * machine.rated_power_mw));
                if machine.limits[0].min_running_mw > 0.0 && self.chance(0.2) {
                    let states =
                        row.machine_power_mw(number).iter().map(|&mw| self.chance(0.5).then_some(is_running(mw)));
                    request["limits"][&machine.id]["running"] = states.collect();
                }
            }
            if let Some(pump) = plant.pump.as_ref().filter(|pump| pump.min_running_mw > 0.0) {
                let (spec, hours) = (&mut request["cascade"]["plants"][index]["pump"], self.one_of(&[0.5, 100.0]));
                spec["stop_cost"] = json!(self.one_of(&[0.0, 10.0]) * pump.min_running_mw);
                let is_out = pump.max_power_mw.iter().map(|&mw| mw < pump.min_running_mw);
                self.fit_times((pump.switching.ran_before, hours), &row.pump_mw, is_out, case.step_hours(), spec);
                request["initial"][&plant.id]["pump_hours_in_state"] = json!(hours);
            }
        }
        if case.load_mw.is_some() && self.chance(0.25) {
            request["objective"] = self.revenue(&case, &known.water_left_hm3(&case));
            request["objective"]["kind"] = json!("min_cost");
        }
        if self.chance(0.3) {
            self.fit_plan(&case, known, request);
        }
    }

    /// After its frozen steps, it need not be one that can be kept.
    fn fit_plan(&mut self, case: &Case, known: &Schedule, request: &mut Value) {
        let frozen_steps = self.one_of(&[0, 1, 2]);
        request["options"]["frozen_steps"] = json!(frozen_steps);
        request["options"]["steadiness_percent"] = json!(self.one_of(&[0.0, 0.15, 2.0]));
        for (plant, row) in case.plants.iter().zip(&known.plants) {
            for (number, machine) in plant.machines.iter().enumerate().filter(|(_, it)| it.has_minimum_power()) {
                let powers_mw = row.machine_power_mw(number).iter().enumerate();
                let states = powers_mw.map(|(step, &mw)| is_running(mw) != (step >= frozen_steps && self.chance(0.2)));
                request["planned_running"][&machine.id] = states.collect();
            }
        }
    }
}
