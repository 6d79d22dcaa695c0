//! What a running task needs from whoever runs it.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::dispatch::Stop;

/// The right to keep one more core busy. Dropping it gives the core back.
pub type WorkerSlot = Box<dyn Send>;

pub struct Control {
    pub stop: Stop,
    /// Hears the fraction done, from 0 to 1, after every window and from any thread: it must be cheap.
    pub progress: Box<dyn Fn(f64) + Send + Sync>,
    /// Lends an idle worker, if there is one, for the length of one variant. Never waits.
    pub borrow_worker: Box<dyn Fn() -> Option<WorkerSlot> + Send + Sync>,
}

/// For a task that has the machine to itself: it may use every core, and nobody hears of its progress.
impl Default for Control {
    fn default() -> Self {
        Self::with_idle_workers(std::thread::available_parallelism().map_or(1, NonZero::get) - 1)
    }
}

impl Control {
    pub fn with_idle_workers(count: usize) -> Self {
        let idle = Arc::new(AtomicUsize::new(count));
        let borrow_worker = move || {
            idle.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |count| count.checked_sub(1)).ok()?;
            Some(Box::new(BorrowedCore(Arc::clone(&idle))) as WorkerSlot)
        };
        Self { stop: Stop::default(), progress: Box::new(|_| ()), borrow_worker: Box::new(borrow_worker) }
    }
}

struct BorrowedCore(Arc<AtomicUsize>);

impl Drop for BorrowedCore {
    fn drop(&mut self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}
