//! The names of columns, rows and choices, by which each is known again in the next program.

use crate::lp::{Key, Slot};

#[derive(Clone, Copy)]
pub(super) enum Name {
    Discharge,
    Spill,
    Power,
    Segment,
    Water,
    PowerLaw,
    Tangent,
    Curtailed,
    Unserved,
    Balance,
    Export,
    Volume,
    PhysicalVolume,
    FinalVolume,
    Release,
    MinSpill,
    Overflow,
    Ramp,
    Movement,
    Crossing,
    JumpUp,
    JumpDown,
    OutageReturn,
    Charge,
    BatteryDischarge,
    Energy,
    MinEnergy,
    FinalEnergy,
    BatteryPower,
    OneWay,
    UnitDischarge,
    UnitPower,
    UnitSum,
    Zone,
    Running,
    Spinning,
    Kink,
    Sample,
    CurvePiece,
    MostFlow,
    Reuse,
    MachineHull,
    PlantHull,
    Product,
    StoredEnergy,
    SharedLoss,
    UnitsRunning,
    Start,
    MinUp,
    MinDown,
    ToldToRun,
    PumpFlow,
    PumpPower,
    PumpLaw,
    PumpOrGenerate,
    Reserve,
    ReserveRoom,
    HoldsReserveUp,
    HoldsReserveDown,
    ReserveCeiling,
    ReserveTotal,
    ReserveConnection,
    Waterway,
    IntakeCurve,
    SpillwayCurve,
    ReleaseRamp,
    Drawdown,
    WaterLeft,
    Cut,
    Budget,
    DeadEnd,
}

impl Name {
    pub fn at(self, slot: Slot) -> Key {
        self.part(0, slot)
    }

    /// One of several rows or columns with this name and slot.
    pub fn part(self, part: usize, slot: Slot) -> Key {
        Key { name: self as usize, part, slot }
    }
}
