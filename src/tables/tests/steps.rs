//! Times that end their step, steps that change, and calendar days.

use serde_json::json;

use super::{assert_refused, counting, horizon, loads, market_document, market_series, table, times, warnings};

const THIRD: &str = "--date=2026-03-03  --days=1  --zone=Africa/Nairobi";
const QUANTITY: &str = "--column=load_mw=quantity";

#[test]
fn times_from_one_step_after_midnight_to_midnight_are_ends() {
    for step in [5, 15, 30] {
        let a_day = 1440 / step;
        let file = table("Settled", times(3, 2, step, step, 3 * a_day));
        assert_eq!(loads(&file, THIRD), counting(a_day as i32 + 1, a_day as i32));
        assert!(warnings(&file, THIRD).contains("--time-marks start"));
        assert_eq!(horizon(&file, "--zone=UTC"), json!(["2026-03-02T00:00:00+00:00", step, 3 * a_day]));
        assert_eq!(loads(&file, &format!("{THIRD}  --time-marks=start"))[0], a_day as f64);
    }
}

#[test]
fn ends_in_utc_show_on_the_users_clock() {
    assert_eq!(loads(table("Time (UTC)", times(3, 2, 15 - 180, 15, 288)), THIRD), counting(97, 96));
    assert!(warnings(table("Time (UTC)", times(3, 2, 60 - 180, 60, 72)), THIRD).contains("--time-marks end"));
    assert_eq!(warnings(table("Time (UTC)", times(3, 2, 0, 60, 72)), "--date=2026-03-03  --days=1  --zone=+01:00"), "");
}

#[test]
fn hours_from_one_to_midnight_may_be_the_starts_of_another_zones_days() {
    let file = table("time", times(3, 2, 60, 60, 72));
    assert_refused(&file, THIRD, &["from 01:00 to midnight", "--time-marks"]);
    assert_eq!(loads(&file, &format!("{THIRD}  --time-marks=end")), counting(25, 24));
    let (in_utc, flags) = (file.replace("time", "time_utc"), "--date=2026-03-03  --days=1  --zone=Atlantic/Cape_Verde");
    assert_eq!((loads(&in_utc, flags), warnings(&in_utc, flags)), (counting(25, 24), String::new()));
}

#[test]
fn an_unfinished_file_that_begins_one_step_after_midnight_gets_a_warning() {
    assert!(warnings(table("time", times(3, 2, 30, 30, 110)), THIRD).contains("--time-marks end"));
    assert_eq!(warnings(table("time", times(3, 2, 0, 30, 97)), THIRD), "");
}

#[test]
fn a_note_may_say_that_times_are_ends() {
    let rows = table("time", times(3, 2, 600, 60, 60));
    for (note, first) in [
        ("Times are hour ending", 16.0),
        ("Each timestamp marks the end of its interval", 16.0),
        ("Mean of the preceding hour", 16.0),
        ("Report for the period ending 5 March 2026", 15.0),
        ("Storage at the end of the period", 15.0),
    ] {
        assert_eq!(loads(format!("# {note}\n{rows}"), THIRD)[0], first, "{note}");
    }
}

