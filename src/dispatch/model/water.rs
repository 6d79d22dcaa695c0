//! V[t] = V[t−1] + Δt·(inflow + arrivals − discharge − spill): (6) to (9), in the first step too.
//!
//! Waterways take from one reservoir and bring to another, and a pump lifts from the reservoir below at once.

use super::builder::Builder;
use super::keys::Name;
use super::variables::Variables;
use crate::case::{Case, Range, Route};
use crate::lp::{Expr, RowId, RowStart, Slot};
use crate::physics::Way;

/// Returns the rows, by plant and then by step.
pub(super) fn add_water_balance(builder: &mut Builder, vars: &Variables) -> Vec<Vec<Option<RowId>>> {
    let case = builder.case;
    let mut rows = vec![Vec::with_capacity(case.steps); case.plants.len()];
    for step in 0..case.steps {
        for (plant, incoming_m3s) in incoming_m3s(case, vars, step).into_iter().enumerate() {
            let now = &vars.plants[plant][step];
            let mut unaccounted = incoming_m3s - &*now.flow_m3s(Way::Turbines) - &now.spill_m3s - &now.stored;
            if let Some(before) = step.checked_sub(1) {
                unaccounted += &vars.plants[plant][before].stored;
            }
            let key = Name::Water.at(Slot::of(plant, step));
            rows[plant].push(builder.lp.require_priced(key, RowStart::Tight, &unaccounted, Range::point(0.0)));
        }
    }
    rows
}

/// By plant, what its reservoir gains before its own discharge and spill.
pub(super) fn incoming_m3s(case: &Case, vars: &Variables, step: usize) -> Vec<Expr> {
    let mut incoming: Vec<Expr> = case.plants.iter().map(|plant| Expr::constant(plant.inflow_m3s[step])).collect();
    for_each_route(case, vars, |route, add_sent| {
        incoming[route.to] += &Expr::constant(route.arrival_m3s(&[], step));
        for (lag, share) in route.delay.shares().filter(|&(lag, _)| lag <= step) {
            add_sent(&mut incoming[route.to], step - lag, share);
        }
    });
    for (waterway, flows_m3s) in case.waterways.iter().zip(&vars.waterways_m3s) {
        incoming[waterway.from].add_scaled(&flows_m3s[step], -1.0);
    }
    for (plant, steps) in vars.plants.iter().enumerate() {
        let (Some(pump), Some(data)) = (steps[step].pump(), &case.plants[plant].pump) else { continue };
        incoming[plant] += &pump.flow_m3s;
        if let Some(below) = data.from {
            incoming[below].add_scaled(&pump.flow_m3s, -1.0);
        }
    }
    incoming
}

/// Adds to a sum a share of what is sent along a route in a step.
type AddSent<'a> = &'a dyn Fn(&mut Expr, usize, f64);

/// Every way that ends in a reservoir.
fn for_each_route(case: &Case, vars: &Variables, mut visit: impl FnMut(&Route, AddSent)) {
    for (plant, sent) in case.plants.iter().zip(&vars.plants) {
        for (way, route) in plant.routes() {
            visit(route, &|sum, step, share| sum.add_scaled(&sent[step].flow_m3s(way), share));
        }
    }
    for (waterway, sent_m3s) in case.waterways.iter().zip(&vars.waterways_m3s) {
        if let Some(route) = &waterway.route {
            visit(route, &|sum, step, share| sum.add_scaled(&sent_m3s[step], share));
        }
    }
}

/// By plant, its last volume with the water that is on its way there, in hm³.
pub(super) fn water_left_hm3(case: &Case, vars: &Variables) -> Vec<Expr> {
    let mut left: Vec<Expr> = vars.plants.iter().map(|steps| steps[case.steps - 1].stored.clone()).collect();
    let nothing_sent = vec![0.0; case.steps];
    for_each_route(case, vars, |route, add_sent| {
        left[route.to] += &Expr::constant(route.in_transit_m3s(&nothing_sent));
        for step in case.steps.saturating_sub(route.delay.longest_lag())..case.steps {
            add_sent(&mut left[route.to], step, route.delay.share_in_transit(step, case.steps));
        }
    });
    left.iter().zip(&case.plants).map(|(left, plant)| left * case.hm3_per_m3s() + plant.initial_volume_hm3).collect()
}
