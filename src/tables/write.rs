//! A result as CSV: a row a step for a schedule, and a row a variant for a study that has several.

use indexmap::{IndexMap, IndexSet};
use serde::Deserialize;
use serde_json::{Value, value::RawValue};

use super::orders::{set_points_csv, switches_csv};

/// The tables that a result makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResultTable {
    Whole,
    SetPoints,
    Switches,
}

impl ResultTable {
    pub fn csv(self, result_json: &[u8]) -> Result<String, NoTable> {
        match self {
            Self::Whole => result_csv(result_json),
            Self::SetPoints => set_points_csv(result_json),
            Self::Switches => switches_csv(result_json),
        }
    }
}

/// Why a result makes no table.
#[derive(Debug, thiserror::Error)]
pub enum NoTable {
    #[error("The result has no schedule to put in a table. Its JSON lists the violations.")]
    NoSchedule,
    #[error("Only a dispatch or a simulation has set points, starts and stops.")]
    NotASchedule,
    #[error("The result is from a version that did not list starts and stops. Solve its request again.")]
    NoSwitches,
    #[error("The result cannot be read: {0}.")]
    Unreadable(#[from] serde_json::Error),
}

/// Lists stay unparsed until they are needed: a year of them as `Value`s would take ten times the memory.
type Fields<'a> = IndexMap<String, &'a RawValue>;

#[derive(Deserialize)]
struct ScheduleResult<'a> {
    time: Option<Vec<String>>,
    #[serde(borrow)]
    system: Fields<'a>,
    plants: Vec<Fields<'a>>,
    batteries: Vec<Fields<'a>>,
    #[serde(default)]
    waterways: Vec<Fields<'a>>,
    marginal_values: Option<Fields<'a>>,
}

/// The table of a job's result of any kind, from its JSON.
fn result_csv(result_json: &[u8]) -> Result<String, NoTable> {
    let fields: Fields = serde_json::from_slice(result_json)?;
    if fields.contains_key("system") {
        return schedule_csv(&serde_json::from_slice(result_json)?);
    }
    Ok(records_csv(&match fields.get("variants") {
        Some(variants) => serde_json::from_str(variants.get())?,
        None => vec![serde_json::from_slice(result_json)?],
    }))
}

fn schedule_csv(result: &ScheduleResult) -> Result<String, NoTable> {
    let mut columns = series_of("", &result.system);
    let system_columns = columns.len();
    for member in result.plants.iter().chain(&result.batteries).chain(&result.waterways) {
        let units: Option<Vec<Fields>> = serde_json::from_str(member.get("units").map_or("null", |units| units.get()))?;
        for fields in [member].into_iter().chain(units.iter().flatten()) {
            let id: String = serde_json::from_str(fields.get("id").map_or("", |id| id.get()))?;
            columns.extend(series_of(&format!("{id}."), fields));
        }
    }
    let steps = columns.get(system_columns).ok_or(NoTable::NoSchedule)?.1.len();
    columns.extend(result.marginal_values.iter().flat_map(|values| series_of("marginal_", values)));

    let mut csv = String::new();
    let labels = ["step"].into_iter().chain(result.time.as_ref().map(|_| "time"));
    write_row(&mut csv, labels.chain(columns.iter().map(|(name, _)| name.as_str())).map(text_cell));
    for step in 0..steps {
        let time = result.time.as_ref().map(|times| times.get(step).cloned().unwrap_or_default());
        let numbers = columns.iter().map(|(_, values)| values.get(step).copied().flatten());
        let numbers = numbers.map(|value| value.map(|value| value.to_string()).unwrap_or_default());
        write_row(&mut csv, [step.to_string()].into_iter().chain(time).chain(numbers));
    }
    Ok(csv)
}

/// The fields that are lists of numbers, each with its column's name.
fn series_of(prefix: &str, fields: &Fields) -> Vec<(String, Vec<Option<f64>>)> {
    let series = fields.iter().filter_map(|(name, list)| Some((name, serde_json::from_str(list.get()).ok()?)));
    series.map(|(name, values)| (format!("{prefix}{name}"), values)).collect()
}

fn records_csv(records: &[Value]) -> String {
    let flat = |record| {
        let mut cells = IndexMap::new();
        flatten("", record, &mut cells);
        cells
    };
    let rows: Vec<_> = records.iter().map(flat).collect();
    let names: IndexSet<&String> = rows.iter().flat_map(IndexMap::keys).collect();
    let mut csv = String::new();
    write_row(&mut csv, names.iter().map(|name| text_cell(name)));
    for row in &rows {
        write_row(&mut csv, names.iter().map(|&name| row.get(name).cloned().unwrap_or_default()));
    }
    csv
}

