//! The request as it comes over the wire, and the checked [`Case`] that it becomes.

mod checked;
mod curve;
mod options;
mod plant;

pub use checked::{Battery, Case, Objective, Start};
pub use curve::Curve;
pub use options::{Envelope, Method, Options, Spillway};
pub use plant::{Delay, FinalVolume, Limits, Plant, Range, Rating, Route};
