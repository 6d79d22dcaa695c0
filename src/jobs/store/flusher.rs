//! Flushes SQLite's write-ahead log to disk.
//!
//! `synchronous = FULL` is `NORMAL` with such a flush after each commit. Made here instead, one flush serves many
//! commits, and SQLite's only writer is free meanwhile: no worker stands idle because its claim is waiting for the disk.

use std::fs::File;
use std::io;
use std::sync::mpsc;
use std::time::Duration;

use tokio::sync::oneshot;

use super::StoreError;

struct Order {
    patience: Duration,
    done: oneshot::Sender<Result<(), StoreError>>,
}

/// Its thread ends when it is dropped.
pub struct Flusher(mpsc::Sender<Order>);

impl Flusher {
    /// SQLite holds no lock on the log itself, so another descriptor of it does no harm.
    pub fn of_database(path: &str) -> io::Result<Self> {
        let log = File::options().write(true).open(format!("{path}-wal"))?;
        Self::start(move || log.sync_data())
    }

    fn start(mut flush: impl FnMut() -> io::Result<()> + Send + 'static) -> io::Result<Self> {
        let (orders, waiting) = mpsc::channel::<Order>();
        std::thread::Builder::new().name("flusher".to_owned()).spawn(move || {
            while let Ok(first) = waiting.recv() {
                std::thread::sleep(first.patience);
                let batch: Vec<_> = std::iter::once(first).chain(waiting.try_iter()).collect();
                let outcome = flush().map_err(|error| StoreError(format!("the log cannot be flushed: {error}")));
                for order in batch {
                    let _ = order.done.send(outcome.clone());
                }
            }
        })?;
        Ok(Self(orders))
    }

    /// Returns once every earlier commit is on disk. The flush may be put off by `patience`, for others to share it.
    pub async fn flush(&self, patience: Duration) -> Result<(), StoreError> {
        let (done, outcome) = oneshot::channel();
        let _ = self.0.send(Order { patience, done });
        outcome.await.map_err(|_| StoreError::closed())?
    }
}

#[cfg(test)]
mod tests {
    use std::pin::pin;

    use futures_util::FutureExt;
    use futures_util::future::join_all;

    use super::*;

    #[tokio::test]
    async fn those_who_come_during_a_flush_share_the_next() {
        let ((began, begins), (end, ends)) = (mpsc::channel(), mpsc::channel());
        let disk = move || {
            began.send(()).unwrap();
            ends.recv().unwrap()
        };
        let flusher = Flusher::start(disk).unwrap();
        let mut early = pin!(flusher.flush(Duration::ZERO));
        assert!(early.as_mut().now_or_never().is_none());
        begins.recv().unwrap();

        let mut late = pin!(join_all([(); 3].map(|()| flusher.flush(Duration::ZERO))));
        assert!(late.as_mut().now_or_never().is_none());
        end.send(Ok(())).unwrap();
        end.send(Err(io::ErrorKind::StorageFull.into())).unwrap();
        assert!(early.await.is_ok());
        assert!(late.await.iter().all(Result::is_err));
        assert_eq!(begins.try_iter().count(), 1);
    }
}
