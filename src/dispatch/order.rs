//! The order in which the solver takes a case's equipment. Among equal schedules a search finds the one that its order
//! leads to, so that order comes from the river and the ids, and owes nothing to how the request lists them.

use std::borrow::Cow;

use super::Solution;
use crate::case::{Case, Cut, Plant, Route};
use crate::physics::Schedule;

/// Each list has the request's index of each item, in the solver's order.
pub struct Order {
    plants: Vec<usize>,
    /// By the solver's plant.
    machines: Vec<Vec<usize>>,
    batteries: Vec<usize>,
    waterways: Vec<usize>,
}

impl Order {
    /// Plants come from the top of the river down.
    pub fn of(case: &Case) -> Self {
        let mut depths = vec![0; case.plants.len()];
        let mut receivers: Vec<Vec<usize>> =
            case.plants.iter().map(|plant| plant.routes().map(|(_, route)| route.to).collect()).collect();
        case.waterways.iter().for_each(|it| receivers[it.from].extend(it.route.as_ref().map(|route| route.to)));
        for &sender in &case.upstream_first {
            for &receiver in &receivers[sender] {
                depths[receiver] = depths[receiver].max(depths[sender] + 1);
            }
        }
        let plants = sorted_by(case.plants.len(), |index| (depths[index], &case.plants[index].id));
        let machines_of = |plant: &Plant| sorted_by(plant.machines.len(), |index| plant.machines[index].id.clone());
        Self {
            machines: plants.iter().map(|&plant| machines_of(&case.plants[plant])).collect(),
            plants,
            batteries: sorted_by(case.batteries.len(), |index| &case.batteries[index].id),
            waterways: sorted_by(case.waterways.len(), |index| &case.waterways[index].id),
        }
    }

    pub fn applied_to<'a>(&self, case: &'a Case) -> Cow<'a, Case> {
        let lists =
            [&self.plants, &self.batteries, &self.waterways, &case.upstream_first].into_iter().chain(&self.machines);
        let has_other_lists = !case.cuts.is_empty() || case.plants.iter().any(|plant| !plant.penstocks.is_empty());
        if lists.into_iter().all(|list| list.is_sorted()) && !has_other_lists {
            return Cow::Borrowed(case);
        }
        let (mut sorted, places) = (case.clone(), inverse(&self.plants));
        let redirect = |route: &mut Option<Route>| route.iter_mut().for_each(|route| route.to = places[route.to]);
        rearrange(&mut sorted.plants, &self.plants);
        for (plant, machines) in sorted.plants.iter_mut().zip(&self.machines) {
            redirect(&mut plant.discharge_route);
            redirect(&mut plant.spill_route);
            plant.backwater.iter_mut().for_each(|backwater| backwater.below = places[backwater.below]);
            plant.pump.iter_mut().for_each(|pump| pump.from = pump.from.map(|below| places[below]));
            rearrange_machines(plant, machines);
        }
        rearrange(&mut sorted.batteries, &self.batteries);
        rearrange(&mut sorted.waterways, &self.waterways);
        for waterway in &mut sorted.waterways {
            waterway.from = places[waterway.from];
            redirect(&mut waterway.route);
        }
        let restated = |cut: &Cut| {
            let mut cut = cut.clone();
            cut.per_hm3.iter_mut().for_each(|slope| slope.0 = places[slope.0]);
            cut.per_hm3.sort_by_key(|slope| slope.0);
            cut
        };
        sorted.cuts = case.cuts.iter().map(restated).collect();
        sorted.upstream_first = (0..case.plants.len()).collect();
        Cow::Owned(sorted)
    }

    /// Puts a solution back into the request's order.
    pub fn undo(&self, solution: &mut Solution) {
        solution.schedule.iter_mut().chain(&mut solution.relaxation).for_each(|schedule| self.undo_in(schedule));
        solution.water_values_per_hm3.iter_mut().for_each(|by_plant| rearrange(by_plant, &inverse(&self.plants)));
    }

    fn undo_in(&self, schedule: &mut Schedule) {
        for (row, machines) in schedule.plants.iter_mut().zip(&self.machines).filter(|(row, _)| !row.units.is_empty()) {
            rearrange(&mut row.units, &inverse(machines));
        }
        rearrange(&mut schedule.plants, &inverse(&self.plants));
        rearrange(&mut schedule.batteries, &inverse(&self.batteries));
        rearrange(&mut schedule.waterways, &inverse(&self.waterways));
    }
}

fn rearrange_machines(plant: &mut Plant, order: &[usize]) {
    let places = inverse(order);
    rearrange(&mut plant.machines, order);
    for penstock in &mut plant.penstocks {
        penstock.machines.iter_mut().for_each(|machine| *machine = places[*machine]);
        penstock.machines.sort_unstable();
    }
    plant.penstocks.sort_by(|a, b| a.machines.cmp(&b.machines));
}

fn sorted_by<K: Ord>(count: usize, key: impl Fn(usize) -> K) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_cached_key(|&index| key(index));
    order
}

fn inverse(order: &[usize]) -> Vec<usize> {
    sorted_by(order.len(), |place| order[place])
}

/// The item at each of `order`'s indices comes to that place.
fn rearrange<T>(items: &mut Vec<T>, order: &[usize]) {
    let mut old: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.iter().filter_map(|&index| old[index].take()));
}
