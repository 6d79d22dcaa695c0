//! `--after` and `--initial`: a request's state, from the file of an earlier result.

use std::path::Path;

use jiff::Timestamp;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::Exit;
use super::input::{name_of, read_json};
use crate::case::{SizeLimits, Warning, WarningCode, figure};
use crate::study::{Earlier, EarlierResult, Kind};

type Request = Map<String, Value>;

/// A result, the one in a job, or a bare state.
pub struct ResultFile {
    name: String,
    json: Value,
}

impl ResultFile {
    pub fn read(path: &Path, size: &SizeLimits) -> Result<Self, Exit> {
        // A result has several times the values of the request that it answers.
        let mut file = read_json(path, &SizeLimits { max_json_values: usize::MAX, ..size.clone() })?;
        let is_job = file.get("status").is_some() && file.get("result").is_some();
        Ok(Self { name: name_of(path), json: if is_job { file["result"].take() } else { file } })
    }

    pub fn zone(&self) -> Option<&str> {
        self.json["zone"].as_str()
    }

    pub fn earlier(&self) -> Result<Earlier, Exit> {
        let result = EarlierResult::deserialize(&self.json)
            .map_err(|_| Exit::bad_input(format!("{} is not the result of a dispatch or a simulation.", self.name)))?;
        Ok(Earlier { name: self.name.clone(), result, request: None })
    }

    /// Does what `after` does over HTTP.
    pub fn go_on(&self, kind: Kind, request: &mut Request, size: &SizeLimits) -> Result<(), Exit> {
        lead(&self.earlier()?, kind, request, size)
    }

    /// The same, but for what scripts have always relied on. A whole state in the request is only its first day's, so it
    /// is replaced. A bare state will do. A start that the result does not reach gets its final state, and a warning.
    pub fn start(&self, kind: Kind, request: &mut Request, size: &SizeLimits) -> Result<Option<Warning>, Exit> {
        let Self { name, json } = self;
        let state = if json["outcome"].is_string() { &json["final_state"] } else { json };
        if !state.as_object().is_some_and(|members| members.values().all(Value::is_object)) {
            return Err(Exit::bad_input(format!("{name} has no final_state: only a result with a schedule has one.")));
        }
        let (earlier, start) = (self.earlier().ok(), request.get("start").filter(|start| !start.is_null()).cloned());
        if let Some(earlier) =
            earlier.as_ref().filter(|earlier| start.as_ref().is_none_or(|start| earlier.reaches(start)))
        {
            if has_every_volume(request) {
                request.shift_remove("initial");
            }
            return lead(earlier, kind, request, size).map(|()| None);
        }
        request.insert("initial".to_owned(), state.clone());
        let instant = |text: &str| text.parse::<Timestamp>().ok();
        let hours = || {
            let (start, end) = (instant(start?.as_str()?)?, instant(&earlier?.result.end()?)?);
            Some(start.duration_since(end).as_secs_f64() / 3600.0)
        };
        Ok(hours().map(|hours| {
            let relation = if hours > 0.0 { "after" } else { "before" };
            WarningCode::StartTimeDiffers
                .says(format!("The request starts {} h {relation} the end of {name}.", figure(hours.abs())))
        }))
    }
}

/// Without the faults' pointers, since the request has no field `after`.
fn lead(earlier: &Earlier, kind: Kind, request: &mut Request, size: &SizeLimits) -> Result<(), Exit> {
    request.shift_remove("after");
    earlier.lead_into(kind, request, size).map_err(|faults| faults.without_pointers().into())
}

fn has_every_volume(request: &Request) -> bool {
    let (Some(cascade), Some(initial)) = (request.get("cascade"), request.get("initial")) else { return false };
    let mut ids = cascade["plants"].as_array().into_iter().flatten().filter_map(|plant| plant["id"].as_str());
    ids.all(|id| initial[id]["volume_hm3"].is_number())
}
