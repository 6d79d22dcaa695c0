//! A waterway's flow is chosen whatever the levels, so a schedule may send water uphill through it.

use crate::case::{Case, Warning, WarningCode, Waterway};
use crate::physics::{Schedule, TOLERANCE, when};

/// A sentence for each waterway that flows to a higher level, where the levels at both its ends are known.
pub fn uphill_warnings(case: &Case, schedule: &Schedule) -> Vec<Warning> {
    let level_m =
        |plant: usize, step: usize| Some(case.plants[plant].tailwater_level_m? + schedule.plants[plant].head_m[step]);
    let warning = |(waterway, flow_m3s): (&Waterway, &Vec<f64>)| {
        let to = waterway.route.as_ref()?.to;
        let flowing = (0..case.steps)
            .filter(|&step| flow_m3s[step] > TOLERANCE)
            .filter_map(|step| Some((step, level_m(to, step)? - level_m(waterway.from, step)?)));
        let (step, lift_m) = flowing.filter(|&(_, m)| m > TOLERANCE).reduce(|a, b| if b.1 > a.1 { b } else { a })?;
        Some(WarningCode::WaterUphill.says(format!(
            "{} carries water uphill, from {} to {}, by as much as {lift_m:.3} m {}. No power is counted for that: if \
             it has no pump, close it with max_flow_m3s.",
            waterway.id,
            case.plants[waterway.from].id,
            case.plants[to].id,
            when(case, step)
        )))
    };
    case.waterways.iter().zip(&schedule.waterways).filter_map(warning).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::case::{DispatchRequest, SizeLimits};
    use crate::physics::replay;
    use crate::study::fixtures::{plant, request};

    fn sentences(tailwater_below_m: &Value, flow_m3s: [f64; 2]) -> Vec<String> {
        let at = |id, tailwater_m| {
            plant(id, 100.0, json!({"head_curve": [{"volume_hm3": 0, "head_m": 50}], "tailwater_level_m": tailwater_m}))
        };
        let mut body =
            request(&[at("a", &json!(100)), at("b", tailwater_below_m)], json!({"forecast": {"load_mw": [0, 0]}}));
        body["cascade"]["waterways"] = json!([{"id": "tunnel", "from": "a", "to": "b"}]);
        let case = DispatchRequest::read_case(&body, &SizeLimits::default()).unwrap();
        let schedule = replay(&case, Schedule { waterways: vec![flow_m3s.into()], ..Schedule::idle(&case) });
        Warning::sentences(&uphill_warnings(&case, &schedule))
    }

    #[test]
    fn only_a_flow_to_a_known_higher_level_is_warned_of() {
        let [told] = &sentences(&json!(112), [0.0, 5.0])[..] else { panic!() };
        assert!(told.starts_with("tunnel carries water uphill, from a to b, by as much as 12.000 m"), "{told}");
        for (tailwater_m, flow_m3s) in [(json!(112), 0.0), (json!(88), 5.0), (Value::Null, 5.0)] {
            assert_eq!(sentences(&tailwater_m, [0.0, flow_m3s]), [""; 0]);
        }
    }
}
