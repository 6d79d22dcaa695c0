//! Encodings, separators, clutter and numbers.

use serde_json::json;

use super::{assert_refused, options, read, read_all};
use crate::case::SizeLimits;

const CLEAN: &str = "\
time,load_mw,Inflow Três Marias (m³/s)
2026-03-02T00:00+03:00,1350.5,-2.25
2026-03-02T01:00+03:00,340,0.125
";

#[track_caller]
fn assert_reads_as_clean(file: impl AsRef<[u8]>) {
    let read = read(file, "");
    let forecast = json!({"load_mw": [1350.5, 340.0], "inflow_m3s": {"três_marias": [-2.25, 0.125]}});
    assert_eq!(read["forecast"], forecast);
    assert_eq!((&read["start"], &read["step_minutes"]), (&json!("2026-03-02T00:00:00+03:00"), &json!(60)));
}

#[test]
fn any_encoding() {
    let marked = format!("\u{FEFF}{CLEAN}");
    assert_reads_as_clean(&marked);
    assert_reads_as_clean(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_reads_as_clean(CLEAN.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    assert_reads_as_clean(encoding_rs::WINDOWS_1252.encode(CLEAN).0);
    assert_reads_as_clean(encoding_rs::MACINTOSH.encode(&CLEAN.replace('³', "3")).0);
}

#[test]
fn the_plants_ids_settle_the_code_page() {
    for (id, page) in
        [("żar", encoding_rs::WINDOWS_1250), ("зея", encoding_rs::WINDOWS_1251), ("黒部", encoding_rs::SHIFT_JIS)]
    {
        let (file, mut options) = (format!("inflow {id}\n5\n"), options(""));
        options.plants.push(id.to_owned());
        let read = read_all(&[&page.encode(&file).0], &options, &SizeLimits::default()).unwrap();
        assert_eq!(json!(read.forecast), json!({"inflow_m3s": {id: [5.0]}}));
    }
}

#[test]
fn any_separator_and_line_end() {
    let continental = CLEAN.replace(',', ";").replace('.', ",");
    assert_reads_as_clean(format!("sep=;\n{continental}"));
    assert_reads_as_clean(continental.replace("1350", "1.350").replace('\n', ";\r\n"));
    assert_reads_as_clean(continental.replace("1350", "1\u{A0}350").replace(';', "\t"));
    assert_reads_as_clean(CLEAN.replace("1350.5", "\"1,350.5\"").replace("-2.25", "−2.25").replace('\n', "\r"));
    assert_reads_as_clean(CLEAN.replace(',', " , "));
    assert_eq!(read(",load_mw\n0,350\n1,340\n", "")["forecast"], json!({"load_mw": [350.0, 340.0]}));
    assert_eq!(read("load_mw\n350,5\n340\n", "")["forecast"], json!({"load_mw": [350.5, 340.0]}));
}

#[test]
fn titles_totals_and_notes_are_passed_over() {
    assert_reads_as_clean(format!(
        "Load forecast\nVersion,2\n\n{CLEAN},,\nTotal,1690.5,-2.125\nSource: the planners\n"
    ));
    assert_reads_as_clean(format!("```csv\n{}```\n", CLEAN.replace("-2.25\n", "-2.25\n\n  \n,,\n# checked\n")));
    let (header, _) = CLEAN.split_once('\n').unwrap();
    assert_reads_as_clean(CLEAN.replace("-2.25\n", &format!("-2.25\n{header}\n")));
    assert_eq!(read("Load\n\nload_mw\n1\n2\n", "")["steps"], 2);
    assert_eq!(read("date,hour,load\n2026-03-02,0,1\n2026-03-02,1,2\nTotal,1,3\n", "")["steps"], 2);
}

#[test]
fn a_remark_never_costs_a_step() {
    assert_eq!(read("load_mw,remark\n1,\n2,max load\n", "")["steps"], 2);
    assert_eq!(read("hour,load_mw,remark\nH1,1,\nH2,2,max\n", "")["steps"], 2);
    assert_refused("load_mw\n1\nnot known\n", "", &["row 3", "not a number"]);
}

#[test]
fn a_number_that_could_be_read_two_ways_needs_the_decimal_mark() {
    let file = "hour;load_mw\n1;340\n2;1.350\n3;1.400\n";
    let faults = read_all(&[file.as_bytes()], &options(""), &SizeLimits::default()).unwrap_err();
    assert_eq!(
        faults,
        "a.csv, row 3: \"load_mw\" is \"1.350\", which could be 1.35 or 1350. Give --decimal point or --decimal comma."
    );
    assert_eq!(read(file, "--decimal=comma")["forecast"]["load_mw"][1], 1350.0);
    assert_eq!(read(file, "--decimal=point")["forecast"]["load_mw"][1], 1.35);
    assert_eq!(read(file.replace("340", "340,5"), "")["forecast"]["load_mw"][1], 1350.0);
    assert_eq!(read(file.replace(';', ","), "")["forecast"]["load_mw"][1], 1.35);
    assert_refused("hour,load_mw\n1,\"1,350\"\n", "", &["row 2", "1350 or 1.35"]);
}

#[test]
fn every_faulty_cell_is_listed_by_the_row_that_an_editor_shows() {
    let file = "\r\n\r\nhour,load_mw\r\n1,n/a\r\n\r\n\r\n2,\r\n3,5\r\n4,5%\r\n";
    assert_refused(file, "", &["a.csv, row 4: \"load_mw\" is \"n/a\"", "row 7: \"load_mw\" is empty", "row 9"]);
}

#[test]
fn a_broken_file_is_refused_with_the_cause() {
    assert_refused("", "", &["a.csv", "empty"]);
    assert_refused("hour,load_mw\n", "", &["no rows"]);
    assert_refused("hour,load_mw\n1,350,5\n", "", &["row 2", "more fields than the header"]);
    assert_refused("hour,load_mw,remark\n1,350,\"cold\n2,340,\n", "", &["row 2", "never closed"]);
    assert_refused(b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR", "", &["neither text nor"]);
    assert_refused(b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "", &[".xls"]);
}

#[test]
fn each_size_limit_is_named() {
    for (name, needed) in
        [("max_table_bytes", CLEAN.len()), ("max_json_values", 9), ("max_steps", 2), ("max_plant_steps", 4)]
    {
        let read =
            |limit| read_all(&[CLEAN.as_bytes()], &options(""), &serde_json::from_value(json!({name: limit})).unwrap());
        assert!(read(needed).is_ok(), "{name}");
        assert!(read(needed - 1).unwrap_err().contains(name), "{name}: {:?}", read(needed - 1));
    }
}

#[test]
fn notes_may_stand_beside_the_rows() {
    let file = "date;load;code;;\n2026-03-02;500;G;;;Readings in kW\n2026-03-03;700;G;;;2026-03-09 14:10\n;;;;;7\n";
    let read = read(file, "--zone=UTC");
    assert_eq!(
        (&read["forecast"]["load_mw"], &read["start"]),
        (&json!([0.5, 0.7]), &json!("2026-03-02T00:00:00+00:00"))
    );
    let beside = "date,load,,Station,4711\n2026-03-02,500,,Area,120\n2026-03-03,700,,Unit,kW\n";
    assert_eq!(super::loads(beside, ""), [0.5, 0.7]);
    assert_reads_as_clean(CLEAN.replace("-2.25\n", "-2.25,checked by phone\n"));
    assert_refused("hour,load_mw,remark\n1,350,5,cold\n", "", &["row 2", "more fields than the header"]);
}
