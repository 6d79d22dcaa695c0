//! Every field of the schema in turn, with values that no request should have.

use serde_json::{Value, json};
use utoipa::{PartialSchema, ToSchema};

use super::{case_of, faults_within, in_detail, small};
use crate::case::{DispatchRequest, SizeLimits};

/// Between them they have every field.
fn full_requests() -> [Value; 4] {
    let mut first = small();
    let extend =
        |object: &mut Value, more: Value| object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    let limits = json!({
        "min_volume_hm3": 1, "min_head_m": 50, "max_head_m": 60, "min_power_mw": 1, "min_discharge_m3s": 1,
        "min_release_m3s": 1, "max_release_m3s": 900, "max_spill_m3s": 800, "min_running_mw": 2,
    });
    extend(&mut first["cascade"]["plants"][0], limits.clone());
    extend(
        &mut first["cascade"]["plants"][0],
        json!({
            "name": "Upper", "spill_to": "lower", "spill_travel_time_h": 1, "ramp_mw_per_h": 20, "spillway": "gated",
            "efficiency": [{"head_m": 50, "efficiency": 0.9}], "tailwater_curve": [{"release_m3s": 0, "rise_m": 0}],
            "head_loss_s2_per_m5": 0.001, "start_cost": 5,
        }),
    );
    extend(
        &mut first["cascade"],
        json!({
            "solar_capacity_mw": 9, "max_export_mw": 90, "max_import_mw": 3,
            "batteries": [{"id": "store", "max_power_mw": 2, "capacity_mwh": 8, "round_trip_efficiency": 0.9}],
        }),
    );
    extend(&mut first["initial"]["upper"], json!({"power_mw": 9, "past_spill_m3s": [0, 0], "past_step_minutes": 30}));
    first["initial"]["store"] = json!({"energy_mwh": 4});
    extend(
        &mut first,
        json!({
            "start": "2026-03-02T00:00:00Z", "step_minutes": 60, "steps": 3, "limits": {"upper": limits},
            "final": {"upper": {"volume_hm3": 60}, "lower": {"min_volume_hm3": 1}, "store": {"min_energy_mwh": 1}},
            "options": {"method": "exact", "envelope": "limits", "allow_shortfall": true, "time_limit_s": 5},
        }),
    );
    extend(
        &mut first["limits"]["upper"],
        json!({"max_volume_hm3": [99, 99, 99], "max_power_mw": 40, "max_discharge_m3s": 80}),
    );
    let mut second = first.clone();
    first["forecast"]["solar_mw"] = json!(4);
    first["objective"] = json!({"kind": "max_head", "weights": {"upper": 2}});
    extend(&mut second["forecast"], json!({"solar_capacity_factor": 0.5, "price_per_mwh": [1, -2, 3]}));
    extend(&mut second, json!({"start": "2026-03-02T20:00:00Z", "zone": "Europe/Oslo", "days": 1, "steps": null}));
    let mut with_cuts = in_detail();
    with_cuts["objective"] = json!({"kind": "revenue", "cuts": [{"constant": 5, "per_hm3": {"upper": 100}}]});
    with_cuts["final"] = json!({"upper": {"min_level_m": 154}});
    second["objective"] = json!({"kind": "revenue", "water_value_per_mwh": 30});
    [first, second, in_detail(), with_cuts]
}

fn pointers(value: &Value) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(name, child)| (name.clone(), child)).collect(),
        Value::Array(items) => items.iter().enumerate().map(|(index, child)| (index.to_string(), child)).collect(),
        _ => Vec::new(),
    };
    let below = children
        .into_iter()
        .flat_map(|(key, child)| pointers(child).into_iter().map(move |rest| format!("/{key}{rest}")));
    below.chain([String::new()]).collect()
}

fn replaced(request: &Value, pointer: &str, value: &Value) -> Value {
    let mut changed = request.clone();
    changed.pointer_mut(pointer).unwrap().clone_from(value);
    changed
}

/// Each field of the request's schema, with its description.
fn schema_fields() -> Vec<(String, String)> {
    let mut schemas = vec![(String::new(), DispatchRequest::schema())];
    DispatchRequest::schemas(&mut schemas);
    let fields =
        schemas.iter().flat_map(|(_, schema)| json!(schema)["properties"].as_object().cloned().unwrap_or_default());
    let description = |field: &Value| {
        let own = pointers(field).into_iter().find(|pointer| pointer.ends_with("/description"));
        own.and_then(|pointer| Some(field.pointer(&pointer)?.as_str()?.replace('\n', " "))).unwrap_or_default()
    };
    fields.map(|(name, field)| (name, description(&field))).collect()
}

#[test]
fn the_full_requests_are_sound_and_have_every_field() {
    let used: Vec<String> =
        full_requests().iter().inspect(|request| drop(case_of(request))).flat_map(pointers).collect();
    // The service replaces `after` before a request is read.
    for (name, _) in schema_fields().into_iter().filter(|(name, _)| name != "after") {
        assert!(used.iter().any(|pointer| pointer.ends_with(&format!("/{name}"))), "{name}");
    }
}

#[test]
fn no_huge_number_passes_anywhere() {
    for request in full_requests() {
        for pointer in pointers(&request).iter().filter(|pointer| request.pointer(pointer).unwrap().is_number()) {
            for huge in [1e308, -1e308, 1e15] {
                let faults = faults_within(&replaced(&request, pointer, &json!(huge)), &SizeLimits::default());
                assert!(faults.iter().any(|fault| fault.pointer == *pointer), "{huge} at {pointer}: {faults:?}");
            }
        }
    }
}

#[test]
fn any_value_anywhere_gives_a_case_or_a_fault() {
    let junk =
        json!([null, true, "", "upper", 0, -1, 1e-300, 0.5, 999_999, u64::MAX, [], [null], [[]], [{}], {}, {"": {}}]);
    for request in full_requests() {
        for pointer in pointers(&request) {
            for value in junk.as_array().unwrap() {
                match DispatchRequest::read_case(&replaced(&request, &pointer, value), &SizeLimits::default()) {
                    Ok(case) => assert!(!format!("{case:?}").contains("NaN"), "{value} at {pointer}"),
                    Err(faults) => assert!(!faults.is_empty(), "{value} at {pointer}"),
                }
            }
        }
    }
}

#[test]
fn every_field_is_described_with_the_unit_in_its_name() {
    let units = [
        ("_per_mwh", "MWh"),
        ("_per_hm3", "hm³"),
        ("_mw_per_h", "MW an hour"),
        ("_m3s_per_h", "m³/s an hour"),
        ("_m_per_h", "m an hour"),
        ("_mm", "in mm"),
        ("_s2_per_m5", "s²/m⁵"),
        ("_m3s", "m³/s"),
        ("_hm3", "hm³"),
        ("_mwh", "MWh"),
        ("_mw", "MW"),
        ("_minutes", "minutes"),
        ("_m", "in m"),
        ("_h", "hours"),
        ("_s", "seconds"),
    ];
    for (name, description) in schema_fields() {
        let unit = units.iter().find(|(ending, _)| name.ends_with(ending)).map_or(".", |(_, unit)| unit);
        assert!(description.contains(unit), "{name}: {description:?}");
    }
}
