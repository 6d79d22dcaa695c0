//! Files as people save them, and the forecasts that they are known to hold.

mod axes;
mod columns;
mod combinations;
mod days;
mod documents;
mod entsoe;
mod flags;
mod joining;
mod layouts;
mod months;
mod previews;
mod properties;
mod saved;
mod steps;
mod times;
mod units;
mod workbooks;

use clap::Parser;
use serde_json::{Value, json};

use super::{TableFile, TableForecast, TableOptions, read_forecast};
use crate::case::SizeLimits;

/// From flags, parted by "  " where a value has spaces. The cascade has two plants.
fn options(flags: &str) -> TableOptions {
    #[derive(Parser)]
    struct Flags {
        #[command(flatten)]
        options: TableOptions,
    }
    let arguments = ["forebay"].into_iter().chain(flags.split("  ").filter(|flag| !flag.is_empty()));
    TableOptions {
        plants: vec!["masinga".to_owned(), "três_marias".to_owned()],
        ..Flags::parse_from(arguments).options
    }
}

fn read_all(files: &[&[u8]], options: &TableOptions, size: &SizeLimits) -> Result<TableForecast, String> {
    let files: Vec<_> = files.iter().zip(["a.csv", "b.csv"]).map(|(bytes, name)| TableFile { name, bytes }).collect();
    read_forecast(&files, options, size).map_err(|faults| faults.to_string())
}

#[track_caller]
fn read(file: impl AsRef<[u8]>, flags: &str) -> Value {
    match read_all(&[file.as_ref()], &options(flags), &SizeLimits::default()) {
        Ok(forecast) => json!(forecast),
        Err(faults) => panic!("{faults}\n{}", String::from_utf8_lossy(file.as_ref())),
    }
}

#[track_caller]
fn loads(file: impl AsRef<[u8]>, flags: &str) -> Vec<f64> {
    serde_json::from_value(read(file, flags)["forecast"]["load_mw"].take()).unwrap()
}

#[track_caller]
fn warnings(file: impl AsRef<[u8]>, flags: &str) -> String {
    serde_json::from_value::<Vec<String>>(read(file, flags)["warnings"].take()).unwrap().join("\n")
}

/// The start, the step's minutes and the number of steps.
#[track_caller]
fn horizon(file: impl AsRef<[u8]>, flags: &str) -> Value {
    let read = read(file, flags);
    json!([read["start"], read["step_minutes"], read["steps"]])
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, flags: &str, words: &[&str]) {
    let faults = read_all(&[file.as_ref()], &options(flags), &SizeLimits::default()).unwrap_err();
    assert!(words.iter().all(|word| faults.contains(word)), "{words:?} should be in: {faults}");
}

fn counting(from: i32, count: i32) -> Vec<f64> {
    (from..from + count).map(f64::from).collect()
}

/// So many times in 2026, the first some minutes after a midnight.
fn times(month: i8, day: i8, first_minute: i64, step_minutes: i64, count: i64) -> Vec<String> {
    let midnight = jiff::civil::date(2026, month, day).at(0, 0, 0, 0);
    let at = |step| midnight + jiff::SignedDuration::from_mins(first_minute + step * step_minutes);
    (0..count).map(|step| at(step).strftime("%Y-%m-%d %H:%M").to_string()).collect()
}

/// A series in ENTSO-E's form, whose quantities count up from `first`.
fn market_series(facts: &str, [start, end]: [&str; 2], resolution: &str, first: i32, count: i32) -> String {
    let point = |at| format!("<Point><position>{}</position><quantity>{}</quantity></Point>", at + 1, first + at);
    format!(
        "<TimeSeries><mRID>{first}</mRID>{facts}<Period><timeInterval><start>{start}</start><end>{end}</end>\
         </timeInterval><resolution>{resolution}</resolution>{}</Period></TimeSeries>",
        (0..count).map(point).collect::<Vec<_>>().concat()
    )
}

fn market_document(series: &[String]) -> String {
    format!("<GL_MarketDocument>{}</GL_MarketDocument>", series.concat())
}

/// A table whose load counts its rows from 1.
fn table(header: &str, labels: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    let rows = labels.into_iter().zip(1..).map(|(label, load)| format!("{label},{load}\n"));
    format!("{header},load_mw\n{}", rows.collect::<Vec<_>>().concat())
}
