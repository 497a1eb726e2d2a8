//! The deterministic phase's prover, going on through the open targets in random order.
//!
//! Its tests take the genetic search to logic that no pattern has reached yet. Its patience grows
//! until it settles a fair share of what it tries, and what it gives up on goes to the back.
//! So no target is dropped for being hard while the budget lasts.

use std::collections::VecDeque;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::frontier::Frontier;
use crate::atpg::prover::{Patience, ProverPool};
use crate::kernel::{Target, TargetId};

/// The work for one target. Longer searches are left to the windows.
const FIRST_PATIENCE: u64 = 250_000;
const MOST_PATIENCE: u64 = 4_000_000;
const FEWEST_TARGETS: u64 = 8;

pub(super) struct StructuralSearch<'k> {
    provers: ProverPool<'k>,
    /// Each target, with the least patience that is worth trying on it.
    waiting: VecDeque<(TargetId, u64)>,
    patience: u64,
    /// The mean work of a target in the last turn.
    cost: u64,
}

impl<'k> StructuralSearch<'k> {
    pub(super) fn new(provers: ProverPool<'k>, mut untried: Vec<TargetId>, seed: u64) -> Self {
        untried.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        let waiting = untried.into_iter().map(|target| (target, 0)).collect();
        Self { provers, waiting, patience: FIRST_PATIENCE, cost: FIRST_PATIENCE }
    }

    /// Does about `work`, and returns what it did. `None` if it has nothing left to try.
    pub(super) fn take_turn(&mut self, frontier: &mut Frontier<'_, '_>, work: u64) -> Option<u64> {
        self.waiting.retain(|&(target, _)| frontier.classification.is_open(target));
        let count = self.waiting.len().min((work / self.cost).max(FEWEST_TARGETS) as usize);
        let mut chosen: Vec<(TargetId, u64)> = self.waiting.drain(..count).collect();
        self.patience = self.patience.max(chosen.iter().map(|&(_, least)| least).max()?);
        chosen.sort_unstable();
        let targets: Vec<Target> = chosen.iter().map(|&(target, _)| frontier.job.targets[target]).collect();
        let proofs = self.provers.prove_all(&targets, Patience::Work(self.patience), |_| {});
        let work: u64 = proofs.iter().map(|proof| proof.work).sum();
        self.cost = work / count as u64 + 1;
        let mut aborted = 0;
        for ((target, _), proof) in chosen.into_iter().zip(proofs) {
            frontier.news.extend(proof.answer.test().map(|_| target));
            frontier.classification.record(target, proof.answer);
            if frontier.classification.is_open(target) {
                aborted += 1;
                self.waiting
                    .extend(Some((target, self.patience * 4)).filter(|&(_, next)| next <= MOST_PATIENCE));
            }
        }
        if aborted * 3 > count * 2 {
            self.patience = MOST_PATIENCE.min(self.patience * 2);
        }
        Some(work)
    }
}
