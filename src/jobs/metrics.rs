//! What a node counts of its jobs and webhooks.

use std::sync::Arc;
use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::registry::Registry;
use serde::Serialize;
use utoipa::PartialSchema;

use super::{Budget, Lane, Status, name_of};
use crate::dispatch::Outcome;
use crate::metrics::{Labels, Timings, add, registry, starting_at_zero, timings};
use crate::study::Kind;

/// How one POST to a webhook ended.
#[derive(Clone, Copy, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum WebhookTry {
    Delivered,
    Failed,
    GivenUp,
    Gone,
}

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
}

impl Metrics {
    pub fn new(workers: usize, budget: Arc<Budget>) -> Self {
        let kinds: Vec<_> = variant_names::<Kind>().into_iter().map(|kind| [("kind", kind)]).collect();
        let outcomes = [variant_names::<Outcome>(), vec![name_of(Status::Failed), name_of(Status::Cancelled)]].concat();
        let ends = kinds.iter().flat_map(|[kind]| outcomes.iter().map(|it| [kind.clone(), ("outcome", it.clone())]));
        let tries = variant_names::<WebhookTry>().into_iter().map(|outcome| [("outcome", outcome)]);
        let (ended, tries) = (starting_at_zero(Family::default(), ends), starting_at_zero(Family::default(), tries));
        let counts = || starting_at_zero(Family::default(), kinds.clone());
        let times = || starting_at_zero(timings(), kinds.clone());

        let mut registry = registry();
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
            submitted: add(to, "jobs_submitted", "Jobs that this node accepted", counts()),
            ended: add(to, "jobs_ended", "Jobs that this node ended, by outcome", ended),
            leases_lost: add(to, "leases_lost", "Jobs that this node took from dead workers", counts()),
            webhook_tries: add(to, "webhook_tries", "POSTs to webhooks, by outcome", tries),
            queue_wait: add(to, "queue_wait_seconds", "From a job's acceptance to its start", times()),
            solve_time: add(to, "solve_seconds", "From a job's start to its result", times()),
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

    pub fn webhook_tried(&self, outcome: WebhookTry) {
        self.webhook_tries.get_or_create(&[("outcome", name_of(outcome))]).inc();
    }

    /// With the gauges brought up to date. `depth` is None when the database is away.
    pub fn scrape(&self, depth: Option<&[(Lane, Status, i64)]>) -> &Registry {
        self.database_up.set(depth.is_some().into());
        let (taken_mb, waiting) = self.budget.usage();
        self.memory_taken.set(taken_mb as i64 * 1_000_000);
        self.waiting_for_memory.set(waiting as i64);
        match depth {
            Some(depth) => self.set_depth(depth),
            None => self.depth.clear(),
        }
        &self.registry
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

fn by(kind: Kind) -> Labels<1> {
    [("kind", name_of(kind))]
}

/// From the enum's schema, so that a new variant cannot be forgotten here.
fn variant_names<T: PartialSchema>() -> Vec<String> {
    serde_json::from_value(serde_json::json!(T::schema())["enum"].take()).expect("an enum without fields")
}
