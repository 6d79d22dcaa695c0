//! Solving in the caller's process, from JSON to JSON.

use crate::case::{Faults, SizeLimits, parse_json, quoted};
use crate::study::{Control, Kind, Task};

/// Why there is no result. A request without a feasible schedule has a result, which says so.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The request has faults, one a line.
    #[error("{0}")]
    BadInput(String),
    /// The solver could not answer.
    #[error("{0}")]
    Failed(String),
}

/// Reads, checks and solves a request, and returns the result that the service would.
///
/// `kind` is that of a job: `dispatch`, `simulate`, `compare` or `hosting_capacity`.
pub fn solve_json(kind: &str, request: &[u8]) -> Result<String, Error> {
    let kind: Kind = serde_json::from_value(kind.into())
        .map_err(|_| Error::BadInput(format!("There is no kind of job {}.", quoted(kind))))?;
    let task = read_task(kind, request).map_err(|faults| Error::BadInput(faults.to_string()))?;
    let answer = task.run(&Control::default()).map_err(|error| Error::Failed(error.to_string()))?;
    serde_json::to_string(&answer).map_err(|error| Error::Failed(error.to_string()))
}

fn read_task(kind: Kind, request: &[u8]) -> Result<Task, Faults> {
    let size = SizeLimits::default();
    Task::read(kind, &parse_json(request, &size)?, &size)
}
