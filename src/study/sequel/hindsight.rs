//! An evaluation of an earlier schedule: what its request does not say is as that schedule had it.

use std::ops::Range;

use serde_json::{Map, Value};

use super::lookahead::lengths;
use super::{Earlier, given};
use crate::case::{Extent, FaultCode, Faults, SizeLimits};

/// Taken as they are, where the request has none of its own.
const WHOLE_FIELDS: [&str; 4] = ["cascade", "outages", "objective", "options"];
const SOLAR_FIELDS: [&str; 2] = ["solar_mw", "solar_capacity_factor"];

impl Earlier {
    /// Completes the request, and returns the steps of this schedule that it covers: by default, all.
    pub fn complete_evaluation(
        &self,
        request: &mut Map<String, Value>,
        size: &SizeLimits,
    ) -> Result<Range<usize>, Faults> {
        let own = self.request.as_ref().map_or(&Value::Null, |(_, body)| body);
        let (first_time, minutes) = (self.result.time.first().map(String::as_str), self.result.step_minutes);
        let has_own_options = given(request, "options").is_some();
        let defaults = WHOLE_FIELDS.map(|field| (field, own[field].clone()));
        for (field, value) in
            defaults.into_iter().chain([("start", first_time.into()), ("step_minutes", minutes.into())])
        {
            if given(request, field).is_none() && !value.is_null() {
                request.insert(field.to_owned(), value);
            }
        }
        self.check_leads_to(request)?;
        let elapsed = given(request, "start").map(|start| self.elapsed_at(start)).transpose()?.unwrap_or_default();
        self.give_state(elapsed, request, size)?;

        let extent = Extent::of(request);
        let first = (elapsed.as_secs() / (60 * i64::from(minutes.max(1)))) as usize;
        let listed =
            ["forecast", "limits", "plan"].iter().filter_map(|field| request.get(*field)).flat_map(lengths).min();
        let steps = first..extent.kept_steps().or(listed).map_or(self.result.steps(), |steps| first + steps);
        let refuse = |pointer: &str, detail: String| Err(Faults::one(FaultCode::StartNotCovered, pointer, detail));
        if extent.step_minutes != minutes {
            let (name, own) = (&self.name, extent.step_minutes);
            let detail = format!(
                "The plan in {name} has steps of {minutes} minutes, and is replayed in those, not in steps of {own}."
            );
            return Err(Faults::one(FaultCode::Conflict, "/step_minutes", detail));
        } else if self.result.length_of(first) != elapsed || first == self.result.steps() {
            return refuse("/start", format!("start should be that of one of the steps of {}.", self.name));
        } else if steps.end > self.result.steps() {
            let (name, left, wanted) = (&self.name, self.result.steps() - first, steps.len());
            return refuse(
                "/steps",
                format!("The request has {wanted} steps, but the plan in {name} has only {left} from its start on."),
            );
        }
        if extent.days.is_none() && given(request, "steps").is_none() {
            request.insert("steps".to_owned(), steps.len().into());
        }
        let mut forecast = self.forecast().clone();
        let has_solar =
            SOLAR_FIELDS.iter().any(|field| request.get("forecast").is_some_and(|own| !own[field].is_null()));
        if let (true, Some(forecast)) = (has_solar, forecast.as_object_mut()) {
            forecast.retain(|field, _| !SOLAR_FIELDS.contains(&field.as_str()));
        }
        if let Some(frozen_steps) = own["options"]["frozen_steps"].as_f64().filter(|_| !has_own_options) {
            request["options"]["frozen_steps"] = (frozen_steps as usize).saturating_sub(first).into();
        }
        let plan = if given(request, "planned_running").is_none() { &own["planned_running"] } else { &Value::Null };
        for (field, earlier) in [("forecast", &forecast), ("limits", &own["limits"]), ("planned_running", plan)] {
            if !earlier.is_null() {
                fill_in(request.entry(field).or_insert(Value::Null), earlier, &steps);
            }
        }
        if steps.end == self.result.steps() && given(request, "final").is_none() && !own["final"].is_null() {
            request.insert("final".to_owned(), own["final"].clone());
        }
        Ok(steps)
    }
}

/// Series by series.
fn fill_in(own: &mut Value, earlier: &Value, steps: &Range<usize>) {
    match earlier {
        Value::Object(fields) if own.is_null() || own.is_object() => {
            *own = Value::Object(own.as_object_mut().map(std::mem::take).unwrap_or_default());
            for (name, earlier) in fields {
                fill_in(&mut own[name], earlier, steps);
            }
        }
        Value::Array(list) if own.is_null() => {
            *own = list.iter().skip(steps.start).take(steps.len()).cloned().collect();
        }
        _ if own.is_null() => own.clone_from(earlier),
        _ => {}
    }
}
