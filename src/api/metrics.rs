//! What a node counts of its requests.

use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::registry::Registry;

use super::openapi::possible_answers;
use crate::metrics::{Labels, Timings, add, registry, starting_at_zero, timings};

pub struct RequestMetrics {
    pub registry: Registry,
    answers: Family<Labels<3>, Counter>,
    time: Timings,
}

impl RequestMetrics {
    pub fn new() -> Self {
        let possible = possible_answers();
        let answers = possible.iter().map(|(method, route, status)| labels(method, route, *status));
        let answers = starting_at_zero(Family::default(), answers);
        let time = starting_at_zero(timings(), possible.into_iter().map(|(_, route, _)| [("route", route)]));
        let mut registry = registry();
        let to = &mut registry;
        Self {
            answers: add(to, "http_requests", "Requests answered", answers),
            time: add(to, "http_request_seconds", "From a request to its answer, any wait included", time),
            registry,
        }
    }

    /// `route` is the pattern that matched, never the path itself.
    pub fn answered(&self, method: &str, route: &str, status: u16, time: Duration) {
        self.answers.get_or_create(&labels(method, route, status)).inc();
        self.time.get_or_create(&[("route", route.to_owned())]).observe(time.as_secs_f64());
    }
}

fn labels(method: &str, route: &str, status: u16) -> Labels<3> {
    let method = if ["GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS"].contains(&method) { method } else { "other" };
    [("method", method.to_owned()), ("route", route.to_owned()), ("status", status.to_string())]
}
