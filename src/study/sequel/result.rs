//! An earlier result, read back.

use jiff::SignedDuration;
use jiff::fmt::temporal::Pieces;
use jiff::tz::TimeZone;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{State, instant};
use crate::case::Case;
use crate::physics::{BatterySchedule, Schedule};
use crate::report::{BatteryResult, LookaheadResult, PlantResult, SystemResult, WaterwayResult};

/// What is needed of a dispatch's or a simulation's result.
#[derive(Deserialize)]
pub struct EarlierResult {
    pub(super) step_minutes: u32,
    pub zone: Option<String>,
    #[serde(default)]
    pub(super) time: Vec<String>,
    pub plants: Vec<PlantResult>,
    pub batteries: Vec<BatteryResult>,
    #[serde(default)]
    pub waterways: Vec<WaterwayResult>,
    pub system: Option<SystemResult>,
    pub(super) lookahead: Option<LookaheadResult>,
    /// Version 1.0 did not give it.
    pub initial_state: Option<State>,
    pub(super) final_state: Option<State>,
    /// Null in a result of version 1.1 or earlier.
    #[serde(default)]
    pub(super) forecast: Value,
}

impl EarlierResult {
    /// As RFC 3339, on its wall clock.
    pub fn end(&self) -> Option<String> {
        let last = self.time.last()?;
        let end = instant(last)?.checked_add(self.step()).ok()?;
        let in_zone = self.zone.as_deref().and_then(|name| Some(TimeZone::get(name).ok()?.to_offset(end)));
        Some(end.display_with_offset(in_zone.or(Pieces::parse(last).ok()?.to_numeric_offset())?).to_string())
    }

    pub(super) fn steps(&self) -> usize {
        self.plants.first().map_or(0, |plant| plant.power_mw.len())
    }

    pub(super) fn length(&self) -> SignedDuration {
        self.length_of(self.steps())
    }

    pub(super) fn length_of(&self, steps: usize) -> SignedDuration {
        self.step().saturating_mul(steps as i32)
    }

    pub(super) fn step(&self) -> SignedDuration {
        SignedDuration::from_mins(self.step_minutes.into())
    }

    /// As much of its own request as a state depends on.
    pub(super) fn request_like(&self, later: &Map<String, Value>, initial: &State) -> Value {
        json!({
            "cascade": later.get("cascade"), "outages": later.get("outages"), "initial": initial,
            "start": self.time.first(), "step_minutes": self.step_minutes, "steps": self.time.len(),
            "forecast": {"load_mw": 0},
        })
    }

    /// In the order of a case. None if a list is missing or short.
    pub(super) fn first_steps(&self, case: &Case, steps: usize) -> Option<Schedule> {
        let first = |list: &[f64]| list.get(..steps).map(<[f64]>::to_vec);
        let mut schedule = Schedule::zeros(case, steps);
        for (plant, row) in case.plants.iter().zip(&mut schedule.plants) {
            let from = self.plants.iter().find(|from| from.id == plant.id)?;
            for (machine, unit) in plant.machines.iter().zip(&mut row.units) {
                let from = from.units.as_ref()?.iter().find(|from| from.id == machine.id)?;
                (unit.power_mw, unit.discharge_m3s) = (first(&from.power_mw)?, first(&from.discharge_m3s)?);
            }
            if let (Some(pump_m3s), Some(pump_mw)) = (&from.pump_m3s, &from.pump_mw) {
                (row.pump_m3s, row.pump_mw) = (first(pump_m3s)?, first(pump_mw)?);
            }
            (row.discharge_m3s, row.spill_m3s) = (first(&from.discharge_m3s)?, first(&from.spill_m3s)?);
            (row.volume_hm3, row.head_m) = (first(&from.volume_hm3)?, first(&from.head_m)?);
            row.power_mw = first(&from.power_mw)?;
        }
        for (battery, row) in case.batteries.iter().zip(&mut schedule.batteries) {
            let from = self.batteries.iter().find(|from| from.id == battery.id)?;
            *row = BatterySchedule {
                charge_mw: first(&from.charge_mw)?,
                discharge_mw: first(&from.discharge_mw)?,
                energy_mwh: first(&from.energy_mwh)?,
            };
        }
        for (waterway, row) in case.waterways.iter().zip(&mut schedule.waterways) {
            *row = first(&self.waterways.iter().find(|from| from.id == waterway.id)?.flow_m3s)?;
        }
        Some(schedule)
    }
}
