//! Where the water of each plant and waterway goes, and the order of the plants along the rivers.

use super::{Kind, Member, Roster, Site};
use crate::case::wire::{PlantSpec, WaterwaySpec};
use crate::case::{FaultCode, Faults, SizeLimits, figure};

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

impl WaterwaySpec {
    /// None is out of the system.
    pub(super) fn reach(&self) -> Option<Reach<'_>> {
        (self.to != OUTLET).then(|| Reach { to: &self.to, travel_time_h: self.travel_time_h.unwrap_or(0.0) })
    }
}

/// Returns the plants, each after those that send it water.
pub fn check(roster: &Roster, size_limits: &SizeLimits, faults: &mut Faults) -> Vec<usize> {
    for (index, plant) in roster.plants.iter().enumerate() {
        let site = roster.site(Member::Plant(index));
        check_receiver("downstream", plant.downstream.as_deref(), &site, roster, faults);
        check_receiver("spill_to", plant.spill_to.as_deref(), &site, roster, faults);
        check_travel_time("travel_time_h", plant.travel_time_h, &site, size_limits, faults);
        check_travel_time("spill_travel_time_h", plant.spill_travel_time_h, &site, size_limits, faults);
    }
    for (index, waterway) in roster.waterways.iter().enumerate() {
        let site = roster.site(Member::Waterway(index));
        roster.find(&waterway.from, Kind::PLANT, || site.pointer_to("from"), faults);
        check_receiver("to", Some(&waterway.to), &site, roster, faults);
        check_travel_time("travel_time_h", waterway.travel_time_h, &site, size_limits, faults);
    }
    upstream_first(roster, faults)
}

fn check_receiver(field: &str, to: Option<&str>, site: &Site, roster: &Roster, faults: &mut Faults) {
    if let Some(to) = to.filter(|&to| to != OUTLET) {
        roster.find(to, Kind::PLANT, || site.pointer_to(field), faults);
    }
}

fn check_travel_time(field: &str, hours: Option<f64>, site: &Site, size_limits: &SizeLimits, faults: &mut Faults) {
    if let Some(hours) = hours.filter(|&hours| hours > size_limits.max_travel_time_h) {
        let (hours, limit) = (figure(hours), figure(size_limits.max_travel_time_h));
        site.fault(
            FaultCode::OverLimit,
            field,
            &format!("{field} is {hours}: the limit max_travel_time_h is {limit}."),
            faults,
        );
    }
}

/// A way from one reservoir to another, and the field that says so.
#[derive(Clone, Copy)]
struct Link {
    to: usize,
    member: Member,
    field: &'static str,
}

/// The links out of each reservoir.
fn links(roster: &Roster) -> Vec<Vec<Link>> {
    let index_of = |id: &str| roster.plant_index(id).filter(|_| !id.is_empty());
    let link = |reach: Option<Reach>, member, field| Some(Link { to: index_of(reach?.to)?, member, field });
    let mut links = vec![Vec::new(); roster.plants.len()];
    for (index, plant) in roster.plants.iter().enumerate() {
        let [turbines, spillway] = plant.reaches();
        links[index].extend(link(turbines, Member::Plant(index), "downstream"));
        links[index].extend(link(spillway, Member::Plant(index), "spill_to"));
        links[index].dedup_by_key(|link| link.to);
    }
    for (index, waterway) in roster.waterways.iter().enumerate() {
        if let Some(from) = index_of(&waterway.from) {
            links[from].extend(link(waterway.reach(), Member::Waterway(index), "to"));
        }
    }
    links
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    OnThePath,
    Done,
}

/// A depth-first search down the rivers. A way back onto its own path is a loop.
fn upstream_first(roster: &Roster, faults: &mut Faults) -> Vec<usize> {
    let links = links(roster);
    let mut visits = vec![Visit::NotYet; roster.plants.len()];
    let mut downstream_first = Vec::with_capacity(visits.len());
    for source in (0..visits.len()).rev() {
        if visits[source] != Visit::NotYet {
            continue;
        }
        // Each plant on the path, with how many of its links have been followed.
        let mut path = vec![(source, 0)];
        while let Some((plant, followed)) = path.pop() {
            let Some(link) = links[plant].get(followed) else {
                visits[plant] = Visit::Done;
                downstream_first.push(plant);
                continue;
            };
            visits[plant] = Visit::OnThePath;
            path.push((plant, followed + 1));
            match visits[link.to] {
                Visit::NotYet => path.push((link.to, 0)),
                Visit::OnThePath => {
                    let around = path.iter().map(|&(plant, _)| plant).skip_while(|&plant| plant != link.to);
                    let detail =
                        format!("the river runs in a loop: {}.", loop_in_words(roster, around.chain([link.to])));
                    roster.site(link.member).fault(FaultCode::RiverLoop, link.field, &detail, faults);
                }
                Visit::Done => {}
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
