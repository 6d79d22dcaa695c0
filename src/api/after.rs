//! `after`: a request that goes on from a stored job.

use serde_json::Value;
use uuid::Uuid;

use super::app::block_on;
use super::{App, Problem};
use crate::case::{FaultCode, Faults, quoted};
use crate::jobs::{Job, Status, name_of};
use crate::study::{Earlier, Kind};

impl App {
    /// Puts the state in the place of `after`, and returns the job that it came from. Blocks.
    pub(super) fn fill_in_state(&self, kind: Kind, body: &mut Value) -> Result<Option<Uuid>, Problem> {
        let Some(request) = body.as_object_mut() else { return Ok(None) };
        let Some(after) = request.get("after").and_then(Value::as_str) else { return Ok(None) };
        let id: Uuid = after
            .parse()
            .map_err(|_| refusal(FaultCode::JobNotFound, format!("{} is not a job's id.", quoted(after))))?;
        let missing = || {
            refusal(FaultCode::JobNotFound, format!("There is no job {id}. It may have been removed, or have expired."))
        };
        let (job, result) = block_on(self.store.job_and_result(id))?.ok_or_else(missing)?;
        let result =
            result.filter(|_| matches!(job.kind, Kind::Dispatch | Kind::Simulate)).ok_or_else(|| no_schedule(&job))?;
        let earlier = Earlier {
            name: format!("job {id}"),
            result: serde_json::from_slice(&result.unpack()?).map_err(Problem::internal)?,
            request: Some((job.kind, block_on(self.store.request(id))?.ok_or_else(missing)?.value()?)),
        };
        request.shift_remove("after");
        earlier.lead_into(kind, request, &self.settings.size)?;
        Ok(Some(id))
    }
}

fn no_schedule(Job { id, kind, status, .. }: &Job) -> Faults {
    let detail = match status {
        Status::Queued | Status::Running => {
            format!("Job {id} is still {}. Wait for it with GET /v1/jobs/{id}?wait=SECONDS.", name_of(status))
        }
        Status::Failed => format!("Job {id} has failed, so there is no schedule to go on from."),
        Status::Cancelled => format!("Job {id} was cancelled, so there is no schedule to go on from."),
        Status::Succeeded => format!(
            "Job {id} is of the kind {}. Only a dispatch or a simulation has a schedule to go on from.",
            name_of(kind)
        ),
    };
    refusal(if status.has_ended() { FaultCode::NoSchedule } else { FaultCode::JobNotEnded }, detail)
}

fn refusal(code: FaultCode, detail: String) -> Faults {
    Faults::one(code, "/after", detail)
}
