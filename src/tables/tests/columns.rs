//! Headers, units and mappings.

use serde_json::{Value, json};

use super::{assert_refused, read, read_all};
use crate::case::SizeLimits;
use crate::tables::TableOptions;

fn forecast_of(header: &str, value: f64, flags: &str) -> Value {
    read(format!("time,{header}\n00:00,{value}\n00:15,{value}\n"), flags)["forecast"].take()
}

#[test]
fn a_name_is_found_whatever_its_case_or_spacing() {
    for header in ["load_mw", " LOAD MW ", "LoadMW", "Load (MW)", "load-mw", "Demand", "Total load forecast [MW]"] {
        assert_eq!(forecast_of(header, 5.0, ""), json!({"load_mw": [5.0, 5.0]}), "{header}");
    }
    for header in [
        "inflow_m3s.masinga",
        "INFLOW M3S MASINGA",
        "InflowM3sMasinga",
        "Masinga inflow [m³/s]",
        "masinga_inflow_m3s",
        "Inflow m3/s (Masinga)",
        "Inflows (cumecs) Masinga",
        "Local inflow at Masinga",
    ] {
        assert_eq!(forecast_of(header, 5.0, ""), json!({"inflow_m3s": {"masinga": [5.0, 5.0]}}), "{header}");
    }
}

#[test]
fn units_are_converted() {
    for (header, value, pointer, expected) in [
        ("Load (kW)", 1_350_500.0, "/load_mw/0", 1350.5),
        ("reserve_up_mw", 15.0, "/reserve_up_mw/0", 15.0),
        ("Downward reserve (kW)", 1500.0, "/reserve_down_mw/0", 1.5),
        ("load_gw", 1.5, "/load_mw/0", 1500.0),
        ("Solar [kWh]", 250.0, "/solar_mw/0", 1.0),
        ("Solar capacity factor (%)", 45.0, "/solar_capacity_factor/0", 0.45),
        ("Price (€/MWh)", -5.0, "/price_per_mwh/0", -5.0),
        ("price_per_kwh", 0.125, "/price_per_mwh/0", 125.0),
        ("Price [ct/kWh]", 12.5, "/price_per_mwh/0", 125.0),
        ("Inflow Masinga (cfs)", 1000.0, "/inflow_m3s/masinga/0", 0.3048 * 0.3048 * 304.8),
        ("inflow masinga l/s", 500.0, "/inflow_m3s/masinga/0", 0.5),
        ("inflow masinga (ML/d)", 864.0, "/inflow_m3s/masinga/0", 10.0),
        ("inflow masinga (m³/day)", 43_200.0, "/inflow_m3s/masinga/0", 0.5),
        ("Solar [Wh]", 250_000.0, "/solar_mw/0", 1.0),
        ("inflow masinga (hm³/day)", 8.64, "/inflow_m3s/masinga/0", 100.0),
    ] {
        let read = forecast_of(header, value, "").pointer(pointer).and_then(Value::as_f64);
        assert!(read.is_some_and(|read| (read - expected).abs() < 1e-12), "{header}: {read:?}");
    }
    assert_eq!(read("hour,load,solar\n,kW,-\n1,500,2\n", "")["forecast"], json!({"load_mw": [0.5], "solar_mw": [2.0]}));
}

#[test]
fn a_unit_in_doubt_is_refused() {
    assert_refused("hour,Load (hp)\n1,5\n", "", &["row 1", "\"hp\"", "kW"]);
    assert_refused("hour,Inflow Masinga (acre-ft)\n1,5\n", "", &["\"acre-ft\"", "cfs"]);
    assert_refused("hour,load\n,hp\n1,5\n", "", &["row 2", "\"hp\""]);
    assert_refused("Load (MWh)\n5\n", "", &["--step-minutes"]);
    assert_refused("hour,Capacity factor (%)\n1,0.45\n", "", &["fractions"]);
}

#[test]
fn a_mapping_names_a_column_and_keeps_its_unit() {
    assert_eq!(forecast_of("Last [kW]", 500.0, "--column=load_mw=last"), json!({"load_mw": [0.5, 0.5]}));
    assert_eq!(forecast_of("P_kW", 500.0, "--column=load_mw=P_kW"), json!({"load_mw": [0.5, 0.5]}));
    assert_eq!(forecast_of("Last", 500.0, "--column=load_kw=Last"), json!({"load_mw": [0.5, 0.5]}));
    assert_eq!(forecast_of("4711", 5.0, "--column=inflow_m3s.masinga=4711")["inflow_m3s"]["masinga"][0], 5.0);
    assert_refused("load_mw\n1\n", "--column=solar_mw=lod_mw", &["no column \"lod_mw\"", "\"load_mw\""]);
    assert_refused("load_mw\n1\n", "--column=wind=load_mw", &["no field"]);
}

#[test]
fn two_columns_for_one_field_need_a_choice() {
    assert_refused("Load,Demand\n1,2\n", "", &["\"Load\" and \"Demand\"", "--column load_mw=HEADER"]);
    assert_eq!(read("Load,Demand\n1,2\n", "--column=load_mw=Demand")["forecast"]["load_mw"], json!([2.0]));
    assert_eq!(read("Load,Demand\n1,2\n", "--column=ignore=Demand")["forecast"]["load_mw"], json!([1.0]));
}

#[test]
fn no_column_of_numbers_is_dropped_unseen() {
    let warnings = read("load_mw,sollar_mw,remark\n1,2,cold\n", "")["warnings"].take();
    assert_eq!(warnings, json!(["a.csv: these columns have numbers, and were not read: \"sollar_mw\"."]));
    assert_refused("load_mw,inflow masnga\n1,2\n", "", &["\"masnga\"", "Did you mean \"masinga\""]);
    assert_refused("load_mw,inflow_m3s\n1,2\n", "", &["names no plant"]);
    assert_refused("Zeit;Last\n00:00;5\n", "", &["row 1", "\"Zeit\", \"Last\"", "--column"]);
}

#[test]
fn without_a_cascade_the_header_gives_the_id() {
    let file = b"inflow_m3s.Upper_Dam,Inflow Kamburu (m3/s)\n1,2\n";
    let read = read_all(&[file], &TableOptions::default(), &SizeLimits::default()).unwrap();
    assert_eq!(json!(read.forecast), json!({"inflow_m3s": {"Upper_Dam": [1.0], "kamburu": [2.0]}}));
}
