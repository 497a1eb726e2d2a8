//! An independent fault set: testable targets of which no two have a test in common. Its size is a
//! lower bound on the test length.
//!
//! A target joins the set if it is incompatible with every member, and replaces a member if that is
//! the only one that it is compatible with. A pair that cannot be settled counts as compatible, so
//! the bound is always proved.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::incompatible::IncompatibilityCheck;
use crate::atpg::classify::{Classification, KnownTest};
use crate::atpg::job::Job;
use crate::atpg::justify::Justifier;
use crate::atpg::sat::{Miter, SatLit};
use crate::atpg::search::NecessaryCache;
use crate::atpg::search::{CubeBuilder, Outcome};
use crate::kernel::TargetId;

/// For fitting one target into another's cube, which settles most pairs that share a test.
const FIT_CONFLICTS: u32 = 20;
const SAT_CONFLICTS: u64 = 2000;
/// A target that is compatible with this many members is turned away.
const TOO_MANY_COMPATIBLE: usize = 2;

pub(super) struct IndependentSet<'k> {
    job: Job<'k>,
    classification: &'k Classification,
    members: Vec<TargetId>,
    largest_size: usize,
    offers: usize,
    offers_since_growth: usize,
    rng: ChaCha8Rng,
    /// For the pairs that are settled, the lower target first.
    is_incompatible: FxHashMap<[TargetId; 2], bool>,
    check: IncompatibilityCheck<'k>,
    builder: CubeBuilder<'k>,
    justifier: Justifier<'k>,
    miter: Miter<'k>,
    selectors: FxHashMap<TargetId, SatLit>,
    work: u64,
}

impl<'k> IndependentSet<'k> {
    pub(super) fn new(
        job: Job<'k>,
        classification: &'k Classification,
        necessary: &'k NecessaryCache,
        rng: ChaCha8Rng,
    ) -> Self {
        Self {
            job,
            classification,
            members: Vec::new(),
            largest_size: 0,
            offers: 0,
            offers_since_growth: 0,
            rng,
            is_incompatible: FxHashMap::default(),
            check: IncompatibilityCheck::new(job, necessary),
            builder: CubeBuilder::new(job.circuit),
            justifier: Justifier::new(job.circuit),
            miter: Miter::stoppable(job.kernel(), job.progress),
            selectors: FxHashMap::default(),
            work: 0,
        }
    }

    pub(super) fn largest_size(&self) -> usize {
        self.largest_size
    }

    /// Lets testable targets try to join, until `work` is spent or the size is `upper_bound`.
    pub(super) fn grow(&mut self, candidates: &[TargetId], work: u64, upper_bound: usize) {
        let end = self.work + work;
        while self.work < end
            && self.largest_size < upper_bound
            && !candidates.is_empty()
            && !self.job.should_stop()
        {
            self.offers += 1;
            let before = self.members.len();
            self.offer(candidates[self.offers % candidates.len()]);
            self.largest_size = self.largest_size.max(self.members.len());
            self.offers_since_growth =
                if self.members.len() > before { 0 } else { self.offers_since_growth + 1 };
            // A set that has stopped growing may be of the wrong family of faults altogether.
            if self.offers_since_growth > candidates.len() * 2 {
                self.members.clear();
                self.offers = self.rng.random_range(0..candidates.len().div_ceil(2));
            }
        }
    }

    /// Compares `target` with the members, by ever costlier means.
    fn offer(&mut self, target: TargetId) {
        self.work += 100 + self.members.len() as u64;
        if self.members.contains(&target) {
            return;
        }
        let pair = |member: TargetId| [member.min(target), member.max(target)];
        self.check.set_subject(target);
        let mut compatible = Vec::new();
        let mut unsettled = Vec::new();
        for &member in &self.members {
            match self.is_incompatible.get(&pair(member)) {
                Some(false) => compatible.push(member),
                None if !self.check.is_incompatible(member) => unsettled.push(member),
                _ => {}
            }
        }
        if compatible.len() < TOO_MANY_COMPATIBLE && !unsettled.is_empty() {
            self.fit_into_cube(target, &mut unsettled, &mut compatible);
        }
        while compatible.len() < TOO_MANY_COMPATIBLE
            && let Some(member) = unsettled.pop()
        {
            if self.prove_incompatible([target, member]) {
                self.is_incompatible.insert(pair(member), true);
            } else {
                compatible.push(member);
            }
        }
        self.is_incompatible.extend(compatible.iter().map(|&member| (pair(member), false)));
        if compatible.len() < TOO_MANY_COMPATIBLE {
            self.members.retain(|member| !compatible.contains(member));
            self.members.push(target);
        }
    }

    /// Moves to `compatible` those of `unsettled` that fit into a cube of `target`, until it has too many.
    fn fit_into_cube(
        &mut self,
        target: TargetId,
        unsettled: &mut Vec<TargetId>,
        compatible: &mut Vec<TargetId>,
    ) {
        let Self { job, builder, justifier, .. } = self;
        let before = builder.work() / 4 + justifier.work();
        let has_cube = match self.classification.answers[target].test() {
            Some(KnownTest::Cube(cube)) => builder.merge(cube),
            _ => builder.search(job.targets[target], FIT_CONFLICTS) == Outcome::Found,
        };
        let fits = |member: &mut TargetId| {
            let member = job.targets[*member];
            has_cube
                && builder.may_admit(member)
                && justifier.search(builder.implied(), member, FIT_CONFLICTS, &mut Vec::new())
                    == Outcome::Found
        };
        compatible.extend(unsettled.extract_if(.., fits).take(TOO_MANY_COMPATIBLE - compatible.len()));
        builder.take();
        self.work += builder.work() / 4 + justifier.work() - before;
    }

    fn prove_incompatible(&mut self, pair: [TargetId; 2]) -> bool {
        let before = self.miter.work();
        let selectors = pair.map(|target| {
            *self.selectors.entry(target).or_insert_with(|| self.miter.selector(self.job.targets[target]))
        });
        let is_proved = self.miter.solve(&selectors, SAT_CONFLICTS) == Some(false);
        self.work += self.miter.work() - before;
        // A solution must assign all that was ever encoded, so drop what is stale now and then.
        if self.selectors.len() > self.members.len() * 2 + 8 {
            self.miter.clear();
            self.selectors.clear();
        }
        is_proved
    }
}
