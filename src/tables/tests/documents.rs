//! JSON and XML.

use serde_json::json;

use super::{assert_refused, horizon, loads, options, read, read_all};
use crate::case::SizeLimits;

const TIMES: [&str; 2] = ["2026-03-02T00:00Z", "2026-03-02T01:00Z"];

/// A period of four hours, with these positions and prices.
fn entsoe(curve_type: &str, points: &[(i32, f64)]) -> String {
    let point = |(at, price): &(i32, f64)| {
        format!("<Point><position>{at}</position><price.amount>{price}</price.amount></Point>")
    };
    format!(
        "<?xml version='1.0'?><Publication_MarketDocument xmlns='urn:example'><TimeSeries>\
         <curveType>{curve_type}</curveType><Period><timeInterval><start>2026-03-01T23:00Z</start>\
         <end>2026-03-02T03:00Z</end></timeInterval><resolution>PT60M</resolution>{}</Period></TimeSeries>\
         </Publication_MarketDocument>",
        points.iter().map(point).collect::<String>()
    )
}

fn fews_series(location: &str, unit: &str, values: [&str; 2]) -> String {
    let event =
        |hour: usize| format!("<pi:event date='2026-03-02' time='0{hour}:00:00' value='{}' flag='0'/>", values[hour]);
    format!(
        "<pi:series><pi:header><pi:locationId>{location}</pi:locationId><pi:missVal>-1</pi:missVal>\
         <pi:units>{unit}</pi:units></pi:header>{}{}</pi:series>",
        event(0),
        event(1)
    )
}

#[test]
fn json_in_every_shape() {
    let [first, second] = TIMES;
    for file in [
        json!([{"time": first, "load": 1}, {"time": second, "load": "2"}]),
        json!({"made": "2026-01-01T09:00Z", "rows": [{"from": first, "by": {"load": 1}}, {"from": second, "by": {"load": 2}}]}),
        json!({"units": {"load": "kW", "load_max": "W"}, "hourly": {"time": TIMES, "load": [1000, 2000], "load_max": [5, null]}}),
        json!({"load": {first: 1, second: 2}}),
        json!({"data": {"1772409600000": {"load": 1}, "1772413200000": {"load": 2}}}),
        json!({"columns": ["time", "load"], "data": [[first, 1], [second, 2]]}),
        json!({"utc_offset_seconds": 3600, "time": ["2026-03-02T01:00", "2026-03-02T02:00"], "load": [1, 2]}),
        json!({"day": "2026-03-02", "hours": [{"hour": 0, "load": 1}, {"hour": 1, "load": 2}]}),
    ] {
        assert_eq!(loads(file.to_string(), "--zone=UTC"), [1.0, 2.0], "{file}");
        assert_eq!(horizon(file.to_string(), "--zone=UTC"), json!(["2026-03-02T00:00:00+00:00", 60, 2]), "{file}");
    }
    assert_eq!(loads(json!([[first, 1], [second, 2]]).to_string(), "--column=load_mw=value"), [1.0, 2.0]);
    assert_eq!(loads(format!("```json\n// saved\n{}\n```\n", json!([{"time": first, "load": 1}])), ""), [1.0]);
    assert_eq!(loads("[Time],Load\n00:00,1\n", ""), [1.0]);
}

#[test]
fn a_field_goes_by_any_ending_of_its_path_and_a_list_by_its_name() {
    let record = |time| json!({"time": time, "buy": {"NO1": 1}, "sell": {"NO1": 2}});
    let file = json!({"entries": TIMES.map(record), "blocks": [{"time": TIMES[0], "price": 9}]}).to_string();
    assert_eq!(read(&file, "--column=load_mw=sell.NO1")["forecast"], json!({"load_mw": [2.0, 2.0]}));
    assert_eq!(read(&file, "--sheet=blocks")["forecast"], json!({"price_per_mwh": [9.0]}));
    assert_refused(&file, "--sheet=hours", &["\"entries\", \"blocks\""]);
}

#[test]
fn under_curve_type_a03_a_point_holds_until_the_next() {
    let prices = |file| read(file, "")["forecast"]["price_per_mwh"].take();
    assert_eq!(prices(entsoe("A03", &[(1, 5.0), (3, -2.5)])), json!([5.0, 5.0, -2.5, -2.5]));
    assert_eq!(prices(entsoe("A03", &[(1, 5.0)])), json!([5.0, 5.0, 5.0, 5.0]));
    assert_eq!(horizon(entsoe("A03", &[(1, 5.0)]), "--zone=Europe/Oslo"), json!(["2026-03-02T00:00:00+01:00", 60, 4]));
    assert_refused(entsoe("A01", &[(1, 5.0), (3, 6.0)]), "", &["gap"]);
    assert_refused(entsoe("A03", &[(1, 5.0), (5, 6.0)]), "", &["no position within"]);
    assert_refused(entsoe("A03", &[(1, 5.0)]).replace("2026-03-02T03", "9000-01-01T00"), "", &["the limit"]);
}

