//! Days across the columns.

use serde_json::{Map, Value, json};

use super::{assert_refused, counting, horizon, loads};

fn cells(days: i32, cell: impl Fn(i32) -> String) -> String {
    (1..=31).map(|day| if day <= days { cell(day) } else { String::new() }).collect::<Vec<_>>().join(";")
}

/// March above February of 2026. A day's value is 100 times its month, and its number.
fn months(header: &str, name: fn(i32) -> String, [march, february]: [&str; 2]) -> String {
    let values = |days, month: i32| cells(days, |day| (100 * month + day).to_string());
    format!("{header};{}\n{march};{}\n{february};{}\n", cells(31, name), values(31, 3), values(28, 2))
}

#[test]
fn a_month_may_be_a_row() {
    let expected = [counting(201, 28), counting(301, 31)].concat();
    let (numbered, named) = (|day: i32| day.to_string(), |day: i32| format!("Q{day:02}"));
    for (file, flags) in [
        (months("Station;Data;Mean", named, ["201203;01/03/2026;5,5", "201203;01/02/2026;6,5"]), "--column=load_mw=Q"),
        (months("Station;Date", named, ["7;03/01/2026", "7;02/01/2026"]), "--column=load_mw=Q"),
        (months("Year;Month", numbered, ["2026;3", "2026;2"]), "--column=load_mw=value"),
        (months("Year;Month", |day| format!("Day {day}"), ["2026;Mar", "2026;Feb"]), "--column=load_mw=value"),
        (months("Load (MW)\nMonth", numbered, ["2026-03", "2026-02"]), ""),
        (months("Readings of 2026\nMonth", named, ["Mar", "Feb"]), "--column=load_mw=Q"),
        (months("Month", |day| format!("load_{day}"), ["March 2026", "February 2026"]), ""),
    ] {
        assert_eq!(loads(&file, flags), expected, "{file}");
        assert_eq!(horizon(&file, &format!("{flags}  --zone=UTC")), json!(["2026-02-01T00:00:00+00:00", 1440, 59]));
        assert_eq!(loads(&file, &format!("{flags}  --date=2026-02-28  --days=2")), [228.0, 301.0]);
    }
}

#[test]
fn a_month_needs_its_year() {
    let file = months("Printed 2026-04-09\nMonth", |day| day.to_string(), ["3", "2"]);
    assert_refused(file, "--column=load_mw=value", &["row 2", "no year"]);
}

#[test]
fn a_few_dates_may_head_the_columns() {
    for dates in ["2026-03-02;2026-03-03", "20260302;20260303"] {
        assert_eq!(loads(format!("Series;{dates}\nWind;1;2\nLoad;3;4\n"), "--date=2026-03-03  --days=1"), [4.0]);
    }
}

#[test]
fn a_months_row_keeps_its_flags_its_station_and_its_unit() {
    let header = cells(31, |day| format!("Q{day};Q_FLAG{day}"));
    let row = |station: i32| cells(31, |day| format!("{};{}", 1000 * station, if day == 9 { "bad" } else { "" }));
    let file = format!("Station;Month;{header}\n1;2026-03;{}\n2;2026-03;{}\nUnit: kW\n", row(1), row(2));
    assert_refused(&file, "--column=load_mw=Q", &["--where", "\"Station\" has"]);
    assert_refused(&file, "--column=load_mw=Q  --where=Station=2", &["row 3", "unreliable"]);
    assert_eq!(loads(&file, "--column=load_mw=Q  --where=Station=2  --date=2026-03-10  --days=1"), [2.0]);

    let days = (1..=30).map(|day| (format!("Q{day:02}"), json!(1000 * day)));
    let record: Map<_, Value> = [("month".to_owned(), json!("2026-04-01"))].into_iter().chain(days).collect();
    assert_eq!(loads(json!({"unit": "kW", "rows": [record]}).to_string(), "--column=load_mw=Q"), counting(1, 30));
}

#[test]
fn thirty_one_members_are_no_days() {
    let members = cells(31, |member| member.to_string());
    let file =
        format!("date;{}\n01/01/2026;{members}\n01/02/2026;{members}\n", cells(31, |member| format!("Q_{member}")));
    assert_refused(&file, "--column=load_mw=Q", &[]);
    assert_eq!(loads(&file, "--column=load_mw=Q  --members=mean  --date-order=mdy"), [16.0, 16.0]);
}

#[test]
fn each_day_may_be_a_column_of_hours() {
    for days in [2, 7] {
        let hours: [fn(i32) -> String; 3] = [
            |hour| (hour + 1).to_string(),
            |hour| format!("{hour:02}:00"),
            |hour| format!("{hour:02} - {:02}", hour + 1),
        ];
        for label in hours {
            let row = |hour: i32| format!("{};{}\n", label(hour), cells(days, |day| (100 * day + hour).to_string()));
            let header = format!("Hour;{}\n", cells(days, |day| format!("0{day}.03.2026")));
            let file = header + &(0..24).map(row).collect::<String>();
            assert_eq!(
                loads(&file, "--column=load_mw=value  --date=2026-03-02  --days=1"),
                counting(200, 24),
                "{file}"
            );
        }
    }
}
