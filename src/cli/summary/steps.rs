//! The tables that have a row a step.

use super::text::{columns, number, row, step_label};
use crate::report::{DispatchResult, Switch};

/// A schedule that is larger than a screen is left to `--csv`.
const MOST_STEPS_SHOWN: usize = 50;
const MOST_PLANTS_SHOWN: usize = 8;
const MOST_UNITS_SHOWN: usize = 16;

type Series<'a> = (&'a str, Vec<f64>);

/// Without the series that are zero throughout. Pumping and charging are negative.
pub fn power(result: &DispatchResult) -> String {
    let system = &result.system;
    let mut series = vec![match &system.load_mw {
        Some(load_mw) => ("load", load_mw.clone()),
        None => ("export", system.export_mw.clone()),
    }];
    if result.plants.len() > MOST_PLANTS_SHOWN {
        series.push(("hydro", less(&system.hydro_mw, system.pump_mw.as_deref())));
    } else {
        series.extend(
            result.plants.iter().map(|plant| (plant.id.as_str(), less(&plant.power_mw, plant.pump_mw.as_deref()))),
        );
    }
    let batteries = result.batteries.iter().take(MOST_PLANTS_SHOWN);
    series
        .extend(batteries.map(|battery| (battery.id.as_str(), less(&battery.discharge_mw, Some(&battery.charge_mw)))));
    let others = [("solar", &system.solar_mw), ("curtailed", &system.curtailed_mw), ("UNSERVED", &system.unserved_mw)];
    series.extend(
        others.into_iter().filter(|(_, mw)| mw.iter().any(|&mw| mw > 0.0)).map(|(name, mw)| (name, mw.clone())),
    );
    table(result, "MW", &series, |mw| number(mw, 1))
}

pub fn units(result: &DispatchResult) -> String {
    let units = result.plants.iter().flat_map(|plant| plant.units.iter().flatten());
    let series: Vec<_> = units.map(|unit| (unit.id.as_str(), unit.power_mw.clone())).collect();
    let shown = if series.len() > MOST_UNITS_SHOWN { &[] } else { series.as_slice() };
    table(result, "Units, MW", shown, |mw| if mw > 0.0 { number(mw, 1) } else { "off".to_owned() })
}

/// A row for each step that has any. Only for plants that list units: a whole plant's show in its power.
pub fn switches(result: &DispatchResult) -> String {
    let has_units = result.plants.iter().any(|plant| plant.units.is_some());
    if !has_units || result.switches.is_empty() || result.system.hydro_mw.len() > MOST_STEPS_SHOWN {
        return String::new();
    }
    let name = |switch: &Switch| switch.name() + if switch.departs == Some(true) { " (not as planned)" } else { "" };
    let of_step = |switches: &[Switch]| {
        let names = |running: bool| {
            switches.iter().filter(|switch| switch.running == running).map(name).collect::<Vec<_>>().join(", ")
        };
        vec![step_label(result, switches[0].step), names(true), names(false)]
    };
    let rows = result.switches.chunk_by(|switch, next| switch.step == next.step).map(of_step);
    columns(&[row(["Switches", "start", "stop"])].into_iter().chain(rows).collect::<Vec<_>>(), 3)
}

pub fn reserves(result: &DispatchResult) -> String {
    let of_plants = result.plants.iter().map(|plant| [&plant.reserve_up_mw, &plant.reserve_down_mw]);
    let of_batteries = result.batteries.iter().map(|battery| [&battery.reserve_up_mw, &battery.reserve_down_mw]);
    let holders: Vec<_> = of_plants.chain(of_batteries).collect();
    let ways = [
        ("up required", "up held", &result.system.reserve_up_mw),
        ("down required", "down held", &result.system.reserve_down_mw),
    ];
    let mut series = Vec::new();
    for (way, (required, held, required_mw)) in ways.into_iter().enumerate() {
        let Some(required_mw) = required_mw else { continue };
        let held_mw = |step: usize| holders.iter().filter_map(|holder| holder[way].as_ref()?.get(step)).sum();
        series.extend([(required, required_mw.clone()), (held, (0..required_mw.len()).map(held_mw).collect())]);
    }
    table(result, "Reserve, MW", &series, |mw| number(mw, 1))
}

fn less(given_mw: &[f64], taken_mw: Option<&[f64]>) -> Vec<f64> {
    given_mw.iter().enumerate().map(|(step, given)| given - taken_mw.map_or(0.0, |taken| taken[step])).collect()
}

fn table(result: &DispatchResult, title: &str, series: &[Series], cell: impl Fn(f64) -> String) -> String {
    let steps = result.system.hydro_mw.len();
    if steps > MOST_STEPS_SHOWN || series.is_empty() {
        return String::new();
    }
    let header = [title].into_iter().chain(series.iter().map(|(name, _)| *name)).map(str::to_owned).collect();
    let row = |step: usize| {
        [step_label(result, step)].into_iter().chain(series.iter().map(|(_, mw)| cell(mw[step]))).collect()
    };
    columns(&[header].into_iter().chain((0..steps).map(row)).collect::<Vec<_>>(), 1)
}
