//! Labels of every kind, clock changes, and what must not be guessed.
//!
//! In 2026 Oslo's clocks go from 02:00 to 03:00 on 29 March, and from 03:00 back to 02:00 on 25 October.

use serde_json::json;

use super::{assert_refused, horizon, read, table};

const OSLO: &str = "--zone=Europe/Oslo";
const NAIROBI: &str = "--zone=Africa/Nairobi";

fn hours(day: &str, hours: impl IntoIterator<Item = i32>) -> Vec<String> {
    hours.into_iter().map(|hour| format!("{day} {hour:02}:00")).collect()
}

fn numbered(day: &str, numbers: impl IntoIterator<Item = i32>) -> Vec<String> {
    numbers.into_iter().map(|number| format!("{day},{number}")).collect()
}

#[test]
fn one_day_under_every_kind_of_label() {
    let each = |label: fn(i32) -> String| (0..24).map(label).collect::<Vec<_>>();
    for (header, labels) in [
        ("time", hours("2026-03-02", 0..24)),
        ("Zeitpunkt", hours("02.03.2026", 0..24)),
        ("", hours("2 Mar 2026", 0..24)),
        ("time", hours("2026-03-02", 1..=24)),
        ("date,hour", numbered("2026-03-02", 1..=24)),
        ("date,hour", numbered("20260302", 0..24)),
        ("year,month,day,hour", numbered("2026,3,2", 1..=24)),
        ("date,hour ending", each(|hour| format!("2026-03-02,{:02}:00", (hour + 1) % 24))),
        ("date,from,to", each(|hour| format!("2026-03-02,{hour}:00,{}:00", hour + 1))),
        (
            "date,hours",
            each(|hour| format!("{},{hour:02} - {:02}", if hour == 0 { "2026-03-02" } else { "" }, hour + 1)),
        ),
        ("time", each(|hour| format!("2026-03-02 {hour:02}:00-{:02}:00", hour + 1))),
        ("time", each(|hour| format!("{:.5}", 46083.0 + f64::from(hour) / 24.0))),
        ("GMT", each(|hour| format!("{:.5}", 46083.0 + f64::from(hour - 3) / 24.0))),
        ("Time (UTC)", [hours("2026-03-01", 21..24), hours("2026-03-02", 0..21)].concat()),
    ] {
        let file = table(header, &labels);
        assert_eq!(horizon(&file, NAIROBI), json!(["2026-03-02T00:00:00+03:00", 60, 24]), "{file}");
    }
}

#[test]
fn an_offset_in_the_cells_needs_no_zone() {
    let file = table("time", ["2026-11-01 01:00-04:00", "2026-11-01 01:00-05:00", "2026-11-01 02:00-05:00"]);
    assert_eq!(horizon(file, ""), json!(["2026-11-01T01:00:00-04:00", 60, 3]));
}

#[test]
fn a_table_says_no_more_than_it_knows() {
    assert_eq!(horizon("load_mw\n1\n2\n", ""), json!([null, null, 2]));
    assert_eq!(horizon(table("hour", 1..=24), ""), json!([null, 60, 24]));
    assert_eq!(horizon(table("time", ["23:30", "23:45", "00:00"]), ""), json!([null, 15, 3]));
    assert_eq!(horizon(table("time", hours("2026-03-02", 0..3)), ""), json!([null, 60, 3]));
    let dated = horizon(table("hour", 1..=48), "--date=2026-03-02  --zone=-05:00");
    assert_eq!(dated, json!(["2026-03-02T00:00:00-05:00", 60, 48]));
}

#[test]
fn periods_and_days_are_steps_too() {
    let half_hours = table("date,period", numbered("2026-03-02", 1..=48));
    assert_eq!(horizon(half_hours, NAIROBI), json!(["2026-03-02T00:00:00+03:00", 30, 48]));
    let days = table("date", ["2026-03-28", "2026-03-29", "2026-03-30"]);
    assert_eq!(horizon(days, OSLO), json!(["2026-03-28T00:00:00+01:00", 1440, 3]));
    let mornings = table("date,time", ["2026-03-28,07:00", "2026-03-29,07:00"]);
    assert_eq!(horizon(mornings, OSLO), json!(["2026-03-28T07:00:00+01:00", 1440, 2]));
}

#[test]
fn newest_first_is_turned_round() {
    let read = read(table("time", hours("2026-03-02", [2, 1, 0])), NAIROBI);
    assert_eq!(
        json!([read["start"], read["forecast"]["load_mw"]]),
        json!(["2026-03-02T00:00:00+03:00", [3.0, 2.0, 1.0]])
    );
}

#[test]
fn the_day_that_the_clocks_go_forward_has_23_steps() {
    let without = |skipped, all: std::ops::RangeInclusive<i32>| all.filter(move |&hour| hour != skipped);
    for file in [
        table("time", hours("2026-03-29", without(2, 0..=23))),
        table("time", hours("2026-03-29", without(2, 1..=24))),
        table("time", hours("2026-03-29", without(3, 1..=24))),
        table("date,hour", numbered("2026-03-29", 1..=23)),
        table("date,hour", numbered("2026-03-29", without(3, 1..=24))),
        table("date,hour", numbered("2026-03-29", 1..=24)).replace(",3,3\n", ",3,\n"),
    ] {
        assert_eq!(horizon(&file, OSLO), json!(["2026-03-29T00:00:00+01:00", 60, 23]), "{file}");
    }
    assert_refused(table("time", hours("2026-03-29", 0..24)), OSLO, &["row 4", "02:00 does not exist"]);
    assert_refused(table("date,hour", numbered("2026-03-29", 1..=24)), OSLO, &["row 25", "has 23 hours"]);
    assert_refused(table("time", hours("2026-03-29", [0, 1, 3])), "", &["row 4", "gap", "--zone"]);
}

