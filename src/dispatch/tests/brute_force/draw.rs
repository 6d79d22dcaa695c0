//! Draws one or two plants at fixed heads, with a few kinds of choice, over as many steps as can be tried in full.

use serde_json::{Value, json};

use super::choices;
use crate::dispatch::tests::dice::Dice;
use crate::dispatch::tests::{case_of, merged, number};

const MOST_STEPS: usize = 5;
const MOST_COMBINATIONS: f64 = 500.0;
/// At which each m³/s makes about 1 MW.
const HEAD_M: f64 = 113.0;

pub fn small_request(seed: u64) -> Value {
    let mut dice = Dice::with_seed(seed);
    let attempt = |_| {
        let seed = dice.0.u64(..);
        let mut requests = (2..=MOST_STEPS).rev().map(|steps| Small { dice: Dice::with_seed(seed), steps }.request());
        requests.find(|request| choices::count(&case_of(request)) <= MOST_COMBINATIONS)
    };
    (0..).find_map(attempt).unwrap()
}

struct Small {
    dice: Dice,
    steps: usize,
}

impl Small {
    /// It takes the same throws whatever the number of steps.
    fn series(&mut self, min: f64, max: f64) -> Vec<f64> {
        self.dice.series(MOST_STEPS, min, max).into_iter().take(self.steps).map(f64::round).collect()
    }

    fn request(mut self) -> Value {
        let mut request = json!({"start": "2026-03-02T00:00:00Z", "step_minutes": self.dice.one_of(&[30, 60, 60])});
        let has_reserves = self.dice.chance(0.25);
        let ids = &["a", "b"][..self.dice.one_of(&[1, 2, 2])];
        let mut plants: Vec<Value> = ids.iter().map(|id| self.plant(id, has_reserves, &mut request)).collect();
        if ids.len() == 2 && self.dice.chance(0.8) {
            plants[0]["downstream"] = json!("b");
            plants[0]["travel_time_h"] = json!(self.dice.one_of(&[0.0, 0.0, 1.0, 1.5]));
            if self.dice.chance(0.2) {
                plants[0]["backwater"] = json!(true);
                (plants[0]["tailwater_level_m"], plants[1]["tailwater_level_m"]) = (json!(HEAD_M - 5.0), json!(0));
            }
        }
        request["cascade"]["plants"] = plants.into();
        if self.dice.chance(0.2) {
            let to = if ids.len() == 2 { self.dice.one_of(&["b", "outlet"]) } else { "outlet" };
            let least_m3s = self.dice.one_of(&[0, 3]);
            request["cascade"]["waterways"] =
                json!([{"id": "canal", "from": "a", "to": to, "min_flow_m3s": least_m3s, "max_flow_m3s": 15}]);
        }
        if self.dice.chance(0.3) {
            self.add_battery(&mut request);
        }
        if has_reserves {
            request["forecast"]["reserve_up_mw"] = json!(self.series(0.0, 20.0));
            request["forecast"]["reserve_down_mw"] = json!(self.series(0.0, 8.0));
            request["cascade"]["reserve_duration_h"] = json!(self.dice.one_of(&[0.5, 1.0, 3.0]));
        }
        self.add_demand(&mut request, 50.0 * ids.len() as f64);
        request
    }

