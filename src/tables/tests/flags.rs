//! Flags and codes that speak against a value.

use serde_json::json;

use super::{assert_refused, horizon, loads, market_document, market_series, times, warnings};

const VALUE: &str = "--column=load_mw=value  --zone=UTC";

/// In XML and in JSON. The second of two events has this value and flag.
fn fews(kind: &str, missing: &str, value: &str, flag: u8) -> [String; 2] {
    let events = [("01:00:00", "10", 0), ("02:00:00", value, flag)];
    let as_xml = events
        .map(|(time, value, flag)| format!("<event date='2026-03-02' time='{time}' value='{value}' flag='{flag}'/>"));
    let as_json = events.map(
        |(time, value, flag)| json!({"date": "2026-03-02", "time": time, "value": value, "flag": flag.to_string()}),
    );
    let header = format!("<header><type>{kind}</type><missVal>{missing}</missVal></header>");
    [
        format!("<TimeSeries><series>{header}{}</series></TimeSeries>", as_xml.concat()),
        json!({"timeSeries": [{"header": {"type": kind, "missVal": missing}, "events": as_json}]}).to_string(),
    ]
}

#[test]
fn delft_fews_flags_mean_what_its_manual_says() {
    for flag in 0..=9 {
        for file in fews("instantaneous", "NaN", "20", flag) {
            match flag {
                0..=2 => assert_eq!(warnings(&file, VALUE), ""),
                3..=5 => assert!(warnings(&file, VALUE).contains("1 of the values as doubtful, the first in row 2")),
                6..=8 => assert_refused(&file, VALUE, &["row 2", "unreliable", "--column ignore=flag"]),
                _ => assert_refused(&file, VALUE, &["row 2", "missing"]),
            }
            assert_eq!(loads(&file, &format!("{VALUE}  --column=ignore=flag")), [10.0, 20.0]);
        }
    }
    assert_eq!(loads("time,load,flag\n00:00,5,6\n", ""), [5.0]);
}

#[test]
fn a_declared_code_may_be_any_number() {
    for file in fews("instantaneous", "0.0", "0", 0) {
        assert_refused(&file, VALUE, &["row 2", "missing", "--missing none"]);
    }
    assert_refused("Missing value: 0\nhour,load\n1,0\n", "", &["missing"]);
    assert_eq!(loads("Missing values: 0\nhour,load\n1,0\n", ""), [0.0]);
}

#[test]
fn a_delft_fews_mean_ends_its_step_in_json_as_in_xml() {
    for file in fews("mean", "NaN", "20", 0) {
        assert_eq!(horizon(file, VALUE), json!(["2026-03-02T00:00:00+00:00", 60, 2]));
    }
}

#[test]
fn delft_fews_instants_from_one_to_midnight_are_no_ends() {
    let event = |(time, value): (String, i32)| json!({"date": time[..10], "time": time[11..], "value": value});
    let events: Vec<_> = times(3, 2, 60, 60, 48).into_iter().zip(1..).map(event).collect();
    let file = json!({"timeSeries": [{"header": {"type": "instantaneous"}, "events": events}]}).to_string();
    assert_eq!(loads(file, &format!("{VALUE}  --date=2026-03-03  --days=1"))[0], 24.0);
}

#[test]
fn a_flag_may_be_a_word_or_have_a_legend() {
    let file = |above: &str, flag: &str| format!("{above}date,load,Quality\n2026-03-02,1,{flag}\n2026-03-03,2,\n");
    for (above, flag) in [
        ("", "Missing"),
        ("", "Bad quality"),
        ("", "http://www.opengis.net/def/waterml/2.0/quality/missing"),
        ("# Codes: 1 = good, 4 = invalid\n", "4"),
    ] {
        assert_refused(file(above, flag), "", &[&flag[..1], "marks the value as", "ignore=Quality"]);
        assert_eq!(loads(file(above, flag), "--date=2026-03-03  --days=1"), [2.0]);
    }
    assert!(warnings(file("", "Suspect"), "").contains("doubtful"));
    assert_eq!(warnings(file("", "No error"), "--zone=UTC"), "");
    let series = market_series("", ["2026-03-02T00:00Z", "2026-03-02T01:00Z"], "PT60M", 0, 1);
    let not_available = market_document(&[series.replace("</Point>", "<quality>A02</quality></Point>")]);
    assert_refused(not_available, "--column=load_mw=quantity", &["\"A02\"", "missing"]);
}

#[test]
fn the_flag_of_another_column_does_no_harm() {
    for header in ["load,load flag,level,level flag", "load,status,level,status"] {
        assert_eq!(loads(format!("time,{header}\n00:00,5,good,7,bad\n"), ""), [5.0]);
        assert_refused(format!("time,{header}\n00:00,5,bad,7,good\n"), "", &["unreliable"]);
    }
}
