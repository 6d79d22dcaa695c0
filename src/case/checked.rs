//! A request that passed every check: indices for ids, every series at full length, no defaults left.

use jiff::{SignedDuration, Timestamp, ZonedDateTime, tz::Offset};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Options, Plant};

#[derive(Clone, Debug)]
pub struct Case {
    pub steps: usize,
    pub step_minutes: u32,
    pub start: Option<Start>,
    /// In request order.
    pub plants: Vec<Plant>,
    /// Plant indices, each after every plant that sends it water.
    pub upstream_first: Vec<usize>,
    pub batteries: Vec<Battery>,
    /// None only under `revenue`.
    pub load_mw: Option<Vec<f64>>,
    pub solar_mw: Vec<f64>,
    /// Zeros when the request has none.
    pub price_per_mwh: Vec<f64>,
    /// Infinite without a limit.
    pub max_export_mw: f64,
    pub max_import_mw: f64,
    pub objective: Objective,
    pub options: Options,
    /// Sentences for the operator about the request itself.
    pub warnings: Vec<String>,
}

/// `max_head` keeps the reservoirs high. `proportional` shares the load by rating. `revenue` sells at the prices.
// Head weights and water values are on the plants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    MaxHead,
    Proportional,
    Revenue,
}

#[derive(Clone, Debug)]
pub struct Battery {
    pub id: String,
    pub max_power_mw: f64,
    pub capacity_mwh: f64,
    pub round_trip_efficiency: f64,
    pub initial_energy_mwh: f64,
    pub min_final_energy_mwh: f64,
}

/// The first step's start, and the offset in which times are reported.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub instant: Timestamp,
    pub offset: Offset,
}

impl Case {
    pub fn step_hours(&self) -> f64 {
        f64::from(self.step_minutes) / 60.0
    }

    /// Every (plant, step), plant by plant.
    pub fn plant_steps(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let steps = self.steps;
        (0..self.plants.len()).flat_map(move |plant| (0..steps).map(move |step| (plant, step)))
    }

    /// When a step starts, in the offset of `start`.
    pub fn time_of(&self, step: usize) -> Option<ZonedDateTime> {
        let start = self.start?;
        let elapsed = SignedDuration::from_mins(step as i64 * i64::from(self.step_minutes));
        Some(start.instant.checked_add(elapsed).ok()?.to_zoned_datetime(start.offset.to_time_zone()))
    }
}
