//! A request from its files: the JSON, the state to start from, and the forecasts.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::Value;

use super::Exit;
use super::earlier::ResultFile;
use crate::case::{Faults, SizeLimits, Warning, parse_json};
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
    /// Go on from an earlier result at the request's start, corrected by what the request's initial gives
    #[arg(long, value_name = "RESULT", conflicts_with = "initial")]
    after: Option<PathBuf>,
    /// The same, but an initial with every plant's volume is replaced. Takes a bare state too
    #[arg(long, value_name = "RESULT")]
    initial: Option<PathBuf>,
    #[command(flatten)]
    tables: TableOptions,
}

pub struct Request {
    name: String,
    pub body: Value,
    /// About how it was put together.
    pub warnings: Vec<Warning>,
}

impl RequestArgs {
    /// Without a `kind`, the request's own fields tell it.
    pub fn read(&self, kind: Option<Kind>, size: &SizeLimits) -> Result<Request, Exit> {
        self.read_in_zone(kind, None, size)
    }

    /// `zone` is that of tables, where neither the flags nor the request nor the earlier result has one.
    pub fn read_in_zone(&self, kind: Option<Kind>, zone: Option<&str>, size: &SizeLimits) -> Result<Request, Exit> {
        if self.forecasts.is_empty() && self.tables != (TableOptions { are_flags: true, ..TableOptions::default() }) {
            return Err(Exit::bad_input("The flags for reading tables need a table: give --forecast FILE.".to_owned()));
        }
        let (mut body, mut warnings) = (read_json(&self.file, size)?, Vec::new());
        let plants = body["cascade"]["plants"].as_array().into_iter().flatten();
        let plants = plants.filter_map(|plant| Some(plant["id"].as_str()?.to_owned())).collect();
        // Whatever is not an object gets its fault from the request's reader.
        if let Value::Object(fields) = &mut body {
            let kind = kind.unwrap_or_else(|| Kind::of(fields));
            let earlier = self.after.as_ref().or(self.initial.as_ref());
            let earlier = earlier.map(|path| ResultFile::read(path, size)).transpose()?;
            if !self.forecasts.is_empty() {
                let known_zone =
                    fields.get("zone").and_then(Value::as_str).or(earlier.as_ref().and_then(ResultFile::zone));
                let zone = self.tables.zone.as_deref().or(known_zone).or(zone).map(str::to_owned);
                let options = TableOptions { zone, plants, ..self.tables.clone() };
                warnings = read_tables(&self.forecasts, &options, size)?.put_into(kind, fields, &options)?;
            }
            match earlier {
                Some(earlier) if self.after.is_some() => earlier.go_on(kind, fields, size)?,
                Some(earlier) => warnings.extend(earlier.start(kind, fields, size)?),
                None => {}
            }
        }
        Ok(Request { name: name_of(&self.file), body, warnings })
    }

    pub fn is_request_or_forecast(&self, path: &Path) -> bool {
        self.forecasts.iter().chain([&self.file]).any(|input| is_same_file(input, path))
    }

    pub fn is_initial(&self, path: &Path) -> bool {
        self.initial.iter().chain(&self.after).any(|initial| is_same_file(initial, path))
    }
}

impl Request {
    pub fn check(&self, kind: Kind, size: &SizeLimits) -> Result<Task, Exit> {
        Task::read(kind, &self.body, size).map_err(|faults| self.refusal(faults))
    }

    pub fn refusal(&self, faults: Faults) -> Exit {
        Exit::BadInput { file: Some(self.name.clone()), faults }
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

pub(super) fn read_json(path: &Path, size: &SizeLimits) -> Result<Value, Exit> {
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

pub(super) fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

pub(super) fn name_of(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}
