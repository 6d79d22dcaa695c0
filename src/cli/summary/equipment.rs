//! The tables that have a row a plant, a unit or a waterway.

use super::text::{columns, number, number_or_dash, row};
use crate::report::{DispatchResult, Energy, PlantResult};

/// A column that no plant has a figure for is left out.
pub fn plants(plants: &[PlantResult], energy: &Energy) -> String {
    let last = |values: &[f64]| values.last().copied();
    let figures = plants.iter().zip(&energy.plants).map(|(plant, totals)| {
        [
            ("MWh", 1, Some(totals.generation_mwh)),
            ("share %", 1, Some(totals.share_percent)),
            ("peak MW", 1, Some(most(&plant.power_mw))),
            ("pumped MWh", 1, totals.pumped_mwh),
            ("spill hm³", 3, Some(totals.spill_hm3)),
            ("final hm³", 3, last(&plant.volume_hm3)),
            ("final head m", 2, last(&plant.head_m)),
            ("final level m", 2, plant.level_m.as_deref().and_then(last)),
            ("water value per hm³", 3, plant.water_value_per_hm3.as_ref().and_then(|values| values.first().copied())),
        ]
    });
    let figures: Vec<_> = figures.collect();
    let Some(first) = figures.first() else { return String::new() };
    let shown: Vec<_> =
        (0..first.len()).filter(|&column| figures.iter().any(|plant| plant[column].2.is_some())).collect();
    let mut rows =
        vec![["Plant"].into_iter().chain(shown.iter().map(|&column| first[column].0)).map(str::to_owned).collect()];
    for (plant, figures) in plants.iter().zip(&figures) {
        let cells =
            shown.iter().map(|&column| figures[column]).map(|(_, decimals, value)| number_or_dash(value, decimals));
        rows.push([plant.id.clone()].into_iter().chain(cells).collect());
    }
    columns(&rows, 1)
}

pub fn units(result: &DispatchResult) -> String {
    let units = result.plants.iter().flat_map(|plant| plant.units.iter().flatten().map(move |unit| (plant, unit)));
    let rows = units.map(|(plant, unit)| {
        let steps_on = unit.power_mw.iter().filter(|&&mw| mw > 0.0).count();
        let figures = [
            unit.power_mw.iter().sum::<f64>() * step_h(result),
            most(&unit.power_mw),
            steps_on as f64 * step_h(result),
        ];
        [unit.id.clone(), plant.id.clone()].into_iter().chain(figures.map(|figure| number(figure, 1))).collect()
    });
    table(row(["Unit", "plant", "MWh", "peak MW", "hours on"]), rows, 2)
}

pub fn waterways(result: &DispatchResult) -> String {
    let rows = result.waterways.iter().map(|waterway| {
        let flows = &waterway.flow_m3s;
        let (least, volume_hm3) =
            (flows.iter().copied().reduce(f64::min), flows.iter().sum::<f64>() * step_h(result) * 0.0036);
        vec![waterway.id.clone(), number(volume_hm3, 3), number_or_dash(least, 2), number(most(flows), 2)]
    });
    table(row(["Waterway", "hm³", "least m³/s", "most m³/s"]), rows, 1)
}

/// Nothing where there are no rows.
pub fn table(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>, text_columns: usize) -> String {
    let rows: Vec<_> = [header].into_iter().chain(rows).collect();
    if rows.len() > 1 { columns(&rows, text_columns) } else { String::new() }
}

fn most(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

fn step_h(result: &DispatchResult) -> f64 {
    f64::from(result.step_minutes) / 60.0
}
