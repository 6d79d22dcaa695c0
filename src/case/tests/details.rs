//! Levels, units, pumps, waterways, outages and the lookahead: what they become, and what is refused.

use serde_json::{Value, json};

use super::{
    assert_only_fault, assert_refused, assert_value_refused, case_of, changed, faults_within, in_detail, with,
};
use crate::case::{DispatchRequest, FinalVolume, Range, SizeLimits};

const UPPER: &str = "/cascade/plants/0";
const G1: &str = "/cascade/plants/0/units/0";

/// With the value at `pointer`, the detailed request has one fault, at `place`.
#[track_caller]
fn refused(pointer: &str, value: Value, place: &str, words: &[&str]) {
    assert_refused(&changed(in_detail(), [(pointer, value)]), place, words);
}

#[track_caller]
fn refused_there(pointer: &str, value: Value, words: &[&str]) {
    refused(pointer, value, pointer, words);
}

#[track_caller]
fn assert_only_warning(request: &Value, words: &[&str]) {
    let warnings = case_of(request).warnings;
    assert!(matches!(&warnings[..], [only] if words.iter().all(|word| only.contains(word))), "{warnings:?}");
}

#[test]
fn levels_become_heads_and_volumes() {
    let case = case_of(&in_detail());
    let upper = &case.plants[0];
    assert_eq!((upper.initial_volume_hm3, upper.final_volume), (60.0, Some(FinalVolume::Exactly(50.0))));
    assert_eq!((upper.rating.head_m, upper.limits[0].head_m), (Range::new(51.0, 59.0), Range::new(52.0, 58.0)));
    assert_eq!(upper.max_discharge_curve.as_ref().unwrap().points(), [(10.0, 40.0), (50.0, 80.0)]);
    assert_eq!((upper.tailwater.at(50.0), upper.backwater.unwrap().rise_m(20.0)), (1.0, 1.0));
    assert_eq!((upper.rating.max_power_mw, upper.rating.max_discharge_m3s), (35.0, 70.0));
}

#[test]
fn a_yield_takes_the_best_machine_at_the_initial_head_less_the_backwater() {
    let case = case_of(&in_detail());
    let (upper_mwh, lower_mwh) = (2.725 * 55.0 * 0.92 * 0.98, 2.725 * 20.0 * 0.9);
    assert!((case.plants[0].yield_mwh_per_hm3 - upper_mwh).abs() < 1e-9);
    assert!((case.plants[0].worth_mwh_per_hm3 - upper_mwh - lower_mwh).abs() < 1e-9);
}

#[test]
fn a_machine_has_the_slopes_of_its_finite_differences() {
    let machine = &case_of(&in_detail()).plants[0].machines[0];
    for (net_m, m3s) in [(53.0, 15.0), (57.0, 33.0), (50.0, 20.0), (70.0, 45.0)] {
        let (slopes, mw) = (machine.power_slopes(net_m, m3s), machine.power_mw(net_m, m3s));
        assert!(((machine.power_mw(net_m + 1e-6, m3s) - mw) / 1e-6 - slopes.mw_per_net_head_m).abs() < 1e-6);
        assert!(((machine.power_mw(net_m, m3s + 1e-6) - mw) / 1e-6 - slopes.mw_per_m3s).abs() < 1e-6);
    }
}

#[test]
fn an_outage_lowers_every_step_that_it_touches_and_no_other() {
    let outage = |from: &str, until: &str, mw| json!({"id": "g2", "from": from, "until": until, "max_power_mw": mw});
    let outages = json!([
        outage("2026-03-02T05:00:00+03:00", "2026-03-02T02:00:01Z", 1),
        outage("2026-03-02T01:59:00Z", "2027-01-01T00:00:00Z", 7),
        outage("2025-01-01T00:00:00Z", "2026-03-02T00:00:00Z", 0),
    ]);
    let upper = &case_of(&changed(in_detail(), [("/outages", outages)])).plants[0];
    assert_eq!(upper.machines[1].limits.iter().map(|it| it.max_power_mw).collect::<Vec<_>>(), [15.0, 7.0, 1.0, 7.0]);
    assert_eq!(upper.limits.iter().map(|it| it.outage).collect::<Vec<_>>(), [false, true, true, true]);
    refused_there("/start", json!(null), &["outages"]);
    refused_there("/outages/0/until", json!("2026-03-01T00:00:00Z"), &["g2", "after from"]);
    refused_there("/outages/0/id", json!("g3"), &["no plant or unit \"g3\""]);
}

