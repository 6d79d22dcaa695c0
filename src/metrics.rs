//! Prometheus metrics. Every label takes its values from a short fixed list.

use std::sync::Arc;
use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::Registry;

use crate::dispatch::Outcome;
use crate::jobs::{Budget, Lane, Status, name_of};
use crate::study::Kind;

const BUCKETS_S: [f64; 16] =
    [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 30.0, 120.0, 600.0, 3600.0];

type Labels<const COUNT: usize> = [(&'static str, String); COUNT];
type Timings = Family<Labels<1>, Histogram>;

pub struct Metrics {
    registry: Registry,
    database_up: Gauge,
    budget: Arc<Budget>,
    memory_taken: Gauge,
    waiting_for_memory: Gauge,
    depth: Family<Labels<2>, Gauge>,
    submitted: Family<Labels<1>, Counter>,
    ended: Family<Labels<2>, Counter>,
    leases_lost: Family<Labels<1>, Counter>,
    webhook_tries: Family<Labels<1>, Counter>,
    queue_wait: Timings,
    solve_time: Timings,
    requests: Family<Labels<3>, Counter>,
    request_time: Timings,
}

impl Metrics {
    pub fn new(workers: usize, budget: Arc<Budget>) -> Self {
        let mut registry = Registry::with_prefix("forebay");
        let timings = || Timings::new_with_constructor(|| Histogram::new(BUCKETS_S));
        let to = &mut registry;
        add(to, "workers", "Jobs that this node solves at once", Gauge::<i64>::default()).set(workers as i64);
        let total_bytes = i64::try_from(budget.total_mb.saturating_mul(1_000_000)).unwrap_or(i64::MAX);
        add(to, "memory_budget_bytes", "What this node's jobs may take together", Gauge::<i64>::default())
            .set(total_bytes);
        Self {
            budget,
            memory_taken: add(to, "memory_taken_bytes", "The estimates of the large jobs that run", Gauge::default()),
            waiting_for_memory: add(to, "jobs_waiting_for_memory", "Jobs claimed but not begun", Gauge::default()),
            database_up: add(to, "database_up", "Whether the database answered this scrape", Gauge::default()),
            depth: add(to, "queue_depth", "Jobs queued and running, on all nodes", Family::default()),
            submitted: add(to, "jobs_submitted", "Jobs that this node accepted", Family::default()),
            ended: add(to, "jobs_ended", "Jobs that this node ended, by outcome", Family::default()),
            leases_lost: add(to, "leases_lost", "Jobs that this node took from dead workers", Family::default()),
            webhook_tries: add(to, "webhook_tries", "POSTs to webhooks, by outcome", Family::default()),
            queue_wait: add(to, "queue_wait_seconds", "From a job's acceptance to its start", timings()),
            solve_time: add(to, "solve_seconds", "From a job's start to its result", timings()),
            requests: add(to, "http_requests", "Requests answered", Family::default()),
            request_time: add(to, "http_request_seconds", "From a request to its answer, any wait included", timings()),
            registry,
        }
    }

    pub fn job_submitted(&self, kind: Kind) {
        self.submitted.get_or_create(&by(kind)).inc();
    }

    pub fn job_started(&self, kind: Kind, waited: Duration) {
        self.queue_wait.get_or_create(&by(kind)).observe(waited.as_secs_f64());
    }

    pub fn job_solved(&self, kind: Kind, outcome: Outcome, solve_time: Duration) {
        self.solve_time.get_or_create(&by(kind)).observe(solve_time.as_secs_f64());
        self.job_ended(kind, name_of(outcome));
    }

    pub fn job_failed(&self, kind: Kind) {
        self.job_ended(kind, name_of(Status::Failed));
    }

    pub fn job_cancelled(&self, kind: Kind) {
        self.job_ended(kind, name_of(Status::Cancelled));
    }

    pub fn lease_lost(&self, kind: Kind) {
        self.leases_lost.get_or_create(&by(kind)).inc();
    }

    pub fn webhook_tried(&self, outcome: &'static str) {
        self.webhook_tries.get_or_create(&[("outcome", outcome.to_owned())]).inc();
    }

    /// `route` is the pattern that matched, never the path itself.
    pub fn request_answered(&self, method: &str, route: &str, status: u16, time: Duration) {
        let method =
            if ["GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS"].contains(&method) { method } else { "other" };
        let labels = [("method", method.to_owned()), ("route", route.to_owned()), ("status", status.to_string())];
        self.requests.get_or_create(&labels).inc();
        self.request_time.get_or_create(&[("route", route.to_owned())]).observe(time.as_secs_f64());
    }

    /// The OpenMetrics text. `depth` is None when the database is away.
    pub fn scrape(&self, depth: Option<&[(Lane, Status, i64)]>) -> String {
        self.database_up.set(depth.is_some().into());
        let (taken_mb, waiting) = self.budget.usage();
        self.memory_taken.set(taken_mb as i64 * 1_000_000);
        self.waiting_for_memory.set(waiting as i64);
        match depth {
            Some(depth) => self.set_depth(depth),
            None => self.depth.clear(),
        }
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &self.registry).expect("a String takes any text");
        text
    }

    fn set_depth(&self, depth: &[(Lane, Status, i64)]) {
        for lane in Lane::ALL {
            for status in [Status::Queued, Status::Running] {
                let jobs = depth.iter().find(|row| (row.0, row.1) == (lane, status)).map_or(0, |row| row.2);
                self.depth.get_or_create(&[("lane", name_of(lane)), ("status", name_of(status))]).set(jobs);
            }
        }
    }

    fn job_ended(&self, kind: Kind, outcome: String) {
        self.ended.get_or_create(&[("kind", name_of(kind)), ("outcome", outcome)]).inc();
    }
}

fn add<M: prometheus_client::registry::Metric + Clone>(to: &mut Registry, name: &str, help: &str, metric: M) -> M {
    to.register(name, help, metric.clone());
    metric
}

fn by(kind: Kind) -> Labels<1> {
    [("kind", name_of(kind))]
}
