use std::f64::consts::TAU;

use fastrand::Rng;
use serde_json::{Value, json};

use super::travel_time;
use crate::case::SizeLimits;
use crate::study::Kind;
use crate::study::fixtures::{HM3, assert_near, numbers, pointers, run, tana};

fn calibrated(request: &Value) -> Value {
    json!(travel_time(request, &SizeLimits::default()).unwrap_or_else(|faults| panic!("{faults}")))
}

/// Nearly normal, with a standard deviation of 1.
fn noise(rng: &mut Rng) -> f64 {
    (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0
}

/// Sixty days of a strong daily cycle, with some unrest on top.
fn releases(rng: &mut Rng, unrest_m3s: f64) -> Vec<f64> {
    let mut drift_m3s = 0.0;
    let release_m3s = |hour: u32| {
        drift_m3s = 0.8 * drift_m3s + unrest_m3s * noise(rng);
        100.0 + 50.0 * (TAU * f64::from(hour % 24) / 24.0).sin() + drift_m3s
    };
    (0..1440).map(release_m3s).collect()
}

/// A reservoir that releases 100 m³/s and receives the upper plant's release by (lag, share) pairs.
fn histories(release_m3s: &[f64], arrivals: &[(usize, f64)], rng: &mut Rng) -> Value {
    let mut volume_hm3 = 50.0;
    let levels_hm3 = (0..release_m3s.len()).map(|step| {
        let arriving = arrivals.iter().map(|&(lag, share)| share * release_m3s[step.saturating_sub(lag)]);
        volume_hm3 += HM3 * (arriving.sum::<f64>() + noise(rng) - 100.0);
        volume_hm3
    });
    json!({
        "upstream": {"discharge_m3s": release_m3s},
        "downstream": {"discharge_m3s": vec![100; release_m3s.len()], "volume_hm3": levels_hm3.collect::<Vec<_>>()},
    })
}

#[test]
fn recovers_the_tana_delays_from_noisy_powers_and_heads_with_gaps() {
    let (mut rng, days) = (Rng::with_seed(1), 120);
    let mut request = tana(
        days,
        json!({"objective": {"kind": "proportional"}, "forecast": {"inflow_m3s": {"masinga": 90, "kamburu": 45}}}),
    );
    let load_mw = numbers(&request["forecast"]["load_mw"]).into_iter().map(|mw| mw * (0.9 + 0.05 * noise(&mut rng)));
    request["forecast"]["load_mw"] = load_mw.collect();
    let result = run(Kind::Simulate, &request);
    let mut history = |index: usize| {
        let mut gauge = |series: &str, error: f64| -> Value {
            let values = numbers(&result["plants"][index][series]).into_iter();
            values.map(|value| (rng.f64() > 0.05).then(|| value + error * noise(&mut rng))).collect()
        };
        let plant = &request["cascade"]["plants"][index];
        json!({
            "power_mw": gauge("power_mw", 0.3),
            "head_m": gauge("head_m", 0.002),
            "spill_m3s": gauge("spill_m3s", 0.0),
            "efficiency": plant["efficiency"],
            "head_curve": plant["head_curve"],
        })
    };
    let found = (0..4).map(|upper| calibrated(&json!({"upstream": history(upper), "downstream": history(upper + 1)})));
    assert_eq!(found.map(|found| found["travel_time_h"].clone()).collect::<Value>(), json!([2.0, 0.0, 0.0, 4.0]));
}

#[test]
fn tells_a_delay_of_30_hours_from_its_daily_echo_at_6() {
    let mut rng = Rng::with_seed(2);
    let found = calibrated(&histories(&releases(&mut rng, 2.0), &[(30, 1.0)], &mut rng));
    assert_eq!((&found["travel_time_h"], &found["clear"]), (&json!(30.0), &json!(true)));
    let [raw, filtered] = ["raw_correlation", "correlation"].map(|name| numbers(&found["correlogram"][name]));
    assert!(raw[6] > 0.95 && filtered[6].abs() < 0.15 && filtered[30] > 0.7, "{raw:?} {filtered:?}");
}

#[test]
fn is_not_misled_by_a_daily_cycle_that_changes_with_the_season_or_by_a_faster_one() {
    let mut rng = Rng::with_seed(6);
    for cycle_h in [24.0, 4.0] {
        let swing_m3s = |hour: usize| hour as f64 / 30.0 * (TAU * hour as f64 / cycle_h).sin();
        let steady_m3s = releases(&mut rng, 2.0).into_iter().enumerate();
        let release_m3s: Vec<f64> = steady_m3s.map(|(hour, m3s)| m3s + swing_m3s(hour)).collect();
        assert_near(&calibrated(&histories(&release_m3s, &[(2, 1.0)], &mut rng))["travel_time_h"], &[2.0]);
    }
}

#[test]
fn finds_a_fraction_of_a_step_on_either_side_of_the_peak() {
    let mut rng = Rng::with_seed(3);
    let release_m3s = releases(&mut rng, 8.0);
    for late_share in [0.3, 0.5, 0.7] {
        let mut request = histories(&release_m3s, &[(3, 1.0 - late_share), (4, late_share)], &mut rng);
        request["max_travel_time_h"] = json!(4);
        assert_near(&calibrated(&request)["travel_time_h"], &[3.0 + late_share]);
    }
}

#[test]
fn says_why_no_peak_is_clear() {
    let mut rng = Rng::with_seed(4);
    let (restless, regular) = (releases(&mut rng, 5.0), releases(&mut rng, 0.0));
    let mut unrelated = histories(&restless, &[(2, 1.0)], &mut rng);
    unrelated["upstream"]["discharge_m3s"] = json!(releases(&mut rng, 5.0));
    let mut too_short = histories(&restless, &[(4, 1.0)], &mut rng);
    too_short["max_travel_time_h"] = json!(3);
    for (request, cause) in [
        (unrelated, "could be chance"),
        (histories(&regular, &[(2, 1.0)], &mut rng), "the same every day"),
        (histories(&restless, &[(2, 0.5), (9, 0.5)], &mut rng), " h has 0."),
        (too_short, "still rises at 4 h"),
    ] {
        let found = calibrated(&request);
        assert_eq!((&found["clear"], &found["travel_time_h"]), (&json!(false), &Value::Null), "{cause}");
        assert!(found["warnings"][0].as_str().unwrap().contains(cause), "{}", found["warnings"]);
    }
}

#[test]
fn lists_the_faults_of_both_histories_and_bounds_the_work() {
    let request = json!({
        "upstream": {"power_mw": [1, 2, 1e300], "efficiency": 90},
        "downstream": {"discharge_m3s": [1, null], "volume_hm3": [1, "2", 3]},
    });
    let expected = [
        "/downstream/volume_hm3/1",
        "/upstream/power_mw/2",
        "/upstream/head_m",
        "/upstream/efficiency",
        "/downstream/discharge_m3s",
    ];
    assert_eq!(pointers(travel_time(&request, &SizeLimits::default())), expected);
    let long = histories(&[1.0; 1000], &[], &mut Rng::with_seed(5));
    assert_eq!(
        pointers(travel_time(&long, &SizeLimits { max_plant_steps: 100, ..SizeLimits::default() })),
        ["/max_travel_time_h"]
    );
}
