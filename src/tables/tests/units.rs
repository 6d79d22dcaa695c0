//! Units that a file states away from the header, and those that do not fit.

use serde_json::json;

use super::{assert_refused, loads, read, warnings};

const TIMES: [&str; 2] = ["2026-03-02T00:00Z", "2026-03-02T01:00Z"];

/// The column Q, with its unit in each place where files put one.
fn files(unit: &str) -> Vec<String> {
    let rows = |more: &str| TIMES.map(|time| format!("{time},500{more}\n")).concat();
    let records =
        |name: &str, value: serde_json::Value| json!(TIMES.map(|time| json!({"time": time, "Q": 500, name: value})));
    let lists = json!({"time": TIMES, "Q": [500, 500], "T": [7, 8]});
    vec![
        format!("time,Q [{unit}]\n{}", rows("")),
        format!("time,Q\n,{unit}\n{}", rows("")),
        format!("Unit: {unit}\ntime,Q\n{}", rows("")),
        format!("# Station A; Einheit = {unit}\ntime,Q\n{}", rows("")),
        format!("Parameter,Unit\nRunoff,{unit}\n\ntime,Q\n{}", rows("")),
        format!("All values in {unit}\ntime,Q\n{}", rows("")),
        format!("time,Q,unit_of_measure\n{}", rows(&format!(",{unit}"))),
        format!("time,Q,T,T unit,Q unit\n{}", rows(&format!(",7,W,{unit}"))),
        format!("time,Q\n{},500,,Unit: {unit}\n{},500\n", TIMES[0], TIMES[1]),
        records("unit_of_measure", json!(unit)).to_string(),
        records("unit", json!({"name": unit})).to_string(),
        json!({"hourly_units": {"time": "iso8601", "Q": unit, "T": "W"}, "hourly": lists}).to_string(),
        json!({"variables": {"Q": {"units": unit}, "T": {"units": "W"}}, "hourly": lists}).to_string(),
        json!({"tUnits": "W", "qUnits": unit, "hourly": lists}).to_string(),
        json!({"elevation": {"unit": "m"}, "timeStep": {"unit": "second"}, "uom": unit, "hourly": lists}).to_string(),
    ]
}

#[test]
fn a_stated_unit_is_converted_wherever_it_stands() {
    for file in files("kW") {
        assert_eq!(loads(&file, "--column=load_mw=Q"), [0.5, 0.5], "{file}");
    }
    for file in files("ft^3/s") {
        let inflow = read(&file, "--column=inflow_m3s.masinga=Q")["forecast"]["inflow_m3s"]["masinga"][0].as_f64();
        assert!((inflow.unwrap() - 14.158_423).abs() < 1e-6, "{file}");
    }
}

#[test]
fn a_unit_that_is_unknown_or_of_something_else_is_never_the_default() {
    for (mapping, unit) in [
        ("solar_mw", "W/m²"),
        ("load_mw", "furlongs"),
        ("load_mw", "1000 kW"),
        ("load_mw", "m3/s"),
        ("load_mw", "EUR/MWh"),
        ("inflow_m3s.masinga", "ft"),
        ("inflow_m3s.masinga", "cm/s"),
        ("inflow_m3s.masinga", "MW"),
        ("price_per_mwh", "EUR/MW"),
    ] {
        for file in files(unit) {
            assert_refused(&file, &format!("--column={mapping}=Q"), &[unit, "[UNIT]=HEADER"]);
        }
    }
}

#[test]
fn a_unit_in_a_name_or_in_prose_counts_too() {
    for (above, header) in [
        ("", "Q_mm"),
        ("", "rainMm"),
        ("", "Q gal/min"),
        ("", "Q 1000 cfs"),
        ("Water level in cm\n", "Q"),
        ("# Q: gage height, feet\n", "Q"),
    ] {
        assert_refused(
            format!("{above}time,{header}\n00:00,5\n"),
            &format!("--column=inflow_m3s.masinga={header}"),
            &["[UNIT]"],
        );
    }
}

#[test]
fn a_name_in_camel_case_may_end_in_its_unit() {
    assert_eq!(loads("time,powerKw\n00:00,500\n", "--column=load_mw=powerKw"), [0.5]);
    assert_refused("time,powerkW\n00:00,500\n", "--column=load_mw=powerkW", &["[UNIT]"]);
}

#[test]
fn the_users_unit_stands_with_a_warning() {
    for file in files("kVA") {
        assert_eq!(loads(&file, "--column=load [kW]=Q"), [0.5, 0.5], "{file}");
        assert!(warnings(&file, "--column=load [kW]=Q").contains("though the file says \"kVA\""), "{file}");
    }
}

#[test]
fn the_unit_of_something_else_does_no_harm() {
    for above in ["Elevation (m): 640", "Generating unit: G1", "Units: 3", "T in °C", "Dates as Y/M/D", "Data in UTC"]
    {
        assert_eq!(loads(format!("{above}\ntime,load,T\n00:00,5,7\n"), ""), [5.0], "{above}");
    }
    let both = read("Unit: kW\ntime,load,price\n00:00,500,7\n", "");
    assert_eq!(both["forecast"], json!({"load_mw": [0.5], "price_per_mwh": [7.0]}));
    assert_eq!(loads("Last (Tag);kW\n\ntime;Last (Tag)\n00:00;500\n", "--column=load_mw=Last (Tag)"), [0.5]);
    assert_eq!(read("time,Q (Masinga)\n00:00,5\n", "--column=inflow_m3s.masinga=Q")["steps"], 1);
}

#[test]
fn a_market_document_gives_the_energy_that_a_price_is_for() {
    let prices = |unit: &str| {
        let rows = TIMES.map(|time| json!({"time": time, "price.amount": 2}));
        let file = json!({"currency_Unit.name": "EUR", "price_Measure_Unit.name": unit, "rows": rows});
        read(file.to_string(), "")["forecast"]["price_per_mwh"][0].take()
    };
    assert_eq!([prices("MWH"), prices("KWH")], [2.0, 2000.0]);
    assert_eq!(read("Currency: EUR\nUnit: MWh\ntime,price\n00:00,5\n", "")["forecast"]["price_per_mwh"][0], 5.0);
}
