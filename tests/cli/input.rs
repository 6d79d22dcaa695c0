//! Requests and tables on their way in, and what is bundled.

use rust_xlsxwriter::Workbook;
use serde_json::json;

use crate::folder::{BINARY, Folder, assert_has, assert_near, dam, finish};

fn utf_16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn every_fault_is_listed_with_its_file_and_pointer() {
    let mut request = dam(&[40.0]);
    request["cascade"]["plants"][0]["efficiency"] = 90.into();
    request["step_minuets"] = 60.into();
    let folder = Folder::with(&request);
    for command in ["dispatch", "simulate", "validate"] {
        let refusal = folder.run(&format!("{command} day.json"), 2);
        assert_has(&refusal.err, &["day.json: /cascade/plants/0/efficiency: dam", "day.json: /step_minuets: "]);
        assert_eq!(refusal.out, "");
    }
    let verdict = folder.run("validate day.json --json", 2).json();
    assert_eq!((&verdict["valid"], verdict["errors"].as_array().unwrap().len()), (&json!(false), 2));
}

#[test]
fn whatever_cannot_be_read_is_status_2() {
    let folder = Folder::with(&dam(&[40.0]));
    folder.write("broken.json", "{\n \"cascade\": ,\n}");
    folder.write("gap.csv", "time,load\n00:00,1\n01:00,1\n02:00,1\n04:00,1\n");
    for (arguments, words) in [
        ("dispatch absent.json", "cannot read absent.json"),
        ("dispatch broken.json", "line 2 column 13"),
        ("dispatch -", "standard input: The request is empty"),
        ("dispatch day.json --json --csv", "cannot be used with"),
        ("dispatch day.json -o result.txt", ".json or .csv"),
        ("dispatch day.json -o absent/result.json", "folder does not exist"),
        ("dispatch day.json --forecast gap.csv", "gap.csv, row 5: there is a gap"),
        ("dispatch day.json --zone Europe/Oslo", "--forecast"),
        ("example tana-dya", "\"tana-day\""),
        ("", "Usage"),
    ] {
        assert_has(&folder.run(arguments, 2).err, &[words]);
    }
}

#[test]
fn json_is_read_as_powershell_writes_it() {
    let text = dam(&[44.145]).to_string();
    for bytes in [utf_16(&text), format!("\u{FEFF}{text}").into_bytes()] {
        let result = Folder::new().pipe(&bytes, "dispatch - --json", 0).json();
        assert_near(&result["plants"][0]["discharge_m3s"][0], 100.0);
    }
}

#[test]
fn a_csv_and_a_workbook_make_one_request() {
    let folder = Folder::with(&dam(&[40.0]));
    folder.write("load.csv", utf_16("Zeit;Last (kW)\r\n29.03.2026 01:00;44.145,0\r\n29.03.2026 03:00;500,5\r\n"));
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Inflow DAM (l/s)").unwrap().write_column(1, 0, [1500, 2500]).unwrap();
    folder.write("inflow.xlsx", workbook.save_to_buffer().unwrap());

    let tables = "--forecast load.csv --forecast inflow.xlsx --zone Europe/Berlin --column load_mw=Last";
    let request = folder.run(&format!("validate day.json {tables} --print"), 0).json();
    assert_eq!(request["start"], "2026-03-29T01:00:00+01:00");
    assert_eq!(request["forecast"], json!({"load_mw": [44.145, 0.5005], "inflow_m3s": {"dam": [1.5, 2.5]}}));
    let result = folder.run(&format!("dispatch day.json {tables} --json"), 0).json();
    assert_near(&result["plants"][0]["volume_hm3"][0], 80.0 - 0.0036 * 98.5);
}

#[test]
fn the_size_limits_are_the_services() {
    let folder = Folder::with(&dam(&[40.0; 3]));
    let refusal = finish(folder.command(BINARY).args(["validate", "day.json"]).env("FOREBAY_MAX_STEPS", "2"), 2);
    assert_has(&refusal.err, &["the limit max_steps is 2"]);
}

#[test]
fn the_examples_and_the_spec_are_inside_the_binary() {
    let folder = Folder::new();
    assert_has(&folder.run("example", 0).out, &["tana-day ", "tana-forecast "]);
    assert_eq!(folder.run("example tana-day", 0).out, include_str!("../../examples/tana-day.json"));
    assert!(folder.run("openapi", 0).json()["paths"]["/v1/dispatch"]["post"].is_object());
    assert_eq!(folder.path().read_dir().unwrap().count(), 0, "nothing is written unasked");
}

#[test]
fn a_day_is_picked_from_downloaded_files() {
    let folder = Folder::with(&dam(&[40.0]));
    let hour = |hour: i32| json!({"periodEnd": format!("2026-03-{:02}T{:02}:00Z", 1 + hour / 24, hour % 24), "kw": 1000 * hour});
    folder.write("load.json", json!({"forecasts": (1..72).map(hour).collect::<Vec<_>>()}).to_string());
    folder.write(
        "flow.csv",
        "Flows in l/s\nday,gauge,Q\n2026-03-01,A,-999\n2026-03-01,B,1\n2026-03-02,A,2500\n2026-03-02,B,1\n",
    );
    let command = "validate day.json --print --forecast load.json --forecast flow.csv --zone Africa/Nairobi --days 1 \
                   --column load_kw=kw --column inflow_m3s.dam=Q";
    let request = folder.run(&format!("{command} --date 2026-03-02 --where gauge=A"), 0).json();
    assert_eq!(request["forecast"]["load_mw"], json!((22..46).map(f64::from).collect::<Vec<_>>()));
    assert_eq!(request["forecast"]["inflow_m3s"]["dam"], json!(vec![2.5; 24]));
    assert_has(&folder.run(&format!("{command} --date 2026-03-02"), 2).err, &["--where", "\"A\", \"B\""]);
    assert_has(
        &folder.run(&format!("{command} --date 2026-03-01 --where gauge=A"), 2).err,
        &["-999", "all of 2026-03-01"],
    );
}
