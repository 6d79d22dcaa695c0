//! The blocking part of a job, and the threads that it runs on.

use std::sync::{Arc, LazyLock};

use tokio::runtime::{Builder, Runtime};

use super::store::{Claim, Ending};
use super::{Budget, Packed};
use crate::dispatch::SolveError;
use crate::study::{Control, Task, WorkerSlot};

/// Works out how a job ends. None if it was stopped first.
pub type Solve = fn(&Claim, Control, &Arc<Budget>) -> Option<Ending>;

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

pub fn solve(claim: &Claim, control: Control, budget: &Arc<Budget>) -> Option<Ending> {
    let task = match read(claim) {
        Ok(task) => task,
        Err(error) => return Some(Ending::Failed(format!("The stored request cannot be read: {error}"))),
    };
    let (needed_mb, total_mb) = (task.memory_mb(), budget.total_mb);
    if needed_mb > total_mb {
        let cause = format!("The job needs about {needed_mb} MB, and the memory_budget_mb of its node is {total_mb}.");
        return Some(Ending::Failed(cause));
    }
    let _share = budget.take(needed_mb, &control.stop)?;
    let (lend, budget) = (control.borrow_worker, Arc::clone(budget));
    let borrow_worker = move || Some(Box::new((budget.try_take(needed_mb)?, lend()?)) as WorkerSlot);
    let control = Control { borrow_worker: Box::new(borrow_worker), ..control };
    Some(match task.run(&control) {
        // A search that was stopped may still return its best so far, which is not the job's answer.
        _ if control.stop.is_cancelled() => return None,
        Ok(answer) => match Packed::of(&answer) {
            Ok(result) => Ending::Succeeded {
                outcome: answer.outcome(),
                unserved_mwh: answer.unserved_mwh(),
                troubles: answer.troubles(),
                result,
            },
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
