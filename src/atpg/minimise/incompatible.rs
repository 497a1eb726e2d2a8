//! A quick test for incompatible targets, which have no test in common.
//!
//! Two targets are incompatible if one's necessary assignments contradict the other's. Pairs that
//! pass may still be incompatible.

use std::sync::OnceLock;

use crate::atpg::job::Job;
use crate::atpg::search::{Implication, NecessaryAssignments};
use crate::kernel::{Lit, TargetId};

/// Longer lists are cut, since they are scanned very often.
const MOST_ASSIGNMENTS: usize = 128;

/// Each target's necessary assignments, worked out when they are first asked for.
pub(super) struct NecessaryCache(Vec<OnceLock<Box<[Lit]>>>);

impl NecessaryCache {
    pub(super) fn new(job: Job<'_>) -> Self {
        Self(vec![OnceLock::new(); job.targets.len()])
    }
}

/// Compares many targets with one subject.
pub(super) struct IncompatibilityCheck<'k> {
    job: Job<'k>,
    cache: &'k NecessaryCache,
    state: Implication<'k>,
    necessary: NecessaryAssignments,
    subject: &'k [Lit],
    /// For each literal, whether the subject needs its complement.
    is_ruled_out: Vec<bool>,
}

impl<'k> IncompatibilityCheck<'k> {
    pub(super) fn new(job: Job<'k>, cache: &'k NecessaryCache) -> Self {
        Self {
            job,
            cache,
            state: Implication::new(job.kernel()),
            necessary: NecessaryAssignments::default(),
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
        self.cache.0[target].get_or_init(|| {
            let Self { job, state, necessary, .. } = self;
            necessary
                .collect(job.circuit, state, job.targets[target], MOST_ASSIGNMENTS)
                .expect("the target has a test");
            let assignments = necessary.all().iter().copied().take(MOST_ASSIGNMENTS).collect();
            necessary.release(state);
            assignments
        })
    }
}