    fn plant(&mut self, id: &str, has_reserves: bool, request: &mut Value) -> Value {
        let most_hm3 = self.dice.one_of(&[0.0, 0.3, 0.5, 2.0, 2.0]);
        let mut plant = json!({
            "id": id, "head_curve": [{"volume_hm3": 0, "head_m": HEAD_M}], "max_volume_hm3": most_hm3,
            "spillway": self.dice.one_of(&["overflow", "gated"]),
        });
        let volume_hm3 = most_hm3 * self.dice.one_of(&[0.2, 0.6, 0.9, 1.0]);
        request["initial"][id] = json!({"volume_hm3": volume_hm3, "past_discharge_m3s": 20, "past_spill_m3s": 0});
        let wettest_m3s = self.dice.one_of(&[20.0, 60.0, 100.0]);
        request["forecast"]["inflow_m3s"][id] = json!(self.series(10.0, wettest_m3s));
        plant = merged(plant, self.powerhouse(id, has_reserves, request));
        let rules = [
            ("ramp_mw_per_h", 0.3, self.dice.between(4.0, 40.0)),
            ("min_release_m3s", 0.15, self.dice.between(5.0, 20.0)),
            ("max_release_m3s", if has_reserves { 0.4 } else { 0.05 }, self.dice.between(45.0, 65.0)),
            ("min_spill_m3s", 0.1, 3.0),
            ("release_ramp_m3s_per_h", 0.1, self.dice.between(20.0, 60.0)),
            ("max_drawdown_m_per_h", 0.05, 0.1),
        ];
        for (field, probability, value) in rules {
            if self.dice.chance(probability) {
                plant[field] = json!(value);
            }
        }
        // An intake's limit can leave a plant less than no room, which counts as none. That is no linear rule.
        for (field, probability) in
            [("max_discharge_curve", if has_reserves { 0.0 } else { 0.12 }), ("max_spill_curve", 0.1)]
        {
            if most_hm3 > 0.0 && self.dice.chance(probability) {
                let point = |(share, m3s): (f64, f64)| json!({"volume_hm3": share * most_hm3, "flow_m3s": m3s});
                plant[field] = [(0.0, 10.0), (0.5, 50.0), (1.0, 70.0)].map(point).into();
            }
        }
        if self.dice.chance(0.2) {
            let out = plant["units"][0]["id"].as_str().filter(|_| self.dice.chance(0.5)).unwrap_or(id).to_owned();
            let (from, until) = self.dice.one_of(&[("00:00", "00:20"), ("00:40", "01:00"), ("01:10", "01:50")]);
            let [from, until] = [from, until].map(|time| format!("2026-03-02T{time}:00Z"));
            let outage =
                json!({"id": out, "from": from, "until": until, "max_power_mw": self.dice.one_of(&[0, 0, 12, 25])});
            request["outages"] = request["outages"].as_array().into_iter().flatten().cloned().chain([outage]).collect();
            plant["ramp_mw_per_h"] = json!(self.dice.between(5.0, 20.0));
            plant[self.dice.one_of(&["min_power_mw", "min_discharge_m3s"][..if has_reserves { 1 } else { 2 }])] =
                json!(18);
        }
        if self.dice.chance(0.1) {
            request["final"][id]["min_volume_hm3"] = json!(volume_hm3);
        }
        plant
    }

    fn powerhouse(&mut self, id: &str, has_reserves: bool, request: &mut Value) -> Value {
        let [has_units, is_curved, has_a_past] = [0.35, 0.15, 0.5].map(|probability| self.dice.chance(probability));
        let mut machine = |id: &str, most_mw: f64| {
            let machine = self.machine(id, most_mw, is_curved, has_reserves);
            if machine.get("min_running_mw").is_some() && self.dice.chance(0.2) {
                let states = [(); MOST_STEPS].map(|()| self.dice.one_of(&[None, None, None, Some(true), Some(false)]));
                request["limits"][id]["running"] = json!(states[..self.steps]);
            }
            if has_a_past {
                request["initial"][id]["power_mw"] = json!(self.dice.one_of(&[0.0, most_mw]));
                request["initial"][id]["hours_in_state"] = json!(machine.get("min_up_h").map(|_| 1));
            }
            machine
        };
        let mut fields = if has_units {
            json!({"units": [machine(&format!("{id}1"), 30.0), machine(&format!("{id}2"), 30.0)]})
        } else {
            machine(id, 60.0)
        };
        if has_units {
            if self.dice.chance(0.4) && request["limits"][format!("{id}2")].is_null() {
                fields["units"][1] = merged(fields["units"][0].clone(), json!({"id": format!("{id}2")}));
            }
            if is_curved {
                fields["penstocks"] =
                    json!([{"units": [format!("{id}1"), format!("{id}2")], "head_loss_s2_per_m5": 0.001}]);
            }
        }
        if self.dice.chance(0.2) {
            let mut pump = json!({"max_power_mw": 30, "efficiency": 0.88});
            if self.dice.chance(0.6) {
                pump = merged(pump, json!({"min_running_mw": 15, "start_cost": self.dice.one_of(&[0, 150])}));
                pump["forbidden_mw"] = json!(self.dice.chance(0.4).then_some([[15, 30]]));
                pump["stop_cost"] = json!(self.dice.one_of(&[0, 100]));
                pump["min_up_h"] = json!(self.dice.one_of(&[0.0, 1.5, 2.0]));
                pump["min_down_h"] = json!(self.dice.one_of(&[0.0, 1.5, 2.0]));
                request["initial"][id]["pump_mw"] = json!(self.dice.one_of(&[0, 30]));
                request["initial"][id]["pump_hours_in_state"] = json!(self.dice.one_of(&[1, 5]));
            }
            fields["pump"] = pump;
        }
        fields
    }