#[test]
fn a_lookahead_takes_what_is_given_then_the_day_before_and_else_the_last() {
    let load_mw = |minutes, load_mw: Value| {
        let forecast = json!({"load_mw": load_mw});
        let case = case_of(&with([
            ("/steps", json!(2)),
            ("/lookahead_steps", json!(5)),
            ("/step_minutes", json!(minutes)),
            ("/forecast", forecast),
        ]));
        assert_eq!(case.final_step(), 1);
        case.load_mw.unwrap()
    };
    assert_eq!(load_mw(720, json!([1, 2, 3])), [1.0, 2.0, 3.0, 2.0, 3.0, 2.0, 3.0]);
    assert_eq!(load_mw(360, json!([1, 2])), [1.0, 2.0, 2.0, 2.0, 1.0, 2.0, 2.0]);
    refused_there("/forecast/reserve_down_mw", json!([1, 1, 1, 1, 1]), &["has 5 values", "up to 4"]);
    refused_there("/lookahead_steps", json!(2_000_000_000), &["max_steps"]);
}

#[test]
fn a_level_needs_the_tailwater_and_must_fix_one_volume() {
    refused_there(&format!("{UPPER}/tailwater_level_m"), json!(null), &["upper", "missing", "level_curve"]);
    refused_there("/initial/upper/level_m", json!(170), &["upper", "150 to 160 m"]);
    refused("/initial/lower", json!({"level_m": 101}), "/initial/lower/level_m", &["same at every volume"]);
    refused(
        "/cascade/plants/1/tailwater_level_m",
        json!(null),
        &format!("{UPPER}/backwater"),
        &["both sides", "lower"],
    );
    refused(&format!("{UPPER}/min_head_m"), json!(51), &format!("{UPPER}/min_level_m"), &["not both"]);
    refused_there("/limits/upper/min_level_m", json!(158.5), &["158.5", "max_level_m of 158"]);
    assert_value_refused("/limits/upper/max_level_m", json!(60), &["no tailwater_level_m"]);
    let flat = [(0, 150), (40, 156), (70, 156), (100, 160)].map(|(hm3, m)| json!({"volume_hm3": hm3, "level_m": m}));
    refused(&format!("{UPPER}/level_curve"), json!(flat), "/initial/upper/level_m", &["from 40 to 70 hm³"]);
}

#[test]
fn a_bad_hill_chart_names_the_unit_and_the_cause() {
    let (chart, point) = (format!("{G1}/efficiency"), |index| format!("{G1}/efficiency/{index}"));
    let lone = json!([{"head_m": 50, "discharge_m3s": 10, "efficiency": 0.8}]);
    refused(&chart, lone, &point(0), &["g1", "at 50 m", "only one point"]);
    refused_there(&format!("{}/efficiency", point(1)), json!(90), &["g1", "0.9 for 90%"]);
    refused_there(&format!("{}/efficiency", point(3)), json!(0.3), &["g1", "power falls", "20 to 40"]);
    refused_there(&format!("{}/discharge_m3s", point(1)), json!(5), &["g1", "must rise"]);
    refused_there(&format!("{}/head_m", point(1)), json!(null), &["g1", "missing"]);
    refused_there("/cascade/plants/0/units/1/generator_efficiency", json!(97), &["g2", "0.97 for 97%"]);
}

#[test]
fn zones_may_not_overlap_or_leave_nowhere_to_run() {
    let zones = format!("{G1}/forbidden_mw");
    refused_there(&zones, json!([[8, 13], [12, 14]]), &["g1", "8 to 13 MW", "overlap"]);
    refused_there(&zones, json!([[4, 21]]), &["g1", "nowhere to run"]);
    refused_there(&format!("{zones}/0"), json!([14, 12]), &["g1", "the lower first"]);
    refused_there(&format!("{UPPER}/pump/forbidden_mw"), json!([[0, 11]]), &["upper", "nowhere to run"]);
}

