//! An overflow spillway passes only its minimum, or its reservoir is full, or it adds only what the minimum release
//! needs: (16).

use super::Choices;
use super::builder::Builder;
use super::keys::Name;
use super::variables::Variables;
use crate::case::{Case, Spillway};
use crate::lp::Slot;
use crate::physics::Schedule;

const CLOSED: usize = 0;
const FULL: usize = 1;
const TOPPING_UP: usize = 2;
/// Less than this is the solver's rounding.
const NO_FLOW_M3S: f64 = 1e-5;

pub(super) fn add_overflow_rules(builder: &mut Builder, vars: &Variables) {
    let case = builder.case;
    let point = builder.spec.point().filter(|_| matches!(builder.spec.choices, Choices::ToMake));
    let guesses = point.map(|point| when_held_until_full(case, point));
    for (plant, step) in case.plant_steps().filter(|&(plant, _)| case.plants[plant].spillway == Spillway::Overflow) {
        let (now, limits) = (&vars.plants[plant][step], &case.plants[plant].limits[step]);
        if !builder.states_rules() || now.spill_m3s.as_constant() == Some(0.0) {
            continue;
        }
        let room = &now.stored * -1.0 + builder.stored(plant, limits.full_volume_hm3);
        let mut alternatives = vec![&now.spill_m3s - limits.min_spill_m3s, room];
        if limits.release_m3s.min > limits.min_spill_m3s {
            alternatives.push(now.release_m3s() - limits.release_m3s.min);
        }
        let guess = guesses.as_ref().map_or(CLOSED, |guesses| guesses[plant][step]);
        builder.either(Name::Overflow, Slot::of(plant, step), alternatives, guess);
    }
}

/// Each spillway's state if every plant kept its discharge, and every overflow spillway waited until it is full.
fn when_held_until_full(case: &Case, schedule: &Schedule) -> Vec<Vec<usize>> {
    let mut states = vec![vec![CLOSED; case.steps]; case.plants.len()];
    let mut extra_arrival_m3s = vec![vec![0.0; case.steps]; case.plants.len()];
    for &index in case.upstream_first.iter().filter(|&&index| case.plants[index].spillway == Spillway::Overflow) {
        let (plant, row) = (&case.plants[index], &schedule.plants[index]);
        // In m³/s held for one step.
        let mut held = 0.0;
        for (step, limits) in plant.limits.iter().enumerate() {
            let needed_m3s = (limits.release_m3s.min - row.discharge_m3s[step]).max(limits.min_spill_m3s);
            held += extra_arrival_m3s[index][step] + row.spill_m3s[step] - needed_m3s;
            let room = (limits.full_volume_hm3 - row.volume_hm3[step]).max(0.0) / case.hm3_per_m3s();
            let over_m3s = (held - room).max(0.0);
            held -= over_m3s;
            if over_m3s > NO_FLOW_M3S {
                states[index][step] = FULL;
            } else if needed_m3s > limits.min_spill_m3s + NO_FLOW_M3S && limits.release_m3s.min > limits.min_spill_m3s {
                states[index][step] = TOPPING_UP;
            }
            if let Some(route) = &plant.spill_route {
                for (lag, share) in route.delay.shares().filter(|(lag, _)| step + lag < case.steps) {
                    extra_arrival_m3s[route.to][step + lag] += share * (needed_m3s + over_m3s - row.spill_m3s[step]);
                }
            }
        }
    }
    states
}
