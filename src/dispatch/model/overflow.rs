//! An overflow spillway is closed, or its reservoir is full, or it adds only what the minimum release needs: (16).

use super::either::{Either, Rule};
use super::variables::{Builder, Variables};
use crate::case::Spillway;

pub(super) fn add_overflow_rules(builder: &mut Builder, vars: &Variables) -> Vec<Either> {
    let case = builder.case;
    let mut eithers = Vec::new();
    for (plant, step) in case.plant_steps().filter(|&(plant, _)| case.plants[plant].spillway == Spillway::Overflow) {
        let (now, limits) = (&vars.plants[plant][step], &case.plants[plant].limits[step]);
        if now.spill_m3s.as_constant() == Some(0.0) {
            continue;
        }
        let room = &now.stored * -1.0 + builder.stored(plant, limits.full_volume_hm3);
        let mut branches = vec![now.spill_m3s.clone(), room];
        if limits.release_m3s.min > 0.0 {
            branches.push(&now.discharge_m3s + &now.spill_m3s - limits.release_m3s.min);
        }
        eithers.push(Either::add(builder, Rule::Overflow { plant }, step, branches));
    }
    eithers
}
