//! The times of a request that is still being put together.

use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde_json::{Map, Value};

use super::{Calendar, DEFAULT_STEP_MINUTES};

/// What a request's JSON says of its horizon. A faulty field counts as absent: the request's reader has the words for it.
pub struct Extent {
    pub start: Option<Timestamp>,
    pub zone: Option<TimeZone>,
    pub step_minutes: u32,
    pub steps: Option<usize>,
    pub days: Option<u32>,
    pub lookahead_steps: usize,
}

impl Extent {
    pub fn of(request: &Map<String, Value>) -> Self {
        let text = |field: &str| request.get(field)?.as_str();
        let count = |field: &str| {
            let number = request.get(field)?.as_f64()?;
            (number.fract() == 0.0 && (1.0..=f64::from(i32::MAX)).contains(&number)).then_some(number as u32)
        };
        Self {
            start: text("start").and_then(|text| text.parse().ok()),
            zone: text("zone").and_then(|name| TimeZone::get(name).ok()),
            step_minutes: count("step_minutes").unwrap_or(DEFAULT_STEP_MINUTES),
            steps: count("steps").map(|steps| steps as usize),
            days: count("days"),
            lookahead_steps: count("lookahead_steps").unwrap_or(0) as usize,
        }
    }

    pub fn calendar(&self) -> Option<Calendar<'_>> {
        Some(Calendar { start: self.start?, step_minutes: self.step_minutes, zone: self.zone.as_ref()? })
    }

    /// By `steps` or by `days`. None where the lists are left to say.
    pub fn kept_steps(&self) -> Option<usize> {
        self.steps.or_else(|| self.calendar()?.step_after_days(0, self.days?))
    }
}
