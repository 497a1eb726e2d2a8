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
use super::order::FaultOrder;
use crate::atpg::classify::offer_checkpoint;
use crate::atpg::effort::AbortLimits;
use crate::atpg::pattern::{Cube, Pattern};
use crate::faultsim::parallel::{Block, BlockGrader, Detection};
use crate::kernel::{Kernel, TargetId};

/// Targets below this difficulty are left to chance while harder ones remain.
const EASY_DIFFICULTY: f32 = 5.0;

/// In a list this long, cubes lose little by not knowing what the batch before them detects by
/// chance. That batch is then filled while they are built, which keeps more threads busy.
const OVERLAP_FROM: usize = 256;

pub(super) struct Pass<'a, 'k> {
    compactor: &'a mut Compactor<'k>,
    /// The undetected targets that cubes may take in, the most wanted first.
    candidates: Vec<Candidate>,
    limits: AbortLimits,
    unfilled: Option<Batch<'a>>,
    list: PatternList<'a>,
}

/// Cubes that are built together.
struct Batch<'a> {
    cubes: Vec<Cube>,
    /// The pattern that each cube was relaxed from.
    origins: Vec<Option<&'a Pattern>>,
    /// The targets that every fill of some cube detects, in ascending order.
    targeted: Vec<TargetId>,
}

/// The patterns so far, and what they detect.
struct PatternList<'a> {
    kernel: &'a Kernel,
    patterns: Vec<Pattern>,
    /// In ascending order.
    undetected: Vec<TargetId>,
    is_detected: Vec<bool>,
    /// What detecting each target by chance is worth.
    weights: &'a [u32],
    rng: ChaCha8Rng,
}

impl<'a, 'k> Pass<'a, 'k> {
    /// Cubes take in the `wanted` targets, in that order.
    pub(super) fn new(compactor: &'a mut Compactor<'k>, order: &'a FaultOrder, wanted: &[TargetId]) -> Self {
        let Compactor { job, classification, settings, .. } = *compactor;
        let list = PatternList {
            kernel: job.kernel(),
            patterns: Vec::new(),
            undetected: classification.detectable(),
            is_detected: vec![false; job.targets.len()],
            weights: &order.weights,
            rng: ChaCha8Rng::from_rng(&mut compactor.rng),
        };
        let testable = wanted.iter().filter(|&&target| classification.answers[target].test().is_some());
        let candidates = testable.map(|&target| Candidate::new(job, target)).collect();
        let limits = settings.limits_for(order.hardest_first.len());
        Self { compactor, candidates, limits, unfilled: None, list }
    }

    pub(super) fn generate(mut self) -> Vec<Pattern> {
        let Compactor { job, classification, .. } = *self.compactor;
        let total = self.candidates.len();
        while !self.candidates.is_empty() && !job.should_stop() {
            offer_checkpoint(job, classification, &self.list.patterns);
            let left = self.candidates.len();
            let length = self.list.patterns.len();
            job.progress.update("generating patterns", total - left, total);
            let is_hard = |candidate: &Candidate| classification.difficulty[candidate.id] >= EASY_DIFFICULTY;
            let hard = self.candidates.partition_point(is_hard);
            let bases: Vec<_> = (0..(length / 4).clamp(1, Block::WORDS)).map(|_| None).collect();
            self.add_batch(&bases, if hard < bases.len() { left } else { hard }, length);
            assert!(self.candidates.len() < left, "the first candidate has a test");
        }
        self.finish()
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
        let Self { compactor, candidates, limits, unfilled, list } = self;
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

impl PatternList<'_> {
    /// Adds the best fill of each cube, if that detects anything new.
    fn fill(&mut self, batch: Option<Batch<'_>>, grader: &mut BlockGrader<'_>) {
        let Some(Batch { cubes, origins, targeted }) = batch else { return };
        let fills = Fills::new(self.kernel, &cubes, &origins, &mut self.rng);
        let mut guesses = grader.estimate(&fills.inputs, fills.valid, &self.undetected);
        // Only what is targeted or guessed is simulated exactly. Little else is detected.
        let mut likely: Vec<TargetId> =
            targeted.iter().copied().filter(|&target| !self.is_detected[target]).collect();
        let mut picks = Vec::new();
        for cube in 0..cubes.len() {
            let best = fills.best(cube, &guesses, |target| self.weights[target]);
            likely.extend(guesses.extract_if(.., |guess| guess.patterns.get(best)).map(|guess| guess.target));
            picks.push(best);
        }
        likely.sort_unstable();
        likely.dedup();
        let mut is_useful = vec![false; picks.len()];
        for Detection { target, patterns } in grader.detect_picked(&fills.inputs, &picks, &likely) {
            self.is_detected[target] = true;
            is_useful[patterns.first().expect("a detection has a pattern")] = true;
        }
        assert!(
            targeted.iter().all(|&target| self.is_detected[target]),
            "every fill detects its cube's targets"
        );
        let useful = picks.into_iter().zip(is_useful).filter(|&(_, is_useful)| is_useful);
        self.patterns.extend(useful.map(|(pick, _)| fills.pattern(pick)));
        self.undetected.retain(|&target| !self.is_detected[target]);
    }
}
