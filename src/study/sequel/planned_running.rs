//! The states that an earlier schedule gave its machines, as the plan of a later request.

use jiff::SignedDuration;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::lookahead::kept_steps;
use super::{EarlierResult, given};
use crate::case::{Extent, Series};
use crate::physics::is_running;

/// For each of the request's machines that has a minimum power, unless the request has a plan of its own. It begins
/// `elapsed` into the earlier schedule.
pub fn fill_in(earlier: &EarlierResult, elapsed: SignedDuration, request: &mut Map<String, Value>) {
    let (None, Some(kept_steps)) = (given(request, "planned_running"), kept_steps(request)) else { return };
    let extent = Extent::of(request);
    let [earlier_step_ns, step_ns] =
        [earlier.step_minutes.max(1), extent.step_minutes].map(|it| SignedDuration::from_mins(it.into()).as_nanos());
    let covered_by = |step: usize| {
        let from_ns = elapsed.as_nanos() + step as i128 * step_ns;
        (from_ns / earlier_step_ns) as usize..=((from_ns + step_ns - 1) / earlier_step_ns) as usize
    };
    let mut plan = Map::new();
    for id in machines_with_a_minimum(request) {
        let states = earlier.states_of(id);
        let overlaps = (0..kept_steps + extent.lookahead_steps).map_while(|step| states.get(covered_by(step)));
        // A step within which the earlier schedule switches has no one state.
        let planned: Vec<Option<bool>> =
            overlaps.map(|states| states.first().copied().filter(|first| !states.contains(&!first))).collect();
        if !planned.is_empty() {
            plan.insert(id.to_owned(), planned.into());
        }
    }
    if !plan.is_empty() {
        request.insert("planned_running".to_owned(), plan.into());
    }
}

fn machines_with_a_minimum(request: &Map<String, Value>) -> impl Iterator<Item = &str> {
    let plants = request.get("cascade").and_then(|cascade| cascade["plants"].as_array()).into_iter().flatten();
    let machines =
        plants.flat_map(|plant| plant["units"].as_array().map_or(std::slice::from_ref(plant), Vec::as_slice));
    machines.filter_map(|machine| {
        let id = machine["id"].as_str()?;
        let replaced = request.get("limits").map(|limits| &limits[id]["min_running_mw"]).filter(|it| !it.is_null());
        let minima_mw = Series::deserialize(replaced.unwrap_or(&machine["min_running_mw"])).ok()?;
        minima_mw.values().iter().any(|&mw| mw > 0.0).then_some(id)
    })
}

impl EarlierResult {
    /// In every step that was planned, those of the lookahead too. Empty if it has no such machine.
    fn states_of(&self, id: &str) -> Vec<bool> {
        let units = self.plants.iter().flat_map(|plant| plant.units.iter().flatten()).map(|it| (&it.id, &it.power_mw));
        let mut machines = units.chain(self.plants.iter().map(|plant| (&plant.id, &plant.power_mw)));
        let Some((_, power_mw)) = machines.find(|(own, _)| *own == id) else { return Vec::new() };
        let ahead = self.lookahead.iter().filter_map(|lookahead| lookahead.running.get(id)).flatten();
        power_mw.iter().copied().map(is_running).chain(ahead.copied()).collect()
    }
}
