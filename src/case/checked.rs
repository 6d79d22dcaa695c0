//! A request that passed every check: indices for ids, every series at full length, no defaults left.

use std::sync::Arc;

use indexmap::IndexMap;
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, ZonedDateTime};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Calendar, Cut, Forecast, InitialState, Options, Plant, Range, Route, Warning};

#[derive(Clone, Debug)]
pub struct Case {
    /// All that are planned, those of the lookahead too.
    pub steps: usize,
    /// The last steps, which are planned and then dropped.
    pub lookahead_steps: usize,
    pub step_minutes: u32,
    pub start: Option<Start>,
    /// The wall clock. Without one, times are in the offset of `start`.
    pub zone: Option<TimeZone>,
    /// In request order.
    pub plants: Vec<Plant>,
    /// Plant indices, each after every plant that sends it water.
    pub upstream_first: Vec<usize>,
    pub batteries: Vec<Battery>,
    pub waterways: Vec<Waterway>,
    /// None only under `revenue`.
    pub load_mw: Option<Vec<f64>>,
    pub solar_mw: Vec<f64>,
    /// Zeros when the request has none.
    pub price_per_mwh: Vec<f64>,
    pub reserve_up_mw: Option<Vec<f64>>,
    pub reserve_down_mw: Option<Vec<f64>>,
    pub reserve_duration_h: f64,
    /// Infinite without a limit.
    pub max_export_mw: f64,
    pub max_import_mw: f64,
    pub objective: Objective,
    /// If there are any, the water left is worth the least of them.
    pub cuts: Arc<[Cut]>,
    pub options: Options,
    /// The request's `initial`, only for the result to repeat.
    pub given_state: Arc<IndexMap<String, InitialState>>,
    /// The request's `forecast`, for the same purpose.
    pub given_forecast: Arc<Forecast>,
    /// Sentences for the operator about the request itself.
    pub warnings: Vec<Warning>,
}

/// `max_head` keeps the reservoirs high. `proportional` shares the load by rating. `revenue` sells at the prices.
/// `max_energy` leaves the most energy in store. `min_cost` serves the load at the least cost of water, starts and wear.
// Head weights and water values are on the plants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    MaxHead,
    Proportional,
    Revenue,
    MaxEnergy,
    MinCost,
}

impl Objective {
    /// Whether its value is money, so that costs and the values of water and energy count.
    pub fn counts_money(self) -> bool {
        matches!(self, Self::Revenue | Self::MinCost)
    }
}

#[derive(Clone, Debug)]
pub struct Battery {
    pub id: String,
    pub max_power_mw: f64,
    /// Eased to the start.
    pub capacity_mwh: f64,
    /// One item a step, eased to the start.
    pub min_energy_mwh: Vec<f64>,
    /// The battery's own range, not eased: only this backs a reserve. From zero where `limits` replaces the minimum.
    pub rated_energy_mwh: Range,
    pub round_trip_efficiency: f64,
    /// Of each MWh of discharge, where money counts.
    pub wear_cost_per_mwh: f64,
    /// Of each MWh that is left, where money counts.
    pub value_per_mwh: f64,
    pub initial_energy_mwh: f64,
    /// It binds in the case's `final_step`.
    pub min_final_energy_mwh: f64,
}

#[derive(Clone, Debug)]
pub struct Waterway {
    pub id: String,
    /// Index of the plant from whose reservoir it takes the water.
    pub from: usize,
    /// None is out of the system.
    pub route: Option<Route>,
    /// One item a step.
    pub flow_m3s: Vec<Range>,
}

/// The first step's start, and the offset in which it was given.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub instant: Timestamp,
    pub offset: Offset,
}

impl Case {
    pub fn step_hours(&self) -> f64 {
        f64::from(self.step_minutes) / 60.0
    }

    /// What each MWh of export earns: nothing, but under `revenue`.
    pub fn sale_price_per_mwh(&self, step: usize) -> f64 {
        if self.objective == Objective::Revenue { self.price_per_mwh[step] } else { 0.0 }
    }

    /// The last step that is kept, in which `final` binds.
    pub fn final_step(&self) -> usize {
        self.steps - self.lookahead_steps - 1
    }

    /// Plants, units and waterways: what counts as plants in the size of a horizon.
    pub fn size_in_plants(&self) -> usize {
        let units = self.plants.iter().filter(|plant| plant.lists_units).map(|plant| plant.machines.len());
        self.plants.len() + units.sum::<usize>() + self.waterways.len()
    }

    /// Every (plant, step), plant by plant.
    pub fn plant_steps(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let steps = self.steps;
        (0..self.plants.len()).flat_map(move |plant| (0..steps).map(move |step| (plant, step)))
    }

    /// When a step starts, on the wall clock.
    pub fn time_of(&self, step: usize) -> Option<ZonedDateTime> {
        let start = self.start?;
        let elapsed = SignedDuration::from_mins(step as i64 * i64::from(self.step_minutes));
        let zone = self.zone.clone().unwrap_or_else(|| start.offset.to_time_zone());
        Some(start.instant.checked_add(elapsed).ok()?.to_zoned_datetime(zone))
    }

    /// None without a start or a zone.
    pub fn calendar(&self) -> Option<Calendar<'_>> {
        Some(Calendar { start: self.start?.instant, step_minutes: self.step_minutes, zone: self.zone.as_ref()? })
    }

    pub fn zone_name(&self) -> Option<String> {
        self.zone.as_ref()?.iana_name().map(str::to_owned)
    }
}
