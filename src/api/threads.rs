//! Keeps CPU work off the async threads, and bounds how much of it may run and wait.

use std::sync::Arc;

use tokio::sync::Semaphore;

use super::{Code, Problem};

pub struct Threads {
    running: Arc<Semaphore>,
    /// Each request that waits holds its body in memory.
    admitted: Semaphore,
    most_admitted: usize,
}

impl Threads {
    pub fn new(most_waiting: usize) -> Self {
        let threads = std::thread::available_parallelism().map_or(2, |cores| cores.get().max(2));
        let most_admitted = threads + most_waiting;
        Self { running: Arc::new(Semaphore::new(threads)), admitted: Semaphore::new(most_admitted), most_admitted }
    }

    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let _admitted = self.admitted.try_acquire().map_err(|_| {
            let detail = format!("This node is working on {} such requests already.", self.most_admitted);
            Problem::new(Code::NodeBusy, detail)
        })?;
        let running = Arc::clone(&self.running).acquire_owned().await.map_err(Problem::internal)?;
        let span = tracing::Span::current();
        let thread = tokio::task::spawn_blocking(move || {
            // Held here, because the work goes on when its client has gone.
            let _running = running;
            span.in_scope(work)
        });
        thread.await.map_err(Problem::internal)?
    }
}
