//! A daily run from one long file, across the day on which Oslo's clocks go back.

use jiff::{Timestamp, ToSpan};
use serde_json::{Value, json};

use crate::folder::{Folder, assert_has, assert_near, dam};

/// The file has four local days from 24 October on. Each hour's load is its row's number, in tenths of a MW.
fn folder(own: &Value) -> Folder {
    let mut request = dam(&[]);
    request.as_object_mut().unwrap().retain(|field, _| field == "cascade" || field == "initial");
    request.as_object_mut().unwrap().extend(own.as_object().unwrap().clone());
    let folder = Folder::with(&request);
    let first: Timestamp = "2026-10-23T22:00:00Z".parse().unwrap();
    let rows = (0..97).map(|hour| format!("{},{}\n", first + hour.hours(), f64::from(hour) / 10.0));
    folder.write("load.csv", format!("time,load_mw\n{}", rows.collect::<Vec<_>>().concat()));
    folder
}

#[test]
fn a_local_day_is_kept_whole_and_the_next_is_its_lookahead() {
    for own in [json!({"steps": 24, "lookahead_steps": 24}), json!({"days": 1, "lookahead_steps": 24})] {
        let folder = folder(&own);
        for (date, days, kept, given) in [(24, 2, 24, 48), (25, 1, 25, 25), (25, 2, 25, 49), (26, 2, 24, 48)] {
            let flags = format!("--forecast load.csv --date 2026-10-{date} --days {days} --zone Europe/Oslo");
            let printed = folder.run(&format!("dispatch day.json {flags} --json"), 0);
            let (result, length) = (printed.json(), |list: &Value| list.as_array().unwrap().len());
            assert_eq!(
                (length(&result["time"]), length(&result["forecast"]["load_mw"])),
                (kept, given),
                "{own} {flags}"
            );
            assert_eq!(printed.err, "");
        }
    }
}

#[test]
fn the_zone_goes_on_with_the_result_and_every_time_is_on_its_clock() {
    let folder = folder(&json!({"days": 1}));
    folder.run("dispatch day.json --forecast load.csv --date 2026-10-24 --days 1 --zone Europe/Oslo -o last.json", 0);
    let next = |date: u32| {
        let flags = format!("--forecast load.csv --date 2026-10-{date} --days 1 --initial last.json");
        folder.run(&format!("dispatch day.json {flags} -o last.json -o last.csv"), 0)
    };
    let summary = next(25).out.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_has(&summary, &["10-25 02:00+02:00 2.6", "10-25 02:00+01:00 2.7", "10-25 23:00 4.8"]);
    assert_has(&folder.read("last.csv"), &["\n24,2026-10-25T23:00:00+01:00,4.8,"]);
    assert_eq!(next(26).err, "");
    let result: Value = serde_json::from_str(&folder.read("last.json")).unwrap();
    // The 73 hours take 262.8 MWh.
    assert_near(&result["final_state"]["dam"]["volume_hm3"], 80.0 - 262.8 * 0.36 / 44.145);
}

#[test]
fn days_of_a_table_that_the_request_leaves_out_are_named() {
    let folder = folder(&json!({"days": 1, "zone": "Europe/Oslo", "lookahead_steps": 6}));
    assert_has(&folder.run("dispatch day.json --forecast load.csv", 0).err, &["97 steps", "only the first 30"]);
}
