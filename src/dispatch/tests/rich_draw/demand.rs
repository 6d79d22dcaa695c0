//! What is asked of a known schedule: its own export, an objective, and some of the reserve that it holds.

use serde_json::{Value, json};

use super::most;
use crate::case::Case;
use crate::dispatch::tests::case_of;
use crate::dispatch::tests::dice::Dice;
use crate::physics::{Reserve, Schedule};

impl Dice {
    pub(super) fn rich_demand(&mut self, case: &Case, known: &Schedule) -> Value {
        let mut demand = self.demand(case, known);
        // What the pumps draw beyond the cascade's own power is imported, or under a load comes from more sun.
        let lacking_mw = (0..case.steps).map(|step| (-known.export_mw(case, step)).max(0.0));
        if demand["forecast"]["load_mw"].is_null() {
            demand["cascade"]["max_import_mw"] = json!(most(lacking_mw));
        } else {
            demand["forecast"]["solar_mw"] =
                lacking_mw.zip(&case.solar_mw).map(|(lacking, own)| lacking + own).collect();
        }
        if demand["objective"]["kind"] == "revenue" {
            demand["objective"] = self.revenue(case, &known.water_left_hm3(case));
        } else if self.chance(0.4) {
            demand["objective"] = json!({"kind": "max_energy"});
        } else {
            demand["options"]["steadiness_mm"] = json!(self.one_of(&[0.0, 0.0, 0.2, 5.0]));
        }
        demand
    }

    /// Water is valued in one of the four ways. Tables and cuts bend near `left_hm3`, where a schedule can feel it.
    pub fn revenue(&mut self, case: &Case, left_hm3: &[f64]) -> Value {
        let mut objective = json!({"kind": "revenue"});
        let worths = || case.plants.iter().map(|plant| (&plant.id, plant.worth_mwh_per_hm3));
        match self.0.usize(..4) {
            0 => objective["water_value_per_mwh"] = json!(self.between(0.0, 100.0)),
            1 => {
                objective["water_value_per_hm3"] =
                    worths().map(|(id, mwh)| (id, mwh * self.between(0.0, 100.0))).collect();
            }
            2 => {
                for ((id, mwh), hm3) in worths().zip(left_hm3) {
                    let row = |(from_hm3, per_mwh): (f64, f64)| json!({"volume_hm3": from_hm3, "value_per_hm3": mwh * per_mwh});
                    let rows =
                        [(0.0, self.between(60.0, 120.0)), (hm3 + 0.01, self.between(30.0, 60.0)), (hm3 + 0.2, 10.0)];
                    objective["water_value_per_hm3"][id] = rows.map(row).into();
                }
            }
            _ => {
                let cut = |_| {
                    let slopes: Vec<f64> = worths().map(|(_, mwh)| mwh * self.between(0.0, 120.0)).collect();
                    let there: f64 = slopes.iter().zip(left_hm3).map(|(slope, hm3)| slope * hm3).sum();
                    let per_hm3: Value = worths().map(|(id, _)| id).zip(slopes).collect();
                    json!({"constant": self.between(0.0, 1000.0) - there, "per_hm3": per_hm3})
                };
                objective["cuts"] = (0..3).map(cut).collect();
            }
        }
        for battery in &case.batteries {
            objective["battery_value_per_mwh"][&battery.id] = json!(self.one_of(&[0.0, 40.0, 90.0]));
        }
        objective
    }

    pub(super) fn fit_reserves(&mut self, known: &Schedule, request: &mut Value) {
        if self.chance(0.65) {
            return;
        }
        request["cascade"]["reserve_duration_h"] = json!(self.one_of(&[0.25, 1.0, 4.0]));
        let case = case_of(request);
        let rooms: Vec<Reserve> = (0..case.steps).map(|step| known.reserve_room(&case, step)).collect();
        let [up, down] = [(); 2].map(|()| self.one_of(&[0.0, 0.5, 0.9, 1.0]));
        request["forecast"]["reserve_up_mw"] = rooms.iter().map(|room| up * room.up_mw).collect();
        request["forecast"]["reserve_down_mw"] = rooms.iter().map(|room| down * room.down_mw).collect();
    }
}
