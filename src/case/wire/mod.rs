//! The request's JSON, field for field. Doc comments here are the descriptions in the OpenAPI spec, and the ranges
//! in the schema are those that [`super::read`] enforces.

mod cascade;
mod request;
mod series;
mod state;

pub use cascade::{BatterySpec, Cascade, Efficiency, HeadPoint, PlantSpec};
pub use request::{DispatchRequest, ObjectiveSpec};
pub use series::{Forecast, LimitSeries, Series};
pub use state::{FinalTarget, InitialState};
