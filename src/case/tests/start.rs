//! Where a horizon may start, and the water that is on its way.

use proptest::prelude::*;
use serde_json::json;

use super::{assert_refused, assert_value_refused, case_of, with};
use crate::case::Range;

#[test]
fn an_empty_reservoir_is_sound() {
    let case = case_of(&with([("/initial/upper/volume_hm3", json!(0))]));
    assert_eq!((case.plants[0].initial_volume_hm3, case.warnings.len()), (0.0, 0));
}

#[test]
fn a_start_a_little_outside_eases_the_limit_with_a_warning() {
    let case = case_of(&with([("/initial/upper/volume_hm3", json!(110))]));
    assert_eq!(case.plants[0].limits[2].volume_hm3, Range::new(0.0, 110.0));
    assert!(matches!(&case.warnings[..], [warning] if warning.contains("upper") && warning.contains("eased")));
    assert_value_refused("/initial/upper/volume_hm3", json!(110.1), &["110.1 hm³", "60.00 m", "max_volume_hm3 of 100"]);
}

#[test]
fn a_head_limit_is_measured_in_volume() {
    // 60 hm³ is a head of 56 m. 55 m is 10 hm³ below it, and 54.9 m is 11.
    let eased = case_of(&with([("/cascade/plants/0/max_head_m", json!(55))]));
    assert_eq!(eased.plants[0].limits[0].head_m.max, 56.0);
    let too_far = with([("/cascade/plants/0/max_head_m", json!(54.9))]);
    assert_refused(&too_far, "/initial/upper/volume_hm3", &["upper", "60 hm³", "56.00 m", "max_head_m of 54.9"]);
}

#[test]
fn a_limits_series_is_never_eased() {
    let case = case_of(&with([("/limits/upper/max_volume_hm3", json!(58))]));
    assert_eq!(case.plants[0].limits[0].volume_hm3.max, 58.0);
}

#[test]
fn past_flows_must_cover_the_travel_time() {
    assert_value_refused("/initial/upper/past_discharge_m3s", json!([30]), &["1 of the 2 steps", "2 h"]);
    let case = case_of(&with([("/initial/upper/past_discharge_m3s", json!([1, 2, 3]))]));
    assert_eq!(case.plants[0].discharge_route.as_ref().unwrap().past_m3s, [2.0, 3.0]);
}

#[test]
fn no_past_flow_is_zero_with_a_warning() {
    let case = case_of(&with([("/initial/upper/past_discharge_m3s", json!(null))]));
    assert_eq!(case.plants[0].discharge_route.as_ref().unwrap().past_m3s, [0.0, 0.0]);
    assert!(matches!(&case.warnings[..], [warning] if warning.contains("past_discharge_m3s")));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// Counted minute by minute, what was released within the travel time is what is yet to arrive.
    #[test]
    fn resampling_loses_no_water(
        flows in prop::collection::vec(0.0..500.0_f64, 120),
        past_minutes in 5..180_usize,
        step_minutes in 5..180_usize,
        travel_minutes in 1..600_usize,
    ) {
        let case = case_of(&with([
            ("/step_minutes", json!(step_minutes)),
            ("/cascade/plants/0/travel_time_h", json!(travel_minutes as f64 / 60.0)),
            ("/initial/upper/past_discharge_m3s", json!(flows)),
            ("/initial/upper/past_step_minutes", json!(past_minutes)),
        ]));
        let route = case.plants[0].discharge_route.as_ref().unwrap();
        let within_travel_time = |flows: &[f64], minutes: usize| -> f64 {
            (0..travel_minutes).map(|minute| flows[flows.len() - 1 - minute / minutes]).sum()
        };
        let lost = within_travel_time(&flows, past_minutes) - within_travel_time(&route.past_m3s, step_minutes);
        prop_assert!(lost.abs() < 1e-6, "{lost}");
    }
}
