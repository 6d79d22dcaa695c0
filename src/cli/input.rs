//! A request from its files: the JSON, the state to start from, and the forecasts.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use jiff::{SignedDuration, Timestamp};
use serde_json::{Map, Value};

use super::Exit;
use crate::case::{SizeLimits, figure, parse_json};
use crate::settings::{ServeArgs, Settings};
use crate::study::{Kind, Task};
use crate::tables::{TableFile, TableForecast, TableOptions, read_forecast};

#[derive(Args)]
pub struct RequestArgs {
    /// The request as JSON, or - for standard input
    file: PathBuf,
    /// Take start, step_minutes and forecasts from a CSV, xlsx, JSON or XML file; may be repeated
    #[arg(long = "forecast", value_name = "FILE")]
    forecasts: Vec<PathBuf>,
    /// Start from the final_state of an earlier result
    #[arg(long, value_name = "RESULT")]
    initial: Option<PathBuf>,
    #[command(flatten)]
    tables: TableOptions,
}

pub struct Request {
    name: String,
    pub body: Value,
    /// About how it was put together.
    pub warnings: Vec<String>,
}

impl RequestArgs {
    pub fn read(&self, size: &SizeLimits) -> Result<Request, Exit> {
        if self.forecasts.is_empty() && self.tables != (TableOptions { are_flags: true, ..TableOptions::default() }) {
            return Err(Exit::bad_input("The flags for reading tables need a table: give --forecast FILE.".to_owned()));
        }
        let (mut body, mut warnings) = (read_json(&self.file, size)?, Vec::new());
        let plants = body["cascade"]["plants"].as_array().into_iter().flatten();
        let plants = plants.filter_map(|plant| Some(plant["id"].as_str()?.to_owned())).collect();
        // Whatever is not an object gets its fault from the request's reader.
        if let Value::Object(fields) = &mut body {
            if !self.forecasts.is_empty() {
                let options = TableOptions { plants, ..self.tables.clone() };
                warnings = read_tables(&self.forecasts, &options, size)?.put_into(fields, &options)?;
            }
            if let Some(path) = &self.initial {
                warnings.extend(start_from(path, fields, size)?);
            }
        }
        Ok(Request { name: name_of(&self.file), body, warnings })
    }

    pub fn is_request_or_forecast(&self, path: &Path) -> bool {
        self.forecasts.iter().chain([&self.file]).any(|input| is_same_file(input, path))
    }

    pub fn is_initial(&self, path: &Path) -> bool {
        self.initial.as_ref().is_some_and(|initial| is_same_file(initial, path))
    }
}

impl Request {
    pub fn check(&self, kind: Kind, size: &SizeLimits) -> Result<Task, Exit> {
        Task::read(kind, &self.body, size).map_err(|faults| Exit::BadInput { file: Some(self.name.clone()), faults })
    }
}

/// The service's, from the same variables and config file.
pub fn size_limits() -> Result<SizeLimits, Exit> {
    Ok(Settings::load(&ServeArgs::default()).map_err(|error| Exit::bad_input(error.to_string()))?.size)
}

pub fn read_tables(paths: &[PathBuf], options: &TableOptions, size: &SizeLimits) -> Result<TableForecast, Exit> {
    let contents: Vec<_> =
        paths.iter().map(|path| Ok((name_of(path), read_file(path)?))).collect::<Result<_, Exit>>()?;
    let files: Vec<_> = contents.iter().map(|(name, bytes)| TableFile { name, bytes }).collect();
    Ok(read_forecast(&files, options, size)?)
}

/// Takes a result, a job that holds one, or a bare `final_state`. Warns if the request does not start where it ended.
fn start_from(path: &Path, request: &mut Map<String, Value>, size: &SizeLimits) -> Result<Option<String>, Exit> {
    // A result has several times the values of the request that it answers.
    let earlier = read_json(path, &SizeLimits { max_json_values: usize::MAX, ..size.clone() })?;
    let result = earlier.get("result").filter(|_| earlier.get("status").is_some()).unwrap_or(&earlier);
    let state = if result["outcome"].is_string() { &result["final_state"] } else { result };
    if !state.as_object().is_some_and(|members| members.values().all(Value::is_object)) {
        let name = name_of(path);
        return Err(Exit::bad_input(format!("{name} has no final_state: only a result with a schedule has one.")));
    }
    request.insert("initial".to_owned(), state.clone());
    let start = request.get("start").and_then(instant);
    let hours = start.zip(end_of(result)).map(|(start, end)| start.duration_since(end).as_secs_f64() / 3600.0);
    Ok(hours.filter(|&hours| hours != 0.0).map(|hours| {
        let relation = if hours > 0.0 { "after" } else { "before" };
        format!("The request starts {} h {relation} the end of {}.", figure(hours.abs()), name_of(path))
    }))
}

fn end_of(result: &Value) -> Option<Timestamp> {
    let step = SignedDuration::from_mins(result["step_minutes"].as_u64()?.min(1440).cast_signed());
    instant(result["time"].as_array()?.last()?)?.checked_add(step).ok()
}

fn instant(text: &Value) -> Option<Timestamp> {
    text.as_str()?.parse().ok()
}

fn read_json(path: &Path, size: &SizeLimits) -> Result<Value, Exit> {
    parse_json(&read_file(path)?, size)
        .map_err(|error| Exit::BadInput { file: Some(name_of(path)), faults: error.into() })
}

fn read_file(path: &Path) -> Result<Vec<u8>, Exit> {
    /// Far above every size limit: it only ends an endless stream.
    const MOST_BYTES: u64 = 1 << 30;
    let mut bytes = Vec::new();
    let mut read_all = |source: &mut dyn Read| source.take(MOST_BYTES).read_to_end(&mut bytes);
    let read = if path == "-" {
        read_all(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read_all(&mut file))
    };
    match read {
        Ok(count) if count as u64 == MOST_BYTES => Err(Exit::bad_input(format!("{} is over 1 GiB.", name_of(path)))),
        Ok(_) => Ok(bytes),
        Err(error) => Err(Exit::bad_input(format!("cannot read {}: {error}", name_of(path)))),
    }
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

fn name_of(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}
