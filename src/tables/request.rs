//! A forecast from tables, put into a request.

use jiff::fmt::temporal::Pieces;
use serde_json::{Map, Value, json};

use super::time::Beginning;
use super::{TableForecast, TableOptions};
use crate::case::{Faults, Start};

impl TableForecast {
    /// Replaces the request's times, and those of its series that the tables give. Returns the warnings.
    pub fn put_into(mut self, request: &mut Map<String, Value>, options: &TableOptions) -> Result<Vec<String>, Faults> {
        if let Some(start) = self.start_within(request, options)? {
            request.insert("start".to_owned(), start.into());
        }
        if let Some(minutes) = self.step_minutes
            && let Some(before) = request.insert("step_minutes".to_owned(), minutes.into())
        {
            keep_past_steps(request, &before);
        }
        request.shift_remove("steps");
        let forecast = object_at(request, "forecast");
        if self.forecast.solar_mw.is_some() || self.forecast.solar_capacity_factor.is_some() {
            forecast.retain(|field, _| field != "solar_mw" && field != "solar_capacity_factor");
        }
        for (field, series) in json!(self.forecast).as_object().into_iter().flatten() {
            match series {
                Value::Object(by_plant) => object_at(forecast, field).extend(by_plant.clone()),
                list => drop(forecast.insert(field.clone(), list.clone())),
            }
        }
        Ok(self.warnings)
    }

    /// What the tables leave open about their start, the request's own may settle.
    fn start_within(&mut self, request: &Map<String, Value>, options: &TableOptions) -> Result<Option<String>, Faults> {
        let own = request.get("start").and_then(Value::as_str).and_then(|text| Pieces::parse(text).ok());
        let own = own.and_then(|pieces| pieces.time().zip(pieces.to_numeric_offset()));
        match (self.beginning, own) {
            (Some(Beginning::Local(local)), Some((_, offset))) => {
                let instant = offset.to_timestamp(local).map_err(|error| Faults::one("/start", format!("{error}.")))?;
                let (start, way_out) = (Beginning::Instant(Start { instant, offset }), options.spelt("zone", "NAME"));
                self.warnings.push(format!(
                    "The times have no zone, so they take the offset of the request's start: {start}. To name one, give {way_out}."
                ));
                Ok(Some(start.to_string()))
            }
            (Some(first @ Beginning::Clock(clock)), Some((own_clock, _))) if clock != own_clock => {
                let (own, way_out) = (Beginning::Clock(own_clock), options.spelt("date", "YYYY-MM-DD"));
                Err(Faults::one(
                    "/start",
                    format!("The request starts at {own}, and the table at {first}. Give {way_out}."),
                ))
            }
            _ => {
                self.warn_of_missing_zone(options);
                Ok(self.start.take())
            }
        }
    }
}

/// Past flows were written in the steps that the request had.
fn keep_past_steps(request: &mut Map<String, Value>, minutes: &Value) {
    let states = request.get_mut("initial").and_then(Value::as_object_mut).into_iter().flat_map(Map::values_mut);
    for state in states.filter_map(Value::as_object_mut).filter(|state| state.values().any(Value::is_array)) {
        if state.get("past_step_minutes").is_none_or(Value::is_null) {
            state.insert("past_step_minutes".to_owned(), minutes.clone());
        }
    }
}

fn object_at<'a>(parent: &'a mut Map<String, Value>, name: &str) -> &'a mut Map<String, Value> {
    let value = parent.entry(name).or_insert(Value::Null);
    if !value.is_object() {
        *value = json!({});
    }
    value.as_object_mut().expect("it was just made one")
}
