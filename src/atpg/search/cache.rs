//! Each target's necessary assignments in the empty circuit, worked out when they are first asked for.

use std::sync::OnceLock;

use super::implication::Implication;
use super::necessary::NecessaryAssignments;
use super::scoap::Circuit;
use crate::kernel::{Lit, Target, TargetId};

/// Longer lists are cut, since they are scanned very often.
const MOST_ASSIGNMENTS: usize = 128;

/// The lists, which all threads share.
pub(crate) struct NecessaryCache(Vec<OnceLock<Box<[Lit]>>>);

impl NecessaryCache {
    pub(crate) fn new(target_count: usize) -> Self {
        Self(vec![OnceLock::new(); target_count])
    }
}

/// One thread's means to fill the cache.
pub(crate) struct NecessaryFinder<'k> {
    circuit: Circuit<'k>,
    state: Implication<'k>,
    necessary: NecessaryAssignments,
}

impl<'k> NecessaryFinder<'k> {
    pub(crate) fn new(circuit: Circuit<'k>) -> Self {
        Self { circuit, state: Implication::new(circuit.kernel), necessary: NecessaryAssignments::default() }
    }

    /// The target must have a test.
    #[inline(always)]
    pub(crate) fn assignments<'c>(
        &mut self,
        cache: &'c NecessaryCache,
        id: TargetId,
        target: Target,
    ) -> &'c [Lit] {
        cache.0[id].get_or_init(|| {
            let Self { circuit, state, necessary } = self;
            necessary.collect(*circuit, state, target, MOST_ASSIGNMENTS).expect("the target has a test");
            let assignments = necessary.all().iter().copied().take(MOST_ASSIGNMENTS).collect();
            necessary.release(state);
            assignments
        })
    }
}
