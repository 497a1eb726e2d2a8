//! A quick test for incompatible targets, which have no test in common.
//!
//! Two targets are incompatible if one's necessary assignments contradict the other's. Pairs that
//! pass may still be incompatible.

use crate::atpg::job::Job;
use crate::atpg::search::{NecessaryCache, NecessaryFinder};
use crate::kernel::{Lit, TargetId};

/// Compares many targets with one subject.
pub(super) struct IncompatibilityCheck<'k> {
    job: Job<'k>,
    cache: &'k NecessaryCache,
    finder: NecessaryFinder<'k>,
    subject: &'k [Lit],
    /// For each literal, whether the subject needs its complement.
    is_ruled_out: Vec<bool>,
}

impl<'k> IncompatibilityCheck<'k> {
    pub(super) fn new(job: Job<'k>, cache: &'k NecessaryCache) -> Self {
        Self {
            job,
            cache,
            finder: NecessaryFinder::new(job.circuit),
            subject: &[],
            is_ruled_out: vec![false; job.kernel().node_count() * 2],
        }
    }

    pub(super) fn set_subject(&mut self, target: TargetId) {
        self.mark_subject(false);
        self.subject = self.assignments_of(target);
        self.mark_subject(true);
    }

    pub(super) fn is_incompatible(&mut self, target: TargetId) -> bool {
        self.assignments_of(target).iter().any(|lit| self.is_ruled_out[lit.index()])
    }

    fn mark_subject(&mut self, is_marked: bool) {
        for &lit in self.subject {
            self.is_ruled_out[(!lit).index()] = is_marked;
        }
    }

    fn assignments_of(&mut self, target: TargetId) -> &'k [Lit] {
        self.finder.assignments(self.cache, target, self.job.targets[target])
    }
}
