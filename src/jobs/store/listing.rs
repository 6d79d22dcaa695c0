//! Finding jobs by what they are.

use jiff::Timestamp;
use uuid::Uuid;

use super::records::{JOB, job};
use super::{Statement, Store, StoreError};
use crate::jobs::{Job, Labels, Status, name_of};
use crate::study::Kind;

/// `error` is set for a failure and for troubles. Version 1.1 stored no troubles, but the unserved load.
const NEEDS_ATTENTION: &str = "coalesce(error IS NOT NULL OR outcome NOT IN ('optimal', 'feasible') \
                               OR unserved_mwh >= 0.01, false)";

/// All that is given must hold.
#[derive(Default)]
pub struct Filter {
    pub status: Option<Status>,
    pub kind: Option<Kind>,
    pub name: Option<String>,
    pub labels: Labels,
    pub needs_attention: Option<bool>,
    pub created_from: Option<Timestamp>,
    pub created_before: Option<Timestamp>,
    pub older_than: Option<Uuid>,
}

impl Store {
    /// Newest first.
    pub async fn list(&self, filter: &Filter, limit: u32) -> Result<Vec<Job>, StoreError> {
        // Only the conditions that apply, so that each filter is planned with its own index.
        let attention =
            filter.needs_attention.map_or("true".to_owned(), |wanted| format!("{NEEDS_ATTENTION} = {wanted}"));
        let mut select = Statement::new(format!("SELECT {JOB} FROM jobs WHERE {attention}"))
            .append_some(" AND status = ", filter.status.map(name_of))
            .append_some(" AND kind = ", filter.kind.map(name_of))
            .append_some(" AND name = ", filter.name.as_deref())
            .append_some(" AND created_at >= ", filter.created_from.map(next_millisecond))
            .append_some(" AND created_at < ", filter.created_before.map(next_millisecond))
            .append_some(" AND id < ", filter.older_than);
        for (key, value) in filter.labels.iter() {
            select = select.append(" AND id IN (SELECT job FROM job_labels WHERE key = ", key);
            select = select.append(" AND value = ", value).close();
        }
        self.read(select.append(" ORDER BY id DESC LIMIT ", limit)).await?.iter().map(job).collect()
    }
}

/// The first whole millisecond from a time on, since jobs' times are whole.
fn next_millisecond(time: Timestamp) -> i64 {
    (time.as_nanosecond() + 999_999).div_euclid(1_000_000) as i64
}
