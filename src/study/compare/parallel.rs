//! Work on several items, on the task's own thread and on as many idle workers as it can borrow.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::study::Control;

/// As much as a worker's own thread has: a branch-and-bound recurses.
const STACK_BYTES: usize = 16 << 20;

/// The results in the order of the items. A worker is borrowed for one item at a time, so that a job which has
/// begun to wait for it gets it back.
pub fn map<T: Sync, R: Send>(items: &[T], control: &Control, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let (next, done) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < items.len());
    let work_on = |index: usize| {
        let result = work(&items[index]);
        done.lock().expect("no thread panics while it holds the lock").push((index, result));
    };
    let borrow = || (next.load(Ordering::Relaxed) < items.len()).then(|| (control.borrow_worker)()).flatten();
    thread::scope(|scope| {
        while let Some(own) = take() {
            while let Some(worker) = borrow() {
                let Some(index) = take() else { break };
                let (work_on, take, borrow) = (&work_on, &take, &borrow);
                let helper = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                    let mut turn = Some((worker, index));
                    while let Some((worker, index)) = turn {
                        work_on(index);
                        drop(worker);
                        turn = borrow().and_then(|worker| Some((worker, take()?)));
                    }
                });
                helper.expect("the system gives a thread for each worker");
            }
            work_on(own);
        }
    });
    let mut done = done.into_inner().expect("no thread panics while it holds the lock");
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn works_on_as_many_items_at_once_as_it_has_workers_and_keeps_their_order() {
        let (busy, most_busy, all_three) = (AtomicUsize::new(0), AtomicUsize::new(0), Barrier::new(3));
        let results = map(&(0..30).collect::<Vec<_>>(), &Control::with_idle_workers(2), |&item| {
            most_busy.fetch_max(busy.fetch_add(1, Ordering::SeqCst) + 1, Ordering::SeqCst);
            if item < 3 {
                all_three.wait();
            }
            busy.fetch_sub(1, Ordering::SeqCst);
            item * 2
        });
        assert_eq!(results, (0..60).step_by(2).collect::<Vec<_>>());
        assert_eq!(most_busy.into_inner(), 3);
    }

    #[test]
    fn without_an_idle_worker_stays_on_its_own_thread() {
        let threads = map(&[(); 5], &Control::with_idle_workers(0), |()| thread::current().id());
        assert_eq!(HashSet::<_>::from_iter(threads), HashSet::from([thread::current().id()]));
    }
}
