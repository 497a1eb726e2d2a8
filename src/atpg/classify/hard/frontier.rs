//! The targets that are still open, and the patterns that come nearest to each.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use crate::atpg::classify::{Classification, KnownTest};
use crate::atpg::job::Job;
use crate::atpg::pattern::Pattern;
use crate::kernel::{Node, TargetId};

/// A neighbour is the hardest of this many that are drawn.
const NEIGHBOURS_DRAWN: usize = 4;

/// A pattern that meets a target's necessary assignments, or solves its window, and does not detect it.
pub(super) struct NearMiss {
    /// Its fitness: the last node that the fault's effect reaches, or the first of all if that is not known.
    pub(super) reach: Node,
    pub(super) pattern: Pattern,
}

pub(super) struct Frontier<'a, 'k> {
    pub(super) job: Job<'k>,
    pub(super) classification: &'a mut Classification,
    /// In ascending order.
    pub(super) open: Vec<TargetId>,
    near_misses: FxHashMap<TargetId, NearMiss>,
    /// Targets with a new test, which the genetic search has not bred from yet.
    pub(super) news: Vec<TargetId>,
}

impl<'a, 'k> Frontier<'a, 'k> {
    pub(super) fn new(job: Job<'k>, classification: &'a mut Classification, open: Vec<TargetId>) -> Self {
        Self { job, classification, open, near_misses: FxHashMap::default(), news: Vec::new() }
    }

    /// The open targets of each fanout-free region, with its stem.
    pub(super) fn regions(&self) -> impl Iterator<Item = (Node, &[TargetId])> {
        let stem = |target: TargetId| self.job.kernel().route(self.job.targets[target].node).stem;
        let regions = self.open.chunk_by(move |&left, &right| stem(left) == stem(right));
        regions.map(move |targets| (stem(targets[0]), targets))
    }

    pub(super) fn record_test(&mut self, pattern: Pattern, targets: impl IntoIterator<Item = TargetId>) {
        self.news.extend(self.classification.record_pattern(pattern, targets));
    }

    /// Keeps it unless a fitter one is known. Taking an equal one lets the search drift over a plateau.
    pub(super) fn record_near_miss(&mut self, target: TargetId, miss: NearMiss) {
        if self.best_reach(target) <= Some(miss.reach) {
            self.near_misses.insert(target, miss);
        }
    }

    pub(super) fn best_reach(&self, target: TargetId) -> Option<Node> {
        self.near_misses.get(&target).map(|miss| miss.reach)
    }

    pub(super) fn drop_settled(&mut self) {
        self.open.retain(|&target| self.classification.is_open(target));
        self.near_misses.retain(|&target, _| self.classification.is_open(target));
    }

    /// The target's own test or near miss, or else a neighbour's.
    pub(super) fn nearest(&self, target: TargetId, rng: &mut ChaCha8Rng) -> Pattern {
        self.own_pattern(target, rng).unwrap_or_else(|| self.neighbours_test(target, rng))
    }

    /// Targets are in depth-first order, so those with near numbers mostly feed or read each other.
    pub(super) fn neighbours_test(&self, target: TargetId, rng: &mut ChaCha8Rng) -> Pattern {
        let Classification { answers, difficulty, .. } = &*self.classification;
        let mut draw = |_| {
            let reach = 4 << rng.random_range(0..10);
            let near = target.index().saturating_sub(reach)..answers.len().min(target.index() + reach);
            Some(TargetId::new(rng.random_range(near))).filter(|&other| answers[other].test().is_some())
        };
        let drawn = (0..NEIGHBOURS_DRAWN).filter_map(&mut draw);
        let hardest = drawn.max_by(|&left, &right| difficulty[left].total_cmp(&difficulty[right]));
        hardest.and_then(|other| self.own_pattern(other, rng)).unwrap_or_else(|| self.random_pattern(rng))
    }

    fn own_pattern(&self, target: TargetId, rng: &mut ChaCha8Rng) -> Option<Pattern> {
        match self.classification.answers[target].test() {
            None => self.near_misses.get(&target).map(|miss| miss.pattern.clone()),
            Some(&KnownTest::Random(index)) => Some(self.classification.random_pattern(index)),
            Some(KnownTest::Cube(cube)) => {
                let mut pattern = self.random_pattern(rng);
                cube.iter().for_each(|&input| pattern.assign(self.job.kernel(), input));
                Some(pattern)
            }
        }
    }

    fn random_pattern(&self, rng: &mut ChaCha8Rng) -> Pattern {
        Pattern::from_fn(self.job.kernel().input_count(), |_| rng.random())
    }
}
