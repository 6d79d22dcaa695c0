//! A random schedule, plant by plant from upstream. No step takes water that a later one needs.

use super::{least, most};
use crate::case::{Case, Plant, Spillway};
use crate::dispatch::tests::dice::Dice;
use crate::physics::{Conditions, Schedule, replay};

/// The least share of its most discharge at which a machine is run, while the water lasts.
const LEAST_LOADING: f64 = 0.25;

impl Dice {
    pub(super) fn run_river(&mut self, case: &Case) -> Schedule {
        let mut known = replay(case, Schedule::idle(case));
        for &index in &case.upstream_first {
            let plant = &case.plants[index];
            let (switch_chance, swing) = (self.one_of(&[0.0, 0.2, 0.4]), self.one_of(&[0.1, 0.5]));
            let mut loadings = self.series(plant.machines.len(), LEAST_LOADING, 1.0);
            let mut pumps = false;
            for step in 0..case.steps {
                pumps = plant.pump.is_some() && pumps != self.chance(0.35);
                for loading in &mut loadings {
                    let runs = (*loading > 0.0) != self.chance(switch_chance);
                    let wanted = if plant.follows_outage(step) { 0.0 } else { *loading + self.between(-swing, swing) };
                    *loading = if runs { wanted.clamp(LEAST_LOADING, 1.0) } else { 0.0 };
                }
                if pumps {
                    self.pump(case, index, step, &mut known);
                }
                self.divert(case, index, step, &mut known);
                let idle = vec![0.0; loadings.len()];
                self.release(case, index, step, if pumps { &idle } else { &loadings }, &mut known);
            }
        }
        known
    }

    fn pump(&mut self, case: &Case, index: usize, step: usize, known: &mut Schedule) {
        let plant = &case.plants[index];
        let below = plant.pump.as_ref().and_then(|pump| pump.from);
        let spare_m3s = below.map_or(f64::INFINITY, |below| spare_m3s(case, known, below, step, 0));
        let pump_m3s = (plant.rating.max_discharge_m3s * self.between(0.2, 0.7)).min(spare_m3s);
        known.plants[index].pump_m3s[step] = unless_a_trickle(plant, pump_m3s);
        *known = replay(case, std::mem::take(known));
    }

    fn divert(&mut self, case: &Case, index: usize, step: usize, known: &mut Schedule) {
        for (number, waterway) in case.waterways.iter().enumerate().filter(|(_, waterway)| waterway.from == index) {
            let wanted_m3s = waterway.flow_m3s[step].max * self.between(0.3, 1.0);
            known.waterways[number][step] = wanted_m3s.min(spare_m3s(case, known, index, step, step));
            *known = replay(case, std::mem::take(known));
        }
    }

    /// Loads the machines as far as the water and their limits allow, and spills what it must.
    fn release(&mut self, case: &Case, index: usize, step: usize, loadings: &[f64], known: &mut Schedule) {
        let (plant, spare_m3s) = (&case.plants[index], spare_m3s(case, known, index, step, step));
        let (limits, row) = (&plant.limits[step], &mut known.plants[index]);
        let opens_gate = plant.spillway == Spillway::Gated && self.chance(0.05);
        let least_m3s = (if opens_gate { limits.discharge_m3s.max.min(spare_m3s) } else { 0.0 })
            .max(limits.release_m3s.min)
            .max((row.volume_hm3[step] - limits.volume_hm3.max) / case.hm3_per_m3s());
        let most_m3s = limits.discharge_m3s.max.min(spare_m3s + owed_m3s(plant, step) - limits.min_spill_m3s);
        let own_limits = || plant.machines.iter().map(|machine| machine.limits[step]);
        let mut flows_m3s: Vec<f64> =
            own_limits().zip(loadings).map(|(own, loading)| loading * own.max_discharge_m3s).collect();
        let spill_m3s = loop {
            let discharge_m3s: f64 = flows_m3s.iter().sum();
            let spill_m3s = (least_m3s - discharge_m3s).max(limits.min_spill_m3s);
            let head_m = plant.head_curve.at(row.volume_hm3[step] - case.hm3_per_m3s() * (discharge_m3s + spill_m3s));
            // The plant below has yet to run. Its backwater can only lower these powers.
            let powers_mw = plant.machine_powers_mw(Conditions { head_m, backwater_m: 0.0, spill_m3s }, &flows_m3s);
            let plant_is_over =
                discharge_m3s > most_m3s.max(0.0) || powers_mw.iter().sum::<f64>() > limits.power_mw.max;
            let before_m3s = flows_m3s.clone();
            for ((flow_m3s, power_mw), own) in flows_m3s.iter_mut().zip(powers_mw).zip(own_limits()) {
                if plant_is_over || power_mw > own.max_power_mw {
                    *flow_m3s = unless_a_trickle(plant, 0.99 * *flow_m3s);
                }
            }
            if flows_m3s == before_m3s {
                break spill_m3s;
            }
        };
        (row.discharge_m3s[step], row.spill_m3s[step]) = (flows_m3s.iter().sum(), spill_m3s);
        row.units.iter_mut().zip(flows_m3s).for_each(|(unit, flow_m3s)| unit.discharge_m3s[step] = flow_m3s);
        *known = replay(case, std::mem::take(known));
    }
}

/// So that nothing runs at a power that counts as off.
fn unless_a_trickle(plant: &Plant, flow_m3s: f64) -> f64 {
    if flow_m3s < 0.01 * plant.rating.max_discharge_m3s { 0.0 } else { flow_m3s }
}

fn owed_m3s(plant: &Plant, step: usize) -> f64 {
    plant.limits[step].release_m3s.min.max(plant.limits[step].min_spill_m3s)
}

/// What can be taken from a reservoir in a step, beyond the releases that it still owes from `first_owed` on.
fn spare_m3s(case: &Case, known: &Schedule, index: usize, step: usize, first_owed: usize) -> f64 {
    let plant = &case.plants[index];
    let above = |at: usize, level_hm3: f64| {
        (known.plants[index].volume_hm3[at] - level_hm3) / case.hm3_per_m3s()
            - (first_owed..=at).map(|owed| owed_m3s(plant, owed)).sum::<f64>()
    };
    // A reservoir that has yet to be run shows water that it will have spilled by then.
    let spilled = most((first_owed..step).map(|earlier| above(earlier, plant.limits[earlier].volume_hm3.max)));
    (least((step..case.steps).map(|later| above(later, plant.limits[later].volume_hm3.min))) - spilled).max(0.0)
}
