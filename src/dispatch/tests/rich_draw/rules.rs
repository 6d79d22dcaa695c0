//! Rules that a known schedule obeys, some of them with nothing to spare.

use serde_json::{Value, json};

use super::{least, most};
use crate::case::{Case, Plant, Range};
use crate::dispatch::tests::case_of;
use crate::dispatch::tests::dice::Dice;
use crate::physics::{PlantSchedule, Schedule, TOLERANCE, is_running};

impl Dice {
    /// The factor by which a rule is looser than it could be.
    fn spare(&mut self) -> f64 {
        self.one_of(&[1.0, 1.1, 1.5])
    }

    pub(super) fn fit_plant(&mut self, case: &Case, index: usize, known: &Schedule, request: &mut Value) {
        let (plant, row) = (&case.plants[index], &known.plants[index]);
        self.add_rules(case, index, known, request);
        let spec = &mut request["cascade"]["plants"][index];
        (spec["min_running_mw"], spec["start_cost"]) = (Value::Null, Value::Null);
        self.fit_minima(plant, row, spec);
        self.fit_river(case, plant, row, spec);
        request["initial"][&plant.id]["power_mw"] = Value::Null;
        self.fit_machines(case, index, row, request);
        if plant.pump.is_some() {
            self.fit_pump(plant, index, row, request);
        }
        if let Some(tailwater_m) = plant.tailwater_level_m {
            self.speak_in_levels(plant, index, tailwater_m, row, request);
        }
    }

    /// They need not hold where no machine can run.
    fn fit_minima(&mut self, plant: &Plant, row: &PlantSchedule, spec: &mut Value) {
        for (field, series) in [("min_power_mw", &row.power_mw), ("min_discharge_m3s", &row.discharge_m3s)] {
            let in_service =
                (0..series.len()).filter(|&step| plant.machines.iter().any(|it| it.limits[step].can_run()));
            let minimum = least(in_service.map(|step| series[step]));
            if plant.limits.iter().any(|limits| limits.outage) && minimum.is_finite() && self.chance(0.4) {
                spec[field] = json!(minimum);
            }
        }
    }

    fn fit_river(&mut self, case: &Case, plant: &Plant, row: &PlantSchedule, spec: &mut Value) {
        let steps = || 0..case.steps;
        let changes_m3s =
            steps().filter_map(|step| Some((row.release_m3s(step) - plant.release_before_m3s(row, step)?).abs()));
        let falls_m = steps().map(|step| plant.head_before_m(row, step) - row.head_m[step]);
        for (field, fastest) in [("release_ramp_m3s_per_h", most(changes_m3s)), ("max_drawdown_m_per_h", most(falls_m))]
        {
            if self.chance(0.2) {
                spec[field] = json!(self.spare() * fastest.max(0.001) / case.step_hours());
            }
        }
        let volume_hm3 = plant.rating.volume_hm3;
        for (field, flows_m3s) in [("max_discharge_curve", &row.discharge_m3s), ("max_spill_curve", &row.spill_m3s)] {
            if volume_hm3.width() > 0.0 && self.chance(0.2) {
                // Concave, convex, or falling again.
                let shape = [self.between(0.1, 0.6), self.between(0.4, 1.2), 1.0];
                let shape_at = |hm3: f64| {
                    let halves = (2.0 * (hm3 - volume_hm3.min) / volume_hm3.width()).clamp(0.0, 2.0);
                    shape[0] + (shape[1] - shape[0]) * halves.min(1.0) + (shape[2] - shape[1]) * (halves - 1.0).max(0.0)
                };
                let needed_m3s = flows_m3s.iter().zip(&row.volume_hm3).map(|(m3s, &hm3)| m3s / shape_at(hm3));
                let scale_m3s = self.spare() * most(needed_m3s).max(1.0);
                let point = |hm3: f64| json!({"volume_hm3": hm3, "flow_m3s": scale_m3s * shape_at(hm3)});
                spec[field] =
                    [volume_hm3.min, volume_hm3.min.midpoint(volume_hm3.max), volume_hm3.max].map(point).into();
            }
        }
    }

