//! The request's JSON, field for field. Doc comments here are the descriptions in the OpenAPI spec, and the ranges
//! in the schema are those that [`super::read`] enforces.

mod cascade;
mod curves;
mod objective;
mod powerhouse;
mod request;
mod series;
mod state;

pub use cascade::{BatterySpec, Cascade, PlantSpec, WaterwaySpec};
pub use curves::{Efficiency, EfficiencyPoint, FlowPoint, GeneratorEfficiency, HeadPoint, LevelPoint, TailwaterPoint};
pub use objective::{CutSpec, ObjectiveSpec, WaterValueSpec};
pub use powerhouse::{PenstockSpec, PumpSpec, UnitSpec};
pub use request::DispatchRequest;
pub use series::{Forecast, LimitSeries, RunningSeries, Series};
pub use state::{FinalTarget, InitialState};
