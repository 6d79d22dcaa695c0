//! The durable queue: a store of jobs, and the workers that take them from it.

mod attempt;
mod job;
mod lane;
mod packed;
mod signals;
mod solve;
mod store;
#[cfg(test)]
mod tests;
mod turns;
mod upkeep;
mod workers;

pub use job::{Job, Status, Time, name_of};
pub use lane::Lane;
pub use packed::Packed;
pub use signals::Watch;
pub use store::{CascadeSummary, Filter, Idempotency, NewJob, OpenError, Store, StoreError};
pub use upkeep::keep_up;
pub use workers::Workers;
