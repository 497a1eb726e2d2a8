//! What carries over from one question to the next, and what each may cost.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::store::{Bdd, Store};

/// The most nodes held at once, however large the budget. Each takes about 30 bytes.
const MOST_NODES: usize = 20_000_000;

/// What one job may cost. Both are counts, so the outcome is the same on every machine.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    /// In the store, counting those that no function uses any more.
    pub(super) nodes: usize,
    /// In use between two operations. With more, the steps would hardly ever suffice.
    pub(super) live_nodes: usize,
    /// A step visits one pair of nodes, or does as much work in sifting.
    pub(super) steps: usize,
}

/// The store, the order and the shared functions, which all carry over from job to job.
pub(in crate::symbolic) struct Builder {
    pub(super) store: Store,
    pub(super) budget: Budget,
    /// The variable of each level.
    pub(super) order: Arc<[u32]>,
    pub(super) shared: FxHashMap<usize, Bdd>,
}

impl Builder {
    /// The size of the cache follows that of the circuit, so that a small one starts at once.
    pub(in crate::symbolic) fn new(gate_count: usize, steps: usize) -> Self {
        let budget =
            Budget { nodes: steps.min(MOST_NODES), live_nodes: (steps / 40).min(MOST_NODES / 3), steps };
        let cache_entries = (gate_count * 128).clamp(1 << 10, 1 << 18);
        let store = Store::new(budget.nodes, cache_entries);
        Self { store, budget, order: Arc::new([]), shared: FxHashMap::default() }
    }

    pub(super) fn start_over(&mut self, order: &[u32]) {
        self.shared.clear();
        self.order = order.into();
        if self.store.allocated() > self.budget.nodes / 16 {
            self.store.collect_garbage();
        }
    }
}
