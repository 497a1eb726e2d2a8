//! One pass over the faults, which gives a complete list of patterns.
//!
//! A pass from nothing starts each cube with the first fault that is still undetected. A pass
//! over an earlier list starts each from one of its patterns, cut down to the faults that neither
//! the new patterns before it nor the old ones after it detect. A pattern with no such fault is
//! dropped, so the list never grows.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::fills::Fills;
use super::lanes::{Candidate, Patience, Seed};
use super::{Stimulus, Workshop, lanes_for};
use crate::atpg::prover::Answer;
use crate::faultsim::parallel::{Block, BlockGrader};
use crate::kernel::{Kernel, Lit};

/// Targets that one in 32 random patterns detects are left to chance while harder ones remain.
const EASY_RARITY: f32 = 5.0;

/// In a list this long, cubes lose little by not knowing what the batch before them detects by
/// chance. That batch is then filled while they are built, which keeps more threads busy.
const OVERLAP_FROM: usize = 256;

pub(super) struct Pass<'w, 'k> {
    shop: &'w mut Workshop<'k>,
    /// The undetected targets that cubes may take in, the most wanted first.
    candidates: Vec<Candidate>,
    patience: Patience,
    unfilled: Option<Batch<'w>>,
    list: List<'w>,
}

/// Cubes that are built together.
struct Batch<'w> {
    cubes: Vec<Vec<Lit>>,
    origins: Vec<Option<&'w Stimulus>>,
    /// The targets that every fill of some cube detects.
    promised: Vec<u32>,
}

/// The patterns so far, and what they detect.
struct List<'w> {
    kernel: &'w Kernel,
    stimuli: Vec<Stimulus>,
    /// The undetected targets, in ascending order.
    live: Vec<u32>,
    is_detected: Vec<bool>,
    /// What detecting each target by chance is worth.
    weights: &'w [u32],
    rng: ChaCha8Rng,
}

impl<'w, 'k> Pass<'w, 'k> {
    pub(super) fn new(
        shop: &'w mut Workshop<'k>,
        order: &[u32],
        weights: &'w [u32],
        patience: Patience,
    ) -> Self {
        let survey = shop.survey;
        let has_test = |number: &&u32| matches!(survey.answers[**number as usize], Answer::Test(_));
        let list = List {
            kernel: survey.kernel,
            stimuli: Vec::new(),
            live: survey.detectable(),
            is_detected: vec![false; survey.targets.len()],
            weights,
            rng: ChaCha8Rng::from_rng(&mut shop.rng),
        };
        let candidates =
            order.iter().filter(has_test).map(|&number| Candidate::new(survey, number)).collect();
        Self { shop, candidates, patience, unfilled: None, list }
    }

    pub(super) fn generate(mut self) -> Vec<Stimulus> {
        let total = self.candidates.len();
        while !self.candidates.is_empty() {
            let (before, length) = (self.candidates.len(), self.list.stimuli.len());
            self.shop.progress.update("generating patterns", total - before, total);
            let rarity = &self.shop.survey.rarity;
            let hard =
                self.candidates.partition_point(|candidate| rarity[candidate.number as usize] >= EASY_RARITY);
            let seeds: Vec<_> = (0..(length / 4).clamp(1, Block::WORDS)).map(|_| None).collect();
            self.add_batch(&seeds, if hard < seeds.len() { before } else { hard }, length);
            assert!(self.candidates.len() < before, "the first candidate has a test");
        }
        self.finish()
    }

