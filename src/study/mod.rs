//! The questions that a request can ask: one dispatch, a study made of many, or an analysis that needs no solver.

pub mod calibrate;
mod compare;
mod control;
mod evaluate;
mod first_schedule;
#[cfg(test)]
pub mod fixtures;
mod horizon;
mod hosting;
mod kind_fields;
mod lack;
mod lookahead;
mod memory;
mod sequel;
mod simulate;
mod solar;
mod statistics;
mod task;
mod trouble;

pub use compare::{CompareRequest, CompareResult};
pub use control::{Control, WorkerSlot};
pub use evaluate::{EvaluateRequest, Evaluation, evaluate, evaluate_result};
pub use hosting::{HostingRequest, HostingResult};
pub use sequel::{Earlier, EarlierResult};
pub use simulate::{SimulateRequest, SimulateResult};
pub use task::{Answer, Kind, Task};
pub use trouble::Trouble;