    fn machine(&mut self, id: &str, most_mw: f64, is_curved: bool, has_reserves: bool) -> Value {
        let most_m3s = most_mw * if is_curved { 1.4 } else { self.dice.between(0.9, 1.2) };
        let mut machine = json!({
            "id": id, "max_power_mw": most_mw, "max_discharge_m3s": most_m3s, "efficiency": self.dice.between(0.84, 0.93),
        });
        if is_curved || self.dice.chance(0.6) {
            machine["min_running_mw"] = json!((most_mw * self.dice.between(0.2, 0.6)).round());
            machine["start_cost"] = json!(self.dice.one_of(&[0, 100, 600]));
            machine["stop_cost"] = json!(self.dice.one_of(&[0, 0, 400]));
            if self.dice.chance(0.4) {
                machine["min_up_h"] = json!(self.dice.one_of(&[0.0, 1.5, 2.0, 3.0]));
                machine["min_down_h"] = json!(self.dice.one_of(&[0.0, 1.5, 2.0]));
            }
        } else if !has_reserves && self.dice.chance(0.1) {
            machine[self.dice.one_of(&["start_cost", "stop_cost"])] = json!(300);
        }
        if is_curved {
            // Left to run at two powers only, any machine is linear once the choice is made.
            self.dice.add_efficiencies(&mut machine, HEAD_M);
            machine["forbidden_mw"] = json!([[number(&machine["min_running_mw"]), most_mw]]);
        } else if self.dice.chance(0.3) {
            let from_mw = most_mw * self.dice.between(0.3, 0.6);
            machine["forbidden_mw"] = json!([[from_mw, from_mw + 0.25 * most_mw]]);
        }
        machine
    }

    fn add_battery(&mut self, request: &mut Value) {
        request["cascade"]["batteries"] = json!([{
            "id": "cell", "max_power_mw": 20, "capacity_mwh": 25, "round_trip_efficiency": self.dice.between(0.7, 0.95),
            "min_energy_mwh": self.dice.one_of(&[0, 5]), "wear_cost_per_mwh": self.dice.one_of(&[0, 0, 8]),
        }]);
        request["initial"]["cell"] = json!({"energy_mwh": self.dice.one_of(&[5, 15, 25])});
    }

    fn add_demand(&mut self, request: &mut Value, most_mw: f64) {
        if self.dice.chance(0.5) {
            request["forecast"]["solar_mw"] = self.series(-30.0, most_mw).iter().map(|mw| mw.max(0.0)).collect();
        }
        request["forecast"]["load_mw"] = json!(self.series(0.2 * most_mw, most_mw));
        request["options"]["allow_shortfall"] = json!(self.dice.chance(0.7));
        if self.dice.chance(0.4) {
            request["objective"]["kind"] = json!(self.dice.one_of(&["max_head", "max_energy", "max_energy"]));
            return;
        }
        let case = case_of(request);
        let volumes_hm3: Vec<f64> = case.plants.iter().map(|plant| 0.8 * plant.initial_volume_hm3).collect();
        request["objective"] = self.dice.revenue(&case, &volumes_hm3);
        request["forecast"]["price_per_mwh"] = json!(self.series(-40.0, 120.0));
        if self.dice.chance(0.25) {
            request["objective"]["kind"] = json!("min_cost");
        } else if self.dice.chance(0.8) {
            request["forecast"]["load_mw"] = Value::Null;
            request["cascade"]["max_import_mw"] = json!(self.dice.one_of(&[0, 15, 60]));
            request["cascade"]["max_export_mw"] = json!(self.dice.one_of(&[0.8, 3.0]) * most_mw);
        }
    }
}
