//! The durable queue: a store of jobs, and the workers that take them from it.

mod attempt;
mod budget;
mod job;
mod labels;
mod lane;
mod metrics;
mod packed;
mod signals;
mod solve;
mod store;
#[cfg(test)]
mod tests;
mod tls;
mod turns;
mod upkeep;
mod webhooks;
mod workers;

pub use budget::Budget;
pub use job::{Job, Status, Time, name_of};
pub use labels::Labels;
pub use lane::Lane;
pub use metrics::Metrics;
pub use packed::Packed;
pub use signals::Watch;
pub use store::{
    CascadeSummary, Era, Expected, Filter, Idempotency, NewJob, OpenError, Store, StoreError, StoredCascade,
};
pub use upkeep::keep_up;
pub use webhooks::{JobEnded, Webhooks};
pub use workers::Workers;
