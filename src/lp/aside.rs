//! Work that is slow to hear an interrupt, on a thread of its own that can be left to end by itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::{Halt, Interrupt};

const PATIENCE: Duration = Duration::from_millis(20);
/// HiGHS's searches recurse.
const STACK_BYTES: usize = 16 << 20;

/// `work` gets an interrupt that is due once nobody waits for it any more.
pub(super) fn aside<T: Send + 'static>(
    interrupt: &dyn Interrupt,
    work: impl FnOnce(&dyn Interrupt) -> T + Send + 'static,
) -> Result<T, Halt> {
    let (abandoned, (sender, receiver)) = (Arc::new(AtomicBool::new(false)), channel());
    let flag = Arc::clone(&abandoned);
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || drop(sender.send(work(&*flag))));
    thread.map_err(|error| Halt::Inconclusive(format!("no thread for the solver: {error}")))?;
    while !interrupt.is_due() {
        match receiver.recv_timeout(PATIENCE) {
            Ok(done) => return Ok(done),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Halt::Inconclusive("the solver's thread ended".to_owned()));
            }
        }
    }
    abandoned.store(true, Ordering::Relaxed);
    Err(Halt::Interrupted)
}

impl Interrupt for AtomicBool {
    fn is_due(&self) -> bool {
        self.load(Ordering::Relaxed)
    }
}