#[test]
fn a_step_that_changes_is_split_when_asked() {
    let (hours, quarters) = (times(3, 2, 0, 60, 25), times(3, 3, 0, 15, 97));
    let intervals = |edges: &[String]| edges.windows(2).map(|pair| pair.join(" - ")).collect::<Vec<_>>();
    let periods = |day, count| (1..=count).map(move |period| format!("2026-03-0{day},{period}"));
    let document = market_document(&[
        market_series("", ["2026-03-01T21:00Z", "2026-03-02T21:00Z"], "PT60M", 1, 24),
        market_series("", ["2026-03-02T21:00Z", "2026-03-03T21:00Z"], "PT15M", 25, 96),
    ]);
    let expected: Vec<_> = counting(1, 24).into_iter().flat_map(|load| [load; 4]).chain(counting(25, 96)).collect();
    for (file, mapping) in [
        (table("time", [intervals(&hours), intervals(&quarters)].concat()), ""),
        (table("time", [&hours[..24], &quarters[..96]].concat()), ""),
        (table("period_end", [&hours[1..], &quarters[1..]].concat()), ""),
        (table("date,period", periods(2, 24).chain(periods(3, 96))), ""),
        (document, QUANTITY),
    ] {
        let flags = |more: &str| format!("{mapping}  --zone=Africa/Nairobi  {more}");
        assert_refused(&file, &flags(""), &["from 60 to 15 minutes", "--split-minutes 15"]);
        assert_eq!(loads(&file, &flags("--split-minutes=15")), expected, "{file}");
        assert_eq!(horizon(&file, &flags("--split-minutes=15")), json!(["2026-03-02T00:00:00+03:00", 15, 192]));
        assert_eq!(loads(&file, &flags("--date=2026-03-02  --days=1")), counting(1, 24), "{file}");
        assert_eq!(loads(&file, &flags("--date=2026-03-03  --days=1")), counting(25, 96), "{file}");
    }
}

#[test]
fn an_energy_is_spread_over_its_own_step() {
    let file = "time,load (MWh)\n00:00-01:00,8\n01:00-01:30,8\n01:30-02:00,3\n";
    assert_eq!(loads(file, "--split-minutes=30"), [8.0, 8.0, 16.0, 6.0]);
}

#[test]
fn a_gap_is_no_change_of_step() {
    let mut labels = times(3, 2, 0, 15, 96);
    labels.drain(41..44);
    assert_refused(table("time", labels), "--split-minutes=15", &["gap", "missing: 3"]);
    let thinned = table("time", [times(3, 1, 0, 60, 48), times(3, 3, 0, 360, 8)].concat());
    assert!(warnings(thinned, THIRD).contains("steps of 360 minutes, and the table's others of 60"));
}

#[test]
fn a_resolution_of_a_day_is_a_calendar_day() {
    let days = |edges, count| market_document(&[market_series("", edges, "P1D", 1, count)]);
    let pick = |date: &str, zone: &str| format!("{QUANTITY}  --date={date}  --days=1  {zone}");
    let autumn = days(["2026-10-23T22:00Z", "2026-10-27T23:00Z"], 4);
    for zone in ["--zone=Europe/Oslo", ""] {
        assert_eq!(
            [loads(&autumn, &pick("2026-10-25", zone)), loads(&autumn, &pick("2026-10-26", zone))],
            [[2.0], [3.0]]
        );
    }
    let hours = format!("{QUANTITY}  --zone=Europe/Oslo  --split-minutes=60");
    assert_eq!(horizon(&autumn, &hours), json!(["2026-10-24T00:00:00+02:00", 60, 97]));
    let year = days(["2025-12-31T22:00Z", "2026-12-31T22:00Z"], 365);
    assert_eq!(loads(year, &pick("2026-07-01", "--zone=Europe/Helsinki")), [182.0]);
    let elsewhere = days(["2026-03-07T06:00Z", "2026-03-10T05:00Z"], 3);
    assert_refused(&elsewhere, QUANTITY, &["clocks change", "--zone"]);
    assert_eq!(loads(elsewhere, &pick("2026-03-09", "--zone=America/Chicago")), [3.0]);
}

#[test]
fn an_interval_over_a_change_of_the_clocks_is_one_step() {
    let spring = table("time", ["00:00 - 01:00", "01:00 - 03:00", "03:00 - 04:00"]);
    assert_eq!(loads(spring, "--date=2026-03-29  --zone=Europe/Oslo"), counting(1, 3));
    let autumn = table("time", ["01:00 - 02:00", "02:00 - 02:00", "02:00 - 03:00", "03:00 - 04:00"]);
    assert_eq!(loads(autumn, "--date=2026-10-25  --zone=Europe/Oslo"), counting(1, 4));
}
