//! How long jobs tell their caller where they are.

pub(crate) trait Progress: Sync {
    /// `done` of `total` steps of `phase` are finished.
    fn update(&self, phase: &'static str, done: usize, total: usize);
}

/// For callers that do not care.
pub(crate) struct Silent;

impl Progress for Silent {
    fn update(&self, _: &'static str, _: usize, _: usize) {}
}
