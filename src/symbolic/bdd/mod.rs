//! Turns terms into BDDs within a budget, and finds a variable order that makes them small.
//!
//! Several structural orders each get a short trial. The one that gets furthest is then run in
//! earnest, and sifted whenever its BDDs have doubled.

mod diagram;
mod order;
mod run;
mod sift;
mod store;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use diagram::{Diagram, ONE, Share, ZERO};

use super::terms::{Literal, Terms};
use run::Run;
use store::{Bdd, Store};

/// The most nodes held at once, however large the budget. Each takes about 30 bytes.
const MOST_NODES: usize = 20_000_000;

/// What the trial of one order may take, beside a few steps for each term.
const TRIAL_STEPS: usize = 50_000;

/// What one job may cost. Both are counts, so the outcome is the same on every machine.
#[derive(Clone, Copy, Debug)]
struct Budget {
    /// In the store, counting those that no function uses any more.
    nodes: usize,
    /// In use between two operations. With more, the steps would hardly ever suffice.
    live_nodes: usize,
    /// A step visits one pair of nodes, or does as much work in sifting.
    steps: usize,
}

/// A function to build.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub(super) literal: Literal,
    /// The size above which its diagram is of no use to the caller.
    pub(super) most_nodes: usize,
}

/// What to build for one question.
pub(super) struct Job<'a> {
    pub(super) terms: &'a Terms,
    /// Built in this order, so that the easy ones are done if the budget runs out.
    pub(super) goals: &'a [Goal],
    /// The functions whose structure suggests the variable order. They have every variable of the goals.
    pub(super) roots: &'a [Literal],
    /// The functions that later jobs may need too, each with a key that is the same in all jobs.
    pub(super) shared: &'a [(usize, Literal)],
}

/// The store, the order and the shared functions, which all carry over from job to job.
pub(super) struct Builder {
    store: Store,
    budget: Budget,
    /// The variable of each level.
    order: Arc<[u32]>,
    shared: FxHashMap<usize, Bdd>,
}

impl Builder {
    /// The size of the cache follows that of the circuit, so that a small one starts at once.
    pub(super) fn new(gate_count: usize, steps: usize) -> Self {
        let budget =
            Budget { nodes: steps.min(MOST_NODES), live_nodes: (steps / 40).min(MOST_NODES / 3), steps };
        let cache_entries = (gate_count * 128).clamp(1 << 10, 1 << 18);
        let store = Store::new(budget.nodes, cache_entries);
        Self { store, budget, order: Arc::new([]), shared: FxHashMap::default() }
    }

    /// The diagram of each goal that was reached and is small enough.
    pub(super) fn build(&mut self, job: &Job<'_>) -> Vec<Option<Diagram>> {
        let mut diagrams = vec![None; job.goals.len()];
        let orders = order::candidates(job.terms, job.roots);
        if !self.order.is_empty() {
            let placed: FxHashSet<u32> = self.order.iter().copied().collect();
            let new = orders[0].iter().filter(|variable| !placed.contains(variable));
            self.order = self.order.iter().chain(new).copied().collect();
            let deadline = self.store.steps.saturating_add(self.budget.steps / 4);
            if Run::new(self, job, &mut diagrams).with_sifting(deadline) {
                return diagrams;
            }
        }
        let deadline = self.store.steps.saturating_add(self.budget.steps);
        let trial_steps = (TRIAL_STEPS + 8 * job.terms.len()).min(self.budget.steps / 16);
        let mut best = (0, &orders[0]);
        for order in &orders {
            self.start_over(order);
            let trial_deadline = self.store.steps + trial_steps;
            let mut trial = Run::new(self, job, &mut diagrams);
            if trial.until(trial_deadline) {
                return diagrams;
            }
            if trial.progress() > best.0 {
                best = (trial.progress(), order);
            }
        }
        self.start_over(best.1);
        if !Run::new(self, job, &mut diagrams).with_sifting(deadline) {
            self.start_over(&[]);
        }
        diagrams
    }

    fn start_over(&mut self, order: &[u32]) {
        self.shared.clear();
        self.order = order.into();
        if self.store.allocated() > self.budget.nodes / 16 {
            self.store.collect_garbage();
        }
    }
}
