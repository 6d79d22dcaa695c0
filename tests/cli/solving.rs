//! What the solving commands print and save, and their exit statuses.

use serde_json::{Value, json};

use crate::folder::{BINARY, Folder, assert_has, assert_near, dam, finish};

fn column(csv: &str, name: &str) -> Vec<Value> {
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let index = reader.headers().unwrap().iter().position(|header| header == name).expect(name);
    let cells = reader.records().map(|record| record.unwrap()[index].to_owned());
    cells.map(|cell| serde_json::from_str(&cell).unwrap_or(Value::String(cell))).collect()
}

#[test]
fn a_schedule_comes_as_a_summary_as_json_or_as_csv() {
    let folder = Folder::with(&dam(&[44.145, 0.0]));
    let summary = folder.run("dispatch day.json", 0);
    assert_has(&summary.out, &["Optimal schedule: 2 steps of 60 minutes", "03-02 00:00  44.1  44.1", "79.640"]);
    assert_eq!(summary.err, "");

    assert_near(&folder.run("dispatch day.json --json", 0).json()["plants"][0]["discharge_m3s"][0], 100.0);

    let csv = folder.run("dispatch day.json --csv", 0).out;
    assert_eq!(column(&csv, "time"), ["2026-03-02T00:00:00+03:00", "2026-03-02T01:00:00+03:00"]);
    assert_near(&column(&csv, "dam.volume_hm3")[1], 79.64);

    folder.run("dispatch day.json -o result.json -o result.CSV", 0);
    assert_eq!(folder.read("result.CSV"), csv);
    assert_has(&folder.read("result.json"), &[r#""outcome":"optimal""#]);
}

#[test]
fn no_schedule_is_status_3_with_the_cause_in_every_format() {
    let folder = Folder::with(&dam(&[40.0, 105.0]));
    let cause = ["No schedule exists", "45 MW", "01:00"];
    assert_has(&folder.run("dispatch day.json", 3).out, &cause);
    assert_near(&folder.run("dispatch day.json --json", 3).json()["violations"][0]["amount"], 45.0);

    folder.write("schedule.csv", "yesterday's");
    let as_csv = folder.run("dispatch day.json --csv -o schedule.csv", 3);
    assert_has(&as_csv.err, &cause);
    assert_eq!([as_csv.out, folder.read("schedule.csv")], ["", ""]);
}

#[test]
fn a_simulation_carries_its_water_from_window_to_window() {
    let mut request = dam(&[44.145; 5]);
    request["window_steps"] = 2.into();
    let folder = Folder::with(&request);
    assert_has(&folder.run("simulate day.json", 0).out, &["Windows: 3", "78.200"]);
    assert_near(&column(&folder.run("simulate day.json --csv", 0).out, "dam.volume_hm3")[4], 78.2);
    assert_has(&folder.run("dispatch day.json", 2).err, &["window_steps"]);
}

#[test]
fn a_comparison_has_a_row_a_variant_and_its_names_stay_text() {
    let mut request = dam(&[40.0, 40.0]);
    request["variants"] = json!([{"name": "=1+1"}, {"name": "twice \u{1b}[2J", "load_scale": 2}]);
    let folder = Folder::with(&request);
    folder.run("validate day.json", 0);
    let summary = folder.run("compare day.json", 0).out;
    assert!(summary.contains("twice") && !summary.contains('\u{1b}'), "{summary}");
    assert_has(&summary, &["!! UNSERVED LOAD in twice", "40.0 MWh"]);
    let csv = folder.run("compare day.json --csv", 0).out;
    assert_eq!(column(&csv, "name")[0], "'=1+1");
    assert_near(&column(&csv, "figures.unserved_mwh")[1], 40.0);
}

#[test]
fn a_day_starts_where_the_last_one_ended() {
    let folder = Folder::with(&dam(&[44.145]));
    folder.run("dispatch day.json -o state.json", 0);
    folder.write("next.csv", "time,load_mw\n2026-03-02T01:00+03:00,44.145\n");
    let chained = "dispatch day.json --forecast next.csv --initial state.json -o state.json --json";
    let second = folder.run(chained, 0);
    assert_near(&second.json()["final_state"]["dam"]["volume_hm3"], 79.28);
    assert_eq!(second.err.lines().count(), 1, "{}", second.err);
    assert_has(&second.err, &["override the request's start"]);
    assert_has(&folder.run(chained, 0).err, &["starts 1 h before the end of state.json"]);
}

#[test]
fn saving_loses_no_input() {
    let folder = Folder::with(&dam(&[40.0]));
    folder.run("dispatch day.json -o state.json", 0);
    folder.write("high.csv", "load_mw\n500\n");
    let inputs = || ["day.json", "state.json", "high.csv"].map(|name| folder.read(name));
    let before = inputs();
    assert_has(&folder.run("dispatch day.json -o ./day.json", 2).err, &["is an input"]);
    assert_has(&folder.run("dispatch day.json --forecast high.csv -o high.csv", 2).err, &["is an input"]);
    let failed = folder.run("dispatch day.json --forecast high.csv --initial state.json -o state.json -o no.json", 3);
    assert_has(&failed.err, &["state.json is left as it was"]);
    assert_eq!(inputs(), before);
    assert_has(&folder.run("dispatch day.json --initial no.json", 2).err, &["no.json has no final_state"]);
}

#[test]
fn a_file_that_cannot_be_written_is_status_1() {
    let folder = Folder::with(&dam(&[40.0]));
    std::fs::create_dir(folder.path().join("taken.json")).unwrap();
    assert_has(&folder.run("dispatch day.json -o taken.json", 1).err, &["cannot write taken.json"]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 2, "no draft is left behind");
}

#[test]
fn a_reader_that_has_gone_is_no_failure() {
    let (folder, (reader, writer)) = (Folder::with(&dam(&[40.0])), std::io::pipe().unwrap());
    drop(reader);
    assert_eq!(finish(folder.command(BINARY).args(["dispatch", "day.json", "--csv"]).stdout(writer), 0).err, "");
}

#[test]
fn set_points_and_switches_are_saved_for_the_plant() {
    let folder = Folder::with(&dam(&[40.0, 0.0]));
    folder.run("dispatch day.json --set-points points.csv --switches switches.csv", 0);
    let (first, second) = ("2026-03-02T00:00:00+03:00,dam", "2026-03-02T01:00:00+03:00,dam");
    assert_eq!(folder.read("points.csv"), format!("time,unit,power_mw\n{first},40\n{second},0\n"));
    assert_eq!(folder.read("switches.csv"), format!("time,unit,action\n{first},start\n{second},stop\n"));

    assert_has(&folder.run("dispatch day.json --set-points a.csv -o a.csv", 2).err, &["two tables"]);
    assert_has(&folder.run("compare day.json --switches a.csv", 2).err, &["Only a dispatch or a simulation"]);
    folder.write("day.json", dam(&[900.0]).to_string());
    folder.run("dispatch day.json --set-points points.csv", 3);
    assert_eq!(folder.read("points.csv"), "");
}