#[test]
fn each_field_belongs_to_its_kind_of_member() {
    refused_there(&format!("{UPPER}/min_running_mw"), json!(5), &["upper", "for each unit"]);
    refused_there(&format!("{UPPER}/penstocks/0/units/1"), json!("g9"), &["no unit \"g9\""]);
    refused_there(&format!("{UPPER}/penstocks/0/units/1"), json!("g1"), &["twice"]);
    refused_there("/cascade/plants/0/units/1/min_up_h", json!(2), &["g2", "needs a min_running_mw"]);
    refused_there("/limits/g2/min_volume_hm3", json!(1), &["g2", "only for a plant"]);
    refused_there("/limits/lower/max_pump_mw", json!(1), &["lower", "no pump"]);
    refused_there("/initial/tunnel/power_mw", json!(1), &["only for a plant or unit"]);
    refused_there("/objective/battery_value_per_mwh/upper", json!(1), &["is a plant", "only a battery"]);
    assert_value_refused("/cascade/plants/0/max_power_mw", json!(null), &["upper", "missing"]);
}

#[test]
fn a_waterway_needs_two_ends_and_no_loop() {
    refused_there("/cascade/waterways/0/to", json!("lowr"), &["Did you mean \"lower\""]);
    refused_there("/cascade/waterways/0/from", json!("g1"), &["is a unit"]);
    refused_there("/limits/tunnel/min_flow_m3s", json!(8.5), &["tunnel", "max_flow_m3s of 8"]);
    let uphill = json!([{"id": "back", "from": "lower", "to": "upper"}]);
    let faults = faults_within(&with([("/cascade/waterways", uphill)]), &SizeLimits::default());
    assert!(matches!(&faults[..], [fault] if fault.detail.contains("loop: lower → upper → lower")), "{faults:?}");
    let reversed = [
        ("/cascade/plants/0/downstream", json!(null)),
        ("/cascade/waterways", json!([{"id": "back", "from": "lower", "to": "upper"}])),
    ];
    assert_eq!(case_of(&with(reversed)).upstream_first, [1, 0]);
}

#[test]
fn water_has_one_value_that_never_rises() {
    refused_there(
        "/objective/water_value_per_hm3/upper/1/value_per_hm3",
        json!(901),
        &["upper", "900 to 901", "rises"],
    );
    refused_there("/objective/water_value_per_mwh", json!(40), &["not both"]);
    let cuts = json!({"kind": "revenue", "cuts": [{"constant": 0, "per_hm3": {"lake": 1}}]});
    refused("/objective", cuts, "/objective/cuts/0/per_hm3/lake", &["no plant \"lake\""]);
    let unpaid = with([("/objective", json!({"kind": "max_energy", "water_value_per_mwh": 1}))]);
    assert_refused(&unpaid, "/objective/water_value_per_mwh", &["only counts under revenue"]);
}

#[test]
fn units_waterways_and_cuts_count_toward_the_size_limits() {
    let cuts = json!({"kind": "revenue", "cuts": vec![json!({"constant": 0, "per_hm3": {}}); 5]});
    let request = changed(in_detail(), [("/objective", cuts)]);
    for (name, needed, pointer) in [
        ("max_plants", 7, "/cascade/plants"),
        ("max_plant_steps", 24, "/lookahead_steps"),
        ("max_curve_points", 5, "/objective/cuts"),
    ] {
        let limits = |value: usize| serde_json::from_value::<SizeLimits>(json!({name: value})).unwrap();
        assert!(DispatchRequest::read_case(&request, &limits(needed)).is_ok(), "{name}");
        assert_only_fault(&faults_within(&request, &limits(needed - 1)), pointer, &[name]);
    }
}

#[test]
fn a_battery_that_starts_just_outside_its_range_is_eased() {
    let starting = |mwh: f64| {
        let battery = json!({"id": "cell", "max_power_mw": 5, "capacity_mwh": 20, "min_energy_mwh": 4, "round_trip_efficiency": 1});
        with([("/cascade/batteries", json!([battery])), ("/initial/cell/energy_mwh", json!(mwh))])
    };
    assert_only_warning(&starting(2.0), &["cell", "min_energy_mwh of 4", "eased"]);
    assert_eq!(case_of(&starting(2.0)).batteries[0].min_energy_mwh, [2.0; 3]);
    assert_eq!(case_of(&starting(22.0)).batteries[0].capacity_mwh, 22.0);
    assert_refused(&starting(22.1), "/initial/cell/energy_mwh", &["capacity_mwh of 20", "at most 2 MWh"]);
}

