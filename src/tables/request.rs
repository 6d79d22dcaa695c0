//! A forecast from tables, put into a request.

use jiff::Timestamp;
use jiff::fmt::temporal::Pieces;
use serde_json::{Map, Value, json};

use super::flaw::MOST_LISTED;
use super::kept::shorten_lists;
use super::time::Beginning;
use super::{TableForecast, TableOptions};
use crate::case::{DEFAULT_STEP_MINUTES, FaultCode, Faults, Start, Warning, WarningCode, pointer_to};
use crate::study::Kind;

impl TableForecast {
    /// Replaces the request's times, and those of its series that the tables give. Returns the warnings.
    pub fn put_into(
        mut self,
        kind: Kind,
        request: &mut Map<String, Value>,
        options: &TableOptions,
    ) -> Result<Vec<Warning>, Faults> {
        let (own_start, own_minutes) = (start_of(request), own_step_minutes(request));
        let (own_start_text, own_steps) = (request.get("start").cloned(), own_steps(request));
        if let Some(start) = self.start_within(request, options)? {
            request.insert("start".to_owned(), start.into());
        }
        let start_has_moved = own_start.is_some() && own_start != start_of(request);
        let mut step_has_changed = false;
        if let (true, Some(own)) = (start_has_moved, own_start_text) {
            self.warn_of_override("start", &own, &request["start"]);
        }
        if let Some(minutes) = self.step_minutes {
            request.insert("step_minutes".to_owned(), minutes.into());
            if let Some(own_minutes) = own_minutes.filter(|own| *own != minutes) {
                self.warn_of_override("step_minutes", &own_minutes, &minutes.into());
                keep_past_steps(request, &own_minutes);
                step_has_changed = true;
            }
        }
        if let Some(zone) = options.zone_name().filter(|_| request.get("zone").is_none_or(Value::is_null)) {
            // A zone without a start would only draw a warning.
            request.extend(start_of(request).map(|_| ("zone".to_owned(), zone.into())));
        }
        if !self.keep_own_length(kind, request, options, step_has_changed) {
            request.shift_remove("steps");
            if let Some(own) = own_steps.filter(|&own| own != self.steps && !step_has_changed) {
                self.warn_of_override("number of steps", &own.into(), &self.steps.into());
            }
        }
        let forecast = object_at(request, "forecast");
        if self.forecast.solar_mw.is_some() || self.forecast.solar_capacity_factor.is_some() {
            forecast.retain(|field, _| field != "solar_mw" && field != "solar_capacity_factor");
        }
        let mut given = json!({"forecast": self.forecast});
        shorten_lists(&mut given, self.steps);
        for (field, series) in given["forecast"].as_object().into_iter().flatten() {
            match series {
                Value::Object(by_plant) => object_at(forecast, field).extend(by_plant.clone()),
                list => drop(forecast.insert(field.clone(), list.clone())),
            }
        }
        let kept: Vec<_> = lists(request).into_iter().filter(|pointer| given.pointer(pointer).is_none()).collect();
        if (start_has_moved || step_has_changed) && !kept.is_empty() {
            let (named, more) =
                (&kept[..kept.len().min(MOST_LISTED)], if kept.len() > MOST_LISTED { ", …" } else { "" });
            self.warn(WarningCode::TableOverridesRequest.says(format!(
                "These lists of the request were written for other times than the tables', and are used as they are: {}{more}.",
                named.join(", ")
            )));
        }
        Ok(self.coded_warnings)
    }

    fn warn_of_override(&mut self, what: &str, own: &Value, new: &Value) {
        let [own, new] = [own, new].map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_owned));
        self.warn(
            WarningCode::TableOverridesRequest
                .says(format!("The tables override the request's {what}: it is {new}, and was {own}.")),
        );
    }

    /// What the tables leave open about their start, the request's own may settle.
    fn start_within(&mut self, request: &Map<String, Value>, options: &TableOptions) -> Result<Option<String>, Faults> {
        let own = request.get("start").and_then(Value::as_str).and_then(|text| Pieces::parse(text).ok());
        let own = own.and_then(|pieces| pieces.time().zip(pieces.to_numeric_offset()));
        match (self.beginning, own) {
            (Some(Beginning::Local(local)), Some((_, offset))) => {
                let instant = offset
                    .to_timestamp(local)
                    .map_err(|error| Faults::one(FaultCode::InvalidValue, "/start", format!("{error}.")))?;
                let (start, way_out) = (Beginning::Instant(Start { instant, offset }), options.spelt("zone", "NAME"));
                self.warn(WarningCode::TableTimes.says(format!(
                    "The times have no zone, so they take the offset of the request's start: {start}. To name one, give {way_out}."
                )));
                Ok(Some(start.to_string()))
            }
            (Some(first @ Beginning::Clock(clock)), Some((own_clock, _))) if clock != own_clock => {
                let (own, way_out) = (Beginning::Clock(own_clock), options.spelt("date", "YYYY-MM-DD"));
                Err(Faults::one(
                    FaultCode::TablesDisagree,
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

fn start_of(request: &Map<String, Value>) -> Option<Timestamp> {
    request.get("start")?.as_str()?.parse().ok()
}

/// As it says, or as its lists have.
fn own_steps(request: &Map<String, Value>) -> Option<usize> {
    let forecast = request.get("forecast").and_then(Value::as_object).into_iter().flat_map(Map::values);
    let series = forecast.flat_map(|value| value.as_object().into_iter().flat_map(Map::values).chain([value]));
    count_at(request, "steps").or_else(|| series.filter_map(Value::as_array).map(Vec::len).max())
}

fn count_at(request: &Map<String, Value>, field: &str) -> Option<usize> {
    request.get(field)?.as_u64()?.try_into().ok()
}

/// None for a request that has no steps of its own, and leaves them to the tables.
fn own_step_minutes(request: &Map<String, Value>) -> Option<Value> {
    let given = |field| request.get(field).filter(|value| !value.is_null());
    let has_steps = || given("steps").is_some() || !lists(request).is_empty();
    given("step_minutes").cloned().or_else(|| has_steps().then(|| DEFAULT_STEP_MINUTES.into()))
}

/// The pointers to the series that have a value a step.
fn lists(request: &Map<String, Value>) -> Vec<String> {
    fn within(pointer: String, value: &Value) -> Vec<String> {
        match value {
            Value::Array(_) => vec![pointer],
            Value::Object(fields) => {
                fields.iter().flat_map(|(key, value)| within(pointer_to(&pointer, key), value)).collect()
            }
            _ => Vec::new(),
        }
    }
    let parts = ["forecast", "limits"].into_iter().filter_map(|field| Some((field, request.get(field)?)));
    parts.flat_map(|(field, value)| within(pointer_to("", field), value)).collect()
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
