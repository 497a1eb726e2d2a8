//! How long jobs tell their caller where they are, and hear that they should stop.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Whoever watches a job. Its methods are called from any thread, and very often.
pub trait Progress: Sync {
    /// `done` of `total` steps of `phase` are finished. The phases' names are for people, and may change.
    fn update(&self, _phase: &'static str, _done: usize, _total: usize) {}

    /// What test generation knows so far.
    fn standing(&self, _standing: Standing) {}

    /// Whether the job should end now. Once it is true it must stay so.
    fn should_stop(&self) -> bool {
        false
    }
}

/// Counts of faults.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Standing {
    /// All that the run works on.
    pub total: usize,
    /// Those for which a test is known.
    pub with_test: usize,
    /// Those with neither a test nor a proof.
    pub left: usize,
}

/// For callers that neither watch a job nor stop it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Progress for Silent {}

/// Stops the job once it is set.
impl Progress for AtomicBool {
    fn should_stop(&self) -> bool {
        self.load(Relaxed)
    }
}

/// Passes on the progress of a step that must run to its end.
pub(crate) struct Unstoppable<'a>(pub(crate) &'a dyn Progress);

impl Progress for Unstoppable<'_> {
    fn update(&self, phase: &'static str, done: usize, total: usize) {
        self.0.update(phase, done, total);
    }
}
