//! Long tables, ensembles, hours across the columns, notes around a table, and codes for a missing value.

use serde_json::json;

use super::{assert_refused, horizon, loads, read, warnings};

const LONG: &str = "\
time,kind,area,value
2026-03-02 00:00,Load,North,1.5
2026-03-02 00:00,Load,South,2.5
2026-03-02 00:00,Solar,North,3.5
2026-03-02 01:00,Load,North,4.5
2026-03-02 01:00,Load,South,5.5
2026-03-02 01:00,Solar,North,6.5
";

fn across(lead: &str, cells: impl IntoIterator<Item = impl ToString>) -> String {
    let cells: Vec<_> = cells.into_iter().map(|cell| cell.to_string()).collect();
    format!("{lead};{}\n", cells.join(";"))
}

#[test]
fn a_long_table_lists_its_series_until_one_is_chosen() {
    let mapped = |filters: &str| format!("--column=load_mw=value  {filters}");
    assert_refused(LONG, &mapped(""), &["--where", r#""kind" has "Load", "Solar"; "area" has "North", "South""#]);
    assert_refused(LONG, &mapped("--where=kind=Load"), &[r#"VALUE: "area" has "North", "South"."#]);
    assert_eq!(loads(LONG, &mapped("--where=kind=load  --where=Area=South")), [2.5, 5.5]);
    assert_refused(LONG, &mapped("--where=area=West"), &["\"West\"", r#""North", "South""#]);
    assert_refused("time,load\n00:00,1\n", "--where=tiem=1", &["no column \"tiem\""]);
    assert_refused(LONG, "", &["row 1", "no column is a forecast"]);
}

#[test]
fn a_second_series_without_dates_is_not_the_next_day() {
    let rows = ["A", "B"].iter().flat_map(|area| (1..=24).map(move |hour| format!("{hour},{area},5\n")));
    let file: String = ["hour,area,load\n".to_owned()].into_iter().chain(rows).collect();
    assert_refused(file, "--date=2026-03-02  --days=1", &["--where", "\"B\""]);
}

#[test]
fn an_ensemble_is_averaged_only_when_asked() {
    for file in [
        "time,Q,Q,Q\n,1981,1982,1983\n00:00,1,2,6\n",
        "time,Q_member01,Q_member02,Q90\n00:00,2,4,99\n",
        "time,member,Q\n00:00,1,2\n00:00,2,4\n",
    ] {
        assert_eq!(loads(file, "--column=load_mw=Q  --members=mean"), [3.0], "{file}");
    }
    assert_refused("time,load,load\n00:00,1,2\n", "", &["--members mean"]);
    assert_refused("time,load,demand\n00:00,1,2\n", "--members=mean", &["--column load_mw=HEADER"]);
    assert_refused("time,area,load\n00:00,A,1\n00:00,B,2\n", "--members=mean", &["--where"]);
    assert_refused("time,member,load\n00:00,1,2\n01:00,2,4\n", "--members=mean", &["row 3", "other times"]);
    assert!(warnings("time,load\n00:00,1\n", "--members=mean").contains("No ensemble"));
}

#[test]
fn hours_may_run_across_the_columns() {
    let flags = "--date=2026-10-25  --days=1  --zone=Europe/Oslo";
    let expected: Vec<_> = (101..=125).map(f64::from).collect();
    let by_series = [
        "Issued 2026-10-24;;25.10.2026\n".to_owned(),
        across("", 1..=25),
        across("Wind", 1..=25),
        across("Load", 101..=125),
    ];
    assert_eq!(loads(by_series.concat(), flags), expected);
    assert_refused(by_series.concat(), "--date=2026-10-24  --days=1  --zone=Europe/Oslo", &["all of 2026-10-24"]);
    assert!(warnings(by_series.concat(), "").contains("begin on 25 October 2026"));

    let hours = ["1", "2", "3A", "3B"].map(String::from).into_iter().chain((4..=24).map(|hour| format!("Hour {hour}")));
    let ordinary = across("2026-10-24", ["7", "7", "7", ""].into_iter().chain(["7"; 21]));
    let by_day = ["Load (MW)\n".to_owned(), across("Date", hours), ordinary, across("2026-10-25", 101..=125)].concat();
    assert_eq!(loads(&by_day, flags), expected);
    assert_eq!(horizon(&by_day, "--zone=Europe/Oslo"), json!(["2026-10-24T00:00:00+02:00", 60, 49]));

    let quarters =
        across("", (0..96).map(|step| format!("H{}Q{}", step / 4 + 1, step % 4 + 1))) + &across("Load", 1..=96);
    assert_eq!(
        horizon(quarters, "--date=2026-03-02  --days=1  --zone=UTC"),
        json!(["2026-03-02T00:00:00+00:00", 15, 96])
    );
    let clocks = across("Time", (6..14).map(|hour| format!("{hour}:00"))) + &across("Load", 1..=8);
    assert_eq!(horizon(clocks, ""), json!([null, 60, 8]));
}

#[test]
fn numbered_columns_beside_times_are_no_hours() {
    let file = across("time", 1..=24) + &across("2026-03-02 05:00", 101..=124);
    assert_eq!(loads(file, "--column=load_mw=4"), [104.0]);
}

#[test]
fn a_unit_may_be_in_a_note() {
    for (above, below, expected) in [
        ("Readings in kW\n", "", 0.5),
        ("Unit,kW\n", "", 0.5),
        ("# Units: Wind in W, P in kW\n", "", 0.5),
        ("", "\nP: power of the system (kW)\nWind: (W)\nThe publisher\n", 0.5),
        ("Wind in kW\n", "", 500.0),
        ("A plant of 900 kW\nSize (kW),900\n", "", 500.0),
    ] {
        let file = format!("{above}time,P,Wind\n00:00,500,1\n{below}");
        assert_eq!(loads(&file, "--column=load_mw=P"), [expected], "{file}");
    }
    let legacy = encoding_rs::WINDOWS_1252.encode("Datum;Mittel;Durchfluss in m³/h\n02.03.2026;7200\n").0;
    assert_eq!(read(legacy, "--column=inflow_m3s.masinga=Mittel")["forecast"]["inflow_m3s"]["masinga"], json!([2.0]));
    assert_eq!(loads("time,unit,load\n00:00,kW,500\n", ""), [0.5]);
    assert_eq!(loads("Readings in kW\ntime,load_mw\n00:00,500\n", ""), [500.0]);
    assert_refused("time,unit,load\n00:00,kW,500\n01:00,MW,1\n", "", &["\"kW\" or \"MW\"", "[UNIT]"]);
    assert!(warnings("P in kW\ntime,P\n00:00,5\n", "--column=load [MW]=P").contains("the file says kW"));
}

#[test]
fn a_code_below_the_header_passes_once_the_unit_is_known() {
    let file = "time,Q\n,QINE\n00:00,2\n";
    assert_refused(file, "--column=inflow_m3s.masinga=Q", &["\"QINE\"", "[UNIT]"]);
    assert_eq!(read(file, "--column=inflow masinga [l/s]=Q")["forecast"]["inflow_m3s"]["masinga"], json!([0.002]));
    assert_eq!(loads("site\tdatetime\tload\n15s\t20d\t14n\n01\t2026-03-02 00:00\t5\n", ""), [5.0]);
}

#[test]
fn a_zone_may_be_in_a_note_or_below_the_header() {
    let start = |above: &str, second: &str| {
        read(format!("{above}time,load\n{second}2026-03-02 12:00,1\n"), "--zone=Africa/Nairobi")["start"].take()
    };
    for (above, second, hour) in [
        ("All times are UTC.\n", "", 15),
        ("Time zone,Europe/Oslo\n", "", 14),
        ("Source,City,Time Zone\nmade up,Anywhere,-5\n", "", 20),
        ("Updated 2026-03-01 (03:02:10) Pacific Time\n", "", 23),
        ("", "UTC+1,MW\n", 14),
        ("# Export time: 2026-03-01 08:10 (UTC)\n", "", 12),
        ("Country,Poland\n", "", 12),
    ] {
        assert_eq!(start(above, second), format!("2026-03-02T{hour}:00:00+03:00"), "{above}{second}");
    }
    assert_refused("Times in UTC\nZone: CET\ndate,load\n2026-03-02,1\n", "", &["\"UTC\" or \"CET\""]);
    let two_clocks = "Local time,Time (UTC),load\n2026-03-02 12:00,2026-03-02 09:00,1\n";
    assert_eq!(read(two_clocks, "")["start"], "2026-03-02T09:00:00+00:00");
}

#[test]
fn a_code_for_a_missing_value_is_refused_and_a_negative_value_is_not() {
    for code in ["-777", "-999", "-999.0", "-999.9", "-8888", "-9999", "-999999", "-32768"] {
        assert_refused(format!("hour,price\n1,{code}\n"), "", &["row 2", code, "missing"]);
    }
    for real in [-0.01, -99.99, -500.0, -778.0, -999.5, 999.0, 9999.0] {
        assert_eq!(loads(format!("hour,load\n1,{real}\n"), ""), [real]);
    }
    assert_refused("Missing value: 9999\nhour,load\n1,9999\n", "", &["9999", "missing"]);
    assert_refused("hour,load (kW)\n1,-99\n", "--missing=-99", &["-99", "missing"]);
    assert_eq!(loads("Missing values: 3\nhour,load\n1,3\n", ""), [3.0]);
    assert_eq!(loads("hour,load\n1,-999\n", "--missing=none"), [-999.0]);
}
