//! The one home of each formula: power, travel, the replay of a schedule and its limits. No solver.

mod energy;
mod extremes;
mod money;
mod operation;
mod power;
mod priority;
mod replay;
mod reserve;
mod root;
mod running;
mod schedule;
mod score;
mod travel;
mod violation;

pub use energy::EnergyStore;
pub use money::Money;
pub use operation::{Operation, Reservoir, River};
pub use power::{Conditions, MW_PER_M_M3S};
pub use priority::{Priority, Shortfalls};
pub use replay::{is_physical, replay};
pub use reserve::Reserve;
pub use root::{last_where, root};
pub use running::{count_starts, is_running};
pub use schedule::{BatterySchedule, PlantSchedule, Schedule};
pub use score::Score;
pub use travel::Way;
pub use violation::{
    Constraint, Violation, first_violations, first_violations_beyond, powerhouse_violations, violations, when,
};

use crate::case::Case;

/// How closely an exact schedule obeys the physics, in MW, MWh, m³/s and m.
pub const TOLERANCE: f64 = 1e-3;
pub const TOLERANCE_HM3: f64 = 1e-4;
pub const TOLERANCE_H: f64 = 1e-6;

/// The volume that 1 m³/s carries in an hour.
pub const HM3_PER_M3S_HOUR: f64 = 0.0036;

impl Case {
    /// The volume that 1 m³/s carries in a step.
    pub fn hm3_per_m3s(&self) -> f64 {
        HM3_PER_M3S_HOUR * self.step_hours()
    }
}
