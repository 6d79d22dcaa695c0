//! The result as it goes over the wire, made from a case and its solution.

mod energy;
mod power_error;
mod reserves;
mod result;
mod rounding;
mod series;
mod shortfall;
mod state;
mod switches;
#[cfg(test)]
mod tests;
mod waterways;

pub use energy::Energy;
pub use power_error::PowerError;
pub use result::{
    DispatchResult, LookaheadResult, ObjectiveResult, SolverInfo, dispatch_result, method_used, rounded_violations,
    step_time,
};
pub use rounding::{round, round_schedule};
pub use series::{BatteryResult, PlantResult, Rows, SystemResult, WaterwayResult};
pub use shortfall::{UnservedLoad, shortfall_warnings};
pub use state::final_state;
pub use switches::{Switch, pump_name, switches};
pub use waterways::uphill_warnings;
