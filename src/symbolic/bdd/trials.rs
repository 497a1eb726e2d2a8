//! Chooses a variable order by trial.
//!
//! Several structural orders each get a short trial. The one that gets furthest is then run in
//! earnest, and sifted whenever its BDDs have doubled.

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::diagram::Diagram;
use super::job::Job;
use super::order;
use super::run::Run;

/// What the trial of one order may take, beside a few steps for each term.
const TRIAL_STEPS: usize = 50_000;

impl Builder {
    /// The diagram of each goal that was reached and is small enough.
    pub(in crate::symbolic) fn build(&mut self, job: &Job<'_>) -> Vec<Option<Diagram>> {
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
}
