//! One pass of dynamic compaction over the targets, which gives a complete list of patterns.
//!
//! A pass from nothing starts each cube with the first target that is still undetected. A pass
//! over an earlier list starts each from one of its patterns, relaxed to its essential targets:
//! those that neither the new patterns before it nor the old ones after it detect. A pattern with
//! no essential target is dropped, so the list never grows.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::compactor::{Compactor, batch_size};
use super::cubes::{Base, Candidate};
use super::fills::Fills;
use super::list::{Batch, PatternList};
use super::order::FaultOrder;
use crate::atpg::classify::offer_checkpoint;
use crate::atpg::effort::AbortLimits;
use crate::atpg::pattern::Pattern;
use crate::kernel::TargetId;

/// In a list this long, cubes lose little by not knowing what the batch before them detects by
/// chance. That batch is then filled while they are built, which keeps more threads busy.
const OVERLAP_FROM: usize = 256;

pub(super) struct Pass<'a, 'k> {
    compactor: &'a mut Compactor<'k>,
    order: &'a FaultOrder,
    /// The undetected targets that cubes may take in, the most wanted first.
    candidates: Vec<Candidate>,
    limits: AbortLimits,
    unfilled: Option<Batch<'a>>,
    list: PatternList<'a>,
}

impl<'a, 'k> Pass<'a, 'k> {
    /// Cubes take in the `wanted` targets, in that order.
    pub(super) fn new(compactor: &'a mut Compactor<'k>, order: &'a FaultOrder, wanted: &[TargetId]) -> Self {
        let Compactor { job, classification, settings, .. } = *compactor;
        let rng = ChaCha8Rng::from_rng(&mut compactor.rng);
        let list = PatternList::new(job.kernel(), order, classification.detectable(), rng);
        let testable = wanted.iter().filter(|&&target| classification.answers[target].test().is_some());
        let candidates = testable.map(|&target| Candidate::new(job, target)).collect();
        Self { compactor, order, candidates, limits: settings.limits, unfilled: None, list }
    }

    /// The wanted targets must be the hardest first.
    pub(super) fn generate(mut self) -> Vec<Pattern> {
        let Compactor { job, classification, .. } = *self.compactor;
        let total = self.candidates.len();
        let mut cubes = 1;
        while !self.candidates.is_empty() && !job.should_stop() {
            offer_checkpoint(job, classification, &self.list.patterns);
            let left = self.candidates.len();
            let length = self.list.patterns.len();
            job.progress.update("generating patterns", total - left, total);
            let takes_easy = self.hard_candidates() < cubes;
            let eligible =
                |pass: &Self| if takes_easy { pass.candidates.len() } else { pass.hard_candidates() };
            let before = eligible(&self);
            let bases: Vec<_> = (0..cubes).map(|_| None).collect();
            self.add_batch(&bases, before, length);
            let after = eligible(&self);
            assert!(after < before, "the first candidate has a test");
            // The cubes of a batch do not know each other's fills, so it must be a small share of the list.
            let still_needed = after * cubes / (before - after);
            cubes = (still_needed / 2).max(length / 4).clamp(1, Fills::MOST_CUBES);
        }
        self.finish()
    }

    fn hard_candidates(&self) -> usize {
        self.candidates.partition_point(|candidate| self.order.is_hard(candidate.id))
    }

    /// `last_detected` lists, for each of the `old` patterns, the targets that no later one detects.
    pub(super) fn regenerate(mut self, old: &'a [Pattern], last_detected: &[Vec<TargetId>]) -> Vec<Pattern> {
        let mut rest = old.iter().zip(last_detected);
        let mut is_essential = vec![false; self.list.is_detected.len()];
        loop {
            let Compactor { job, classification, .. } = *self.compactor;
            if job.should_stop() {
                return old.to_vec();
            }
            offer_checkpoint(job, classification, old);
            let base = |(pattern, targets): (_, &Vec<TargetId>)| {
                let essential: Vec<_> =
                    targets.iter().copied().filter(|&target| !self.is_covered(target)).collect();
                (!essential.is_empty()).then_some(Some(Base { pattern, essential }))
            };
            let bases: Vec<_> = rest.by_ref().filter_map(base).take(batch_size(old.len())).collect();
            if bases.is_empty() {
                return self.finish();
            }
            for &target in bases.iter().flatten().flat_map(|base| &base.essential) {
                is_essential[target] = true;
            }
            self.candidates.retain(|candidate| !is_essential[candidate.id]);
            self.add_batch(&bases, self.candidates.len(), old.len());
        }
    }

    /// Whether the new patterns detect the target, or will once the last batch is filled.
    fn is_covered(&self, target: TargetId) -> bool {
        self.list.is_detected[target]
            || self.unfilled.as_ref().is_some_and(|batch| batch.targeted.binary_search(&target).is_ok())
    }

    /// Builds a cube for each of `bases` from the first `eligible` candidates. The list will be at
    /// least about `length` long.
    fn add_batch(&mut self, bases: &[Option<Base<'a>>], eligible: usize, length: usize) {
        let Self { compactor, candidates, limits, unfilled, list, .. } = self;
        let Compactor { pipeline, grader, rng, .. } = compactor;
        let (cubes, ()) = rayon::join(
            || pipeline.build(bases, &mut candidates[..eligible], *limits, rng),
            || list.fill(unfilled.take(), grader),
        );
        let taken = candidates.iter().filter(|candidate| candidate.is_taken).map(|candidate| candidate.id);
        let essential = bases.iter().flatten().flat_map(|base| base.essential.iter().copied());
        let mut targeted: Vec<TargetId> = taken.chain(essential).collect();
        targeted.sort_unstable();
        let origins = bases.iter().map(|base| Some(base.as_ref()?.pattern)).collect();
        *unfilled = Some(Batch { cubes, origins, targeted });
        if length < OVERLAP_FROM {
            list.fill(unfilled.take(), grader);
        }
        candidates.retain(|candidate| !candidate.is_taken && !list.is_detected[candidate.id]);
    }

    fn finish(mut self) -> Vec<Pattern> {
        self.list.fill(self.unfilled, &mut self.compactor.grader);
        self.list.patterns
    }
}
