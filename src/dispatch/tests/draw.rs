//! Draws a random cascade and a random physical schedule, then a request that this schedule satisfies.

use serde_json::{Value, json};

use super::dice::Dice;
use super::{case_of, merged};
use crate::case::{Case, Spillway};
use crate::physics::{Schedule, TOLERANCE, replay};

pub struct Draw {
    pub request: Value,
    pub known: Schedule,
}

pub fn draw(seed: u64) -> Draw {
    let mut dice = Dice::with_seed(seed);
    let mut request = dice.river(24, 5);
    let case = case_of(&request);
    let mut known = replay(&case, Schedule::idle(&case));
    for &plant in &case.upstream_first {
        dice.run_plant(&case, plant, &mut known);
        known = replay(&case, known);
    }
    dice.run_site(&case, &mut known);
    known = replay(&case, known);
    for plant in 0..case.plants.len() {
        dice.add_rules(&case, plant, &known, &mut request);
    }
    let demand = dice.demand(&case, &known);
    Draw { request: merged(request, demand), known }
}

impl Dice {
    /// Plants, water, sun and batteries, under a load that is yet to be set.
    pub fn river(&mut self, most_steps: usize, most_plants: usize) -> Value {
        let (steps, plants) = (self.0.usize(1..=most_steps), self.0.usize(1..=most_plants));
        let step_minutes = self.one_of(&[15, 30, 60, 60, 60, 120]);
        let mut request = json!({"step_minutes": step_minutes, "forecast": {"load_mw": vec![0; steps]}});
        let plants: Vec<Value> = (0..plants).map(|number| self.plant(number, plants, steps, &mut request)).collect();
        let capacity_mw = 10.0 + plants.iter().map(|plant| plant["max_power_mw"].as_f64().unwrap()).sum::<f64>();
        request["cascade"] = json!({"plants": plants});
        if self.chance(0.5) {
            let sun = self.series(steps, -capacity_mw, capacity_mw);
            request["forecast"]["solar_mw"] = sun.iter().map(|mw| mw.max(0.0)).collect();
        }
        if self.chance(0.25) {
            let power_mw = capacity_mw * self.between(0.05, 0.4);
            let capacity_mwh = power_mw * self.between(0.5, 4.0);
            request["cascade"]["batteries"] = json!([{
                "id": "battery", "max_power_mw": power_mw, "capacity_mwh": capacity_mwh,
                "round_trip_efficiency": self.between(0.7, 1.0),
            }]);
            request["initial"]["battery"] = json!({"energy_mwh": capacity_mwh * self.one_of(&[0.0, 0.4, 1.0])});
        }
        request
    }

    fn plant(&mut self, number: usize, plants: usize, steps: usize, request: &mut Value) -> Value {
        let (id, flow_m3s, head_m) = (format!("p{number}"), self.between(20.0, 400.0), self.between(10.0, 150.0));
        let live_hm3 = 0.0036 * flow_m3s * self.one_of(&[0.0, 3.0, 10.0, 30.0, 100.0, 1000.0, 5000.0]);
        let dead_hm3 = self.one_of(&[0.0, 0.3]) * live_hm3;
        let power_mw = if self.chance(0.08) { 0.0 } else { 0.009 * head_m * flow_m3s * self.between(0.8, 1.3) };
        let mut plant = json!({
            "id": id, "min_volume_hm3": dead_hm3, "max_volume_hm3": dead_hm3 + live_hm3,
            "max_discharge_m3s": flow_m3s, "max_power_mw": power_mw,
            "spillway": self.one_of(&["overflow", "overflow", "gated"]),
        });
        self.add_machine(&mut plant, head_m, flow_m3s, [dead_hm3, live_hm3]);
        for (to, travel, probability) in
            [("downstream", "travel_time_h", 0.8), ("spill_to", "spill_travel_time_h", 0.15)]
        {
            if number + 1 < plants && self.chance(probability) {
                plant[to] = json!(format!("p{}", self.0.usize(number + 1..plants.min(number + 3))));
                plant[travel] = json!(self.one_of(&[0.0, 0.0, 1.0, 1.5, 3.2, 50.0]));
            }
        }
        let level = self.one_of(&[0.0, 0.02, 0.3, 0.6, 0.98, 1.0]);
        request["initial"][&id] = json!({
            "volume_hm3": dead_hm3 + level * live_hm3, "past_discharge_m3s": flow_m3s * self.0.f64(), "past_spill_m3s": 0,
        });
        let wetness = flow_m3s * self.one_of(&[0.0, 0.1, 0.5, 0.5, 1.0, 2.5]);
        let evaporates = wetness == 0.0 && level > 0.1 && live_hm3 > 0.0036 * 500.0 * flow_m3s;
        let inflow_m3s =
            if evaporates { vec![-0.02 * flow_m3s; steps] } else { self.series(steps, 0.5 * wetness, wetness) };
        request["forecast"]["inflow_m3s"][&id] = json!(inflow_m3s);
        if self.chance(0.2) {
            let outage = self.0.usize(..steps);
            let left_mw = power_mw * self.one_of(&[0.0, 0.5]);
            let limit = |step| if (outage..outage + 4).contains(&step) { left_mw } else { power_mw };
            request["limits"][&id]["max_power_mw"] = (0..steps).map(limit).collect();
        }
        if wetness > 0.0 && self.chance(0.25) {
            plant["min_release_m3s"] = json!(self.between(0.0, 0.5) * wetness);
        }
        plant
    }

