//! The names of columns and rows, by which a basis carries over from one program to the next.

use crate::lp::Key;

#[derive(Clone, Copy)]
pub(super) enum Name {
    Discharge,
    Spill,
    Power,
    Segment,
    Curtailed,
    Unserved,
    Charge,
    BatteryDischarge,
    Energy,
    On,
    Start,
    Branch,
    Water,
    PowerLaw,
    Tangent,
    Volume,
    PhysicalVolume,
    FinalVolume,
    Release,
    Ramp,
    RampDown,
    Balance,
    Export,
    FinalEnergy,
    BatteryPower,
    Running,
    Either,
    Budget,
}

impl Name {
    const COUNT: usize = Self::Budget as usize + 1;

    pub fn at(self, index: usize) -> Key {
        self.part(0, index)
    }

    /// One of several rows or columns with this name and index.
    pub fn part(self, part: usize, index: usize) -> Key {
        Key { family: self as usize + part * Self::COUNT, index }
    }
}
