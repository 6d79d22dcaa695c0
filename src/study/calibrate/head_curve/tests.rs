use fastrand::Rng;
use serde_json::{Value, json};

use super::head_curve;
use crate::case::{Cascade, Curve, SizeLimits};
use crate::study::fixtures::{assert_near, assert_within, column, numbers, plant, pointers, with};

fn survey(points: impl IntoIterator<Item = (f64, f64)>, changes: Value) -> Value {
    let points: Value = points.into_iter().map(|(hm3, m)| json!({"volume_hm3": hm3, "head_m": m})).collect();
    with(json!({"points": points}), changes)
}

fn fitted(points: impl IntoIterator<Item = (f64, f64)>, changes: Value) -> Value {
    json!(head_curve(&survey(points, changes)).unwrap_or_else(|faults| panic!("{faults}")))
}

#[test]
fn recovers_corners_that_lie_between_the_points_and_adds_none() {
    let curve = Curve::new(vec![(0.0, 25.0), (400.0, 36.2), (1131.0, 45.8), (1753.0, 51.0)]);
    let points = (0..=25).rev().map(|index| 1753.0 * f64::from(index) / 25.0).map(|hm3| (hm3, curve.at(hm3)));
    for (segments, concave) in [(3, false), (3, true), (6, false), (6, true)] {
        let fit = fitted(points.clone(), json!({"segments": segments, "concave": concave}));
        assert_near(&column(&fit["head_curve"], "volume_hm3"), &[0.0, 400.0, 1131.0, 1753.0]);
        assert_near(&column(&fit["head_curve"], "head_m"), &[25.0, 36.2, 45.8, 51.0]);
        assert_near(&fit["max_error_m"], &[0.0]);
    }
}

#[test]
fn a_parabola_gets_equal_segments_and_the_error_of_the_closed_form() {
    // The best line through a·x² over a width w is off by a·w²/√180 in the mean square, and a·w²/6 at its ends.
    let points = (0..=1200).map(|index| f64::from(index) / 100.0).map(|hm3| (hm3, 10.0 + 24.0 * hm3 - hm3 * hm3));
    let fit = fitted(points, json!({"segments": 4}));
    assert_within(&column(&fit["head_curve"], "volume_hm3"), &[0.0, 3.0, 6.0, 9.0, 12.0], 0.02);
    assert_within(&json!([fit["rms_error_m"], fit["max_error_m"]]), &[9.0 / 180_f64.sqrt(), 1.5], 0.02);
}

#[test]
fn a_convex_survey_is_followed_unless_the_curve_must_be_concave() {
    let points = [(0.0, 10.0), (1.0, 10.0), (2.0, 16.0)];
    assert_near(&fitted(points, json!({"segments": 2}))["slopes_m_per_hm3"], &[0.0, 6.0]);
    let concave = fitted(points, json!({"segments": 2, "concave": true}));
    assert_near(&concave["slopes_m_per_hm3"], &[3.0]);
    assert_near(&concave["residuals_m"], &[1.0, -2.0, 1.0]);
}

#[test]
fn a_dip_in_the_survey_is_levelled_and_the_curve_fits_into_a_plant() {
    let points = [(10.0, 20.0), (20.0, 31.0), (30.0, 29.0), (40.0, 40.0)];
    let fit = fitted(points, json!({"min_volume_hm3": 0, "max_volume_hm3": 100}));
    assert_near(&fit["residuals_m"], &[0.0, 1.0, -1.0, 0.0]);
    let cascade = json!({"plants": [plant("a", 10.0, json!({"head_curve": fit["head_curve"]}))]});
    Cascade::read(&cascade, &SizeLimits::default()).unwrap();
}

#[test]
fn no_pair_of_knots_on_a_fine_grid_fits_a_noisy_survey_better() {
    let mut rng = Rng::with_seed(7);
    for draw in 0..12 {
        let mut head_m = 20.0;
        let mut point = |index: u32| {
            head_m += 4.0 * rng.f64().powi(4);
            (f64::from(index) + 0.9 * rng.f64(), head_m + 0.5 * rng.f64())
        };
        let (points, concave): (Vec<_>, _) = ((0..20).map(&mut point).collect(), draw % 2 == 0);
        let rms_m = numbers(&fitted(points.clone(), json!({"concave": concave}))["rms_error_m"])[0];
        let points: Vec<_> =
            points.into_iter().map(|(volume_hm3, head_m)| crate::case::HeadPoint { volume_hm3, head_m }).collect();
        let survey = super::Survey::new(&points, concave);
        let pairs =
            (1..100).flat_map(|low| (low + 1..100).map(move |high| [low, high].map(|knot| f64::from(knot) / 100.0)));
        let least_m = (pairs.map(|knots| survey.squares(&knots)).fold(f64::INFINITY, f64::min) / 20.0).sqrt();
        assert!(rms_m <= least_m + 1e-5, "draw {draw}: {rms_m} against {least_m}");
    }
}

#[test]
fn refuses_more_segments_than_the_survey_has_gaps() {
    let points = [(1.0, 10.0), (1.0, 11.0), (2.0, 12.0)];
    assert_eq!(pointers(head_curve(&survey(points, json!({"segments": 2})))), ["/points"]);
    assert_near(&fitted(points, json!({}))["slopes_m_per_hm3"], &[1.5]);
}

#[test]
fn refuses_to_draw_a_curve_out_to_a_head_that_no_plant_may_have() {
    let request = survey([(0.0, 10.0), (1.0, 11.0)], json!({"max_volume_hm3": 20_000}));
    assert_eq!(pointers(head_curve(&request)), ["/max_volume_hm3"]);
}
