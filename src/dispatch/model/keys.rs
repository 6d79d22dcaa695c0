//! The names of columns, rows and choices, by which each is known again in the next program.

use crate::lp::Key;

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
    Jump,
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
    MachineHull,
    SharedLoss,
    UnitsRunning,
    Start,
    MinUp,
    MinDown,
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
    Waterway,
    IntakeCurve,
    SpillwayCurve,
    ReleaseRamp,
    Drawdown,
    WaterLeft,
    Cut,
    Budget,
}

/// The step to which a column belongs.
pub fn step_of(key: Key, steps: usize) -> usize {
    let of_the_end = [Name::FinalVolume, Name::FinalEnergy, Name::WaterLeft, Name::Cut];
    if of_the_end.iter().any(|&name| name as usize == key.family % Name::COUNT) { steps - 1 } else { key.index % steps }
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