    fn fit_machines(&mut self, case: &Case, index: usize, row: &PlantSchedule, request: &mut Value) {
        let (plant, has_a_past) = (&case.plants[index], self.chance(0.5));
        for (number, machine) in plant.machines.iter().enumerate() {
            let power_mw = row.machine_power_mw(number);
            let before_mw = if has_a_past { self.one_of(&[0.0, power_mw[0], power_mw[0]]) } else { 0.0 };
            let hours_before = if has_a_past { self.one_of(&[0.5, 2.0, 100.0]) } else { f64::INFINITY };
            let spec = &mut request["cascade"]["plants"][index];
            let spec = if plant.lists_units { &mut spec["units"][number] } else { spec };
            self.fit_powers(power_mw, machine.rated_power_mw, spec);
            let has_times = !spec["min_running_mw"].is_null() && self.chance(0.5);
            if has_times {
                let is_out = machine.limits.iter().map(|limits| !limits.can_run());
                self.fit_times((is_running(before_mw), hours_before), power_mw, is_out, case.step_hours(), spec);
            }
            if has_a_past {
                request["initial"][&machine.id]["power_mw"] = json!(before_mw);
                request["initial"][&machine.id]["hours_in_state"] = json!(has_times.then_some(hours_before));
            }
        }
        if has_a_past && self.chance(0.2) {
            request["initial"][&plant.id]["in_outage"] = json!(true);
        }
    }

    /// Minimum times that no run and no rest falls short of.
    pub(super) fn fit_times(
        &mut self,
        (mut runs, mut hours): (bool, f64),
        power_mw: &[f64],
        is_out: impl Iterator<Item = bool>,
        step_h: f64,
        spec: &mut Value,
    ) {
        let mut shortest_h = [4.0_f64; 2];
        for (&mw, is_out) in power_mw.iter().zip(is_out) {
            if is_running(mw) != runs {
                if !(runs && is_out) {
                    shortest_h[usize::from(runs)] = shortest_h[usize::from(runs)].min(hours);
                }
                (runs, hours) = (!runs, 0.0);
            }
            hours += step_h;
        }
        [spec["min_down_h"], spec["min_up_h"]] = shortest_h.map(|hours| json!(hours / self.spare()));
    }

    /// A machine's or a pump's minimum, start cost and rough zones. The zones lie between the powers that it runs at.
    fn fit_powers(&mut self, power_mw: &[f64], rated_mw: f64, spec: &mut Value) {
        let mut running_mw: Vec<f64> = power_mw.iter().copied().filter(|&mw| is_running(mw)).collect();
        if rated_mw == 0.0 {
            return;
        }
        if self.chance(0.6) {
            spec["min_running_mw"] = json!(least(running_mw.iter().copied()).min(0.6 * rated_mw) / self.spare());
        }
        if self.chance(0.3) {
            spec["start_cost"] = json!(rated_mw * self.between(1.0, 30.0));
        }
        if self.chance(0.4) {
            running_mw.extend([0.0, rated_mw]);
            running_mw.sort_by(f64::total_cmp);
            let mut gaps: Vec<&[f64]> = running_mw.windows(2).filter(|gap| gap[1] - gap[0] > 0.03 * rated_mw).collect();
            self.0.shuffle(&mut gaps);
            let inset = self.one_of(&[0.0, 0.2]);
            let zone = |gap: &&[f64]| json!([gap[0] + inset * (gap[1] - gap[0]), gap[1] - inset * (gap[1] - gap[0])]);
            spec["forbidden_mw"] = gaps.iter().take(self.0.usize(1..=2)).map(zone).collect();
        }
    }

    fn fit_pump(&mut self, plant: &Plant, index: usize, row: &PlantSchedule, request: &mut Value) {
        let rated_mw = self.spare() * most(row.pump_mw.iter().copied()).max(0.2 * plant.rating.max_power_mw);
        let spec = &mut request["cascade"]["plants"][index]["pump"];
        spec["max_power_mw"] = json!(rated_mw);
        self.fit_powers(&row.pump_mw, rated_mw, spec);
        if self.chance(0.3) {
            request["limits"][&plant.id]["max_pump_mw"] =
                row.pump_mw.iter().map(|&mw| self.one_of(&[mw, rated_mw])).collect();
        }
        if self.chance(0.3) {
            request["initial"][&plant.id]["pump_mw"] = json!(row.pump_mw[0]);
        }
    }

