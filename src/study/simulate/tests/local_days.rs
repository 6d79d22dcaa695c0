//! `zone` and `days`. Oslo's clocks change in the night, and Santiago's at midnight.

use serde_json::{Value, json};

use crate::case::SizeLimits;
use crate::study::fixtures::{assert_near, column, plant, pointers, request, run, warns, with};
use crate::study::{Kind, Task};

fn days(zone: &str, start: &str, days: u32, changes: Value) -> Value {
    let fields = json!({"zone": zone, "start": start, "days": days, "forecast": {"load_mw": 10}});
    request(&[plant("a", 80.0, json!({}))], with(fields, changes))
}

#[test]
fn a_local_day_has_23_24_or_25_hours_on_its_wall_clock() {
    for (zone, start, hours, last) in [
        ("Europe/Oslo", "2026-03-29T00:00:00+01:00", 23, "2026-03-29T23:00:00+02:00"),
        ("Europe/Oslo", "2026-10-24T22:00:00Z", 25, "2026-10-25T23:00:00+01:00"),
        ("Europe/Oslo", "2026-10-25T14:00:00+01:00", 10, "2026-10-25T23:00:00+01:00"),
        ("America/Santiago", "2027-04-03T00:00:00-03:00", 25, "2027-04-03T23:00:00-04:00"),
        ("America/Santiago", "2027-09-04T00:00:00-04:00", 24, "2027-09-04T23:00:00-04:00"),
        ("America/Santiago", "2027-09-05T01:00:00-03:00", 23, "2027-09-05T23:00:00-03:00"),
    ] {
        let result = run(Kind::Dispatch, &days(zone, start, 1, json!({"lookahead_steps": 2})));
        let time = result["time"].as_array().unwrap();
        assert_eq!((time.len(), &time[hours - 1], &result["zone"]), (hours, &json!(last), &json!(zone)));
        assert!(!warns(&result, "last step runs"));
    }
}

#[test]
fn sentences_are_on_the_wall_clock_and_tell_the_two_hours_of_one_name_apart() {
    let mut load_mw = [10; 25];
    (load_mw[3], load_mw[19]) = (90, 95);
    let changes = json!({"forecast": {"load_mw": load_mw}, "options": {"allow_shortfall": true}});
    for kind in [Kind::Dispatch, Kind::Simulate] {
        let result = run(kind, &days("Europe/Oslo", "2026-10-25T00:00:00+02:00", 1, changes.clone()));
        assert!(warns(&result, "first at 02:00 (+01:00) and last at 18:00"), "{}", result["warnings"]);
    }
}

#[test]
fn windows_are_local_days_unless_their_steps_are_given() {
    let three_days = |changes| days("Europe/Oslo", "2026-10-24T18:00:00+02:00", 3, changes);
    let windows = |changes| column(&run(Kind::Simulate, &three_days(changes))["windows"], "steps");
    assert_eq!(windows(json!({})), json!([6, 25, 24]));
    assert_eq!(windows(json!({"window_steps": 24})), json!([24, 24, 7]));

    let load_mw = [[10; 6].as_slice(), &[20; 25], &[30; 24]].concat();
    let compared =
        run(Kind::Compare, &three_days(json!({"variants": [{"name": "as it is"}], "forecast": {"load_mw": load_mw}})));
    assert_eq!(compared["trace_time"][2], "2026-10-26T00:00:00+01:00");
    assert_near(&compared["variants"][0]["figures"]["plants"][0]["power_trace_mw"], &[10.0, 20.0, 30.0]);
}

#[test]
fn days_that_cannot_be_counted_are_one_fault() {
    let read = |changes| {
        Task::read(
            Kind::Dispatch,
            &days("Europe/Oslo", "2026-10-25T00:00:00+02:00", 1, changes),
            &SizeLimits::default(),
        )
    };
    for (changes, pointer, words) in [
        (json!({"zone": "Europe/Olso"}), "/zone", "Did you mean \"Europe/Oslo\"?"),
        (json!({"zone": "+01:00"}), "/zone", "IANA name"),
        (json!({"zone": 1}), "/zone", "string"),
        (json!({"zone": null}), "/zone", "days needs it"),
        (json!({"start": null}), "/start", "days needs it"),
        (json!({"start": "today"}), "/start", "with an offset"),
        (json!({"steps": 24}), "/days", "not both"),
        (json!({"days": 0}), "/days", "below"),
        (json!({"days": 100_000}), "/days", "max_steps"),
        (json!({"days": 2_000_000_000}), "/days", "year 9998"),
        (json!({"step_minutes": 0}), "/step_minutes", "below"),
        (json!({"forecast": {"load_mw": vec![10; 24]}}), "/forecast/load_mw", "24 values, but /days gives 25 steps"),
    ] {
        assert_eq!(pointers(read(changes.clone())), [pointer], "{changes}");
        let sentence = read(changes).err().unwrap().to_string();
        assert!(sentence.contains(words), "{sentence}");
    }
}
