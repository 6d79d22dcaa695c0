//! V[t] = V[t−1] + Δt·(inflow + arrivals − discharge − spill): (6) to (9), in the first step too.

use super::keys::Name;
use super::variables::{Builder, Variables};
use crate::case::{Case, Range};
use crate::lp::{Expr, RowStart};

pub(super) fn add_water_balance(builder: &mut Builder, vars: &Variables) {
    let case = builder.case;
    for step in 0..case.steps {
        for (plant, incoming_m3s) in incoming_m3s(case, vars, step).into_iter().enumerate() {
            let now = &vars.plants[plant][step];
            let mut unaccounted = incoming_m3s - &now.discharge_m3s - &now.spill_m3s - &now.stored;
            if let Some(before) = step.checked_sub(1) {
                unaccounted += &vars.plants[plant][before].stored;
            }
            let key = Name::Water.at(builder.index(plant, step));
            builder.lp.require(key, RowStart::Tight, &unaccounted, Range::point(0.0));
        }
    }
}

/// Local inflow and arrivals, by plant.
fn incoming_m3s(case: &Case, vars: &Variables, step: usize) -> Vec<Expr> {
    let mut incoming: Vec<Expr> = case.plants.iter().map(|plant| Expr::constant(plant.inflow_m3s[step])).collect();
    for (plant, sent) in case.plants.iter().zip(&vars.plants) {
        for (way, route) in plant.routes() {
            incoming[route.to] += &Expr::constant(route.arrival_m3s(&[], step));
            for (lag, share) in route.delay.shares().filter(|&(lag, _)| lag <= step) {
                incoming[route.to].add_scaled(sent[step - lag].flow_m3s(way), share);
            }
        }
    }
    incoming
}
