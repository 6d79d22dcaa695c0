//! A progress bar on long work.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::Exit;
use crate::study::{Answer, Control, Task};

/// Work that is done sooner shows no progress bar.
const QUIET_TIME: Duration = Duration::from_millis(300);
const BAR_STEPS: u64 = 1000;

/// The bar draws itself only on a terminal.
pub fn run_with_progress(task: &Task) -> Result<Answer, Exit> {
    let style =
        ProgressStyle::with_template("{spinner} {elapsed_precise} {wide_bar} {percent}%").map_err(Exit::failed)?;
    let bar = ProgressBar::hidden().with_style(style);
    bar.set_length(BAR_STEPS);
    let moved = bar.clone();
    let progress = Box::new(move |done: f64| moved.set_position((done * BAR_STEPS as f64) as u64));
    let (finish, finished) = mpsc::channel::<()>();
    let answer = std::thread::scope(|scope| {
        let bar = &bar;
        scope.spawn(move || {
            if finished.recv_timeout(QUIET_TIME) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(Duration::from_millis(100));
            }
        });
        let answer = task.run(&Control { progress, ..Control::default() });
        drop(finish);
        answer
    });
    bar.finish_and_clear();
    answer.map_err(Exit::failed)
}
