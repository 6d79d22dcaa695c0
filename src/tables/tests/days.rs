//! Picking days, typical years, rows in any order, and steps that are split.

use serde_json::{Value, json};

use super::{assert_refused, counting, horizon, loads, options, read, read_all, table, warnings};
use crate::case::SizeLimits;

/// Hourly, from 1 March 2026 00:00.
fn march(header: &str, days: i32, minute: i32) -> String {
    table(header, (0..24 * days).map(|hour| format!("2026-03-{:02} {:02}:{minute:02}", 1 + hour / 24, hour % 24)))
}

fn join(files: [&str; 2], flags: &str) -> Value {
    json!(read_all(&files.map(str::as_bytes), &options(flags), &SizeLimits::default()).unwrap())
}

#[test]
fn days_are_the_users_local_days() {
    let flags = "--date=2026-03-02  --days=2  --zone=Africa/Nairobi";
    assert_eq!(loads(march("time", 4, 0), flags), counting(25, 48));
    assert_eq!(loads(march("Time (UTC)", 4, 0), flags), counting(22, 48));
    assert_eq!(horizon(march("Time (UTC)", 4, 0), flags), json!(["2026-03-02T00:00:00+03:00", 60, 48]));
    assert_eq!(
        loads(march("time", 4, 0).replace(":00,", ":00+05:00,"), "--date=2026-03-02  --days=1"),
        counting(25, 24)
    );
}

#[test]
fn a_day_that_is_not_covered_is_named() {
    let file = march("time", 2, 0);
    assert_refused(&file, "--date=2026-03-02  --days=2", &["all of 2026-03-03", "end at 2026-03-03 00:00"]);
    assert_refused(&file, "--date=2026-02-28  --days=2", &["all of 2026-02-28", "begin at 2026-03-01 00:00"]);
    assert_refused(file.replace(",48\n", ",\n"), "--date=2026-03-02  --days=1", &["all of 2026-03-02"]);
    assert_refused(&file, "--days=1", &["--date"]);
    assert_refused(&file, "--date=2026-03-02  --days=0", &["0 days"]);
    assert_refused("load\n1\n", "--date=2026-03-02  --days=1", &["no times"]);
}

#[test]
fn faults_on_other_days_do_not_count() {
    let file = march("time", 2, 0).replace(",3\n", ",n/a\n").replace("2026-03-01 07:00,8\n", "");
    assert_eq!(loads(file, "--date=2026-03-02  --days=1"), counting(25, 24));
}

#[test]
fn a_date_alone_picks_nothing_and_says_so() {
    assert_eq!(read(march("time", 2, 0), "--date=2026-03-02")["steps"], 48);
    assert!(warnings(march("time", 2, 0), "--date=2026-03-02").contains("begins on 2026-03-01, not on 2026-03-02"));
    assert_eq!(warnings(march("time", 2, 0), "--date=2026-03-01"), "");
}

#[test]
fn the_day_that_is_asked_for_does_not_settle_the_order_of_a_date() {
    let file = table("time", (0..24).map(|hour| format!("02/03/2026 {hour}:00")));
    assert_refused(file, "--date=2026-02-03  --days=1", &["--date-order"]);
}

#[test]
fn a_table_that_ignores_a_change_of_the_clocks_is_not_in_that_zone() {
    let file = march("time", 31, 0);
    assert_refused(
        &file,
        "--date=2026-03-30  --days=1  --zone=Europe/Oslo",
        &["does not exist", "one offset all year"],
    );
    let flags = "--date=2026-03-30  --days=1  --zone=Europe/Oslo  --column=time (UTC+1)=time";
    assert_eq!(loads(file, flags), counting(29 * 24, 24));
}

#[test]
fn a_reading_within_a_step_stands_for_it() {
    let flags = "--date=2026-03-02  --days=1  --zone=Africa/Nairobi";
    assert_eq!(loads(march("time", 3, 30), flags), counting(25, 24));
    assert!(warnings(march("time", 3, 30), flags).contains("such as 00:30"));
    let mornings = table("time", ["2026-03-01 07:00", "2026-03-02 07:00", "2026-03-03 07:00"]);
    assert_eq!(
        (loads(&mornings, flags), horizon(&mornings, flags)),
        (vec![2.0], json!(["2026-03-02T00:00:00+03:00", 1440, 1]))
    );
    let in_utc = table("time", (0..72).map(|hour| format!("202603{:02}:{:02}10", 1 + hour / 24, hour % 24)));
    assert_eq!(loads(in_utc, flags), counting(22, 24));
}

