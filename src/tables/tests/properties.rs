//! A forecast is drawn, saved in a drawn style, and must come back as it was.

use jiff::{SignedDuration, Timestamp, tz::TimeZone};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::json;

use super::{options, read_all};
use crate::case::SizeLimits;
use crate::tables::TableForecast;

const ZONES: [&str; 5] = ["Europe/Oslo", "America/New_York", "America/Santiago", "Australia/Sydney", "Asia/Kathmandu"];
const TIME_FORMATS: [&str; 6] =
    ["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M", "%Y/%m/%d %-H:%M", "%-d %b %Y %I:%M %p", "%Y-%m-%d %H:%M%:z", "%Y%m%d%H%M"];
const TITLES: [&str; 3] = ["", "Load forecast\n\n", "# Exported: 2026-01-01\nVersion;2\n"];

#[derive(Clone, Debug)]
struct Drawn {
    zone: &'static str,
    start: Timestamp,
    step_minutes: i64,
    /// In hundredths of a MW.
    loads: Vec<i64>,
    time_format: &'static str,
    /// The separator, the decimal mark and the mark between thousands.
    marks: [&'static str; 3],
    title: &'static str,
    line_end: &'static str,
    encoding: u8,
}

prop_compose! {
    /// It starts some hours before a clock change, where the zone has one.
    fn drawn()(
        (zone, day, hours_before) in (select(&ZONES[..]), 0..3650_i64, 2..12_i64),
        step_minutes in select(&[5_i64, 15, 30, 60][..]),
        loads in prop::collection::vec(0..1_000_000_i64, 4..60),
        time_format in select(&TIME_FORMATS[..]),
        marks in select(&[[",", ".", ""], [";", ",", "."], [";", ".", "'"], ["\t", ",", "\u{A0}"], ["\t", ".", ","]][..]),
        (title, line_end, encoding) in (select(&TITLES[..]), select(&["\n", "\r\n", "\r", "\n\n"][..]), 0..4_u8),
    ) -> Drawn {
        let after = Timestamp::from_second(1_600_041_600 + day * 86_400).unwrap();
        let change = TimeZone::get(zone).unwrap().following(after).next().filter(|_| zone != "Asia/Kathmandu").map_or(after, |change| change.timestamp());
        let start = change - SignedDuration::from_hours(hours_before);
        Drawn { zone, start, step_minutes, loads, time_format, marks, title, line_end, encoding }
    }
}

impl Drawn {
    fn rows(&self) -> Vec<String> {
        let ([separator, decimal, thousands], zone) = (self.marks, TimeZone::get(self.zone).unwrap());
        let row = |(step, load): (i64, &i64)| {
            let time =
                (self.start + SignedDuration::from_mins(step * self.step_minutes)).to_zoned_datetime(zone.clone());
            let whole = match load / 100 {
                small @ ..1000 => small.to_string(),
                large => format!("{}{thousands}{:03}", large / 1000, large % 1000),
            };
            format!("{}{separator}{whole}{decimal}{:02}", time.strftime(self.time_format), load % 100)
        };
        (0..).zip(&self.loads).map(row).collect()
    }

    fn bytes(&self, rows: &[String]) -> Vec<u8> {
        let text =
            format!("{}Time{}Load (MW)\n{}\n", self.title, self.marks[0], rows.join("\n")).replace('\n', self.line_end);
        match self.encoding {
            0 => text.into_bytes(),
            1 => format!("\u{FEFF}{text}").into_bytes(),
            2 => format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        }
    }

    fn read(&self, bytes: &[u8]) -> Result<TableForecast, String> {
        read_all(&[bytes], &options(&format!("--zone={}", self.zone)), &SizeLimits::default())
    }
}

/// Pieces of tables, to be thrown together.
const SCRAPS: [&str; 36] = [
    "time",
    "date",
    "hour",
    "period",
    "year",
    "month",
    "day",
    "minute",
    "hour ending",
    "load",
    "Load (MWh)",
    "inflow ³",
    "0",
    "1",
    "2",
    "24",
    "25",
    "9999999",
    "46083",
    "1,234",
    "-1e17",
    "",
    "Total",
    "00:00",
    "24:00",
    "23-24",
    "02:00",
    "2026-03-29",
    "2026-10-25 02:00",
    "9998-12-31 24:00",
    "0001-01-01 00:00+14:00",
    "1/2/26",
    "2/2/26",
    "12:é",
    "kW",
    "\"",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_style_gives_the_forecast_back(drawn in drawn()) {
        let read = drawn.read(&drawn.bytes(&drawn.rows())).map_err(TestCaseError::fail)?;
        let loads: Vec<_> = drawn.loads.iter().map(|&load| load as f64 / 100.0).collect();
        prop_assert_eq!(json!(read.forecast), json!({"load_mw": loads}));
        prop_assert_eq!(read.start.unwrap().parse::<Timestamp>().unwrap(), drawn.start);
        prop_assert_eq!(read.step_minutes.map(i64::from), Some(drawn.step_minutes));
    }

    #[test]
    fn a_lost_or_doubled_row_is_always_refused(drawn in drawn(), at: Index, doubled: bool) {
        let mut rows = drawn.rows();
        let inner = 1 + at.index(rows.len() - 3);
        if doubled { rows.insert(inner, rows[inner].clone()) } else { drop(rows.remove(inner)) }
        let faults = drawn.read(&drawn.bytes(&rows)).map(drop).unwrap_err();
        prop_assert!(faults.starts_with("a.csv, row "), "{faults}");
    }

    #[test]
    fn a_damaged_file_gives_a_forecast_or_a_fault(drawn in drawn(), damage in prop::collection::vec(any::<(Index, u8)>(), 1..6)) {
        let mut bytes = drawn.bytes(&drawn.rows());
        for (at, byte) in damage {
            *at.get_mut(&mut bytes) = byte;
        }
        assert_whole(drawn.read(&bytes));
    }

    #[test]
    fn scraps_give_a_forecast_or_a_fault(
        header in prop::collection::vec(select(&SCRAPS[..12]), 0..3),
        cells in prop::collection::vec(select(&SCRAPS[12..]), 0..9),
        flags in select(&["", "--zone=Europe/Oslo", "--date=9998-12-31  --zone=-12:00  --time-marks=end  --step-minutes=1440"][..]),
    ) {
        let rows: Vec<_> = cells.chunks(header.len().max(1)).map(|row| format!("1;{}\n", row.join(";"))).collect();
        let file = format!("solar;{}\n{}", header.join(";"), rows.concat());
        assert_whole(read_all(&[file.as_bytes()], &options(flags), &SizeLimits::default()));
    }
}

fn assert_whole(read: Result<TableForecast, String>) {
    match read {
        Ok(read) => {
            let lists = [read.forecast.load_mw, read.forecast.solar_mw];
            assert!(lists.iter().flatten().all(|series| series.values().len() == read.steps && read.steps > 0));
        }
        Err(faults) => assert!(faults.starts_with("a.csv"), "{faults}"),
    }
}