#[test]
fn the_day_that_the_clocks_go_back_has_25_steps() {
    for file in [
        table("time", hours("2026-10-25", (0..=2).chain(2..24))),
        table("time", hours("2026-10-25", (1..=3).chain(3..=24))),
        table("date,hour", numbered("2026-10-25", 1..=25)),
        table("date,hour", numbered("2026-10-25", (1..=3).chain(3..=24))),
    ] {
        assert_eq!(horizon(&file, OSLO), json!(["2026-10-25T00:00:00+02:00", 60, 25]), "{file}");
    }
    assert_eq!(horizon(table("time", hours("2026-10-25", 2..5)), OSLO), json!(["2026-10-25T02:00:00+01:00", 60, 3]));
    assert_refused(table("time", hours("2026-10-25", 0..24)), OSLO, &["row 5", "gap"]);
    assert_refused(table("date,hour", numbered("2026-10-25", 1..=24)), OSLO, &["has 25 hours"]);
    assert_refused(table("time", hours("2026-10-25", [1, 2, 2, 3])), "", &["row 4", "duplicate", "--zone"]);
}

#[test]
fn a_day_may_start_at_one_where_the_clocks_skip_midnight() {
    let file = table("date,hour", numbered("2026-09-06", 1..=23));
    assert_eq!(horizon(file, "--zone=America/Santiago"), json!(["2026-09-06T01:00:00-03:00", 60, 23]));
}

#[test]
fn gaps_and_duplicates_are_refused_with_their_row() {
    let refused = |labels: &[i32], words: &[&str]| {
        assert_refused(table("time", hours("2026-03-02", labels.to_vec())), NAIROBI, words);
        assert_refused(table("date,hour", numbered("2026-03-02", labels.to_vec())), NAIROBI, words);
        assert_refused(table("hour", labels), "", &words[..2]);
    };
    refused(&[0, 1, 2, 5], &["a.csv, row 5", "gap", "02:00 and 2026-03-02 05:00", "missing: 2"]);
    refused(&[0, 1, 1, 2], &["a.csv, row 4", "duplicate of row 3"]);
    refused(&[0, 1, 2, 1], &["a.csv, row 5", "duplicate"]);
    assert_refused(table("time", ["00:00-01:00", "02:00-03:00"]), "", &["row 3", "gap"]);
    assert_refused(table("time", ["00:00", "01:00", "02:00", "02:45"]), "", &["row 5", "45 minutes"]);
    assert_refused(table("time", ["00:00", "00:01"]), "", &["5 to 1440"]);
    assert_refused(table("time", ["00:00", "", "02:00"]), "", &["row 3", "missing"]);
    assert_refused(table("date,time", ["2026-02-30,00:00"]), "", &["row 2", "\"2026-02-30\""]);
    assert_refused(table("time", ["noon"]), "", &["row 2", "\"noon\""]);
}

#[test]
fn a_date_that_could_be_read_two_ways_needs_its_order() {
    let file = table("time", hours("02/03/2026", 0..3));
    assert_refused(&file, "", &["row 2", "2 March 2026 or 3 February 2026", "--date-order"]);
    assert_eq!(horizon(&file, "--zone=UTC  --date-order=mdy")[0], "2026-02-03T00:00:00+00:00");
    assert_refused(table("date", ["01/01/2026", "02/01/2026"]), "", &["row 3", "could be"]);
    for (labels, start) in [
        (["03/14/2026 00:00", "03/14/2026 01:00"], "2026-03-14T00:00:00+00:00"),
        (["02/03/2026 23:00", "03/03/2026 00:00"], "2026-03-02T23:00:00+00:00"),
        (["3/2/26 11:00 PM", "3/3/26 12:00 AM"], "2026-03-02T23:00:00+00:00"),
    ] {
        assert_eq!(horizon(table("time", labels), "--zone=UTC")[0], start);
    }
}

#[test]
fn a_time_that_could_start_or_end_its_step_needs_saying_which() {
    let morning = table("date,hour", numbered("2026-03-02", 1..=6));
    assert_refused(&morning, "", &["--time-marks"]);
    assert_eq!(horizon(&morning, "--zone=UTC  --time-marks=end")[0], "2026-03-02T00:00:00+00:00");
    assert_refused(table("time", hours("2026-03-02", 0..=24)), "", &["row 26", "--time-marks"]);
    let from_one = table("time", [hours("2026-03-02", 1..24), hours("2026-03-03", [0])].concat());
    assert!(read(from_one, NAIROBI)["warnings"][0].as_str().unwrap().contains("--time-marks end"));
}

#[test]
fn a_misspelt_zone_gets_the_nearest() {
    assert_refused("load_mw\n1\n", "--zone=Africa/Nairobbi", &["Did you mean \"Africa/Nairobi\""]);
}