    fn add_machine(&mut self, plant: &mut Value, head_m: f64, flow_m3s: f64, [dead_hm3, live_hm3]: [f64; 2]) {
        let segments = if live_hm3 == 0.0 { 0 } else { self.one_of(&[0, 1, 2, 3, 3, 5]) };
        let mut rises_m: Vec<f64> = (0..segments).map(|_| head_m * self.between(-0.005, 0.08).max(0.0)).collect();
        if self.chance(0.7) {
            rises_m.sort_by(|a, b| b.total_cmp(a));
        }
        let point = |n: usize| {
            let volume_hm3 = dead_hm3 + live_hm3 * (n as f64 / segments.max(1) as f64);
            json!({"volume_hm3": volume_hm3, "head_m": head_m + rises_m[..n].iter().sum::<f64>()})
        };
        plant["head_curve"] = (0..=segments).map(point).collect();
        plant["efficiency"] = if self.chance(0.3) {
            let point = |share: f64| json!({"head_m": share * head_m, "efficiency": self.between(0.86, 0.92)});
            [0.8, 1.05, 1.3].map(point).into()
        } else {
            self.between(0.8, 0.95).into()
        };
        if self.chance(0.3) {
            let tailwater_m = head_m * self.between(0.005, 0.06);
            let point =
                |(flow, rise): (f64, f64)| json!({"release_m3s": flow * flow_m3s, "rise_m": rise * tailwater_m});
            plant["tailwater_curve"] =
                [(0.0, 0.0), (0.6, self.between(0.3, 0.9)), (2.0, 1.5), (6.0, 2.5)].map(point).into();
        }
        if self.chance(0.3) {
            plant["head_loss_s2_per_m5"] = json!(head_m * self.between(0.0, 0.05) / flow_m3s.powi(2));
        }
    }

    /// Turbines at random, as far as the water and the power limit allow, and spills what it must. On entry the
    /// plant's volumes are those that it would have without any release.
    fn run_plant(&mut self, case: &Case, index: usize, known: &mut Schedule) {
        let (plant, row, hm3_per_m3s) = (&case.plants[index], &mut known.plants[index], case.hm3_per_m3s());
        let (stop_chance, swing) = (self.one_of(&[0.0, 0.0, 0.3]), self.one_of(&[0.1, 0.5]));
        let (mut share, mut released_hm3) = (self.0.f64(), 0.0);
        for (step, limits) in plant.limits.iter().enumerate() {
            let held_hm3 = row.volume_hm3[step] - released_hm3;
            let available_m3s = ((held_hm3 - limits.volume_hm3.min) / hm3_per_m3s).max(0.0);
            // Evaporation must find its water too.
            let available_m3s = if plant.inflow_m3s[step] < 0.0 { 0.01 * available_m3s } else { available_m3s };
            share = (share + self.between(-swing, swing)).clamp(0.2, 1.0);
            let runs = limits.power_mw.max > 0.0 && !self.chance(stop_chance);
            let mut discharge_m3s = if runs { (share * limits.discharge_m3s.max).min(available_m3s) } else { 0.0 };
            let opens_gate = plant.spillway == Spillway::Gated && self.chance(0.05);
            let wanted_m3s = if opens_gate { limits.discharge_m3s.max.min(available_m3s) } else { 0.0 };
            let least_m3s =
                wanted_m3s.max(limits.release_m3s.min).max((held_hm3 - limits.volume_hm3.max) / hm3_per_m3s);
            let power_mw = |discharge_m3s: f64| {
                let release_m3s = discharge_m3s.max(least_m3s);
                let head_m = plant.head_curve.at(held_hm3 - hm3_per_m3s * release_m3s);
                plant.power_mw(head_m, discharge_m3s, release_m3s - discharge_m3s)
            };
            while power_mw(discharge_m3s) > limits.power_mw.max {
                discharge_m3s *= 0.99;
            }
            (row.discharge_m3s[step], row.spill_m3s[step]) = (discharge_m3s, (least_m3s - discharge_m3s).max(0.0));
            released_hm3 += hm3_per_m3s * discharge_m3s.max(least_m3s);
        }
    }