/// Names each single value by its path. Of lists, only those of plants fit in a row: by their ids.
fn flatten(path: &str, value: &Value, cells: &mut IndexMap<String, String>) {
    let within = |name: &str| if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") };
    match value {
        Value::Object(fields) => {
            for (name, value) in fields.iter().filter(|(name, _)| path.is_empty() || *name != "id") {
                flatten(&within(name), value, cells);
            }
        }
        Value::Array(items) => {
            for (id, item) in items.iter().filter_map(|item| Some((item["id"].as_str()?, item))) {
                flatten(&within(id), item, cells);
            }
        }
        Value::Null => {}
        Value::String(text) => drop(cells.insert(path.to_owned(), text_cell(text))),
        plain => drop(cells.insert(path.to_owned(), plain.to_string())),
    }
}

/// Text that no spreadsheet takes for a formula, not even one that splits lines at semicolons or tabs.
pub(super) fn text_cell(text: &str) -> String {
    let (mut cell, mut may_start_cell) = (String::new(), true);
    for character in text.chars() {
        if may_start_cell && "=+-@＝＋－＠".contains(character) {
            cell.push('\'');
        }
        cell.push(character);
        may_start_cell = ";\t\r\n".contains(character) || (may_start_cell && " \"".contains(character));
    }
    if cell.contains([',', '"', '\r', '\n']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}

pub(super) fn write_row(csv: &mut String, cells: impl Iterator<Item = String>) {
    csv.push_str(&cells.collect::<Vec<_>>().join(","));
    csv.push('\n');
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn csv_of(result: &Value) -> Result<String, NoTable> {
        result_csv(result.to_string().as_bytes())
    }

    fn two_steps(id: &str) -> Value {
        json!({
            "time": ["2026-03-02T00:00:00+03:00", "2026-03-02T01:00:00+03:00"],
            "plants": [{"id": id, "power_mw": [40.0, 0.000_001]}],
            "batteries": [{"id": "store", "charge_mw": [0.0, 5.5]}],
            "system": {"load_mw": null, "export_mw": [40.0, -5.5]},
            "marginal_values": {"water_m3_per_mwh": [2950.5, null]},
        })
    }

    #[test]
    fn a_schedule_has_a_row_a_step() {
        assert_eq!(
            csv_of(&two_steps("upper")).unwrap(),
            "step,time,export_mw,upper.power_mw,store.charge_mw,marginal_water_m3_per_mwh\n\
             0,2026-03-02T00:00:00+03:00,40,40,0,2950.5\n\
             1,2026-03-02T01:00:00+03:00,-5.5,0.000001,5.5,\n"
        );
    }

    #[test]
    fn units_follow_their_plant_and_waterways_come_last() {
        let result = json!({
            "plants": [{"id": "dam", "level_m": [1050.5], "units": [{"id": "g1", "power_mw": [40]}], "pump_mw": [0]}],
            "batteries": [], "waterways": [{"id": "canal", "flow_m3s": [2.5]}], "system": {"reserve_up_mw": [15]},
        });
        let expected = "step,reserve_up_mw,dam.level_m,dam.pump_mw,g1.power_mw,canal.flow_m3s\n0,15,1050.5,0,40,2.5\n";
        assert_eq!(csv_of(&result).unwrap(), expected);
    }

    #[test]
    fn a_name_like_a_formula_stays_text() {
        for (id, header) in [
            ("=1+1", "'=1+1.power_mw"),
            (" @SUM(A1,\"x\")", " '@SUM(A1,\"x\").power_mw"),
            ("a;-2", "a;'-2.power_mw"),
            ("upper-dam", "upper-dam.power_mw"),
        ] {
            let csv = csv_of(&two_steps(id)).unwrap();
            assert_eq!(&csv::Reader::from_reader(csv.as_bytes()).headers().unwrap()[3], header);
        }
    }

    #[test]
    fn a_result_without_a_schedule_makes_no_table() {
        let result = json!({"plants": [], "batteries": [], "system": {"load_mw": [600.0]}});
        assert!(matches!(csv_of(&result), Err(NoTable::NoSchedule)));
    }

    #[test]
    fn a_comparison_has_a_row_a_variant() {
        let result = json!({"variants": [
            {"name": "=base", "change": null, "plants": [{"id": "upper", "share_percent": 60}]},
            {"name": "solar", "change": {"spill_hm3": -1.5}, "plants": [{"id": "upper", "share_percent": 55}]},
        ]});
        let expected = "name,plants.upper.share_percent,change.spill_hm3\n'=base,60,\nsolar,55,-1.5\n";
        assert_eq!(csv_of(&result).unwrap(), expected);
    }
}
