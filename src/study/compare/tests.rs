use serde_json::{Value, json};

use crate::case::SizeLimits;
use crate::study::fixtures::{HM3, assert_near, column, numbers, plant, pointers, request, run, tana, warns, with};
use crate::study::{Kind, Task};

/// Four steps of a 100 MW plant that holds 1000 MWh.
fn small(changes: Value) -> Value {
    let base = json!({
        "initial": {"a": {"volume_hm3": 1000.0 * HM3}},
        "cascade": {"solar_capacity_mw": 10},
        "forecast": {"load_mw": 80, "solar_mw": [0, 10, 10, 0]},
    });
    request(&[plant("a", 100.0, json!({}))], with(base, changes))
}

#[test]
fn gives_each_variants_figures_and_its_change_against_the_first() {
    let variants = json!([
        {"name": "none", "solar_capacity_mw": 0},
        {"name": "much", "solar_capacity_mw": 100},
        {"name": "more load", "load_scale": 1.5},
    ]);
    let result = run(Kind::Compare, &small(json!({"variants": variants})));
    let (figures, changes) = (column(&result["variants"], "figures"), column(&result["variants"], "change"));
    assert_near(&figures[0]["potential_trace_mwh"], &[920.0, 840.0, 760.0, 680.0]);
    assert_near(&figures[1]["plants"][0]["power_trace_mw"], &[80.0, 0.0, 0.0, 80.0]);
    assert_near(&column(&figures, "mean_potential_cascade_mwh"), &[800.0, 900.0, 750.0]);
    assert_near(&column(&changes, "potential_cascade_percent"), &[0.0, 12.5, -6.25]);
    assert_near(&column(&changes, "live_volume_percent"), &[0.0, 12.5, -6.25]);
    assert_near(&column(&changes, "curtailed_mwh"), &[0.0, 40.0, 0.0]);
    assert_near(&column(&changes, "unserved_mwh"), &[0.0, 0.0, 60.0]);
    assert_near(&column(&result["variants"], "solar_capacity_mw"), &[0.0, 100.0, 10.0]);
}

#[test]
fn a_row_is_what_the_same_simulation_gives_alone() {
    let variants = json!([
        {"name": "rule", "objective": {"kind": "proportional"}},
        {"name": "paper", "method": "relaxed", "envelope": "limits"},
    ]);
    let alone = [
        json!({"objective": {"kind": "proportional"}}),
        json!({"options": {"method": "relaxed", "envelope": "limits"}}),
    ];
    let result = run(Kind::Compare, &tana(2, json!({"variants": variants})));
    for (row, changes) in result["variants"].as_array().unwrap().iter().zip(alone) {
        let alone = run(Kind::Simulate, &tana(2, changes));
        assert_near(
            &column(&row["figures"]["plants"], "share_percent"),
            &numbers(&column(&alone["energy"]["plants"], "share_percent")),
        );
        assert_near(&row["figures"]["potential_trace_mwh"][1], &numbers(&alone["windows"][1]["potential_cascade_mwh"]));
        assert_eq!([&row["relaxation_error"], &row["physical"]], [&alone["relaxation_error"], &alone["physical"]]);
    }
    assert_eq!(result["trace_time"], json!(["2026-03-02T00:00:00+03:00", "2026-03-03T00:00:00+03:00"]));
}

#[test]
fn a_variant_without_a_schedule_has_its_violations_and_no_figures() {
    let variants = json!([{"name": "fits"}, {"name": "too much", "load_scale": 1.3}]);
    let result = run(Kind::Compare, &small(json!({"variants": variants, "options": {"allow_shortfall": false}})));
    let failed = &result["variants"][1];
    assert_eq!([&result["outcome"], &result["variants"][0]["outcome"]], ["infeasible", "optimal"]);
    assert_eq!([&failed["figures"], &failed["change"]], [&Value::Null; 2]);
    assert_near(&column(&failed["violations"], "amount"), &[4.0, 4.0]);
}

#[test]
fn correlates_the_days_of_inflow_and_solar_not_their_hours() {
    let changes = json!({
        "step_minutes": 720,
        "cascade": {"solar_capacity_mw": 0},
        "forecast": {"load_mw": 1, "solar_mw": null, "solar_capacity_factor": [0, 0.3, 0, 0.1, 0, 0.2], "inflow_m3s": {"a": [1, 1, 2, 2, 3, 3]}},
        "variants": [{"name": "only"}],
    });
    assert_near(&run(Kind::Compare, &small(changes))["inflow_solar_correlation"], &[-0.5]);
}

#[test]
fn lists_each_fault_once_at_the_field_that_causes_it() {
    let variants = json!([
        {"name": "a", "solar_capacity_mw": 50},
        {"name": "a", "objective": {"kind": "max_head", "weights": {"masnga": 2}}},
        {"name": "c", "objective": {"kind": "revenue"}, "metod": "exact"},
        {"name": "d", "load_scale": 1e6},
    ]);
    let request = tana(1, json!({"variants": variants, "step_minutes": 1}));
    let expected = [
        "/step_minutes",
        "/variants/2/metod",
        "/variants/0/solar_capacity_mw",
        "/variants/1/name",
        "/variants/1/objective/weights/masnga",
        "/variants/2/objective",
        "/variants/3/load_scale",
    ];
    assert_eq!(pointers(Task::read(Kind::Compare, &request, &SizeLimits::default())), expected);
    let size = SizeLimits { max_variants: 3, ..SizeLimits::default() };
    assert_eq!(pointers(Task::read(Kind::Compare, &request, &size))[2..], ["/variants"]);
}

#[test]
fn a_variant_gives_its_stored_energy_its_pumping_and_what_it_leaves_short() {
    let pumping = plant("a", 100.0, json!({"pump": {"max_power_mw": 30, "efficiency": 0.5}}));
    let changes = json!({
        "cascade": {"plants": [pumping], "solar_capacity_mw": 100},
        "forecast": {"solar_mw": [0, 100, 0, 0], "reserve_up_mw": [25, 0, 0, 0]},
        "variants": [{"name": "energy", "objective": {"kind": "max_energy"}}],
    });
    let row = &run(Kind::Compare, &small(changes))["variants"][0];
    // Three hours at 80 MW, and half of the 20 MWh that are pumped comes back.
    assert_near(
        &json!([row["value"], row["figures"]["pumped_mwh"], row["figures"]["reserve_short_mwh"]]),
        &[-230.0, 20.0, 5.0],
    );
    assert!(warns(row, "The upward reserve falls short: 5 MWh"), "{}", row["warnings"]);
}
