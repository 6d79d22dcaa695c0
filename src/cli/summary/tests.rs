//! A result of two half hours, into which each kind of equipment is written with figures that are easy to add up.

use serde_json::{Value, json};

use super::schedule::summary;

fn solved(load_mw: [f64; 2]) -> Value {
    let request = json!({
        "cascade": {"plants": [{
            "id": "dam", "head_curve": [{"volume_hm3": 0, "head_m": 50}], "efficiency": 0.9,
            "max_volume_hm3": 100, "max_discharge_m3s": 200, "max_power_mw": 60,
        }]},
        "start": "2026-03-02T00:00:00+03:00", "step_minutes": 30, "initial": {"dam": {"volume_hm3": 80}},
        "forecast": {"load_mw": load_mw}, "options": {"allow_shortfall": true},
    });
    serde_json::from_str(&crate::solve_json("dispatch", request.to_string().as_bytes()).unwrap()).unwrap()
}

/// With single spaces.
fn lines(result: Value) -> Vec<String> {
    let text = summary(&serde_json::from_value(result).unwrap(), "");
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn unserved_load_is_at_the_top_and_at_the_bottom() {
    let short = lines(solved([40.0, 70.0]));
    let alarm = "!! UNSERVED LOAD: 5.0 MWh, up to 10.0 MW, in 1 step from 03-02 00:30";
    assert_eq!([&short[1], short.last().unwrap()], [alarm; 2]);
    assert!(!lines(solved([40.0, 60.0])).concat().contains("!!"));
}

#[test]
fn a_best_effort_says_what_it_breaks() {
    let mut result = solved([40.0, 0.0]);
    result["outcome"] = "best_effort".into();
    result["violations"] = json!([{"constraint": "min_volume_hm3", "plant": "dam", "step": 0, "amount": 1, "unit": "hm³", "detail": "Too low."}]);
    let text = lines(result).join("\n");
    assert!(text.contains("!! LIMITS BROKEN") && text.contains("What the schedule breaks:\nToo low."), "{text}");
}

#[test]
fn levels_water_values_units_pumps_reserves_and_waterways_are_shown() {
    let mut result = solved([40.0, 0.0]);
    let unit = |id, mw: f64| json!({"id": id, "power_mw": [mw, 0], "discharge_m3s": [1, 0], "net_head_m": [50, 50]});
    let added = json!({
        "level_m": [1050.5, 1050.25], "water_value_per_hm3": [1234.5, 7], "units": [unit("g1", 40.0), unit("g2", 0.0)],
        "pump_mw": [0, 12], "pump_m3s": [0, 20], "reserve_up_mw": [20, 0], "reserve_down_mw": [0, 0],
    });
    result["plants"][0].as_object_mut().unwrap().extend(added.as_object().unwrap().clone());
    result["waterways"] = json!([{"id": "fish-pass", "flow_m3s": [4, 6]}]);
    result["system"]["reserve_up_mw"] = json!([15, 5]);
    result["energy"]["plants"][0]["pumped_mwh"] = 6.into();
    result["energy"]["total"]["pumped_mwh"] = 6.into();
    result["energy"]["total"]["reserve_short_mwh"] = 2.5.into();
    let lines = lines(result);
    for expected in [
        "!! RESERVE SHORT: 2.5 MWh less is held than is required",
        "03-02 00:30 0.0 -12.0",
        "03-02 00:00 40.0 off",
        "Reserve, MW up required up held",
        "03-02 00:00 15.0 20.0",
        "dam 20.0 100.0 40.0 6.0 0.000 79.837 50.00 1,050.25 1,234.500",
        "g1 dam 20.0 40.0 0.5",
        "fish-pass 0.018 4.00 6.00",
        "Pumping 6.0 MWh",
    ] {
        assert!(lines.iter().any(|line| line == expected), "{expected} should be in:\n{}", lines.join("\n"));
    }
}
