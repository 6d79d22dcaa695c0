//! Which column is the time, dates without separators, and series that follow each other.

use serde_json::json;

use super::{assert_refused, counting, horizon, loads, market_document, market_series, table, times, warnings};

const THIRD: &str = "--date=2026-03-03  --days=1  --zone=UTC";

/// Three days, each with a time on the day after.
fn daily(header: &str) -> String {
    table(header, (2..5).map(|day| format!("2026-03-0{day},2026-03-0{}T07:1{day}:00Z", day + 1)))
}

/// Hourly issues, each of the first three hours of 3 March.
fn issues(header: &str) -> String {
    let rows = |issued: String| times(3, 3, 0, 60, 3).into_iter().map(move |time| format!("{issued},{time}"));
    table(header, times(3, 2, 0, 60, 4).into_iter().flat_map(rows))
}

#[test]
fn a_time_of_change_is_not_the_time_of_the_value() {
    for header in ["time,last_modified", "Observed,LASTCHANGED", "date,muokattu", "Dag,updatedAt"] {
        assert_eq!(loads(daily(header), THIRD), [2.0], "{header}");
    }
    assert_eq!(loads(daily("päivä,muokattu"), &format!("{THIRD}  --column=time=päivä")), [2.0]);
    let record = |day: i32| json!({"created": {"time": format!("2026-03-0{}T07:10Z", day + 1)}, "for": format!("2026-03-0{day}"), "load": day});
    assert_eq!(loads(json!([2, 3, 4].map(record)).to_string(), THIRD), [3.0]);
}

#[test]
fn a_time_of_issue_is_a_column_to_choose_by() {
    for (header, issue) in [("evaluated_at_utc,begins", "evaluated_at_utc"), ("time,valid_time", "time")] {
        assert_refused(issues(header), "", &["--where", &format!("\"{issue}\" has")]);
        assert_eq!(loads(issues(header), &format!("--where={issue}=2026-03-02 01:00")), counting(4, 3));
    }
    assert_refused(issues("laadittu,aika"), "", &["\"laadittu\" and \"aika\"", "--column time=HEADER"]);
    assert_eq!(loads(issues("laadittu,aika"), "--column=time=aika  --where=laadittu=2026-03-02 01:00"), counting(4, 3));

    let run = |hour: i32| json!({"issued": format!("2026-03-02T0{hour}:00Z"), "rows": [{"time": "2026-03-03T00:00Z", "load": hour}]});
    let runs = json!([1, 2].map(run)).to_string();
    assert_refused(&runs, "", &["--where", "\"issued\" has"]);
    assert_eq!(loads(&runs, "--where=issued=2026-03-02T02:00Z"), [2.0]);
}

#[test]
fn two_columns_that_tell_different_times_need_a_choice() {
    let side_by_side = |one: Vec<String>, other| {
        one.into_iter().zip(other).map(|pair: (_, String)| pair.0 + "," + &pair.1).collect::<Vec<_>>()
    };
    for (labels, first) in [
        ((2..6).map(|day| format!("2026-03-0{},2026-03-0{day}", day - 1)).collect(), 2.0),
        ((2..6).map(|day| format!("2026-03-0{} 12:30,2026-03-0{day}", day - 1)).collect(), 2.0),
        (side_by_side(times(3, 1, 0, 60, 72), times(3, 2, 0, 60, 72)), 25.0),
    ] {
        let file = table("eins,zwei", labels);
        assert_refused(&file, THIRD, &["different times", "--column time=HEADER"]);
        assert_eq!(loads(&file, &format!("{THIRD}  --column=time=zwei"))[0], first);
    }
    let by_day =
        table("timestamp,delivery_day", (2..6).map(|day| format!("2026-03-0{} 12:00,2026-03-0{day}", day - 1)));
    assert_refused(by_day, THIRD, &["different times"]);
    let two_zones = table("time,local", side_by_side(times(3, 2, 0, 60, 72), times(3, 2, 180, 60, 72)));
    assert_eq!(loads(two_zones, THIRD), counting(25, 24));
}

#[test]
fn a_time_of_making_does_not_stand_in_for_the_missing_one() {
    let only = |header| table(header, times(3, 3, 0, 60, 3));
    assert_refused(only("issue_time"), "", &["\"issue_time\"", "--column time=HEADER"]);
    assert_eq!(warnings(only("issue_time"), "--column=time=issue_time"), "");
    assert!(warnings(only("created_at"), "").contains("is the only time"));
    let hours = json!([{"hour": 0, "load": 1}, {"hour": 1, "load": 2}]);
    let file = json!({"published": "2026-03-02", "day": "2026-03-03", "hours": hours}).to_string();
    assert_eq!(horizon(file, "--zone=UTC")[0], "2026-03-03T00:00:00+00:00");
}

