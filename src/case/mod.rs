//! The request as it comes over the wire, and the checked [`Case`] that it becomes.

mod calendar;
mod check;
mod checked;
mod codes;
mod curve;
mod efficiency;
mod extent;
mod fault;
mod options;
mod plant;
mod powerhouse;
mod read;
mod size;
#[cfg(test)]
mod tests;
mod value;
mod warning;
mod wire;
mod wording;

pub use calendar::{Calendar, MINUTES_A_DAY, is_shown_twice};
pub use check::{DEFAULT_STEP_MINUTES, HEAD_M, POWER_MW, Site, VOLUME_HM3};
pub use checked::{Battery, Case, Objective, Start, Waterway};
pub use codes::{FaultCode, WarningCode};
pub use curve::Curve;
pub use efficiency::EfficiencyChart;
pub use extent::Extent;
pub use fault::{Fault, Faults, pointer_to};
pub use options::{Envelope, Method, Options, Spillway};
pub use plant::{Backwater, Delay, FinalVolume, Limits, Plant, Rating, Route};
pub use powerhouse::{Machine, MachineLimits, Penstock, Pump, Switching};
pub use read::{JsonError, decode_unicode, parse_json, read_checked};
pub use size::SizeLimits;
pub use value::{Cut, WaterValue};
pub use warning::Warning;
pub use wire::{
    Cascade, DispatchRequest, Efficiency, Forecast, HeadPoint, InitialState, ObjectiveSpec, PlantSpec, Series,
};
pub use wording::{figure, quoted, suggestion};

pub use crate::range::Range;
