//! A job as its clients see it.

use jiff::Timestamp;
use serde::{Deserialize, Serialize, Serializer};
use utoipa::ToSchema;
use uuid::Uuid;

use super::Labels;
use crate::dispatch::Outcome;
use crate::study::{Kind, Trouble};

/// `succeeded` means that there is a result, even one that finds no schedule. `failed` means that the service could
/// not answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = JobStatus)]
pub enum Status {
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

impl Status {
    pub fn has_ended(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }
}

/// A request that the service has accepted, and how far it has come.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Job {
    /// Names the job in every route.
    #[schema(value_type = String, format = "uuid", example = "019cabe0-6f00-7cc3-98c4-dc0c0c07398f")]
    pub id: Uuid,
    /// The route that it was posted to.
    pub kind: Kind,
    /// The cascade's `name`, if it has one.
    #[schema(required, example = "Tana")]
    pub name: Option<String>,
    /// What the client wrote on it, by key.
    #[schema(value_type = std::collections::HashMap<String, String>, example = json!({"day": "2026-03-02"}))]
    pub labels: Labels,
    /// Where it stands.
    pub status: Status,
    /// The result's outcome. Null until the job has succeeded.
    #[schema(required)]
    pub outcome: Option<Outcome>,
    /// The load that its schedule leaves unserved, in MWh. Null without a schedule, and for a job that version 1.0 solved.
    #[schema(required, example = 0)]
    pub unserved_mwh: Option<f64>,
    /// What is wrong with its schedule, or with any variant's, though the outcome may be `optimal`. Empty for a job that
    /// version 1.1 or an earlier one solved.
    #[schema(required = false, example = json!([]))]
    pub troubles: Vec<Trouble>,
    /// The fraction done, from 0 to 1.
    #[schema(example = 0.25, minimum = 0, maximum = 1)]
    pub progress: f64,
    /// How often a worker has started it: more than once only if a worker died.
    #[schema(example = 1)]
    pub attempts: u32,
    /// When it was accepted.
    #[schema(value_type = String, format = DateTime, example = "2026-03-01T09:30:00.120Z")]
    pub created_at: Time,
    /// When its latest attempt began.
    #[schema(required, value_type = Option<String>, format = DateTime, example = "2026-03-01T09:30:00.121Z")]
    pub started_at: Option<Time>,
    /// When it ended.
    #[schema(required, value_type = Option<String>, format = DateTime, example = "2026-03-01T09:30:00.133Z")]
    pub finished_at: Option<Time>,
    /// Why it failed. Null for any other status.
    #[schema(required, example = "The job was started 4 times, and each time its worker died.")]
    pub error: Option<String>,
}

/// Always written with three decimals, so that times sort as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(pub Timestamp);

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{:.3}", self.0))
    }
}

/// A variant's name on the wire, which is also its name in the database, in logs and in metrics.
pub fn name_of(variant: impl Serialize) -> String {
    serde_json::json!(variant).as_str().unwrap_or_default().to_owned()
}
