//! A request of less than a day has no value of 24 hours earlier to look ahead with. The earlier forecast has one.

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::case::{Extent, MINUTES_A_DAY, Series};
use crate::report::round;

/// The earlier forecast, and where the new request begins in it.
pub struct EarlierForecast<'a> {
    pub forecast: &'a Value,
    pub step_minutes: u32,
    pub minutes_to_start: f64,
}

impl EarlierForecast<'_> {
    /// Makes the forecast's lists go on into the lookahead, until they have a day of their own to repeat.
    pub fn lengthen_lists(&self, request: &mut Map<String, Value>) {
        let (own, has_own_length) = (Extent::of(request), has_own_length(request));
        let Some((kept, forecast)) = kept_steps(request).zip(request.get_mut("forecast")) else { return };
        let wanted = (kept + own.lookahead_steps).min(MINUTES_A_DAY.div_ceil(own.step_minutes) as usize);
        if self.lengthen(forecast, self.forecast, kept..wanted, own.step_minutes) && !has_own_length {
            request.insert("steps".to_owned(), kept.into());
        }
    }

    /// Whether any list grew. One that is short of the kept steps is left to be refused.
    fn lengthen(&self, own: &mut Value, earlier: &Value, ahead: std::ops::Range<usize>, step_minutes: u32) -> bool {
        match own {
            Value::Object(fields) => fields.iter_mut().fold(false, |grew, (name, own)| {
                self.lengthen(own, &earlier[name], ahead.clone(), step_minutes) || grew
            }),
            Value::Array(list) if ahead.contains(&list.len()) => {
                let (Ok(series), Some(own_last)) = (Series::deserialize(earlier), list.last().cloned()) else {
                    return false;
                };
                let value = |step| self.mean(&series, step, step_minutes).map_or_else(|| own_last.clone(), Value::from);
                list.extend((list.len()..ahead.end).map(value));
                true
            }
            _ => false,
        }
    }

    /// Over one of the new request's steps, of what the earlier request would have looked ahead with.
    fn mean(&self, series: &Series, step: usize, step_minutes: u32) -> Option<f64> {
        let in_earlier_steps = |step: usize| {
            (self.minutes_to_start + step as f64 * f64::from(step_minutes)) / f64::from(self.step_minutes)
        };
        let (from, until) = (in_earlier_steps(step), in_earlier_steps(step + 1));
        let part = |earlier: usize| {
            let overlap = until.min(earlier as f64 + 1.0) - from.max(earlier as f64);
            Some(overlap * series.repeated_daily(earlier, self.step_minutes)?)
        };
        Some(round((from as usize..until.ceil() as usize).map(part).sum::<Option<f64>>()? / (until - from)))
    }
}

fn has_own_length(request: &Map<String, Value>) -> bool {
    ["steps", "days"].iter().any(|field| super::given(request, field).is_some())
}

/// By `steps` or `days`, or else by the lists. None where the request's reader will find a fault in them.
pub fn kept_steps(request: &Map<String, Value>) -> Option<usize> {
    if has_own_length(request) {
        return Extent::of(request).kept_steps();
    }
    let lengths: Vec<usize> =
        ["forecast", "limits"].iter().filter_map(|it| request.get(*it)).flat_map(lengths).collect();
    lengths.first().copied().filter(|first| *first > 0 && lengths.iter().all(|it| it == first))
}

/// Of the lists in a forecast, or in limits.
pub fn lengths(series: &Value) -> Vec<usize> {
    match series {
        Value::Array(list) => vec![list.len()],
        Value::Object(fields) => fields.values().flat_map(lengths).collect(),
        _ => Vec::new(),
    }
}
