//! What test generation returns.

use crate::diagnostic::Diagnostic;
use crate::fault::Fault;
use crate::faultsim::{Grade, Verdict};
use crate::pattern::Patterns;

/// Patterns, and what they are known to do.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program uses it"))]
pub struct TestSet {
    pub(crate) patterns: Patterns,
    pub(crate) grade: Grade,
    pub(crate) lower_bound: Option<usize>,
    /// The places of the graph's requirements that the patterns do not meet.
    pub(crate) dropped_requirements: Vec<usize>,
    /// Under N-detect, the detected classes that have fewer than N tests here, and may have more.
    pub(crate) unproved_classes: usize,
    /// Whether the caller ended the run, so that its result may not be reproducible.
    pub(crate) stopped: bool,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl TestSet {
    /// The stimuli.
    pub fn patterns(&self) -> &Patterns {
        &self.patterns
    }

    /// With [`Effort::Max`](crate::Effort::Max), a length that no complete test set is below.
    pub fn lower_bound(&self) -> Option<usize> {
        self.lower_bound
    }

    /// The verdicts, with their counts.
    pub fn grade(&self) -> &Grade {
        &self.grade
    }

    /// Whether [`Progress`](crate::Progress) ended the run, so that its result may not be reproducible.
    pub fn was_stopped(&self) -> bool {
        self.stopped
    }

    /// What the patterns do not promise: the buses on which they may let drivers fight.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Every fault, with what is known of it.
    pub fn verdicts(&self) -> impl ExactSizeIterator<Item = (Fault, Verdict)> {
        self.grade.faults()
    }
}
