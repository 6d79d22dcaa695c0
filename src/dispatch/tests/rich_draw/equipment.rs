//! What is built on a drawn river, and what is out of service.

use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use super::least;
use crate::case::{Case, Plant};
use crate::dispatch::tests::dice::Dice;
use crate::dispatch::tests::{case_of, number};

const START: &str = "2026-03-02T00:00:00Z";

impl Dice {
    pub(super) fn equip(&mut self, request: &mut Value) {
        let case = case_of(request);
        request["start"] = json!(START);
        for (index, plant) in case.plants.iter().enumerate() {
            let spec = &mut request["cascade"]["plants"][index];
            if plant.rating.max_power_mw > 0.0 {
                self.add_powerhouse(plant, spec);
            }
            let sure_m3s = least(plant.inflow_m3s.iter().copied());
            if sure_m3s > 0.0 && self.chance(0.2) {
                spec["min_spill_m3s"] = json!(sure_m3s * self.between(0.0, 0.3));
            }
        }
        if self.chance(0.5) {
            self.add_levels(&case, &mut request["cascade"]["plants"]);
        }
        self.add_waterways(&case, request);
        self.add_outages(request);
    }

    fn add_powerhouse(&mut self, plant: &Plant, spec: &mut Value) {
        let (head_m, rating) = (plant.head_curve.points()[0].1, plant.rating);
        if self.chance(0.25) {
            spec["pump"] = json!({"max_power_mw": 3.0 * rating.max_power_mw, "efficiency": self.between(0.8, 0.92)});
        }
        if self.chance(0.45) {
            return self.add_efficiencies(spec, head_m);
        }
        let (count, mut units) = (self.0.usize(1..=3), Vec::<Value>::new());
        for unit in 0..count {
            let share = self.between(0.8, 1.3) / count as f64;
            let mut own = json!({
                "max_power_mw": share * rating.max_power_mw, "max_discharge_m3s": share * rating.max_discharge_m3s,
                "efficiency": spec["efficiency"],
            });
            self.add_efficiencies(&mut own, head_m);
            units.push(units.last().filter(|_| self.chance(0.5)).cloned().unwrap_or(own));
            units[unit]["id"] = json!(format!("{}u{unit}", plant.id));
        }
        if self.chance(0.4) {
            let fed: Vec<&Value> = units[self.0.usize(..count.min(2))..].iter().map(|unit| &unit["id"]).collect();
            let loss = head_m * self.between(0.0, 0.04) / rating.max_discharge_m3s.powi(2);
            spec["penstocks"] = json!([{"units": fed, "head_loss_s2_per_m5": loss}]);
        }
        (spec["units"], spec["efficiency"]) = (units.into(), Value::Null);
        for cap in ["max_power_mw", "max_discharge_m3s"] {
            if self.chance(0.7) {
                spec[cap] = Value::Null;
            }
        }
    }

    /// May give a machine an efficiency over its flow or a hill chart, and a generator.
    pub fn add_efficiencies(&mut self, machine: &mut Value, head_m: f64) {
        let (most_m3s, most_mw) = (number(&machine["max_discharge_m3s"]), number(&machine["max_power_mw"]));
        let of_a_hill_chart = [Some(0.85 * head_m), Some(1.25 * head_m)];
        let charted = self.one_of(&[&[][..], &[None], &of_a_hill_chart]);
        let mut points = Vec::new();
        for head_m in charted {
            let (peak, best_share) = (self.between(0.89, 0.94), self.between(0.6, 0.85));
            for (share, most_drop) in [(0.2, 0.25), (0.45, 0.1), (best_share, 0.0), (1.0, 0.05)] {
                let efficiency = peak - most_drop * self.between(0.3, 1.0);
                points.push(json!({"head_m": head_m, "discharge_m3s": share * most_m3s, "efficiency": efficiency}));
            }
        }
        if !points.is_empty() {
            machine["efficiency"] = points.into();
        }
        let has_a_curve = self.chance(0.2);
        if has_a_curve {
            let point =
                |(share, efficiency): (f64, f64)| json!({"power_mw": share * most_mw, "efficiency": efficiency});
            machine["generator_efficiency"] =
                [(0.2, self.between(0.92, 0.97)), (0.6, 0.975), (1.0, 0.985)].map(point).into();
        } else if self.chance(0.2) {
            machine["generator_efficiency"] = json!(self.between(0.95, 0.99));
        }
    }

    /// A full reservoir stands in the tailrace above it by up to a tenth of that plant's head.
    fn add_levels(&mut self, case: &Case, specs: &mut Value) {
        for &index in case.upstream_first.iter().rev() {
            let plant = &case.plants[index];
            let full_below_m = plant.discharge_route.as_ref().map(|route| {
                number(&specs[route.to]["tailwater_level_m"]) + case.plants[route.to].head_curve.highest()
            });
            let drowned_m = plant.head_curve.points()[0].1 * self.between(0.0, 0.1);
            specs[index]["tailwater_level_m"] = json!(full_below_m.unwrap_or(500.0) - drowned_m);
            if full_below_m.is_some() && self.chance(0.7) {
                specs[index]["backwater"] = json!(true);
            }
        }
    }

    fn add_waterways(&mut self, case: &Case, request: &mut Value) {
        let mut waterways = Vec::new();
        for (index, plant) in case.plants.iter().enumerate() {
            if self.chance(0.25) {
                let (id, most_m3s) = (format!("w{index}"), plant.rating.max_discharge_m3s * self.between(0.05, 0.5));
                let mut waterway = json!({"id": id, "from": plant.id, "to": "outlet", "max_flow_m3s": most_m3s});
                if let Some(below) = case.plants.get(self.0.usize(index + 1..=case.plants.len())) {
                    waterway["to"] = json!(below.id);
                    waterway["travel_time_h"] = json!(self.one_of(&[0.0, 1.0, 2.5]));
                    request["initial"][&id]["past_flow_m3s"] = json!(most_m3s * self.0.f64());
                }
                waterways.push(waterway);
            }
        }
        if !waterways.is_empty() {
            request["cascade"]["waterways"] = waterways.into();
        }
    }

    /// By date, beginning and ending within a step; or as a series of a machine's most discharge.
    fn add_outages(&mut self, request: &mut Value) {
        let (case, mut outages) = (case_of(request), Vec::new());
        let instant = |steps: f64| {
            START.parse::<Timestamp>().unwrap()
                + SignedDuration::from_mins((steps * f64::from(case.step_minutes)) as i64)
        };
        for machine in case.plants.iter().flat_map(|plant| &plant.machines) {
            let from = self.between(-1.0, case.steps as f64);
            let (until, left) = (from + self.between(0.5, 3.0), self.one_of(&[0.0, 0.0, 0.5]));
            if self.chance(0.2) {
                let (from, until, left_mw) = (instant(from), instant(until), left * machine.rated_power_mw);
                outages.push(json!({"id": machine.id, "from": from, "until": until, "max_power_mw": left_mw}));
            } else if self.chance(0.05) {
                let share = |step: usize| if (from..until).contains(&(step as f64)) { left } else { 1.0 };
                request["limits"][&machine.id]["max_discharge_m3s"] =
                    (0..case.steps).map(|step| share(step) * machine.rated_discharge_m3s).collect();
            }
        }
        if !outages.is_empty() {
            request["outages"] = outages.into();
        }
    }
}
