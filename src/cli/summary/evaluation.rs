//! The summary of an evaluation.

use super::alarms::{NOTICEABLE, alarm, amount, violations};
use super::text::{columns, number, number_or_dash, row, time_label};
use super::{equipment, schedule};
use crate::dispatch::Outcome;
use crate::study::Evaluation;

/// Past this many, only each gauge's last reading is shown.
const MOST_READINGS_SHOWN: usize = 50;

pub fn evaluation(result: &Evaluation) -> String {
    let from = result.time.iter().flatten().next().map(|time| format!(" from {time}")).unwrap_or_default();
    let verdict = if result.physical { "The plan keeps every limit" } else { "The plan breaks limits" };
    let headline =
        format!("{verdict}: {} steps of {} minutes{from}\n", result.system.solar_mw.len(), result.step_minutes);
    let unserved_mwh = result.energy.total.unserved_mwh;
    let unserved = (unserved_mwh > NOTICEABLE).then(|| alarm(&format!("UNSERVED LOAD: {} MWh", amount(unserved_mwh))));
    let parts = [
        headline + &unserved.unwrap_or_default(),
        limits_broken_by_plan(result),
        equipment::plants(&result.plants, &result.energy),
        readings(result),
        columns(&schedule::totals(&result.system, &result.energy, result.objective, result.money), 2),
    ];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

pub fn limits_broken_by_plan(result: &Evaluation) -> String {
    violations(&result.violations, Outcome::BestEffort)
}

fn readings(result: &Evaluation) -> String {
    let by_gauge = result.deviations.chunk_by(|reading, next| reading.id == next.id);
    let are_few = result.deviations.len() <= MOST_READINGS_SHOWN;
    let rows =
        by_gauge.flat_map(|readings| if are_few { readings } else { &readings[readings.len() - 1..] }).map(|reading| {
            let time = reading.time.as_deref().and_then(|time| time_label(time, result.zone.as_deref()));
            vec![
                reading.id.clone(),
                time.unwrap_or_else(|| format!("after step {}", reading.step)),
                number_or_dash(reading.above_plan_m, 3),
                number(reading.above_replay_m, 3),
                number(reading.above_replay_hm3, 3),
                number(reading.inflow_m3s, 1),
                number(reading.extra_inflow_m3s, 1),
            ]
        });
    let title = if are_few { "Gauge" } else { "Gauge's last" };
    let header = row([title, "read", "above plan m", "above replay m", "hm³", "explaining inflow m³/s", "extra m³/s"]);
    equipment::table(header, rows, 2)
}
