//! The limit on the work of exact covering.

/// Work that may still be done, in steps of about one operation on a word. A count, unlike a
/// time, gives the same answer on every machine.
pub(super) struct Budget(usize);

impl Budget {
    pub(super) fn new(steps: usize) -> Self {
        Self(steps)
    }

    /// Whether anything is left afterwards.
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.0 = self.0.saturating_sub(steps);
        !self.is_spent()
    }

    pub(super) fn left(&self) -> usize {
        self.0
    }

    pub(super) fn is_spent(&self) -> bool {
        self.0 == 0
    }

    /// Sets aside up to `steps` for one job.
    pub(super) fn slice(&mut self, steps: usize) -> Self {
        let slice = Self(steps.min(self.0));
        self.spend(steps);
        slice
    }
}
