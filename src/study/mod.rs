//! The questions that a request can ask: one dispatch, or a study made of many.

mod control;
mod task;

pub use control::{Control, WorkerSlot};
pub use task::{Answer, Kind, Task};