    pub fn run_site(&mut self, case: &Case, known: &mut Schedule) {
        let curtail_chance = self.one_of(&[0.0, 0.0, 0.3]);
        for (step, solar_mw) in case.solar_mw.iter().enumerate() {
            known.curtailed_mw[step] = if self.chance(curtail_chance) { solar_mw * self.0.f64() } else { 0.0 };
        }
        for (index, battery) in case.batteries.iter().enumerate() {
            let (mut energy_mwh, one_way) = (battery.initial_energy_mwh, battery.one_way_efficiency());
            for step in 0..case.steps {
                let room_mw = (battery.capacity_mwh - energy_mwh) / one_way / case.step_hours();
                let held_mw =
                    if known.curtailed_mw[step] > 0.0 { 0.0 } else { energy_mwh * one_way / case.step_hours() };
                let wanted_mw = battery.max_power_mw * self.between(-1.0, 1.0);
                let charge_mw = wanted_mw.min(room_mw).min(known.export_mw(case, step)).max(0.0);
                let discharge_mw = (-wanted_mw).min(held_mw).max(0.0);
                (known.batteries[index].charge_mw[step], known.batteries[index].discharge_mw[step]) =
                    (charge_mw, discharge_mw);
                energy_mwh += case.step_hours() * battery.storing_mw(charge_mw, discharge_mw);
            }
        }
    }

    /// Operating rules that the known schedule obeys, some of them with nothing to spare.
    pub fn add_rules(&mut self, case: &Case, index: usize, known: &Schedule, request: &mut Value) {
        let (id, row) = (&case.plants[index].id, &known.plants[index]);
        let most = |series: &[f64]| series.iter().copied().fold(0.0, f64::max);
        let least = |series: &[f64]| series.iter().copied().fold(f64::INFINITY, f64::min);
        let changes_mw: Vec<f64> = row.power_mw.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
        let releases_m3s: Vec<f64> = row.discharge_m3s.iter().zip(&row.spill_m3s).map(|(q, s)| q + s).collect();
        let running_mw: Vec<f64> = row.power_mw.iter().copied().filter(|&mw| mw > TOLERANCE).collect();
        let spare = self.one_of(&[1.0, 1.1, 1.5]);
        let rules = [
            ("ramp_mw_per_h", 0.4, spare * most(&changes_mw).max(1.0) / case.step_hours()),
            ("max_spill_m3s", 0.2, spare * most(&row.spill_m3s)),
            ("max_release_m3s", 0.15, spare * most(&releases_m3s).max(1.0)),
            ("min_power_mw", 0.15, least(&row.power_mw) / spare),
            ("min_discharge_m3s", 0.1, least(&row.discharge_m3s) / spare),
            ("min_running_mw", 0.1, least(&running_mw) / spare),
            ("start_cost", 0.1, 30.0 * most(&row.power_mw)),
        ];
        for (field, probability, value) in rules {
            if self.chance(probability) && value.is_finite() {
                request["cascade"]["plants"][index][field] = json!(value);
            }
        }
        if self.chance(0.3) {
            request["initial"][id]["power_mw"] = json!(row.power_mw[0]);
        }
        let volume_hm3 = case.plants[index].rating.volume_hm3;
        let eased = |hm3: &f64, by: f64| volume_hm3.clamp(hm3 + by * (spare - 1.0) * volume_hm3.width());
        for (field, direction) in [("min_volume_hm3", -1.0), ("max_volume_hm3", 1.0)] {
            if self.chance(0.07) {
                request["limits"][id][field] = row.volume_hm3.iter().map(|hm3| eased(hm3, direction)).collect();
            }
        }
        if self.chance(0.15) {
            let field = self.one_of(&["volume_hm3", "min_volume_hm3", "min_volume_hm3"]);
            request["final"][id][field] = json!(eased(&row.volume_hm3[case.steps - 1], 0.0));
        }
    }

    /// The known schedule's export as the load, and an objective.
    pub fn demand(&mut self, case: &Case, known: &Schedule) -> Value {
        let load_mw: Vec<f64> = (0..case.steps).map(|step| known.export_mw(case, step).max(0.0)).collect();
        let mut demand = json!({"forecast": {"load_mw": load_mw}, "options": {"allow_shortfall": self.chance(0.2)}});
        if self.chance(0.2) {
            demand["cascade"]["max_export_mw"] = json!(load_mw.iter().copied().fold(1.0, f64::max));
        }
        for (battery, row) in case.batteries.iter().zip(&known.batteries) {
            let left_mwh = row.energy_mwh[case.steps - 1].clamp(0.0, battery.capacity_mwh);
            demand["final"][&battery.id]["min_energy_mwh"] = json!(left_mwh * self.one_of(&[0.0, 1.0]));
        }
        let (kind, figures, most) =
            if self.chance(0.3) { ("revenue", "water_value_per_hm3", 20_000.0) } else { ("max_head", "weights", 2.0) };
        demand["objective"]["kind"] = json!(kind);
        if self.chance(0.6) {
            demand["objective"][figures] = case.plants.iter().map(|plant| (&plant.id, most * self.0.f64())).collect();
        }
        if kind == "revenue" {
            demand["forecast"]["price_per_mwh"] = json!(self.series(case.steps, -20.0, 120.0));
            if self.chance(0.6) {
                demand["forecast"]["load_mw"] = Value::Null;
            }
        }
        demand
    }
}
