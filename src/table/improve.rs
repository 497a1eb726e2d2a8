//! Looks for smaller covers by local search.
//!
//! It holds one test fewer than the best cover, and keeps swapping a test out for one that
//! detects a missed fault. Faults gain weight while they are missed, so that the hard ones are
//! served first.

use std::cmp::Reverse;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::bits::{self, common, members};
use super::budget::Budget;
use super::prune::Problem;

/// How many of a missed fault's tests are compared for one swap.
const MOST_CANDIDATES: usize = 2048;

pub(super) struct Improver<'a> {
    problem: &'a Problem,
    best: Vec<usize>,
    /// Oldest first.
    chosen: Vec<usize>,
    /// For each fault, how many chosen tests detect it; and the sets for which that is 0 and 1.
    detections: Vec<u32>,
    missed: Vec<u64>,
    critical: Vec<u64>,
    weights: Vec<u64>,
    rng: ChaCha8Rng,
    work: usize,
}

impl<'a> Improver<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let faults = problem.tests_of.rows();
        let mut improver = Self {
            problem,
            best: Vec::new(),
            chosen: Vec::new(),
            detections: vec![0; faults],
            missed: bits::full(faults),
            critical: vec![0; faults.div_ceil(64)],
            weights: vec![1; faults],
            rng: ChaCha8Rng::seed_from_u64(0),
            work: 0,
        };
        while let Some(hardest) = members(improver.missed.clone()).next() {
            improver.add_test_for(hardest, None);
        }
        improver.best = improver.chosen.clone();
        improver
    }

    pub(super) fn best(&self) -> &[usize] {
        &self.best
    }

    /// Searches until the best cover has `bound` tests or the budget is spent.
    pub(super) fn run(&mut self, bound: usize, budget: &mut Budget) {
        while self.best.len() > bound && budget.spend(std::mem::take(&mut self.work)) {
            if self.missed.iter().all(|&word| word == 0) {
                self.best.clone_from(&self.chosen);
                self.remove_cheapest();
                continue;
            }
            let removed = self.remove_cheapest();
            let missed: Vec<usize> = members(self.missed.iter().copied()).collect();
            let fault = missed[self.rng.random_range(0..missed.len())];
            self.add_test_for(fault, removed);
            for fault in members(self.missed.iter().copied()) {
                self.weights[fault] += 1;
            }
        }
    }

    /// For each of `tests`, the weight of the faults in `among` that it detects, and the work that took.
    fn weigh(&self, tests: &[usize], among: &[u64]) -> (Vec<u64>, usize) {
        // The rows lie far apart. Copied first, in a loop with no branch on them, they load side by side.
        let mut detected = Vec::with_capacity(tests.len() * among.len());
        for &test in tests {
            detected.extend(common(self.problem.faults_of.row(test), among));
        }
        let mut work = tests.len() * (among.len() + 4);
        let weight = |faults: &[u64]| {
            let mut sum = 0;
            for fault in members(faults.iter().copied()) {
                sum += self.weights[fault];
                work += 2;
            }
            sum
        };
        (detected.chunks_exact(among.len()).map(weight).collect(), work)
    }

    /// Spares the newest test, so that a swap is not undone at once.
    fn remove_cheapest(&mut self) -> Option<usize> {
        let candidates = self.chosen.get(..self.chosen.len().max(2) - 1)?;
        let (losses, work) = self.weigh(candidates, &self.critical);
        let at = (0..losses.len()).min_by_key(|&at| losses[at])?;
        self.work += 1 + work;
        let test = self.chosen.remove(at);
        self.count_detections(test, -1);
        Some(test)
    }

    /// Adds the most useful test of `fault`, and `avoided` only if it has no other.
    fn add_test_for(&mut self, fault: usize, avoided: Option<usize>) {
        let tests = self.problem.tests_of.row(fault);
        let (early, late) = tests.split_at(self.rng.random_range(0..tests.len()));
        let late = members(late.iter().copied()).map(|test| test + 64 * early.len());
        let candidates: Vec<usize> =
            late.chain(members(early.iter().copied())).take(MOST_CANDIDATES).collect();
        let (gains, work) = self.weigh(&candidates, &self.missed);
        let rank = |&(test, gain): &(usize, u64)| (Some(test) == avoided, Reverse(gain));
        let (test, _) =
            candidates.into_iter().zip(gains).min_by_key(rank).expect("every fault of a problem has a test");
        self.work += tests.len().min(MOST_CANDIDATES) + work;
        self.chosen.push(test);
        self.count_detections(test, 1);
    }

    fn count_detections(&mut self, test: usize, change: i32) {
        for fault in self.problem.faults_of.members(test) {
            let before = self.detections[fault];
            self.detections[fault] = before.wrapping_add_signed(change);
            let lower = before.min(self.detections[fault]);
            if lower == 0 {
                bits::flip(&mut self.missed, fault);
            }
            if lower <= 1 {
                bits::flip(&mut self.critical, fault);
            }
            self.work += 4;
        }
    }
}
