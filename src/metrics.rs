//! What the Prometheus metrics of `jobs` and `api` share. Every label takes its values from a short fixed list.

use prometheus_client::encoding::text::{encode_eof, encode_registry};
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::{Metric, Registry};

const BUCKETS_S: [f64; 16] =
    [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 30.0, 120.0, 600.0, 3600.0];

pub type Labels<const COUNT: usize> = [(&'static str, String); COUNT];
pub type Timings = Family<Labels<1>, Histogram>;

pub fn registry() -> Registry {
    Registry::with_prefix("forebay")
}

pub fn timings() -> Timings {
    Timings::new_with_constructor(|| Histogram::new(BUCKETS_S))
}

pub fn add<M: Metric + Clone>(to: &mut Registry, name: &str, help: &str, metric: M) -> M {
    to.register(name, help, metric.clone());
    metric
}

/// Prometheus sees no increase in a series that first appears at 1, so an alert would miss the first failure.
pub fn starting_at_zero<const COUNT: usize, M>(
    family: Family<Labels<COUNT>, M>,
    series: impl IntoIterator<Item = Labels<COUNT>>,
) -> Family<Labels<COUNT>, M> {
    for labels in series {
        drop(family.get_or_create(&labels));
    }
    family
}

pub fn open_metrics_text(registries: &[&Registry]) -> String {
    let mut text = String::new();
    let written = registries.iter().try_for_each(|registry| encode_registry(&mut text, registry));
    written.and_then(|()| encode_eof(&mut text)).expect("a String takes any text");
    text
}
