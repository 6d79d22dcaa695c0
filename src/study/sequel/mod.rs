//! A request that goes on from an earlier schedule: `after` over HTTP, and `--after` and `--initial` on the command line.

mod hindsight;
mod lookahead;
mod measured;
mod planned_running;
mod result;
#[cfg(test)]
mod tests;
mod within;

use std::collections::HashSet;

use indexmap::{IndexMap, IndexSet};
use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{Kind, Task};
use crate::case::{
    Calendar, Case, DEFAULT_STEP_MINUTES, DispatchRequest, Extent, FaultCode, Faults, InitialState, SizeLimits, quoted,
};
use crate::report::final_state;
use lookahead::EarlierForecast;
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
    /// becomes the `start`. What the request's `initial` says is kept, field by field. The zone and the machines'
    /// planned states are carried on, and a dispatch gets what it lacks to look ahead with.
    pub fn lead_into(&self, kind: Kind, request: &mut Map<String, Value>, size: &SizeLimits) -> Result<(), Faults> {
        self.check_leads_to(request)?;
        if given(request, "start").is_none()
            && let Some(start) = self.midnight_in_last_step(&Extent::of(request)).or_else(|| self.result.end())
        {
            request.insert("start".to_owned(), start.into());
        }
        let elapsed = given(request, "start").map_or(Ok(self.result.length()), |start| self.elapsed_at(start))?;
        self.give_state(elapsed, request, size)?;
        planned_running::fill_in(&self.result, elapsed, request);
        if kind == Kind::Dispatch {
            let (forecast, step_minutes) = (self.forecast(), self.result.step_minutes);
            EarlierForecast { forecast, step_minutes, minutes_to_start: elapsed.as_secs_f64() / 60.0 }
                .lengthen_lists(request);
        }
        Ok(())
    }

    /// Whether a start lies after this schedule's, and not after its end.
    pub fn reaches(&self, start: &Value) -> bool {
        self.elapsed_at(start).is_ok_and(|elapsed| elapsed.is_positive())
    }

    fn forecast(&self) -> &Value {
        self.request.as_ref().map_or(&self.result.forecast, |(_, body)| &body["forecast"])
    }

    /// If it does, the request gets its zone.
    fn check_leads_to(&self, request: &mut Map<String, Value>) -> Result<(), Faults> {
        if self.result.final_state.is_none() {
            return Err(Faults::one(
                FaultCode::NoSchedule,
                "/after",
                format!("There is no schedule in {}.", self.name),
            ));
        }
        if let (None, Some(zone)) = (given(request, "zone"), &self.result.zone) {
            request.insert("zone".to_owned(), zone.as_str().into());
        }
        self.check_cascade(request)
    }

    fn give_state(
        &self,
        elapsed: SignedDuration,
        request: &mut Map<String, Value>,
        size: &SizeLimits,
    ) -> Result<(), Faults> {
        let state = match &self.result.final_state {
            Some(last_state) if elapsed >= self.result.length() => last_state.clone(),
            _ => self.state_at(elapsed, request, size)?,
        };
        let cascade = request.get("cascade").unwrap_or(&Value::Null);
        let members = member_ids(cascade);
        let mut initial: Map<_, _> =
            state.into_iter().filter(|(id, _)| members.contains(id)).map(|(id, state)| (id, json!(state))).collect();
        let step_minutes = given(request, "step_minutes").cloned().unwrap_or(DEFAULT_STEP_MINUTES.into());
        match given(request, "initial") {
            Some(Value::Object(measured)) => measured::correct(&mut initial, measured, cascade, &step_minutes)?,
            // The request's reader has the words for that.
            Some(_) => return Ok(()),
            None => {}
        }
        request.insert("initial".to_owned(), initial.into());
        Ok(())
    }

    /// A request for local days goes on from there, or one step that ran past midnight would shift all later days.
    fn midnight_in_last_step(&self, later: &Extent) -> Option<String> {
        let (start, zone) = (instant(self.result.time.last()?)?, later.days.and(later.zone.as_ref())?);
        let last_step = Calendar { start, step_minutes: self.result.step_minutes, zone };
        let midnight = last_step.end_of_days(0, 1).filter(|&midnight| Some(midnight) < last_step.start_of(1))?;
        Some(midnight.display_with_offset(zone.to_offset(midnight)).to_string())
    }

    /// Units, batteries and waterways may come and go.
    fn check_cascade(&self, request: &Map<String, Value>) -> Result<(), Faults> {
        let Some(cascade) = request.get("cascade").filter(|cascade| cascade["plants"].is_array()) else {
            return Ok(());
        };
        let (plants, had): (IndexSet<_>, IndexSet<_>) =
            (ids(&cascade["plants"]).collect(), self.result.plants.iter().map(|plant| plant.id.as_str()).collect());
        let names =
            self.request.as_ref().and_then(|(_, body)| body["cascade"]["name"].as_str()).zip(cascade["name"].as_str());
        let difference = if let Some(id) = plants.iter().find(|id| !had.contains(*id)) {
            format!("it has no plant {}", quoted(id))
        } else if let Some(id) = had.iter().find(|id| !plants.contains(*id)) {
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

    /// The time from this schedule's start to one that it covers.
    fn elapsed_at(&self, start: &Value) -> Result<SignedDuration, Faults> {
        let name = &self.name;
        let refuse = |detail: String| Err(Faults::one(FaultCode::StartNotCovered, "/start", detail));
        let Some((text, start)) = start.as_str().and_then(|text| Some((text, instant(text)?))) else {
            return refuse(
                "start should be an RFC 3339 instant with an offset, like 2026-03-02T14:00:00+03:00.".to_owned(),
            );
        };
        let first = self.result.time.first().and_then(|first| Some((first, instant(first)?)));
        let Some(((first_text, first), end)) = first.zip(self.result.end()) else {
            return refuse(format!("The schedule in {name} has no times, so leave out start."));
        };
        let elapsed = start.duration_since(first);
        if !(SignedDuration::ZERO..=self.result.length()).contains(&elapsed) {
            return refuse(format!(
                "The schedule in {name} runs from {first_text} to {end}, and does not cover {text}."
            ));
        }
        Ok(elapsed)
    }

    /// The state before the schedule's end.
    fn state_at(
        &self,
        elapsed: SignedDuration,
        request: &Map<String, Value>,
        size: &SizeLimits,
    ) -> Result<State, Faults> {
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
        if elapsed.is_zero() {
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
        let step_ns = self.result.step().as_nanos() as u128;
        let steps = (elapsed.as_nanos() as u128).div_ceil(step_ns) as usize;
        let schedule = self.result.first_steps(&case, steps).ok_or_else(|| refuse("It does not fit the cascade."))?;
        let case = Case { steps, lookahead_steps: 0, ..case };
        let left = self.result.length_of(steps) - elapsed;
        if left.is_zero() {
            return Ok(final_state(&case, &schedule));
        }
        let instant = within::Instant::new(left, case.step_minutes);
        if instant.past_values(&case, &schedule) > size.max_json_values {
            return Err(refuse("Its past flows would pass the limit max_json_values: start with one of its steps."));
        }
        Ok(instant.state(&case, &schedule))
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
