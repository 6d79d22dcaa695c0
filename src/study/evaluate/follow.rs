//! From a plan to the schedule that it makes: step by step, and in each step from the source down.

use indexmap::IndexMap;

use super::plan::Plan;
use crate::case::{Case, Range, Series, figure};
use crate::physics::{Operation, River, Schedule, TOLERANCE, Violation, replay, when};

/// A planned power is followed up to this many times the rated discharge, so that the broken limit says how much
/// more water it would take. Beyond that, the power is out of reach.
const MOST_OVERLOAD: f64 = 2.0;

/// The schedule, and the first `most` planned powers that no discharge gives.
pub fn follow(
    case: &Case,
    plans: &IndexMap<String, Plan>,
    curtailed_mw: Option<&Series>,
    most: usize,
) -> (Schedule, Vec<Violation>) {
    let (river, idle) = (River::new(case), Plan::default());
    let (mut schedule, mut out_of_reach) = (Schedule::idle(case), Vec::new());
    let plant_plans: Vec<&Plan> = case.plants.iter().map(|plant| plans.get(&plant.id).unwrap_or(&idle)).collect();
    for step in 0..case.steps {
        for &index in &case.upstream_first {
            let operation = operate(&river, &schedule, plant_plans[index], index, step);
            schedule.plants[index].set(step, operation);
            let planned_mw = at(plant_plans[index].power_mw.as_ref(), step).unwrap_or(0.0);
            if planned_mw > operation.power_mw + TOLERANCE && out_of_reach.len() < most {
                out_of_reach.push(short_of_plan(case, index, step, planned_mw - operation.power_mw));
            }
        }
        for (battery, row) in case.batteries.iter().zip(&mut schedule.batteries) {
            let plan = plans.get(&battery.id).unwrap_or(&idle);
            row.charge_mw[step] = at(plan.charge_mw.as_ref(), step).unwrap_or(0.0);
            row.discharge_mw[step] = at(plan.discharge_mw.as_ref(), step).unwrap_or(0.0);
        }
        balance(case, &mut schedule, step, at(curtailed_mw, step));
    }
    (replay(case, schedule), out_of_reach)
}

fn operate(river: &River, schedule: &Schedule, plan: &Plan, index: usize, step: usize) -> Operation {
    let mut reservoir = river.reservoir(schedule, index, step);
    if let Some(spill_m3s) = at(plan.spill_m3s.as_ref(), step) {
        reservoir = reservoir.spilling(spill_m3s);
    }
    let Some(power_mw) = at(plan.power_mw.as_ref(), step) else {
        return reservoir.operate(at(plan.discharge_m3s.as_ref(), step).unwrap_or(0.0));
    };
    let plant = &river.case.plants[index];
    let rated_m3s = plant.rating.max_discharge_m3s.max(plant.limits[step].discharge_m3s.max);
    let up_to = |most_m3s| reservoir.operate(reservoir.discharge_for(power_mw, Range::new(0.0, most_m3s)));
    let gives_the_power = |operation: &Operation| operation.power_mw >= power_mw - TOLERANCE;
    let rated = up_to(rated_m3s);
    if gives_the_power(&rated) {
        rated
    } else {
        Some(up_to(MOST_OVERLOAD * rated_m3s)).filter(gives_the_power).unwrap_or(rated)
    }
}

/// Solar gives way to a surplus, and a deficit is unserved load. What is left over shows as a broken limit.
fn balance(case: &Case, schedule: &mut Schedule, step: usize, curtailed_mw: Option<f64>) {
    let load_mw = case.load_mw.as_ref().map(|load_mw| load_mw[step]);
    let surplus_mw = schedule.export_mw(case, step) - load_mw.unwrap_or(f64::INFINITY).min(case.max_export_mw);
    schedule.curtailed_mw[step] = curtailed_mw.unwrap_or(surplus_mw.clamp(0.0, case.solar_mw[step]));
    schedule.unserved_mw[step] = load_mw.map_or(0.0, |mw| (mw - schedule.export_mw(case, step)).clamp(0.0, mw));
}

fn short_of_plan(case: &Case, index: usize, step: usize, short_mw: f64) -> Violation {
    let id = &case.plants[index].id;
    Violation {
        constraint: "power_mw".to_owned(),
        plant: Some(id.clone()),
        step,
        amount: short_mw,
        unit: "MW".to_owned(),
        detail: format!("{id} falls short of its planned power by {} MW {}", figure(short_mw), when(case, step)),
    }
}

fn at(series: Option<&Series>, step: usize) -> Option<f64> {
    series?.at(step)
}