#[test]
fn dates_and_times_need_no_separators() {
    let each = |label: fn(i32, i32) -> String| (0..72).map(|hour| label(2 + hour / 24, hour % 24)).collect::<Vec<_>>();
    for (header, labels, order) in [
        ("MESS_DATUM", each(|day, hour| format!("2026030{day}{hour:02}")), ""),
        ("stamp", each(|day, hour| format!("2026030{day}{hour:02}00")), ""),
        ("stamp", each(|day, hour| format!("2026030{day}T{hour:02}0000Z")), ""),
        ("stamp", each(|day, hour| format!("2026030{day} {hour:02}00")), ""),
        ("period", each(|day, hour| format!("2026-03-0{day}T{hour:02}")), ""),
        ("STN,YYYYMMDD,HH", each(|day, hour| format!("260,2026030{day},{}", hour + 1)), ""),
        ("Giorno,hour", each(|day, hour| format!("2026030{day},{hour}")), ""),
        ("date,time", each(|day, hour| format!("2026030{day},{hour:02}00")), ""),
        ("date,hour", each(|day, hour| format!("2026030{day},{}", 100 * (hour + 1))), ""),
        ("station,date,hour", each(|day, hour| format!("20010101,2026030{day},{hour}")), ""),
        ("date,hour", each(|day, hour| format!("0{day}032026,{hour}")), ""),
        ("date,hour", each(|day, hour| format!("{day}032026,{hour}")), "--date-order=dmy"),
        ("date,hour", each(|day, hour| format!("26030{day},{hour}")), "--date-order=ymd"),
    ] {
        let file = table(header, &labels);
        assert_eq!(loads(&file, &format!("{THIRD}  {order}")), counting(25, 24), "{file}");
    }
    assert_refused(table("date", ["020326"]), "", &["could be", "--date-order"]);
    assert_eq!(loads(json!([{"d": 20_260_302, "load": 1}, {"d": 20_260_303, "load": 2}]).to_string(), THIRD), [2.0]);
}

#[test]
fn series_from_two_auctions_are_not_joined_unasked() {
    let day = |day: i32, auction: i32| {
        let name = "classificationSequence_AttributeInstanceComponent.position";
        let edges = [day, day + 1].map(|day| format!("2026-03-0{day}T00:00Z"));
        market_series(
            &format!("<{name}>{auction}</{name}>"),
            [&edges[0], &edges[1]],
            "PT60M",
            1000 * auction + 100 * day,
            24,
        )
    };
    let (quantity, choice) =
        ("--column=load_mw=quantity", "--where=classificationSequence_AttributeInstanceComponent.position");
    let spliced = market_document(&[day(2, 1), day(3, 2)]);
    assert_refused(&spliced, quantity, &["one after another", "\"1\", \"2\"", "--where"]);
    assert_eq!(loads(&spliced, &format!("{quantity}  {choice}=1  {choice}=2")).len(), 48);
    assert_eq!(warnings(market_document(&[day(2, 1), day(3, 1)]), &format!("{quantity}  {THIRD}")), "");

    let overlapping = market_document(&[day(2, 1), day(2, 2), day(3, 2)]);
    assert!(
        warnings(&overlapping, &format!("{quantity}  {THIRD}")).contains("\"2\" as their \"classificationSequence")
    );
    assert_refused(&overlapping, &format!("{quantity}  {THIRD}  {choice}=1"), &["all of 2026-03-03"]);
    assert_eq!(warnings(&overlapping, &format!("{quantity}  {THIRD}  {choice}=2")), "");
}

#[test]
fn a_table_may_go_over_from_one_series_to_another() {
    let rows = |name: &'static str, day, count| {
        times(3, day, 0, 60, count).into_iter().map(move |time| format!("{time},{name}"))
    };
    let spliced = |header| table(header, rows("A", 2, 24).chain(rows("B", 3, 24)));
    assert_refused(spliced("time,Station ID"), "", &["\"Station ID\" has \"A\", \"B\"", "--where"]);
    assert_eq!(warnings(spliced("time,Shift"), "--zone=UTC"), "");
    assert_eq!(loads("time,load,Gauge\n00:00,1,3.25\n01:00,2,3.25\n02:00,3,3.5\n", ""), counting(1, 3));
    let overlapping = table("time,kind", rows("A", 2, 24).chain(rows("B", 2, 48)));
    assert!(warnings(overlapping, THIRD).contains("\"B\" as their \"kind\""));
}

#[test]
fn a_day_in_two_resolutions_is_two_series() {
    let edges = ["2026-03-02T00:00Z", "2026-03-03T00:00Z"];
    let file = market_document(&[market_series("", edges, "PT60M", 1, 24), market_series("", edges, "PT15M", 101, 96)]);
    assert_refused(&file, "--column=load_mw=quantity  --split-minutes=15", &["--where", "\"resolution\" has"]);
    assert_eq!(loads(&file, "--column=load_mw=quantity  --where=resolution=PT60M"), counting(1, 24));
}
