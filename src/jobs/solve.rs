//! The blocking part of a job, and the threads that it runs on.

use std::sync::LazyLock;

use tokio::runtime::{Builder, Runtime};

use super::Packed;
use super::store::{Claim, Ending};
use crate::dispatch::SolveError;
use crate::study::{Control, Task};

/// Works out how a job ends. None if it was stopped first.
pub type Solve = fn(&Claim, &Control) -> Option<Ending>;

/// A runtime only for its pool of blocking threads, which nothing else uses.
pub static SOLVER_THREADS: LazyLock<Runtime> = LazyLock::new(|| {
    Builder::new_current_thread()
        .thread_name("solver")
        .thread_stack_size(16 << 20)
        .max_blocking_threads(8192)
        .on_thread_start(give_way_to_requests)
        .build()
        .expect("a runtime without drivers opens nothing")
});

/// Polls and lease renewals must stay quick while every core is solving. Only Linux has a priority for each thread.
fn give_way_to_requests() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(5);
}

pub fn solve(claim: &Claim, control: &Control) -> Option<Ending> {
    let task = match read(claim) {
        Ok(task) => task,
        Err(error) => return Some(Ending::Failed(format!("The stored request cannot be read: {error}"))),
    };
    Some(match task.run(control) {
        // A search that was stopped may still return its best so far, which is not the job's answer.
        _ if control.stop.is_cancelled() => return None,
        Ok(answer) => match Packed::of(&answer) {
            Ok(result) => Ending::Succeeded { outcome: answer.outcome(), unserved_mwh: answer.unserved_mwh(), result },
            Err(error) => Ending::Failed(format!("The result cannot be stored: {error}.")),
        },
        Err(SolveError::Cancelled) => return None,
        Err(error) => Ending::Failed(format!("No answer, because {error}.")),
    })
}

fn read(claim: &Claim) -> Result<Task, Box<dyn std::error::Error>> {
    let size = serde_json::from_str(&claim.size_limits)?;
    Ok(Task::read(claim.kind, &claim.request.value()?, &size)?)
}
