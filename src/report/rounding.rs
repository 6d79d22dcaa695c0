//! Six decimals: a watt, a cubic metre, a micrometre. Far inside the tolerances, and half the bytes.

use crate::physics::Schedule;

const SCALE: f64 = 1e6;

/// Never returns −0.
pub fn round(value: f64) -> f64 {
    (value * SCALE).round() / SCALE + 0.0
}

pub fn round_all(values: &[f64]) -> Vec<f64> {
    values.iter().copied().map(round).collect()
}

/// The schedule as it is reported.
pub fn round_schedule(schedule: &Schedule) -> Schedule {
    let mut rounded = schedule.clone();
    let mut levels = vec![&mut rounded.curtailed_mw, &mut rounded.unserved_mw];
    let mut flows = Vec::new();
    for row in &mut rounded.plants {
        levels.extend([&mut row.power_mw, &mut row.volume_hm3, &mut row.head_m]);
        flows.extend([&mut row.discharge_m3s, &mut row.spill_m3s]);
        if !row.pump_mw.is_empty() {
            levels.push(&mut row.pump_mw);
            flows.push(&mut row.pump_m3s);
        }
        for unit in &mut row.units {
            levels.push(&mut unit.power_mw);
            flows.push(&mut unit.discharge_m3s);
        }
    }
    flows.extend(&mut rounded.waterways);
    for row in &mut rounded.batteries {
        levels.push(&mut row.energy_mwh);
        flows.extend([&mut row.charge_mw, &mut row.discharge_mw]);
    }
    for value in levels.into_iter().flatten() {
        *value = round(*value);
    }
    for flow in flows {
        round_keeping_the_sum(flow);
    }
    for row in rounded.plants.iter_mut().filter(|row| !row.units.is_empty()) {
        row.add_up_units();
        row.power_mw.iter_mut().chain(&mut row.discharge_m3s).for_each(|sum| *sum = round(*sum));
    }
    rounded
}

/// Hands what one step loses to the next, so that a replay does not drift however long it is.
fn round_keeping_the_sum(flow: &mut [f64]) {
    let mut owed = 0.0;
    for value in flow {
        let due = *value + owed;
        *value = if round(*value) == 0.0 { 0.0 } else { round(due) };
        owed = due - *value;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tiny_negative_is_written_as_plain_zero() {
        assert_eq!(serde_json::to_string(&round(-1e-12)).unwrap(), "0.0");
    }

    #[test]
    fn ten_years_of_a_steady_flow_keep_their_sum() {
        let mut flow = vec![1.0 / 3.0; 87_600];
        round_keeping_the_sum(&mut flow);
        assert!(flow.iter().all(|&value| value == 0.333_333 || value == 0.333_334));
        assert!((flow.iter().sum::<f64>() - 29_200.0).abs() < 1e-5);
    }
}
