//! The checks that a cascade needs by itself: its size, its ids, and limits that agree.

use super::river::{self, OUTLET};
use super::site::Site;
use super::{Member, Roster, curves, levels, powerhouse};
use crate::case::wire::{Cascade, PlantSpec};
use crate::case::{FaultCode, Faults, Range, SizeLimits, quoted};

/// Whether the cascade is small enough to be checked further.
pub fn fits(cascade: &Cascade, root: &str, size_limits: &SizeLimits, faults: &mut Faults) -> bool {
    let parts = |plant: &PlantSpec| plant.listed_units().len() + plant.penstocks.as_ref().map_or(0, Vec::len);
    let others = cascade.plants.iter().map(parts).sum::<usize>() + cascade.waterways.as_ref().map_or(0, Vec::len);
    let count = cascade.plants.len() + cascade.batteries.as_ref().map_or(0, Vec::len) + others;
    let limit = size_limits.max_plants;
    if count > limit {
        let what =
            if others > 0 { "plants, units, penstocks, batteries and waterways" } else { "plants and batteries" };
        faults.add(
            FaultCode::OverLimit,
            format!("{root}/plants"),
            format!("The cascade has {count} {what}: the limit max_plants is {limit}."),
        );
    }
    count <= limit
}

/// Returns the plants, each after those that send it water.
pub fn check(roster: &Roster, size_limits: &SizeLimits, faults: &mut Faults) -> Vec<usize> {
    for (id, member) in roster.members() {
        check_id(id, member, roster, faults);
    }
    for (index, plant) in roster.plants.iter().enumerate() {
        let site = roster.site(Member::Plant(index));
        powerhouse::check(roster, index, size_limits, faults);
        levels::check(plant, &site, roster, faults);
        curves::check(plant, &site, size_limits, faults);
        check_limits_agree(plant, &site, faults);
    }
    for (index, battery) in roster.batteries.iter().enumerate() {
        let (low, high) = (("min_energy_mwh", battery.min_energy_mwh), ("capacity_mwh", Some(battery.capacity_mwh)));
        roster.site(Member::Battery(index)).check_order(low, high, faults);
    }
    for (index, waterway) in roster.waterways.iter().enumerate() {
        let (low, high) = (("min_flow_m3s", waterway.min_flow_m3s), ("max_flow_m3s", waterway.max_flow_m3s));
        roster.site(Member::Waterway(index)).check_order(low, high, faults);
    }
    river::check(roster, size_limits, faults)
}

fn check_id(id: &str, member: Member, roster: &Roster, faults: &mut Faults) {
    let detail = if id == OUTLET {
        format!("The id {OUTLET:?} is reserved for water that leaves the system.")
    } else if id.chars().any(char::is_control) {
        format!("The id {} has a control character.", quoted(id))
    } else if roster.by_id[id] != member {
        format!("The id {} is taken by {}.", quoted(id), roster.site(roster.by_id[id]).pointer)
    } else {
        return;
    };
    faults.add(FaultCode::InvalidId, format!("{}/id", roster.site(member).pointer), detail);
}

impl PlantSpec {
    pub(super) fn volume_limits(&self) -> Range {
        Range::new(self.min_volume_hm3.unwrap_or(0.0), self.max_volume_hm3)
    }
}

fn check_limits_agree(plant: &PlantSpec, site: &Site, faults: &mut Faults) {
    let has_ratings = site.is_sound(&["units"], faults);
    let max_power = ("max_power_mw", has_ratings.then(|| plant.rated_power_mw()));
    let max_discharge = ("max_discharge_m3s", has_ratings.then(|| plant.rated_discharge_m3s()));
    let max_release = ("max_release_m3s", plant.max_release_m3s);
    let [min_head, max_head] = plant.head_limit_fields();
    let pairs = [
        (("min_volume_hm3", plant.min_volume_hm3), ("max_volume_hm3", Some(plant.max_volume_hm3))),
        (("min_power_mw", plant.min_power_mw), max_power),
        (("min_discharge_m3s", plant.min_discharge_m3s), max_discharge),
        (("min_discharge_m3s", plant.min_discharge_m3s), max_release),
        (("min_release_m3s", plant.min_release_m3s), max_release),
        (("min_spill_m3s", plant.min_spill_m3s), ("max_spill_m3s", plant.max_spill_m3s)),
        (("min_spill_m3s", plant.min_spill_m3s), max_release),
    ];
    for (low, high) in pairs {
        site.check_order(low, high, faults);
    }
    let head_m = plant.head_limits();
    if head_m.width() < 0.0 && site.is_sound(&[min_head.name, max_head.name, "tailwater_level_m"], faults) {
        let (low, high) = (min_head.figure(head_m.min), max_head.figure(head_m.max));
        site.fault(
            FaultCode::Conflict,
            min_head.name,
            &format!("{} is {low}, above {} of {high}.", min_head.name, max_head.name),
            faults,
        );
    }
}
