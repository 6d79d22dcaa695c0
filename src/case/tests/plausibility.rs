//! Data that are allowed, but are most likely a slip.

use serde_json::{Value, json};

use super::{case_of, changed, in_detail, small, with};
use crate::case::{Cascade, SizeLimits};

#[track_caller]
fn assert_only_warning(request: &Value, words: &str) {
    let warnings = case_of(request).warnings;
    assert!(matches!(&warnings[..], [warning] if warning.contains(words)), "{words:?} should be all of {warnings:#?}");
}

#[test]
fn a_slip_in_a_cascade_has_the_same_warning_by_itself_and_in_a_request() {
    let tailwater =
        |points: [(f64, f64); 2]| json!(points.map(|(m3s, m)| json!({"release_m3s": m3s, "level_m": m})).to_vec());
    let swapped_chart = [(20, 50, 0.8), (20, 60, 0.81), (30, 50, 0.9), (30, 60, 0.91)]
        .map(|(m, m3s, share)| json!({"head_m": m, "discharge_m3s": m3s, "efficiency": share}));
    let slips = [
        (
            "tailwater_curve",
            tailwater([(1000.0, 0.0), (1002.0, 80.0)]),
            "a net head of 1060.0 m from a gross head of 60.0",
        ),
        ("tailwater_curve", tailwater([(0.0, 0.0), (80.0, 2.0)]), "lies 1000.0 m below its own tailwater level"),
        ("efficiency", json!(0.009), "upper: its efficiency is 0.9% at best"),
        ("efficiency", json!(swapped_chart), "net heads of 20 to 30 m, but its head is 50.0 to 60.0 m"),
        ("forbidden_mw", json!([[0.45, 0.6]]), "end at 0.6 MW, of a rating of 40 MW"),
    ];
    for (field, value, words) in slips {
        let request = with([
            ("/cascade/plants/0/tailwater_level_m", json!(1000)),
            (&format!("/cascade/plants/0/{field}"), value),
        ]);
        assert_only_warning(&request, words);
        assert_eq!(Cascade::warnings(&request["cascade"], &SizeLimits::default()).unwrap(), case_of(&request).warnings);
    }
}

#[test]
fn a_sound_cascade_has_no_warning_by_itself() {
    let level_at_full_flow = changed(in_detail(), [("/cascade/plants/0/tailwater_level_m", json!(102))]);
    for request in [small(), in_detail(), level_at_full_flow] {
        assert_eq!(Cascade::warnings(&request["cascade"], &SizeLimits::default()), Ok(Vec::new()));
    }
}

#[test]
fn a_reservoir_that_is_left_out_of_the_water_values_is_named() {
    let objective = json!({"kind": "revenue", "water_value_per_hm3": {"lower": 100}});
    let request = with([("/objective", objective), ("/forecast/price_per_mwh", json!(30))]);
    assert_only_warning(&request, "leaves out upper, so");
    for meant in [("/objective/water_value_per_hm3/upper", json!(0)), ("/final/upper/min_volume_hm3", json!(59))] {
        assert_eq!(case_of(&changed(request.clone(), [meant])).warnings, []);
    }
}

#[test]
fn an_outage_that_misses_the_plan_has_a_warning() {
    let during = |from: &str, until: &str| {
        let outage =
            json!({"id": "lower", "from": format!("2026-03-{from}:00Z"), "until": format!("2026-03-{until}:00Z")});
        with([("/start", json!("2026-03-02T00:00:00Z")), ("/outages", json!([outage]))])
    };
    assert_only_warning(&during("01T14:00", "02T00:00"), "lower: its outage ended at 2026-03-02T00:00:00Z, before");
    assert_only_warning(&during("02T03:00", "02T09:00"), "lower: its outage begins at 2026-03-02T03:00:00Z, after");
    assert_eq!(case_of(&during("02T02:59", "02T09:00")).warnings, []);
}
