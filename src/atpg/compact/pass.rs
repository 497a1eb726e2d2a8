//! One pass over the faults, which gives a complete list of patterns.
//!
//! A pass from nothing starts each cube with the first fault that is still undetected. A pass
//! over an earlier list starts each from one of its patterns, cut down to the faults that neither
//! the new patterns before it nor the old ones after it detect. A pattern with no such fault is
//! dropped, so the list never grows.

use rand_chacha::ChaCha8Rng;

use super::Stimulus;
use super::fills::Fills;
use super::lanes::{Candidate, Lanes, Patience, Seed};
use crate::atpg::prover::Answer;
use crate::atpg::survey::Survey;
use crate::faultsim::parallel::{Block, BlockGrader};
use crate::progress::Progress;

/// What a pass needs and leaves for the next.
pub(super) struct Workshop<'k> {
    pub(super) survey: &'k Survey<'k>,
    pub(super) lanes: Lanes<'k>,
    pub(super) grader: BlockGrader<'k>,
    pub(super) rng: ChaCha8Rng,
    pub(super) progress: &'k dyn Progress,
}

pub(super) struct Pass<'w, 'k> {
    shop: &'w mut Workshop<'k>,
    /// The undetected targets, in ascending order.
    live: Vec<u32>,
    is_detected: Vec<bool>,
    /// The undetected targets that cubes may take in, the most wanted first.
    candidates: Vec<Candidate>,
    /// What detecting each target by chance is worth.
    weights: &'w [u32],
    patience: Patience,
    stimuli: Vec<Stimulus>,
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
        let candidate =
            |&number: &u32| Candidate { target: survey.targets[number as usize], number, is_claimed: false };
        Self {
            live: survey.detectable(),
            is_detected: vec![false; survey.targets.len()],
            candidates: order.iter().filter(has_test).map(candidate).collect(),
            stimuli: Vec::new(),
            shop,
            weights,
            patience,
        }
    }

    /// Targets with a rarity below `easy` are left to chance for as long as others remain.
    pub(super) fn generate(mut self, easy: f32) -> Vec<Stimulus> {
        let total = self.candidates.len();
        while !self.candidates.is_empty() {
            self.shop.progress.update("generating patterns", total - self.candidates.len(), total);
            let rarity = &self.shop.survey.rarity;
            let hard = self.candidates.partition_point(|candidate| rarity[candidate.number as usize] >= easy);
            let lanes = (self.stimuli.len() / crate::atpg::knob("GL", 4)).clamp(1, Block::WORDS);
            let seeds: Vec<Option<Seed<'_>>> = (0..lanes).map(|_| None).collect();
            let before = self.candidates.len();
            self.add_patterns(&seeds, if hard < lanes { before } else { hard });
            assert!(self.candidates.len() < before, "the first candidate has a test");
        }
        self.stimuli
    }

    /// `duties` lists, for each of the `old` patterns, the targets that no later one detects.
    pub(super) fn regenerate(mut self, old: &[Stimulus], duties: &[Vec<u32>], lanes: usize) -> Vec<Stimulus> {
        let (mut old, mut is_duty) = (old.iter().zip(duties), vec![false; self.is_detected.len()]);
        loop {
            let seed = |(stimulus, duties): (_, &Vec<u32>)| {
                let duties: Vec<u32> =
                    duties.iter().copied().filter(|&number| !self.is_detected[number as usize]).collect();
                duties.iter().for_each(|&number| is_duty[number as usize] = true);
                (!duties.is_empty()).then_some(Some(Seed { stimulus, duties }))
            };
            let seeds: Vec<Option<Seed<'_>>> = old.by_ref().filter_map(seed).take(lanes).collect();
            if seeds.is_empty() {
                return self.stimuli;
            }
            self.candidates.retain(|candidate| !is_duty[candidate.number as usize]);
            self.add_patterns(&seeds, self.candidates.len());
        }
    }

    /// Builds a cube for each seed from the first `eligible` candidates, and fills them.
    fn add_patterns(&mut self, seeds: &[Option<Seed<'_>>], eligible: usize) {
        let Workshop { survey, lanes, grader, rng, .. } = self.shop;
        let t0 = std::time::Instant::now();
        let cubes = lanes.build(seeds, &mut self.candidates[..eligible], self.patience);
        let t1 = t0.elapsed();
        let origins: Vec<Option<&Stimulus>> =
            seeds.iter().map(|seed| Some(seed.as_ref()?.stimulus)).collect();
        let fills = Fills::new(survey.kernel, &cubes, &origins, rng);
        let mut detections = grader.detect(&fills.stimuli, fills.valid, survey.targets, &self.live);
        let t2 = t0.elapsed();
        for lane in 0..cubes.len() {
            let best = fills.best(lane, &detections, |number| self.weights[number as usize]);
            let before = detections.len();
            detections.retain(|(number, patterns)| {
                self.is_detected[*number as usize] = patterns.get(best);
                !patterns.get(best)
            });
            if detections.len() < before {
                self.stimuli.push(fills.stimulus(best));
            }
        }
        self.live.retain(|&number| !self.is_detected[number as usize]);
        self.candidates.retain(|candidate| {
            let is_detected = self.is_detected[candidate.number as usize];
            assert!(is_detected || !candidate.is_claimed, "every fill of a cube detects what it claimed");
            !is_detected
        });
        crate::atpg::stat(7, t1.as_micros() as u64);
        crate::atpg::stat(8, (t2 - t1).as_micros() as u64);
        crate::atpg::stat(9, (t0.elapsed() - t2).as_micros() as u64);
    }
}
