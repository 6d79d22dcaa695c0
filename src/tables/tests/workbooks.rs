//! xlsx files, written by another library.

use rust_xlsxwriter::{Format, Workbook, Worksheet};
use serde_json::json;

use super::{assert_refused, options, read, read_all};
use crate::case::SizeLimits;

/// 2 March 2026.
const DAY: f64 = 46083.0;

/// Three hours under a title, away from the sheet's corner.
fn sheet(name: &str, header: &str) -> Worksheet {
    let (mut sheet, moment) = (Worksheet::new(), Format::new().set_num_format("dd/mm/yyyy hh:mm"));
    sheet.set_name(name).unwrap().write(0, 0, "Tomorrow").unwrap().write_row(2, 1, ["Time", header]).unwrap();
    for hour in 0..3 {
        sheet.write_number_with_format(3 + hour, 1, DAY + f64::from(hour) / 24.0, &moment).unwrap();
        sheet.write(3 + hour, 2, 1.125 + f64::from(hour)).unwrap();
    }
    sheet
}

fn workbook(sheets: impl IntoIterator<Item = Worksheet>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for sheet in sheets {
        workbook.push_worksheet(sheet);
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn dates_and_numbers_are_taken_as_typed() {
    let read = read(workbook([sheet("Plan", "Load")]), "--zone=+03:00");
    let expected = json!(["2026-03-02T00:00:00+03:00", 60, {"load_mw": [1.125, 2.125, 3.125]}]);
    assert_eq!(json!([read["start"], read["step_minutes"], read["forecast"]]), expected);
}

#[test]
fn a_date_and_a_time_may_have_a_column_each() {
    let mut sheet = Worksheet::new();
    sheet.write_row(0, 0, ["Date", "Time", "Load"]).unwrap();
    for row in 1..=24 {
        sheet.write_number_with_format(row, 0, DAY, &Format::new().set_num_format("yyyy-mm-dd")).unwrap();
        sheet.write_number_with_format(row, 1, f64::from(row) / 24.0, &Format::new().set_num_format("[h]:mm")).unwrap();
        sheet.write(row, 2, "5,5").unwrap();
    }
    let read = read(workbook([sheet]), "--zone=UTC");
    assert_eq!(json!([read["start"], read["forecast"]["load_mw"][23]]), json!(["2026-03-02T00:00:00+00:00", 5.5]));
}

#[test]
fn visible_sheets_with_a_forecast_are_joined() {
    let (mut notes, mut old) = (Worksheet::new(), sheet("Old", "Load"));
    notes.write(0, 0, "Load").unwrap();
    old.set_hidden(true);
    let file = workbook(vec![notes, sheet("Load", "Load"), sheet("Sun", "Solar"), old]);
    assert_eq!(
        read(&file, "")["forecast"],
        json!({"load_mw": [1.125, 2.125, 3.125], "solar_mw": [1.125, 2.125, 3.125]})
    );
    assert_eq!(read(&file, "--sheet=sun")["forecast"], json!({"solar_mw": [1.125, 2.125, 3.125]}));
    assert_refused(&file, "--sheet=Loads", &["Did you mean \"Load\""]);
    assert_refused(workbook([sheet("A", "Load"), sheet("B", "Load")]), "", &["sheet \"A\"", "sheet \"B\"", "--sheet"]);
}

#[test]
fn a_fault_names_its_sheet_and_row() {
    let mut faulty = sheet("Plan", "Load");
    faulty.write(4, 2, "n/a").unwrap();
    assert_refused(workbook([faulty]), "", &["a.csv, sheet \"Plan\", row 5: \"Load\" is \"n/a\""]);
    assert_refused(&workbook([sheet("Plan", "Load")])[..900], "", &["cannot be read as an .xlsx"]);
}

/// As a dense range, the sheet would have 17 billion cells.
#[test]
fn a_cell_in_the_far_corner_costs_nothing() {
    let mut sparse = sheet("Plan", "Load");
    sparse.write(1_048_575, 16_383, "a stray note").unwrap();
    assert_eq!(read(workbook([sparse]), "")["steps"], 3);
}

#[test]
fn the_unpacked_size_is_limited() {
    let mut padded = sheet("Plan", "Load");
    for column in 3..100 {
        padded.write(0, column, format!("{column}{}", "x".repeat(30_000))).unwrap();
    }
    let (file, size) = (workbook([padded]), SizeLimits { max_table_bytes: 1 << 20, ..SizeLimits::default() });
    assert!(file.len() < 50_000);
    assert!(read_all(&[&file], &options(""), &size).unwrap_err().contains("unpacked: the limit max_table_bytes"));
    assert_eq!(read(&file, "")["steps"], 3);
}