#[test]
fn each_series_of_a_document_has_its_own_unit_and_missing_code() {
    let series = [fews_series("A &amp; B", "l/s", ["500", "1500"]), fews_series("C", "m3/s", ["3", "-1"])].concat();
    let file = format!("<pi:TimeSeries xmlns:pi='urn:example'><pi:timeZone>1.0</pi:timeZone>{series}</pi:TimeSeries>");
    let flags = |filter: &str| format!("--column=inflow_m3s.masinga=value  {filter}");
    let read = read(&file, &flags("--where=locationId=A & B"));
    assert_eq!(read["forecast"]["inflow_m3s"]["masinga"], json!([0.5, 1.5]));
    assert_eq!(read["start"], "2026-03-02T00:00:00+01:00");
    assert_refused(&file, &flags("--where=locationId=C"), &["\"-1\"", "missing"]);
    assert_refused(&file, &flags(""), &["--where", "\"A & B\", \"C\""]);
}

#[test]
fn xml_resolves_no_entities() {
    let rows = "<r><p time='00:00'><load>&five;</load></p><p time='01:00'><load>1</load></p></r>";
    for definition in ["'5'", "SYSTEM 'five.txt'"] {
        assert_refused(format!("<!DOCTYPE r [<!ENTITY five {definition}>]>{rows}"), "", &["\"five\"", "not resolved"]);
    }
    assert_refused("<r><p load='&five;'/></r>", "", &["not resolved"]);
    assert_eq!(loads(rows.replace("&five;", "&#53;"), ""), [5.0, 1.0]);
}

#[test]
fn a_broken_document_is_refused_with_the_cause() {
    let whole = entsoe("A03", &[(1, 5.0)]);
    assert_refused(&whole[..whole.len() - 29], "", &["line 1", "ends before"]);
    assert_refused(whole.repeat(2), "", &["second document"]);
    assert_refused("{\"time\": [", "", &["a.csv: the file is not valid JSON"]);
    assert_refused("{\"cascade\": {\"plants\": []}}", "", &["no time series"]);
    assert_refused(json!({"time": TIMES, "load": [1, null]}).to_string(), "", &["row 2", "is empty"]);
}

#[test]
fn both_keep_to_the_limits() {
    for file in [entsoe("A01", &[(1, 5.0), (2, 6.0)]), json!({"a": {"b": {"time": TIMES, "load": [1, 2]}}}).to_string()]
    {
        for (name, limit) in [("max_nesting", 3), ("max_json_values", 5), ("max_table_bytes", 50)] {
            let size: SizeLimits = serde_json::from_value(json!({name: limit})).unwrap();
            let faults = read_all(&[file.as_bytes()], &options(""), &size).unwrap_err();
            assert!(faults.contains(name), "{faults}");
        }
    }
    assert_refused("<a>".repeat(100_000) + "</a>", "", &["max_nesting"]);
}

#[test]
fn a_mean_of_delft_fews_is_stamped_with_the_end_of_its_step() {
    let start = |kind: &str| {
        let series = fews_series("A", "m3/s", ["1", "2"])
            .replace("<pi:header>", &format!("<pi:header><pi:type>{kind}</pi:type>"));
        read(format!("<pi:TimeSeries>{series}</pi:TimeSeries>"), "--column=inflow_m3s.masinga=value  --zone=UTC")["start"].take()
    };
    assert_eq!([start("instantaneous"), start("mean")], ["2026-03-02T00:00:00+00:00", "2026-03-01T23:00:00+00:00"]);
}

#[test]
fn times_and_numbers_may_take_turns_in_one_list() {
    let file = |second| {
        json!({"timestamp": "2026-04-01T08:00:00", "stream": ["2026-03-02", 1.5, "2026-03-03", second]}).to_string()
    };
    assert_eq!(loads(file(json!(2)), "--column=load_mw=value"), [1.5, 2.0]);
    assert_eq!(
        horizon(file(json!(2)), "--column=load_mw=value  --zone=UTC"),
        json!(["2026-03-02T00:00:00+00:00", 1440, 2])
    );
    assert_refused(file(json!(null)), "--column=load_mw=value", &["row 2", "is empty"]);
}

#[test]
fn a_document_without_data_gives_its_own_reason() {
    let reason = "Nothing is published for that bidding zone between the two times that were asked for";
    let xml = format!(
        "<Acknowledgement><mRID>a1</mRID><Reason><code>B11</code><text>{reason}</text></Reason></Acknowledgement>"
    );
    for file in [xml, json!({"error": true, "reason": reason}).to_string()] {
        assert_refused(file, "", &[&format!("says: \"{reason}\".")]);
    }
}
