//! Where each plant's water goes, and the order of the plants along the rivers.

use super::{Member, Roster};
use crate::case::wire::PlantSpec;
use crate::case::{Faults, SizeLimits, figure};

pub const OUTLET: &str = "outlet";

/// A way from a plant to another's reservoir, with the defaults filled in.
#[derive(Clone, Copy)]
pub struct Reach<'a> {
    pub to: &'a str,
    pub travel_time_h: f64,
}

impl PlantSpec {
    /// Those of the turbines and of the spillway. None is out of the system.
    pub(super) fn reaches(&self) -> [Option<Reach<'_>>; 2] {
        let turbines = (self.downstream.as_deref(), self.travel_time_h);
        let spillway = (self.spill_to.as_deref().or(turbines.0), self.spill_travel_time_h.or(turbines.1));
        [turbines, spillway]
            .map(|(to, hours)| Some(Reach { to: to.filter(|&to| to != OUTLET)?, travel_time_h: hours.unwrap_or(0.0) }))
    }
}

/// Returns the plants, each after those that send it water.
pub fn check(roster: &Roster, size_limits: &SizeLimits, faults: &mut Faults) -> Vec<usize> {
    for (index, plant) in roster.plants.iter().enumerate() {
        let site = roster.site(Member::Plant(index));
        for (field, to) in [("downstream", &plant.downstream), ("spill_to", &plant.spill_to)] {
            if let Some(to) = to.as_deref().filter(|&to| to != OUTLET && roster.plant_index(to).is_none()) {
                roster.no_such_plant(to, format!("{}/{field}", site.pointer), faults);
            }
        }
        for (field, hours) in
            [("travel_time_h", plant.travel_time_h), ("spill_travel_time_h", plant.spill_travel_time_h)]
        {
            if let Some(hours) = hours.filter(|&hours| hours > size_limits.max_travel_time_h) {
                let (hours, limit) = (figure(hours), figure(size_limits.max_travel_time_h));
                site.fault(field, &format!("{field} is {hours}: the limit max_travel_time_h is {limit}."), faults);
            }
        }
    }
    upstream_first(roster, faults)
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    OnThePath,
    Done,
}

/// A depth-first search down the rivers. A way back onto its own path is a loop.
fn upstream_first(roster: &Roster, faults: &mut Faults) -> Vec<usize> {
    let receivers = |plant: &PlantSpec| {
        let [turbines, spillway] =
            plant.reaches().map(|reach| roster.plant_index(reach?.to).filter(|&to| !roster.plants[to].id.is_empty()));
        [("downstream", turbines), ("spill_to", spillway.filter(|_| spillway != turbines))]
    };
    let mut visits = vec![Visit::NotYet; roster.plants.len()];
    let mut downstream_first = Vec::with_capacity(visits.len());
    for source in (0..visits.len()).rev() {
        if visits[source] != Visit::NotYet {
            continue;
        }
        // Each plant on the path, with how many of its two ways have been followed.
        let mut path = vec![(source, 0)];
        while let Some((plant, followed)) = path.pop() {
            let Some(&(field, receiver)) = receivers(&roster.plants[plant]).get(followed) else {
                visits[plant] = Visit::Done;
                downstream_first.push(plant);
                continue;
            };
            visits[plant] = Visit::OnThePath;
            path.push((plant, followed + 1));
            match receiver.map(|receiver| (receiver, visits[receiver])) {
                Some((receiver, Visit::NotYet)) => path.push((receiver, 0)),
                Some((receiver, Visit::OnThePath)) => {
                    let around = path.iter().map(|&(plant, _)| plant).skip_while(|&plant| plant != receiver);
                    let detail =
                        format!("the river runs in a loop: {}.", loop_in_words(roster, around.chain([receiver])));
                    roster.site(Member::Plant(plant)).fault(field, &detail, faults);
                }
                _ => {}
            }
        }
    }
    downstream_first.reverse();
    downstream_first
}

fn loop_in_words(roster: &Roster, plants: impl Iterator<Item = usize>) -> String {
    let mut ids: Vec<&str> = plants.map(|plant| roster.plants[plant].id.as_str()).collect();
    if ids.len() > 12 {
        ids.splice(6..ids.len() - 5, ["…"]);
    }
    ids.join(" → ")
}
