//! A request that goes on from an earlier schedule: `after` over HTTP, and `--after` and `--initial` on the command line.

mod measured;
mod result;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use indexmap::IndexMap;
use jiff::Timestamp;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{Kind, Task};
use crate::case::{Case, DEFAULT_STEP_MINUTES, DispatchRequest, FaultCode, Faults, InitialState, SizeLimits, quoted};
use crate::report::final_state;
use measured::correct;
pub use result::EarlierResult;

const PAST_FLOWS: [&str; 3] = ["past_discharge_m3s", "past_spill_m3s", "past_flow_m3s"];

type State = IndexMap<String, InitialState>;

pub struct Earlier {
    /// What messages call it: "job 019c…", or a file's name.
    pub name: String,
    pub result: EarlierResult,
    /// Without it, the new request's cascade and outages stand for the earlier ones.
    pub request: Option<(Kind, Value)>,
}

impl Earlier {
    /// Gives a request the state that this schedule has at the request's `start`, or else at its own end, which then
    /// becomes the `start`. What the request's `initial` says is kept, field by field.
    pub fn lead_into(&self, request: &mut Map<String, Value>, size: &SizeLimits) -> Result<(), Faults> {
        let Some(last_state) = &self.result.final_state else {
            return Err(Faults::one(
                FaultCode::NoSchedule,
                "/after",
                format!("There is no schedule in {} to go on from.", self.name),
            ));
        };
        let members = member_ids(request.get("cascade").unwrap_or(&Value::Null));
        self.check_cascade(request)?;
        let state = match given(request, "start").map(|start| self.step_at(start)).transpose()? {
            Some(step) if step < self.result.time.len() => self.state_before(step, request, size)?,
            _ => last_state.clone(),
        };
        if let (None, Some(end)) = (given(request, "start"), self.result.end()) {
            request.insert("start".to_owned(), end.into());
        }
        let mut initial: Map<_, _> =
            state.into_iter().filter(|(id, _)| members.contains(id)).map(|(id, state)| (id, json!(state))).collect();
        let step_minutes = given(request, "step_minutes").cloned().unwrap_or(DEFAULT_STEP_MINUTES.into());
        match given(request, "initial") {
            Some(Value::Object(measured)) => {
                for (id, measured) in measured {
                    correct(id, initial.entry(id).or_insert(Value::Null), measured, &step_minutes)?;
                }
            }
            // The request's reader has the words for that.
            Some(_) => return Ok(()),
            None => {}
        }
        request.insert("initial".to_owned(), initial.into());
        Ok(())
    }

    /// Whether a start is that of one of the later steps, or the end.
    pub fn reaches(&self, start: &Value) -> bool {
        self.step_at(start).is_ok_and(|step| step > 0)
    }

    /// Units, batteries and waterways may come and go.
    fn check_cascade(&self, request: &Map<String, Value>) -> Result<(), Faults> {
        let Some(cascade) = request.get("cascade").filter(|cascade| cascade["plants"].is_array()) else {
            return Ok(());
        };
        let (plants, had): (Vec<_>, Vec<_>) =
            (ids(&cascade["plants"]).collect(), self.result.plants.iter().map(|plant| plant.id.as_str()).collect());
        let names =
            self.request.as_ref().and_then(|(_, body)| body["cascade"]["name"].as_str()).zip(cascade["name"].as_str());
        let difference = if let Some(id) = plants.iter().find(|id| !had.contains(id)) {
            format!("it has no plant {}", quoted(id))
        } else if let Some(id) = had.iter().find(|id| !plants.contains(id)) {
            format!("it has a plant {}, which this one lacks", quoted(id))
        } else if let Some((earlier, name)) = names.filter(|(earlier, name)| earlier != name) {
            format!("{}, not {}", quoted(earlier), quoted(name))
        } else {
            return Ok(());
        };
        Err(Faults::one(
            FaultCode::OtherCascade,
            "/after",
            format!("The schedule in {} is of another cascade: {difference}.", self.name),
        ))
    }

    /// The step that begins at `start`, or the number of steps if that is the end.
    fn step_at(&self, start: &Value) -> Result<usize, Faults> {
        let (name, minutes) = (&self.name, self.result.step_minutes);
        let refuse = |detail: String| Err(Faults::one(FaultCode::StartNotCovered, "/start", detail));
        let Some((text, start)) = start.as_str().and_then(|text| Some((text, instant(text)?))) else {
            return refuse(
                "start should be an RFC 3339 instant with an offset, like 2026-03-02T14:00:00+03:00.".to_owned(),
            );
        };
        let first = self.result.time.first().and_then(|first| Some((first, instant(first)?)));
        let Some(((first_text, first), end)) = first.zip(self.result.end()) else {
            return refuse(format!("The schedule in {name} has no times. Leave out start, to go on from its end."));
        };
        let (elapsed, step) = (start.duration_since(first).as_nanos(), self.result.step().as_nanos().max(1));
        if !(0..=step * self.result.time.len() as i128).contains(&elapsed) {
            return refuse(format!(
                "The schedule in {name} runs from {first_text} to {end}, and does not cover {text}."
            ));
        }
        if elapsed % step != 0 {
            let before = &self.result.time[(elapsed / step) as usize];
            return refuse(format!(
                "{text} lies within a step of {name}, which begins at {before} and lasts {minutes} minutes."
            ));
        }
        Ok((elapsed / step) as usize)
    }

    /// The final state of the schedule's first steps.
    fn state_before(&self, step: usize, request: &Map<String, Value>, size: &SizeLimits) -> Result<State, Faults> {
        let refuse = |cause: &str| {
            Faults::one(
                FaultCode::StartNotCovered,
                "/after",
                format!("The state within the schedule in {} cannot be worked out. {cause}", self.name),
            )
        };
        let own_start = self.request.as_ref().and_then(|(_, body)| State::deserialize(&body["initial"]).ok());
        let Some(mut first_state) = own_start.or_else(|| self.result.initial_state.clone()) else {
            return Err(refuse("It has no initial_state: solve its request again with this version."));
        };
        if step == 0 {
            for state in first_state.values_mut().filter(|state| state.past_step_minutes.is_none()) {
                let has_past = PAST_FLOWS.iter().any(|field| json!(state).get(field).is_some());
                state.past_step_minutes = has_past.then_some(self.result.step_minutes);
            }
            return Ok(first_state);
        }
        let case = match &self.request {
            Some((kind, body)) => Task::read(*kind, body, size).map(Task::into_case),
            None => DispatchRequest::read_case(&self.result.request_like(request, &first_state), size),
        };
        let case = case.map_err(|faults| refuse(faults.iter().next().map_or("", |fault| &fault.detail)))?;
        let schedule = self.result.first_steps(&case, step).ok_or_else(|| refuse("It does not fit the cascade."))?;
        Ok(final_state(&Case { steps: step, lookahead_steps: 0, ..case }, &schedule))
    }
}

fn given<'a>(fields: &'a Map<String, Value>, name: &str) -> Option<&'a Value> {
    fields.get(name).filter(|value| !value.is_null())
}

fn member_ids(cascade: &Value) -> HashSet<String> {
    let units = cascade["plants"].as_array().into_iter().flatten().map(|plant| &plant["units"]);
    let lists = ["plants", "batteries", "waterways"].into_iter().map(|list| &cascade[list]).chain(units);
    lists.flat_map(ids).map(str::to_owned).collect()
}

fn ids(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(|member| member["id"].as_str())
}

fn instant(text: &str) -> Option<Timestamp> {
    text.parse().ok()
}