    /// `duties` lists, for each of the `old` patterns, the targets that no later one detects.
    pub(super) fn regenerate(mut self, old: &'w [Stimulus], duties: &[Vec<u32>]) -> Vec<Stimulus> {
        let (mut rest, mut is_duty) = (old.iter().zip(duties), vec![false; self.list.is_detected.len()]);
        loop {
            let seed = |(stimulus, duties): (_, &Vec<u32>)| {
                let is_open = |&number: &u32| !self.list.is_detected[number as usize];
                let is_promised = |number: &u32| {
                    self.unfilled.iter().any(|batch| batch.promised.binary_search(number).is_ok())
                };
                let duties: Vec<u32> =
                    duties.iter().copied().filter(|number| is_open(number) && !is_promised(number)).collect();
                duties.iter().for_each(|&number| is_duty[number as usize] = true);
                (!duties.is_empty()).then_some(Some(Seed { stimulus, duties }))
            };
            let seeds: Vec<_> = rest.by_ref().filter_map(seed).take(lanes_for(old.len())).collect();
            if seeds.is_empty() {
                return self.finish();
            }
            self.candidates.retain(|candidate| !is_duty[candidate.number as usize]);
            self.add_batch(&seeds, self.candidates.len(), old.len());
        }
    }

    /// Builds a cube for each seed from the first `eligible` candidates. The list will be at
    /// least about `length` long.
    fn add_batch(&mut self, seeds: &[Option<Seed<'w>>], eligible: usize, length: usize) {
        let Self { shop, candidates, patience, unfilled, list } = self;
        let Workshop { lanes, grader, rng, .. } = shop;
        let (cubes, ()) = rayon::join(
            || lanes.build(seeds, &mut candidates[..eligible], *patience, rng),
            || list.fill(unfilled.take(), grader),
        );
        let claimed =
            candidates.iter().filter(|candidate| candidate.is_claimed).map(|candidate| candidate.number);
        let mut promised: Vec<u32> =
            claimed.chain(seeds.iter().flatten().flat_map(|seed| seed.duties.iter().copied())).collect();
        promised.sort_unstable();
        let origins = seeds.iter().map(|seed| Some(seed.as_ref()?.stimulus)).collect();
        *unfilled = Some(Batch { cubes, origins, promised });
        if length < OVERLAP_FROM {
            list.fill(unfilled.take(), grader);
        }
        candidates.retain(|candidate| !candidate.is_claimed && !list.is_detected[candidate.number as usize]);
    }

    fn finish(mut self) -> Vec<Stimulus> {
        self.list.fill(self.unfilled, &mut self.shop.grader);
        self.list.stimuli
    }
}

impl List<'_> {
    /// Adds the best fill of each cube, if that detects anything new.
    fn fill(&mut self, batch: Option<Batch<'_>>, grader: &mut BlockGrader<'_>) {
        let Some(Batch { cubes, origins, promised }) = batch else { return };
        let fills = Fills::new(self.kernel, &cubes, &origins, &mut self.rng);
        let mut guesses = grader.estimate(&fills.stimuli, fills.valid, &self.live);
        // Only what is promised or guessed is simulated exactly. Little else is detected.
        let mut likely: Vec<u32> =
            promised.iter().copied().filter(|&number| !self.is_detected[number as usize]).collect();
        let mut pick = |lane: usize| {
            let best = fills.best(lane, &guesses, |number| self.weights[number as usize]);
            likely
                .extend(guesses.extract_if(.., |(_, patterns)| patterns.get(best)).map(|(number, _)| number));
            best
        };
        let picks: Vec<usize> = (0..cubes.len()).map(&mut pick).collect();
        likely.sort_unstable();
        likely.dedup();
        let mut is_useful = vec![false; picks.len()];
        for (number, lanes) in grader.detect_picked(&fills.stimuli, &picks, &likely) {
            self.is_detected[number as usize] = true;
            is_useful[lanes.first().expect("a detection has a pattern")] = true;
        }
        assert!(
            promised.iter().all(|&number| self.is_detected[number as usize]),
            "every fill keeps a cube's promise"
        );
        let useful = picks.into_iter().zip(is_useful).filter(|&(_, is_useful)| is_useful);
        self.stimuli.extend(useful.map(|(pick, _)| fills.stimulus(pick)));
        self.live.retain(|&number| !self.is_detected[number as usize]);
    }
}
