//! Flushes SQLite's write-ahead log to disk.
//!
//! `synchronous = FULL` is `NORMAL` with such a flush after each commit. Made here instead, one flush serves many
//! commits, and SQLite's only writer is free meanwhile: no worker stands idle because its claim is waiting for the disk.
//!
//! Linux reports a failed write once, and never tries it again. A later flush succeeds, and says nothing of the hole in
//! the log, behind which no commit survives a crash. So after a failure the log is in doubt until it is started anew.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use tokio::sync::oneshot;

use crate::jobs::store::{Era, StoreError};

type Disk = Box<dyn FnMut() -> io::Result<()> + Send>;

struct Order {
    patience: Duration,
    done: oneshot::Sender<()>,
}

struct Log {
    disk: Mutex<Disk>,
    /// Odd while the log is in doubt.
    era: AtomicU64,
}

/// Its thread ends when it is dropped.
pub struct Flusher {
    orders: mpsc::Sender<Order>,
    log: Arc<Log>,
}

impl Flusher {
    pub fn of_log(path: &Path) -> io::Result<Self> {
        Self::start(disk_of(path)?)
    }

    fn start(disk: Disk) -> io::Result<Self> {
        let (orders, waiting) = mpsc::channel::<Order>();
        let log = Arc::new(Log { disk: Mutex::new(disk), era: AtomicU64::new(0) });
        let flushed = Arc::clone(&log);
        std::thread::Builder::new().name("flusher".to_owned()).spawn(move || {
            while let Ok(first) = waiting.recv() {
                std::thread::sleep(first.patience);
                let batch: Vec<_> = std::iter::once(first).chain(waiting.try_iter()).collect();
                flushed.flush();
                for order in batch {
                    let _ = order.done.send(());
                }
            }
        })?;
        Ok(Self { orders, log })
    }

    /// Returns once every commit of this era is on disk. The flush may be put off by `patience`, for others to share it.
    pub async fn flush(&self, era: Era, patience: Duration) -> Result<(), StoreError> {
        let (done, flushed) = oneshot::channel();
        let _ = self.orders.send(Order { patience, done });
        flushed.await.map_err(|_| StoreError::closed())?;
        if self.era() == era && !self.is_in_doubt() {
            return Ok(());
        }
        Err(StoreError("a flush of the log has failed, so the change may not be on disk".to_owned()))
    }

    pub fn era(&self) -> Era {
        Era(self.log.era.load(Ordering::SeqCst))
    }

    pub fn is_in_doubt(&self) -> bool {
        self.era().0 % 2 == 1
    }

    pub fn doubt(&self) {
        self.log.doubt();
    }

    /// For a log that has been emptied into the database file.
    pub fn start_anew(&self, path: &Path) -> io::Result<()> {
        let mut disk = self.log.disk.lock().unwrap_or_else(PoisonError::into_inner);
        *disk = disk_of(path)?;
        self.log.era.store((self.era().0 | 1) + 1, Ordering::SeqCst);
        Ok(())
    }
}

impl Log {
    fn flush(&self) {
        let mut disk = self.disk.lock().unwrap_or_else(PoisonError::into_inner);
        if let Err(error) = disk() {
            tracing::error!(%error, "the log cannot be flushed");
            self.doubt();
        }
    }

    fn doubt(&self) {
        self.era.fetch_or(1, Ordering::SeqCst);
    }
}

/// SQLite holds no lock on the log itself, so another descriptor of it does no harm.
fn disk_of(path: &Path) -> io::Result<Disk> {
    let log = File::options().write(true).open(path)?;
    Ok(Box::new(move || log.sync_data()))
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
        let flusher = Flusher::start(Box::new(disk)).unwrap();
        let mut early = pin!(flusher.flush(flusher.era(), Duration::ZERO));
        assert!(early.as_mut().now_or_never().is_none());
        begins.recv().unwrap();

        let mut late = pin!(join_all([(); 3].map(|()| flusher.flush(flusher.era(), Duration::ZERO))));
        assert!(late.as_mut().now_or_never().is_none());
        end.send(Ok(())).unwrap();
        assert!(early.await.is_ok());
        end.send(Err(io::ErrorKind::StorageFull.into())).unwrap();
        assert!(late.await.iter().all(Result::is_err));
        assert_eq!(begins.try_iter().count(), 1);
    }

    #[tokio::test]
    async fn no_later_flush_vouches_for_a_commit_from_before_a_failure() {
        let mut outcomes = [Err(io::ErrorKind::Other.into())].into_iter();
        let flusher = Flusher::start(Box::new(move || outcomes.next().unwrap_or(Ok(())))).unwrap();
        let before = flusher.era();
        assert!(flusher.flush(before, Duration::ZERO).await.is_err());
        let during = flusher.era();
        assert!(flusher.flush(during, Duration::ZERO).await.is_err());

        flusher.start_anew(tempfile::NamedTempFile::new().unwrap().path()).unwrap();
        for era in [before, during] {
            assert!(flusher.flush(era, Duration::ZERO).await.is_err());
        }
        assert!(flusher.flush(flusher.era(), Duration::ZERO).await.is_ok());
    }
}
