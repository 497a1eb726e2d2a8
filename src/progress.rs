//! How long jobs tell their caller where they are, and hear that they should stop.

pub(crate) trait Progress: Sync {
    /// `done` of `total` steps of `phase` are finished.
    fn update(&self, phase: &'static str, done: usize, total: usize);

    /// What test generation knows so far.
    fn standing(&self, _standing: Standing) {}

    /// Whether test generation should end now, with the best that it has. It is asked very often,
    /// from any thread. Once it is true it must stay so.
    fn should_stop(&self) -> bool {
        false
    }
}

/// Counts of faults.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Standing {
    pub(crate) total: usize,
    pub(crate) with_test: usize,
    /// Those with neither a test nor a proof.
    pub(crate) left: usize,
}

/// For callers that do not care.
pub(crate) struct Silent;

impl Progress for Silent {
    fn update(&self, _: &'static str, _: usize, _: usize) {}
}
