//! What one run hands on to another: for resuming it, or for merging shards.

use crate::fault::Fault;
use crate::pattern::Patterns;

/// What earlier runs on the same fault model found.
#[derive(Clone, Debug)]
pub(crate) struct Earlier {
    /// They are graded again, so any will do. Each X is given a value.
    pub(crate) patterns: Patterns,
    /// Faults that were proved to have no test.
    pub(crate) no_test: Vec<Fault>,
    /// Faults that ran out of the same limits, and are not to be searched again.
    pub(crate) aborted: Vec<Fault>,
}

impl Default for Earlier {
    fn default() -> Self {
        Self { patterns: Patterns::new(0), no_test: Vec::new(), aborted: Vec::new() }
    }
}

/// Whoever keeps a long run's results as it goes.
pub(crate) trait Checkpoints: Sync {
    /// It is asked often. Saying yes costs about one fault simulation of the patterns.
    fn is_due(&self) -> bool;

    /// Takes all that is known so far. It lists no fault as aborted.
    fn save(&self, known: Earlier);
}
