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
        let (id, earlier) = self.earlier_job(after, "/after")?;
        request.shift_remove("after");
        earlier.lead_into(kind, request, &self.settings.size)?;
        Ok(Some(id))
    }

    /// The job whose id stands at a pointer of a request. Blocks.
    pub(super) fn earlier_job(&self, id: &str, pointer: &str) -> Result<(Uuid, Earlier), Problem> {
        let not_found = |detail: String| Faults::one(FaultCode::JobNotFound, pointer, detail);
        let id: Uuid = id.parse().map_err(|_| not_found(format!("{} is not a job's id.", quoted(id))))?;
        let missing = || not_found(format!("There is no job {id}. It may have been removed, or have expired."));
        let (job, result) = block_on(self.store.job_and_result(id))?.ok_or_else(missing)?;
        let result = result.filter(|_| matches!(job.kind, Kind::Dispatch | Kind::Simulate));
        let result = result.ok_or_else(|| no_schedule(&job, pointer))?;
        let earlier = Earlier {
            name: format!("job {id}"),
            result: serde_json::from_slice(&result.unpack()?).map_err(Problem::internal)?,
            request: Some((job.kind, block_on(self.store.request(id))?.ok_or_else(missing)?.value()?)),
        };
        Ok((id, earlier))
    }
}

fn no_schedule(Job { id, kind, status, .. }: &Job, pointer: &str) -> Faults {
    let detail = match status {
        Status::Queued | Status::Running => {
            format!("Job {id} is still {}. Wait for it with GET /v1/jobs/{id}?wait=SECONDS.", name_of(status))
        }
        Status::Failed => format!("Job {id} has failed, so there is no schedule."),
        Status::Cancelled => format!("Job {id} was cancelled, so there is no schedule."),
        Status::Succeeded => {
            format!("Job {id} is of the kind {}. Only a dispatch or a simulation has a schedule.", name_of(kind))
        }
    };
    Faults::one(if status.has_ended() { FaultCode::NoSchedule } else { FaultCode::JobNotEnded }, pointer, detail)
}
