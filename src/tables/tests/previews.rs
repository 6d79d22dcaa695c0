//! What a person is shown of a file, choice by choice.

use serde_json::{Value, json};

use super::options;
use crate::case::SizeLimits;
use crate::tables::{TableFile, preview};

fn look(file: &str, flags: &str) -> Value {
    let file = TableFile { name: "a.csv", bytes: file.as_bytes() };
    json!(preview(&file, &options(flags), &SizeLimits::default()).unwrap())
}

#[test]
fn a_long_table_is_shown_before_it_can_be_read() {
    let row = |hour: i32, gauge: &str| {
        format!("2026-03-{:02} {:02}:00,{gauge},{gauge}1,{hour}.5\n", 1 + hour / 24, hour % 24)
    };
    let rows = (12..80).flat_map(|hour| [row(hour, "Upper"), row(hour, "Lower")]);
    let file: String = ["Readings in cfs\nWhen,Gauge,Code,Q\n".to_owned()].into_iter().chain(rows).collect();

    let first = look(&file, "");
    let holds = |header, holds| json!({"header": header, "holds": holds});
    assert_eq!(
        first["columns"],
        json!([holds("When", "time"), holds("Gauge", "text"), holds("Code", "text"), holds("Q", "numbers")])
    );
    assert_eq!(first["rows"][1], json!(["2026-03-01 12:00", "Lower", "Lower1", "12.5"]));
    assert_eq!(first["filters"], json!([{"column": "Gauge", "values": ["Upper", "Lower"]}]));
    assert_eq!(
        json!([first["first_day"], first["last_day"], first["step_minutes"]]),
        json!(["2026-03-02", "2026-03-03", 60])
    );
    assert_eq!((&first["needs"], &first["reading"]), (&json!(["column"]), &Value::Null));

    let mapped = "--column=inflow_m3s.masinga=Q";
    assert_eq!(look(&file, mapped)["needs"], json!(["where"]));
    let last = look(&file, &format!("{mapped}  --where=Gauge=Lower  --date=2026-03-03  --days=1  --zone=UTC"));
    assert_eq!(
        last["columns"][3],
        json!({"header": "Q", "holds": "numbers", "field": "inflow_m3s.masinga", "unit": "cfs"})
    );
    assert_eq!(json!([last["errors"], last["reading"]["steps"], last["rows"][0][1]]), json!([[], 24, "Lower"]));
    assert_eq!((&last["filters"], &last["first_day"]), (&first["filters"], &first["first_day"]));
}

#[test]
fn an_ensemble_is_one_column() {
    let shown = look("time,Q,Q,Q\n00:00,1,2,3\n", "--column=load_mw=Q");
    assert_eq!(shown["columns"][1], json!({"header": "Q", "holds": "numbers", "field": "load_mw", "members": 3}));
    assert_eq!((&shown["rows"], &shown["needs"]), (&json!([["00:00", "1"]]), &json!(["members"])));
}

#[test]
fn a_title_gives_the_day_of_a_table_without_dates() {
    let hours: Vec<_> = (1..=24).map(|hour| hour.to_string()).collect();
    let shown = look(&format!("Prices;22/05/2024\n;{0}\nNorth;{0}\n", hours.join(";")), "");
    assert_eq!(
        json!([shown["columns"][1]["header"], shown["first_day"], shown["last_day"]]),
        json!(["North", "2024-05-22", "2024-05-22"])
    );
}

#[test]
fn series_that_follow_each_other_can_be_chosen_from() {
    let shown = look("date,Station,load\n2026-03-02,Old,1\n2026-03-03,New,2\n", "");
    assert_eq!(shown["filters"], json!([{"column": "Station", "values": ["Old", "New"]}]));
    assert_eq!(shown["needs"], json!(["where"]));
}
