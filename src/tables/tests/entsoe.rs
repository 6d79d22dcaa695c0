//! Made-up values in the form of the ENTSO-E Transparency Platform's exports.

use jiff::ToSpan;
use jiff::civil::{Date, date};
use serde_json::json;

use super::{horizon, read};

const LOAD: &str = r#""Day-ahead Total Load Forecast [MW] - BZN|XX","Actual Total Load [MW] - BZN|XX""#;
const PRICES: &str = r#""Day-ahead Price [EUR/MWh]","Currency","BZN|XX""#;

/// A row for each minute of `starts`. In spring the export keeps the rows from 02:00, without values.
fn export(header: &str, day: Date, step: i32, starts: impl Iterator<Item = i32>, second: &str) -> String {
    let rows = starts.enumerate().map(|(row, minute)| {
        let [from, to] = [minute, minute + step].map(|m| (day.at(0, 0, 0, 0) + m.minutes()).strftime("%d.%m.%Y %H:%M"));
        let is_skipped = day.month() == 3 && minute / 60 == 2;
        let values = if is_skipped { r#""","""#.to_owned() } else { format!(r#""{}","{second}""#, 100 + row) };
        format!("\"{from} - {to}\",{values}\n")
    });
    format!("{header}\n{}", rows.collect::<Vec<_>>().concat())
}

fn autumn(step: usize) -> impl Iterator<Item = i32> {
    (0..180).chain(120..1440).step_by(step)
}

#[test]
fn load_exports_have_23_24_25_and_100_steps() {
    let (central, utc) = (format!("\"Time (CET/CEST)\",{LOAD}"), format!("\"Time (UTC)\",{LOAD}"));
    let spring = export(&central, date(2026, 3, 29), 60, (0..1440).step_by(60), "7");
    assert_eq!(horizon(&spring, ""), json!(["2026-03-29T00:00:00+01:00", 60, 23]));
    assert_eq!(read(&spring, "")["forecast"]["load_mw"].as_array().unwrap()[..3], [100.0, 101.0, 103.0]);
    let summer = export(&utc, date(2026, 6, 14), 60, (0..1440).step_by(60), "7");
    assert_eq!(horizon(summer, ""), json!(["2026-06-14T00:00:00+00:00", 60, 24]));
    for (step, steps) in [(60, 25), (15, 100)] {
        let file = export(&central, date(2026, 10, 25), step, autumn(step as usize), "7");
        assert_eq!(horizon(file, ""), json!(["2026-10-25T00:00:00+02:00", step, steps]));
    }
}

#[test]
fn the_forecast_is_read_unless_the_actual_load_is_asked_for() {
    let file = export(&format!("\"Time (UTC)\",{LOAD}"), date(2026, 6, 14), 60, [0].into_iter(), "7");
    assert_eq!(read(&file, "")["forecast"], json!({"load_mw": [100.0]}));
    assert_eq!(read(&file, "--column=load_mw=Actual Total Load")["forecast"], json!({"load_mw": [7.0]}));
}

#[test]
fn a_price_export_has_a_header_wider_than_its_rows_and_keeps_its_own_zone() {
    let file = export(&format!("\"MTU (CET/CEST)\",{PRICES}"), date(2026, 10, 25), 60, autumn(60), "EUR");
    assert_eq!(horizon(&file, "--zone=Europe/Helsinki"), json!(["2026-10-25T01:00:00+03:00", 60, 25]));
    assert_eq!(read(&file, "")["forecast"]["price_per_mwh"][24], 124.0);
}
