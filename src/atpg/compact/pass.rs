//! One pass over the faults, which gives a complete list of patterns.
//!
//! A pass from nothing starts each cube with the first fault that is still undetected. A pass
//! over an earlier list starts each from one of its patterns, cut down to the faults that neither
//! the new patterns before it nor the old ones after it detect. A pattern with no such fault is
//! dropped, so the list never grows.

use super::fills::Fills;
use super::lanes::{Candidate, Patience, Seed};
use super::{Stimulus, Workshop, lanes_for};
use crate::atpg::prover::Answer;
use crate::faultsim::parallel::Block;

/// Targets that one in 32 random patterns detects are left to chance while harder ones remain.
const EASY_RARITY: f32 = 5.0;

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
        let candidate = |&number: &u32| Candidate::new(survey, number);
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

    pub(super) fn generate(mut self) -> Vec<Stimulus> {
        let total = self.candidates.len();
        while !self.candidates.is_empty() {
            self.shop.progress.update("generating patterns", total - self.candidates.len(), total);
            let rarity = &self.shop.survey.rarity;
            let hard =
                self.candidates.partition_point(|candidate| rarity[candidate.number as usize] >= EASY_RARITY);
            let lanes = (self.stimuli.len() / 4).clamp(1, Block::WORDS);
            let seeds: Vec<Option<Seed<'_>>> = (0..lanes).map(|_| None).collect();
            let before = self.candidates.len();
            self.add_patterns(&seeds, if hard < lanes { before } else { hard });
            assert!(self.candidates.len() < before, "the first candidate has a test");
        }
        self.stimuli
    }

    /// `duties` lists, for each of the `old` patterns, the targets that no later one detects.
    pub(super) fn regenerate(mut self, old: &[Stimulus], duties: &[Vec<u32>]) -> Vec<Stimulus> {
        let lanes = lanes_for(old.len());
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
        let cubes = lanes.build(seeds, &mut self.candidates[..eligible], self.patience, rng);
        let origins: Vec<Option<&Stimulus>> =
            seeds.iter().map(|seed| Some(seed.as_ref()?.stimulus)).collect();
        let fills = Fills::new(survey.kernel, &cubes, &origins, rng);
        let mut guesses = grader.estimate(&fills.stimuli, fills.valid, &self.live);
        // Only what is promised or guessed is simulated exactly. Little else is detected.
        let claimed = self.candidates[..eligible].iter().filter(|candidate| candidate.is_claimed);
        let duties = seeds.iter().flatten().flat_map(|seed| seed.duties.iter().copied());
        let mut likely: Vec<u32> = claimed.map(|candidate| candidate.number).chain(duties).collect();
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
        let useful = picks.into_iter().zip(is_useful).filter(|&(_, is_useful)| is_useful);
        self.stimuli.extend(useful.map(|(pick, _)| fills.stimulus(pick)));
        self.live.retain(|&number| !self.is_detected[number as usize]);
        self.candidates.retain(|candidate| {
            let is_detected = self.is_detected[candidate.number as usize];
            assert!(is_detected || !candidate.is_claimed, "every fill of a cube detects what it claimed");
            !is_detected
        });
    }
}
