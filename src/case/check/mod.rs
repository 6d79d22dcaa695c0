//! The meaning of a request: first every check, which allocates little, and then the [`Case`] is built.

mod build;
mod cascade;
mod horizon;
mod limits;
mod objective;
mod past;
mod river;
mod site;
mod state;

use std::collections::HashMap;

use serde_json::Value;

use super::wire::{BatterySpec, Cascade, DispatchRequest, PlantSpec};
use super::{Case, Faults, SizeLimits, pointer_to, quoted, read_checked, suggestion};
pub use site::{HEAD_M, POWER_MW, Site, VOLUME_HM3};

pub const DEFAULT_STEP_MINUTES: u32 = 60;

impl DispatchRequest {
    /// Reads and checks a body, with the faults of its shape and of its meaning in one list.
    pub fn read_case(body: &Value, size: &SizeLimits) -> Result<Case, Faults> {
        read_checked(body, |request: Self, faults| request.check_into(size, faults))
    }

    /// Adds the request's faults to those known. There is a case only if there are none of either.
    pub fn check_into(&self, size: &SizeLimits, faults: &mut Faults) -> Option<Case> {
        if !cascade::fits(&self.cascade, "/cascade", size, faults) {
            return None;
        }
        let roster = Roster::new(&self.cascade, "/cascade");
        let upstream_first = cascade::check(&roster, size, faults);
        let mut check = Check { request: self, roster: &roster, size, faults, warnings: Vec::new() };
        let steps = check.steps();
        let start = check.start(steps.unwrap_or(0));
        check.forecast();
        check.objective_and_options();
        check.initial_states();
        check.limit_series(steps);
        check.final_targets(steps);
        let warnings = check.warnings;
        let steps = steps.filter(|_| faults.is_empty())?;
        Some(build::case(self, &roster, size, build::Findings { steps, start, upstream_first, warnings }))
    }

    fn step_minutes_or_default(&self) -> u32 {
        self.step_minutes.unwrap_or(DEFAULT_STEP_MINUTES)
    }
}

impl Cascade {
    /// Reads and checks a cascade by itself, as it is stored.
    pub fn read(body: &Value, size: &SizeLimits) -> Result<Self, Faults> {
        read_checked(body, |cascade: Self, faults| {
            if cascade::fits(&cascade, "", size, faults) {
                cascade::check(&Roster::new(&cascade, ""), size, faults);
            }
            Some(cascade)
        })
    }
}

/// The checks of one request, and what they have found so far.
struct Check<'a> {
    request: &'a DispatchRequest,
    roster: &'a Roster<'a>,
    size: &'a SizeLimits,
    faults: &'a mut Faults,
    warnings: Vec<String>,
}

/// The plants and batteries of a cascade, by id.
struct Roster<'a> {
    plants: &'a [PlantSpec],
    batteries: &'a [BatterySpec],
    /// The first with each id.
    by_id: HashMap<&'a str, Member>,
    /// The pointer to the cascade.
    root: &'a str,
}

#[derive(Clone, Copy, PartialEq)]
enum Member {
    Plant(usize),
    Battery(usize),
}

impl<'a> Roster<'a> {
    fn new(cascade: &'a Cascade, root: &'a str) -> Self {
        let batteries = cascade.batteries.as_deref().unwrap_or_default();
        let mut roster = Self { plants: &cascade.plants, batteries, by_id: HashMap::new(), root };
        for (id, member) in roster.members() {
            roster.by_id.entry(id).or_insert(member);
        }
        roster
    }

    fn members(&self) -> impl Iterator<Item = (&'a str, Member)> + use<'a> {
        let plants = self.plants.iter().enumerate().map(|(index, plant)| (&*plant.id, Member::Plant(index)));
        plants.chain(self.batteries.iter().enumerate().map(|(index, battery)| (&*battery.id, Member::Battery(index))))
    }

    fn plant_index(&self, id: &str) -> Option<usize> {
        match self.by_id.get(id)? {
            Member::Plant(index) => Some(*index),
            Member::Battery(_) => None,
        }
    }

    fn site(&self, member: Member) -> Site<'a> {
        match member {
            Member::Plant(index) => Site::of(&self.plants[index].id, format!("{}/plants/{index}", self.root)),
            Member::Battery(index) => Site::of(&self.batteries[index].id, format!("{}/batteries/{index}", self.root)),
        }
    }

    /// Lists a name that is no plant's id, unless a plant's id could not be read and may be that one.
    fn no_such_plant(&self, name: &str, pointer: String, faults: &mut Faults) {
        if faults.is_full() || self.plants.is_empty() || self.by_id.contains_key("") {
            return;
        }
        let detail = if self.by_id.contains_key(name) {
            format!("{} is a battery, and only a plant fits here.", quoted(name))
        } else {
            format!("There is no plant {}.{}", quoted(name), suggestion(name, self.members().map(|(id, _)| id)))
        };
        faults.add(pointer, detail);
    }

    /// The plant that a key of the object at `parent` names. Lists a fault if there is none.
    fn plant_at_key(&self, parent: &str, key: &str, faults: &mut Faults) -> Option<usize> {
        let index = self.plant_index(key);
        if index.is_none() {
            self.no_such_plant(key, pointer_to(parent, key), faults);
        }
        index
    }
}
