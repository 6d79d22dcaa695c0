//! What is handed to the plant, as narrow CSV: the set points, and the starts and stops.

use serde::Deserialize;

use super::NoTable;
use super::write::{text_cell, write_row};
use crate::report::{BatteryResult, PlantResult, Switch, pump_name, round};

/// What these tables need of a result.
#[derive(Deserialize)]
struct Orders {
    time: Option<Vec<String>>,
    plants: Option<Vec<PlantResult>>,
    #[serde(default)]
    batteries: Vec<BatteryResult>,
    switches: Option<Vec<Switch>>,
}

impl Orders {
    /// With the plants taken out.
    fn read(result_json: &[u8]) -> Result<(Self, Vec<PlantResult>), NoTable> {
        let mut orders: Self = serde_json::from_slice(result_json)?;
        match orders.plants.take() {
            None => Err(NoTable::NotASchedule),
            Some(plants) if plants.is_empty() => Err(NoTable::NoSchedule),
            Some(plants) => Ok((orders, plants)),
        }
    }

    /// From each row's step, unit and last cell. Without times, the first column is the step.
    fn csv<'a>(&self, last_column: &str, rows: impl Iterator<Item = (usize, &'a str, String)>) -> String {
        let mut csv = String::new();
        let first_column = if self.time.is_some() { "time" } else { "step" };
        write_row(&mut csv, [first_column, "unit", last_column].into_iter().map(str::to_owned));
        for (step, unit, cell) in rows {
            let time = self.time.as_ref().and_then(|times| times.get(step).cloned());
            write_row(&mut csv, [time.unwrap_or_else(|| step.to_string()), text_cell(unit), cell].into_iter());
        }
        csv
    }
}

/// A row for each machine, pump and battery in each step. Pumping and charging are negative.
pub fn set_points_csv(result_json: &[u8]) -> Result<String, NoTable> {
    let (orders, plants) = Orders::read(result_json)?;
    let steps = plants[0].power_mw.len();
    let mut units: Vec<(String, Vec<f64>)> = Vec::new();
    for plant in plants {
        let pump = plant.pump_mw.map(|pump_mw| (pump_name(&plant.id), pump_mw.iter().map(|mw| -mw).collect()));
        match plant.units {
            Some(listed) => units.extend(listed.into_iter().map(|unit| (unit.id, unit.power_mw))),
            None => units.push((plant.id, plant.power_mw)),
        }
        units.extend(pump);
    }
    for battery in &orders.batteries {
        let net_mw = battery.discharge_mw.iter().zip(&battery.charge_mw).map(|(given, taken)| given - taken);
        units.push((battery.id.clone(), net_mw.collect()));
    }
    let rows = (0..steps).flat_map(|step| {
        units.iter().map(move |(unit, power_mw)| (step, unit.as_str(), round(power_mw[step]).to_string()))
    });
    Ok(orders.csv("power_mw", rows))
}

pub fn switches_csv(result_json: &[u8]) -> Result<String, NoTable> {
    let (orders, _) = Orders::read(result_json)?;
    let switches = orders.switches.as_ref().ok_or(NoTable::NoSwitches)?;
    let names: Vec<String> = switches.iter().map(Switch::name).collect();
    let rows =
        switches.iter().zip(&names).map(|(switch, name)| (switch.step, name.as_str(), switch.action().to_owned()));
    Ok(orders.csv("action", rows))
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::case::SizeLimits;
    use crate::study::fixtures::{plant, request};

    /// A plan replayed, so that every power is known. Each m³/s makes or takes 1 MW.
    fn result(start: Option<&str>) -> Value {
        let unit = |id: &str| json!({"id": id, "max_power_mw": 50, "max_discharge_m3s": 50, "efficiency": 1});
        let own = json!({"efficiency": null, "units": [unit("g1"), unit("=g2")], "pump": {"max_power_mw": 20, "efficiency": 1}});
        let request = request(
            &[plant("dam", 100.0, own), plant("weir", 9.0, json!({}))],
            json!({
                "cascade": {"batteries": [{"id": "store", "max_power_mw": 10, "capacity_mwh": 50, "round_trip_efficiency": 1}]},
                "start": start, "forecast": {}, "initial": {"g1": {"power_mw": 30}, "store": {"energy_mwh": 20}},
                "plan": {
                    "g1": {"discharge_m3s": [30, 0]}, "=g2": {"discharge_m3s": [12.5, 0]}, "dam": {"pump_m3s": [0, 20]},
                    "weir": {"discharge_m3s": [0, 4]}, "store": {"charge_mw": [5, 0], "discharge_mw": [0, 2]},
                },
            }),
        );
        json!(crate::study::evaluate(&request, &SizeLimits::default()).unwrap())
    }

    #[test]
    fn every_machine_pump_and_battery_has_a_set_point_in_every_step() {
        assert_eq!(
            set_points_csv(result(None).to_string().as_bytes()).unwrap(),
            "step,unit,power_mw\n0,g1,30\n0,'=g2,12.5\n0,dam.pump,0\n0,weir,0\n0,store,-5\n\
             1,g1,0\n1,'=g2,0\n1,dam.pump,-20\n1,weir,4\n1,store,2\n"
        );
    }

    #[test]
    fn switches_count_from_the_initial_powers() {
        let result = result(Some("2026-03-02T06:00:00Z"));
        let first = json!({"id": "=g2", "step": 0, "time": "2026-03-02T06:00:00+00:00", "running": true});
        assert_eq!(result["switches"][0], first);
        assert_eq!(
            switches_csv(result.to_string().as_bytes()).unwrap().replace("2026-03-02T", "").replace(":00+00:00", ""),
            "time,unit,action\n06:00,'=g2,start\n07:00,g1,stop\n07:00,'=g2,stop\n07:00,dam.pump,start\n07:00,weir,start\n"
        );
    }

    #[test]
    fn a_result_that_lacks_them_says_why() {
        let mut stored = result(None);
        stored.as_object_mut().unwrap().remove("switches");
        assert!(matches!(switches_csv(stored.to_string().as_bytes()), Err(NoTable::NoSwitches)));
        assert!(matches!(set_points_csv(br#"{"plants": []}"#), Err(NoTable::NoSchedule)));
        assert!(matches!(set_points_csv(br#"{"variants": []}"#), Err(NoTable::NotASchedule)));
    }
}
