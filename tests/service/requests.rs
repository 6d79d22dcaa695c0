//! Bodies to post.

use serde_json::{Value, json};

pub fn tana_day() -> Value {
    serde_json::from_str(include_str!("../../examples/tana-day.json")).unwrap()
}

/// Tana with a steady load and inflow.
pub fn tana_for(steps: usize) -> Value {
    let mut request = tana_day();
    request["steps"] = steps.into();
    request["forecast"] = json!({"load_mw": 250, "inflow_m3s": {"masinga": 65}});
    request
}

/// A simulation that takes far longer than any test lets it run.
pub fn endless_study() -> Value {
    let mut request = tana_for(100_000);
    request["window_steps"] = 1.into();
    request["lookahead_steps"] = 168.into();
    request
}

/// A simulation that ends by its time limit, so that a test can catch it running however fast the solver is.
pub fn slow_study() -> Value {
    let mut request = endless_study();
    request["options"] = json!({"time_limit_s": 4});
    request
}

/// A Tana day that no other number gives, so that a result can be traced to its request.
pub fn numbered_day(number: usize) -> Value {
    let mut request = tana_day();
    request["forecast"]["load_mw"][0] = first_load_mw(number).into();
    request
}

pub fn first_load_mw(number: usize) -> f64 {
    340.0 + number as f64 / 16.0
}