#[test]
fn a_day_that_begins_within_a_step_needs_shorter_steps() {
    let (file, flags) = (march("Time (UTC)", 3, 0), "--date=2026-03-02  --days=1  --zone=Asia/Kolkata");
    assert_refused(&file, flags, &["within a step", "--split-minutes"]);
    let halves = loads(&file, &format!("{flags}  --split-minutes=30"));
    assert_eq!((halves.len(), &halves[..3], halves[47]), (48, &[19.0, 20.0, 20.0][..], 43.0));
}

#[test]
fn a_daily_value_is_held_over_the_hours_that_its_day_has() {
    let daily = "date,inflow masinga,solar (MWh)\n2026-03-28,5,24\n2026-03-29,6,46\n2026-03-30,7,24\n";
    let hourly = table("date,hour", (1..=23).map(|hour| format!("2026-03-29,{hour}")));
    let joined = join([daily, &hourly], "--date=2026-03-29  --days=1  --zone=Europe/Oslo");
    assert_eq!(joined["forecast"]["inflow_m3s"]["masinga"], json!(vec![6.0; 23]));
    assert!((joined["forecast"]["solar_mw"][22].as_f64().unwrap() - 2.0).abs() < 1e-12);
    assert_eq!(horizon(daily, "--zone=Europe/Oslo  --split-minutes=60"), json!(["2026-03-28T00:00:00+01:00", 60, 71]));
    let one_row = join(["date,solar\n2026-03-01,5\n", &march("time", 1, 0)], "");
    assert_eq!(one_row["forecast"]["solar_mw"], json!(vec![5.0; 24]));
}

#[test]
fn a_typical_year_serves_any_year_in_standard_time() {
    let days = [(12, 30), (12, 31), (1, 1), (6, 14), (6, 15)];
    let file =
        table("Month,Day,Hour", days.iter().flat_map(|(m, d)| (0..24).map(move |hour| format!("{m},{d},{hour}"))));
    assert_eq!(loads(&file, "--date=2031-12-31  --days=2  --zone=Africa/Nairobi"), counting(25, 48));
    assert_eq!(loads(&file, "--date=2031-06-15  --days=1  --zone=America/Denver"), counting(96, 24));
    assert_refused(&file, "--date=2028-02-29  --days=1", &["2028-02-29"]);
    assert!(warnings(&file, "--date=2031-06-15").contains("begin on 30 December"));
    let patched = table(
        "Time (UTC)",
        ["2007-01-31", "2014-02-01"].iter().flat_map(|day| (0..24).map(move |h| format!("{day} {h}:00"))),
    );
    assert_eq!(loads(patched, "--date=2026-02-01  --days=1"), counting(25, 24));
}

#[test]
fn rows_in_any_order_are_sorted_unless_an_hour_comes_twice() {
    let labels = |day: &str, hours: &[i32]| table("time", hours.iter().map(|hour| format!("{day} {hour:02}:00")));
    assert_eq!(loads(labels("2026-03-02", &[22, 23, 0, 1, 2]).replace("03-02 2", "03-01 2"), ""), counting(1, 5));
    assert_eq!(loads(labels("2026-03-02", &[2, 0, 3, 1]), ""), [2.0, 4.0, 1.0, 3.0]);
    let midnight_last: Vec<_> = [5, 2, 3, 4, 1].into_iter().chain(6..24).chain([0]).collect();
    assert_eq!(loads(labels("2026-03-02", &midnight_last), "")[0], 24.0);
    assert_refused(labels("2026-10-25", &[2, 0, 3, 2, 1]), "--zone=Europe/Oslo", &["comes twice", "Sort the rows"]);
}

#[test]
fn a_mark_or_a_flag_tells_the_repeated_hour() {
    for (header, labels) in [
        ("date,hour ending", ["3B", "2", "4", "3A"]),
        ("date,time", ["02:00*", "01:00", "03:00", "02:00"]),
        ("date,hour ending,DSTFlag", ["03:00,Y", "02:00,N", "04:00,N", "03:00,N"]),
        ("date,time,tz_cd", ["02:00,CET", "01:00,CEST", "03:00,CET", "02:00,CEST"]),
    ] {
        let file = table(header, labels.map(|label| format!("2026-10-25,{label}")));
        assert_eq!(loads(&file, "--zone=Europe/Oslo"), [2.0, 4.0, 1.0, 3.0], "{file}");
    }
    let central = table("time,tz_cd", ["2026-11-01 01:00,CST", "2026-11-01 01:00,CDT"]);
    assert_eq!(loads(&central, "--zone=America/Chicago"), [2.0, 1.0]);
    assert_refused(&central, "--zone=Europe/Oslo", &["row 2", "\"CST\""]);
}
