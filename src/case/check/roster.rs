//! The plants, units, batteries and waterways of a cascade, by id.

use std::collections::HashMap;

use super::Site;
use crate::case::wire::{BatterySpec, Cascade, PlantSpec, UnitSpec, WaterwaySpec};
use crate::case::wording::meant;
use crate::case::{FaultCode, Faults, pointer_to, quoted};

/// The search for the id that was meant is as long as the cascade, so only the first faults get one.
const MOST_SUGGESTIONS: usize = 50;

pub struct Roster<'a> {
    pub plants: &'a [PlantSpec],
    pub batteries: &'a [BatterySpec],
    pub waterways: &'a [WaterwaySpec],
    /// The first with each id.
    pub by_id: HashMap<&'a str, Member>,
    /// The pointer to the cascade.
    root: &'a str,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Member {
    Plant(usize),
    Unit { plant: usize, unit: usize },
    Battery(usize),
    Waterway(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Plant,
    Unit,
    Battery,
    Waterway,
}

impl Member {
    pub fn kind(self) -> Kind {
        match self {
            Self::Plant(_) => Kind::Plant,
            Self::Unit { .. } => Kind::Unit,
            Self::Battery(_) => Kind::Battery,
            Self::Waterway(_) => Kind::Waterway,
        }
    }
}

impl Kind {
    pub const ANY: &[Self] = &[Self::Plant, Self::Unit, Self::Battery, Self::Waterway];
    pub const PLANT: &[Self] = &[Self::Plant];
    pub const MACHINE: &[Self] = &[Self::Plant, Self::Unit];
    pub const BATTERY: &[Self] = &[Self::Battery];
    pub const WATERWAY: &[Self] = &[Self::Waterway];

    fn name(self) -> &'static str {
        match self {
            Self::Plant => "plant",
            Self::Unit => "unit",
            Self::Battery => "battery",
            Self::Waterway => "waterway",
        }
    }

    /// "plant, unit or battery"
    pub fn in_words(kinds: &[Self]) -> String {
        let names: Vec<&str> = kinds.iter().map(|kind| kind.name()).collect();
        match names.split_last() {
            Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
            _ => names.concat(),
        }
    }
}

impl PlantSpec {
    pub fn listed_units(&self) -> &[UnitSpec] {
        self.units.as_deref().unwrap_or_default()
    }
}

impl<'a> Roster<'a> {
    pub fn new(cascade: &'a Cascade, root: &'a str) -> Self {
        let batteries = cascade.batteries.as_deref().unwrap_or_default();
        let waterways = cascade.waterways.as_deref().unwrap_or_default();
        let mut roster = Self { plants: &cascade.plants, batteries, waterways, by_id: HashMap::new(), root };
        for (id, member) in roster.members() {
            roster.by_id.entry(id).or_insert(member);
        }
        roster
    }

    pub fn members(&self) -> impl Iterator<Item = (&'a str, Member)> + use<'a> {
        let plants = self.plants.iter().enumerate().map(|(index, plant)| (&*plant.id, Member::Plant(index)));
        let units = self.plants.iter().enumerate().flat_map(|(plant, spec)| {
            spec.listed_units().iter().enumerate().map(move |(unit, spec)| (&*spec.id, Member::Unit { plant, unit }))
        });
        let batteries = self.batteries.iter().enumerate().map(|(index, spec)| (&*spec.id, Member::Battery(index)));
        let waterways = self.waterways.iter().enumerate().map(|(index, spec)| (&*spec.id, Member::Waterway(index)));
        plants.chain(units).chain(batteries).chain(waterways)
    }

    pub fn plant_index(&self, id: &str) -> Option<usize> {
        if let Member::Plant(index) = self.by_id.get(id)? { Some(*index) } else { None }
    }

    pub fn site(&self, member: Member) -> Site<'a> {
        let root = self.root;
        match member {
            Member::Plant(index) => Site::of(&self.plants[index].id, format!("{root}/plants/{index}")),
            Member::Unit { plant, unit } => {
                Site::of(&self.plants[plant].listed_units()[unit].id, format!("{root}/plants/{plant}/units/{unit}"))
            }
            Member::Battery(index) => Site::of(&self.batteries[index].id, format!("{root}/batteries/{index}")),
            Member::Waterway(index) => Site::of(&self.waterways[index].id, format!("{root}/waterways/{index}")),
        }
    }

    /// The member of one of these kinds that a name stands for. Lists a fault if there is none, unless an id could not
    /// be read and may be that one.
    pub fn find(
        &self,
        name: &str,
        kinds: &[Kind],
        pointer: impl FnOnce() -> String,
        faults: &mut Faults,
    ) -> Option<Member> {
        let found = self.by_id.get(name).copied();
        if found.is_some_and(|member| kinds.contains(&member.kind())) {
            return found;
        }
        if faults.is_full() || self.plants.is_empty() || self.by_id.contains_key("") {
            return None;
        }
        let (shown, wanted) = (quoted(name), Kind::in_words(kinds));
        let detail = match (found, self.meant(name, kinds, faults)) {
            (Some(member), _) => format!("{shown} is a {}, and only a {wanted} fits here.", member.kind().name()),
            (None, Some(meant)) => format!("There is no {wanted} {shown}. Did you mean {}?", quoted(meant)),
            (None, None) => format!("There is no {wanted} {shown}."),
        };
        faults.add(FaultCode::UnknownId, pointer(), detail);
        None
    }

    /// The same for a key of the object at `parent`.
    pub fn find_key(&self, parent: &str, key: &str, kinds: &[Kind], faults: &mut Faults) -> Option<Member> {
        self.find(key, kinds, || pointer_to(parent, key), faults)
    }

    /// The id of which a name is a misspelling.
    pub fn meant(&self, name: &str, kinds: &[Kind], faults: &Faults) -> Option<&'a str> {
        let ids = self.members().filter(|(_, member)| kinds.contains(&member.kind())).map(|(id, _)| id);
        meant(name, ids.take_while(|_| faults.len() < MOST_SUGGESTIONS))
    }
}
