//! Bounds how many requests are worked on at once, and so the memory that they take.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread;

/// As much as the main thread has, where the commands usually run.
const STACK_BYTES: usize = 8 << 20;

/// The channel holds one token for each running job, so sending waits while it is full.
pub(super) struct Workers {
    start: SyncSender<()>,
    finish: Mutex<Receiver<()>>,
}

impl Workers {
    /// At least two, so that one long request does not hold up all others.
    pub(super) fn new(count: usize) -> Self {
        let (start, finish) = sync_channel(count.max(2));
        Self { start, finish: Mutex::new(finish) }
    }

    /// Waits for a turn and runs `job`. `None` if it panicked or got no thread.
    pub(super) fn run<T: Send>(&self, job: impl FnOnce() -> T + Send) -> Option<T> {
        self.start.send(()).ok()?;
        let outcome = thread::scope(|scope| {
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, job).ok()?.join().ok()
        });
        self.finish.lock().unwrap_or_else(PoisonError::into_inner).recv().ok()?;
        outcome
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;

    #[test]
    fn no_more_jobs_run_at_once_than_there_are_workers() {
        let (workers, running, most) = (Workers::new(2), AtomicUsize::new(0), AtomicUsize::new(0));
        let job = || {
            most.fetch_max(running.fetch_add(1, SeqCst) + 1, SeqCst);
            thread::sleep(std::time::Duration::from_millis(5));
            running.fetch_sub(1, SeqCst);
        };
        thread::scope(|scope| (0..12).for_each(|_| drop(scope.spawn(|| workers.run(job).unwrap()))));
        assert!(most.into_inner() <= 2);
    }

    #[test]
    fn a_job_that_panics_gives_its_turn_back() {
        let workers = Workers::new(2);
        (0..3).for_each(|_| assert_eq!(workers.run::<()>(|| panic!("on purpose")), None));
        assert_eq!(workers.run(|| 7), Some(7));
    }
}
