//! What a sound request becomes.

use serde_json::json;

use super::{case_of, small, with};
use crate::case::{Delay, Method, Objective, Range, Route, Spillway};

#[test]
fn what_is_left_out_takes_its_default() {
    let case = case_of(&small());
    assert_eq!((case.steps, case.step_minutes, case.objective), (3, 60, Objective::MaxHead));
    assert_eq!((case.options.method, case.options.allow_shortfall), (Method::Exact, false));
    assert_eq!((case.max_export_mw, case.max_import_mw, &case.solar_mw[..]), (f64::INFINITY, 0.0, &[0.0; 3][..]));
    let lower = &case.plants[1];
    assert_eq!((lower.spillway, lower.head_weight, &lower.inflow_m3s[..]), (Spillway::Overflow, 1.0, &[0.0; 3][..]));
    assert!(lower.discharge_route.is_none() && lower.spill_route.is_none() && case.warnings.is_empty());
}

#[test]
fn null_is_the_same_as_leaving_out() {
    let nulls = with([
        ("/start", json!(null)),
        ("/options", json!({"method": null})),
        ("/cascade/plants/0/spillway", json!(null)),
        ("/forecast/inflow_m3s/lower", json!(null)),
        ("/limits/upper", json!(null)),
    ]);
    assert_eq!(format!("{:?}", case_of(&nulls)), format!("{:?}", case_of(&small())));
}

#[test]
fn spill_follows_the_turbines_unless_told_otherwise() {
    let way = |route: &Option<Route>| route.as_ref().map(|route| (route.to, route.delay));
    let after = |whole_steps, fraction| Some((1, Delay { whole_steps, fraction }));
    let spill_way = |field, value| way(&case_of(&with([(field, value)])).plants[0].spill_route);
    assert_eq!(spill_way("/step_minutes", json!(30.0)), after(4, 0.0));
    assert_eq!(spill_way("/cascade/plants/0/spill_travel_time_h", json!(3.25)), after(3, 0.25));
    assert_eq!(spill_way("/cascade/plants/0/spill_to", json!("outlet")), None);
}

#[test]
fn plants_may_come_in_any_order() {
    let mut request = small();
    request["cascade"]["plants"].as_array_mut().unwrap().reverse();
    assert_eq!(case_of(&request).upstream_first, [1, 0]);
}

#[test]
fn one_number_fills_every_step() {
    let case = case_of(&with([
        ("/steps", json!(25)),
        ("/cascade/solar_capacity_mw", json!(80)),
        ("/forecast", json!({"load_mw": 30, "solar_capacity_factor": 0.25})),
    ]));
    assert_eq!((case.load_mw, case.solar_mw), (Some(vec![30.0; 25]), vec![20.0; 25]));
}

#[test]
fn an_outage_lifts_the_plants_own_minima_in_its_steps() {
    let case = case_of(&with([
        ("/cascade/plants/0/min_power_mw", json!(10)),
        ("/cascade/plants/0/min_release_m3s", json!(7)),
        ("/limits/upper/max_power_mw", json!([40, 0, 40])),
    ]));
    let [before, during, _] = case.plants[0].limits[..] else { panic!() };
    assert_eq!((before.outage, before.power_mw), (false, Range::new(10.0, 40.0)));
    assert_eq!((during.outage, during.power_mw, during.release_m3s.min), (true, Range::point(0.0), 7.0));
}

#[test]
fn a_start_is_an_instant_in_its_own_offset() {
    let [nairobi, utc] = ["2026-03-02T00:00:00+03:00", "2026-03-01T21:00:00Z"]
        .map(|start| case_of(&with([("/start", json!(start))])).time_of(2).unwrap());
    assert_eq!((nairobi.timestamp(), nairobi.hour(), utc.hour()), (utc.timestamp(), 2, 23));
}