    fn speak_in_levels(
        &mut self,
        plant: &Plant,
        index: usize,
        tailwater_m: f64,
        row: &PlantSchedule,
        request: &mut Value,
    ) {
        let (points, spec) = (plant.head_curve.points(), &mut request["cascade"]["plants"][index]);
        let point = |&(hm3, head_m): &(f64, f64)| json!({"volume_hm3": hm3, "level_m": tailwater_m + head_m});
        (spec["level_curve"], spec["head_curve"]) = (points.iter().map(point).collect(), Value::Null);
        let level_fixes_volume = points.len() > 1 && points.windows(2).all(|pair| pair[1].1 > pair[0].1 + 0.01);
        if !level_fixes_volume {
            return;
        }
        let first_m = plant.head_before_m(row, 0);
        let levels_m = Range::spanning(row.head_m.iter().copied().chain([first_m])).map(|m| tailwater_m + m);
        for (field, level_m) in [("min_level_m", levels_m.min - 1e-9), ("max_level_m", levels_m.max + 1e-9)] {
            if self.chance(0.3) {
                spec[field] = json!(level_m);
            }
        }
        let state = &mut request["initial"][&plant.id];
        (state["level_m"], state["volume_hm3"]) = (json!(tailwater_m + first_m), Value::Null);
        if self.chance(0.2) {
            request["final"][&plant.id] = json!({"min_level_m": tailwater_m + row.head_m[row.head_m.len() - 1]});
        }
    }

    pub(super) fn fit_waterways(&mut self, case: &Case, known: &Schedule, request: &mut Value) {
        for (index, (waterway, flow_m3s)) in case.waterways.iter().zip(&known.waterways).enumerate() {
            let has_a_minimum = self.chance(0.5);
            if has_a_minimum {
                request["cascade"]["waterways"][index]["min_flow_m3s"] =
                    json!(least(flow_m3s.iter().copied()) / self.spare());
            } else if self.chance(0.5) {
                request["limits"][&waterway.id] = json!({"min_flow_m3s": flow_m3s, "max_flow_m3s": flow_m3s});
            }
        }
    }

    pub(super) fn fit_batteries(&mut self, case: &Case, known: &Schedule, request: &mut Value) {
        for (index, (battery, row)) in case.batteries.iter().zip(&known.batteries).enumerate() {
            let held_mwh = || row.energy_mwh.iter().map(|mwh| mwh.clamp(0.0, battery.capacity_mwh));
            let spec = &mut request["cascade"]["batteries"][index];
            spec["wear_cost_per_mwh"] = json!(self.one_of(&[0.0, 5.0, 30.0]));
            spec["min_energy_mwh"] = json!(least(held_mwh()).min(battery.initial_energy_mwh) / self.spare());
            if self.chance(0.3) {
                request["limits"][&battery.id]["min_energy_mwh"] = held_mwh().map(|mwh| mwh / self.spare()).collect();
            }
        }
    }

    /// A ramp covers only the changes that no start, stop or outage excuses. So it comes after the rules that do.
    pub(super) fn fit_ramps(&mut self, known: &Schedule, request: &mut Value) {
        let case = case_of(request);
        for (index, (plant, row)) in case.plants.iter().zip(&known.plants).enumerate() {
            let unexcused_mw = (0..case.steps).filter_map(|step| {
                let before_mw = plant.power_before_mw(row, step)?;
                let rise_mw = row.power_mw[step] - before_mw;
                let change_mw = if plant.limits[step].outage { rise_mw } else { rise_mw.abs() };
                (change_mw > plant.allowed_jump_mw(row, step, before_mw, TOLERANCE)).then_some(change_mw)
            });
            if plant.ramp_mw_per_h.is_finite() {
                request["cascade"]["plants"][index]["ramp_mw_per_h"] =
                    json!(self.spare() * most(unexcused_mw).max(1.0) / case.step_hours());
            }
        }
    }
}