#[test]
fn data_that_disagree_get_a_warning() {
    let levels_as_heads = json!([{"volume_hm3": 0, "head_m": 1050}, {"volume_hm3": 100, "head_m": 1060}]);
    assert_only_warning(&with([("/cascade/plants/0/head_curve", levels_as_heads)]), &["upper", "741.6 MW", "levels"]);
    assert_only_warning(&with([("/cascade/plants/1/max_power_mw", json!(18_000))]), &["lower", "17.7 MW"]);
    assert_only_warning(&with([("/cascade/plants/1/max_volume_hm3", json!(950_000))]), &["lower", "301 years"]);
    assert_only_warning(&with([("/cascade/plants/1/head_loss_s2_per_m5", json!(0.002))]), &["lower", "reach zero"]);
}

#[test]
fn a_curve_may_end_short_by_a_hundredth_of_its_range() {
    assert_only_warning(
        &with([("/cascade/plants/0/max_volume_hm3", json!(101))]),
        &["upper", "0 to 100 hm³", "extended"],
    );
    assert_refused(
        &with([("/cascade/plants/0/max_volume_hm3", json!(101.1))]),
        "/cascade/plants/0/head_curve",
        &["covers"],
    );
}

#[test]
fn only_a_name_that_is_close_is_suggested() {
    for (name, meant) in [
        ("min_up_time", Some("min_up_h")),
        ("ramp", Some("ramp_mw_per_h")),
        ("maxPowerMW", Some("max_power_mw")),
        ("max_volume_m3", Some("max_volume_hm3")),
        ("min_starts", None),
        ("max_starts_per_day", None),
        ("owner", None),
    ] {
        let faults = faults_within(&with([(&format!("{UPPER}/{name}"), json!(1))]), &SizeLimits::default());
        let hint = meant.map(|meant| format!(" Did you mean {meant:?}?")).unwrap_or_default();
        assert_eq!(faults[0].detail, format!("upper: {name:?} is not a field here.{hint}"));
    }
}

#[test]
fn the_examples_of_the_manual_are_sound() {
    let fenced =
        include_str!("../../../docs/request.md").split("```").filter_map(|block| block.strip_prefix("jsonc\n"));
    let cases: Vec<_> = fenced.map(|text| case_of(&serde_json::from_str(text).unwrap())).collect();
    assert!(cases.len() >= 5 && cases.iter().all(|case| case.warnings.is_empty()));
}

#[test]
fn running_and_a_pumps_minimum_times_need_a_machine_that_is_on_or_off() {
    refused_there("/limits/g2/running", json!(true), &["g2", "needs a min_running_mw"]);
    refused_there("/limits/upper/running", json!(true), &["for each unit"]);
    refused_there("/limits/store/running", json!(true), &["only for a plant or unit"]);
    refused_there("/limits/g1/running", json!([true, null]), &["has 2 values"]);
    refused_there("/limits/g1/running", json!(1), &["true or false"]);
    refused("/limits/g1/running", json!([true, 0, null]), "/limits/g1/running/1", &["true or false"]);
    refused_there("/initial/lower/pump_hours_in_state", json!(1), &["no pump"]);
    refused_there("/cascade/plants/0/stop_cost", json!(1), &["for each unit"]);
    let pump = json!({"max_power_mw": 10, "efficiency": 0.9, "min_down_h": 2});
    refused("/cascade/plants/0/pump", pump, "/cascade/plants/0/pump/min_down_h", &["needs a min_running_mw"]);
    refused("/objective/kind", json!("min_cost"), "/forecast/load_mw", &["load_mw is missing"]);
}

#[test]
fn a_plan_is_for_machines_that_are_on_or_off_and_for_the_steps_that_are_planned() {
    refused_there("/planned_running/g2", json!([true]), &["g2", "needs a min_running_mw"]);
    refused_there("/planned_running/upper", json!([true]), &["for each unit"]);
    refused_there("/planned_running/store", json!([true]), &["only a plant or unit"]);
    refused_there("/planned_running/g3", json!([true]), &["There is no plant or unit"]);
    refused_there("/planned_running/g1", json!(vec![true; 99]), &["has 99 values"]);
    refused_there("/options/frozen_steps", json!(-1), &[]);
    refused_there("/options/steadiness_percent", json!(101), &["100"]);
}
