//! The drawn table in its format.

use std::fmt::Write;

use indexmap::IndexMap;
use serde_json::{Map, Value, json};

use super::table::Table;
use super::{Drawn, Format, Times, UnitIn};

pub const ALL_FORMATS: [Format; 7] = [
    Format::Csv,
    Format::Semicolons,
    Format::HoursAcross,
    Format::JsonRecords,
    Format::JsonLists,
    Format::XmlRecords,
    Format::XmlPoints,
];

type Cells = [(String, String)];

pub fn saved(drawn: &Drawn, table: &Table) -> String {
    match drawn.format {
        Format::Csv => delimited(drawn, table),
        Format::Semicolons => delimited(drawn, table).replace(',', ";").replace('.', ","),
        Format::HoursAcross => hours_across(table),
        Format::JsonRecords => {
            let record = |row: &Vec<_>| row.iter().map(field).collect::<Map<_, _>>();
            with_notes(table, table.rows.iter().map(record).collect())
        }
        Format::JsonLists => {
            let list = |column: usize| table.rows.iter().map(|row| field(&row[column]).1).collect::<Value>();
            with_notes(
                table,
                table.rows[0].iter().enumerate().map(|(at, (header, _))| (header.clone(), list(at))).collect(),
            )
        }
        Format::XmlRecords => {
            xml(table, &table.rows.iter().map(|row| element("row", &elements(row))).collect::<String>())
        }
        Format::XmlPoints => points(drawn, table),
    }
}

fn titles(table: &Table) -> String {
    table.notes.iter().map(|(name, value)| line([*name, *value])).collect()
}

fn line<'a>(cells: impl IntoIterator<Item = &'a str>) -> String {
    cells.into_iter().collect::<Vec<_>>().join(",") + "\n"
}

fn delimited(drawn: &Drawn, table: &Table) -> String {
    let headers = || table.rows[0].iter().map(|(header, _)| header.as_str());
    let second_row = line(headers().map(|header| match header {
        "time" if drawn.times == Times::UtcBySecondRow => "UTC",
        _ if header.starts_with("reading") && drawn.unit_in == UnitIn::SecondRow => "kW",
        _ => "",
    }));
    let rows = table.rows.iter().map(|row| line(row.iter().map(|(_, text)| text.as_str())));
    [titles(table), line(headers()), second_row].into_iter().chain(rows).collect()
}

/// A row for each day and area. The series' name is in a column of its own.
fn hours_across(table: &Table) -> String {
    let mut days = IndexMap::<Vec<&str>, Vec<&str>>::new();
    let leading = |row: &'_ Cells| [0].into_iter().chain(2..row.len() - 1).collect::<Vec<_>>();
    for row in &table.rows {
        let (name, value) = row.last().unwrap();
        let key = leading(row).into_iter().map(|at| row[at].1.as_str()).chain([name.as_str()]).collect();
        days.entry(key).or_default().push(value);
    }
    let most = days.values().map(Vec::len).max().unwrap();
    let numbers: Vec<_> = (1..=most).map(|number| number.to_string()).collect();
    let headers = leading(&table.rows[0]).into_iter().map(|at| table.rows[0][at].0.as_str());
    let header = line(headers.chain(["series"]).chain(numbers.iter().map(String::as_str)));
    let rows = days.into_iter().map(|(key, values)| line(key.into_iter().chain(values)));
    [titles(table), header].into_iter().chain(rows).collect()
}

fn field((header, text): &(String, String)) -> (String, Value) {
    (header.clone(), serde_json::from_str(text).unwrap_or_else(|_| text.as_str().into()))
}

fn with_notes(table: &Table, data: Value) -> String {
    let notes: Map<_, _> = table.notes.iter().map(|(name, value)| ((*name).to_owned(), json!(value))).collect();
    Value::from_iter([("about", notes.into()), ("data", data)]).to_string()
}

fn element(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{name}>\n")
}

fn elements(cells: &Cells) -> String {
    cells.iter().map(|(name, text)| element(name, text)).collect()
}

fn xml(table: &Table, content: &str) -> String {
    let notes: String = table.notes.iter().map(|(name, value)| element(name, value)).collect();
    element("document", &(notes + content))
}

/// A series for each area, in periods of up to 24 steps.
fn points(drawn: &Drawn, table: &Table) -> String {
    let mut areas = IndexMap::<&Cells, Vec<&Cells>>::new();
    for row in &table.rows {
        areas.entry(&row[1..row.len() - 1]).or_default().push(row);
    }
    let mut series = String::new();
    for (facts, rows) in areas.iter().flat_map(|(facts, rows)| rows.chunks(24).map(move |rows| (facts, rows))) {
        let start: jiff::Timestamp = format!("{}Z", rows[0][0].1).parse().unwrap();
        let end = start + jiff::SignedDuration::from_mins(drawn.step_minutes * rows.len() as i64);
        let interval = element("start", &start.to_string()) + &element("end", &end.to_string());
        let mut period =
            element("timeInterval", &interval) + &format!("<resolution>PT{}M</resolution>", drawn.step_minutes);
        for (at, row) in rows.iter().enumerate().filter(|(at, row)| *at == 0 || rows[at - 1].last() != row.last()) {
            write!(period, "<Point><position>{}</position>{}</Point>", at + 1, elements(&row[row.len() - 1..]))
                .unwrap();
        }
        series +=
            &element("TimeSeries", &(elements(facts) + "<curveType>A03</curveType>" + &element("Period", &period)));
    }
    xml(table, &series)
}
