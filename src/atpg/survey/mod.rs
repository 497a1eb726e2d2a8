//! Learns, before any pattern is kept, whether each fault has a test and how rare its tests are.
//!
//! Random patterns answer for most faults. The prover takes those that resist them. Compaction
//! then spends nothing on untestable faults, and always has a test to fall back on.

mod hard;
mod mutants;

use super::options::{AtpgOptions, Engine};
use super::prover::{Answer, Cube, Provers};
use super::search::Scoap;
use crate::faultsim::parallel::{Block, BlockGrader};
use crate::kernel::{Kernel, Target};
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::progress::Progress;
use hard::HardTargets;

const RANDOM_BLOCKS: usize = 4;

/// A known test of one fault.
#[derive(Clone, Debug)]
pub(super) enum Witness {
    /// An index into the survey's random patterns.
    Random(u32),
    Cube(Cube),
}

pub(super) struct Survey<'k> {
    pub(super) kernel: &'k Kernel,
    pub(super) scoap: &'k Scoap,
    pub(super) targets: &'k [Target],
    pub(super) answers: Vec<Answer<Witness>>,
    /// For each target, about minus the logarithm of the share of vectors that detect it.
    pub(super) rarity: Vec<f32>,
    random: Patterns,
}

impl<'k> Survey<'k> {
    pub(super) fn new(
        (kernel, scoap): (&'k Kernel, &'k Scoap),
        targets: &'k [Target],
        options: &AtpgOptions,
        grader: &mut BlockGrader<'_>,
        progress: &dyn Progress,
    ) -> Self {
        let (width, length) = (kernel.input_count(), RANDOM_BLOCKS * Block::LEN);
        // With few inputs, every vector takes no longer than the random ones, and proves the rest.
        let all_vectors = (options.engine == Engine::Auto && width <= length.ilog2() as usize)
            .then(|| Patterns::exhaustive(width).expect("they are few"));
        let is_exhaustive = all_vectors.is_some();
        let length = if options.engine == Engine::Sat { 0 } else { length };
        let mut survey = Self {
            kernel,
            scoap,
            targets,
            answers: vec![Answer::Aborted; targets.len()],
            rarity: vec![f32::MAX; targets.len()],
            random: all_vectors.unwrap_or_else(|| Patterns::random(width, length, options.seed)),
        };
        let mut resistant: Vec<u32> = (0..targets.len() as u32).collect();
        for block in 0..survey.random.len().div_ceil(Block::LEN) {
            survey.simulate_random_block(block, &resistant, grader);
            resistant.retain(|&number| matches!(survey.answers[number as usize], Answer::Aborted));
        }
        if is_exhaustive {
            resistant.into_iter().for_each(|number| survey.answers[number as usize] = Answer::Untestable);
            return survey;
        }
        let provers = Provers::new((kernel, scoap), options);
        let mut hard = HardTargets { kernel, targets, provers, pending: resistant, answers: Vec::new() };
        hard.settle(grader, options.seed, progress);
        let tried = (length.max(1) as f32).log2();
        for (number, answer) in hard.answers {
            survey.answers[number as usize] = match answer {
                Answer::Test(cube) => {
                    survey.rarity[number as usize] = tried + cube.len() as f32;
                    Answer::Test(Witness::Cube(cube))
                }
                Answer::Untestable => Answer::Untestable,
                Answer::Aborted => Answer::Aborted,
            };
        }
        survey
    }

    fn simulate_random_block(&mut self, block: usize, chosen: &[u32], grader: &mut BlockGrader<'_>) {
        let tried = self.random.len().min((block + 1) * Block::LEN);
        for (number, patterns) in grader.detect_block(&self.random, block, chosen) {
            let first = block * Block::LEN + patterns.first().expect("a detection has a pattern");
            self.answers[number as usize] = Answer::Test(Witness::Random(first as u32));
            self.rarity[number as usize] = (tried as f32 / patterns.count() as f32).log2();
        }
    }

    pub(super) fn random_pattern(&self, index: u32) -> Vec<bool> {
        self.random.stimulus(index as usize).into_iter().map(|value| value == Value::One).collect()
    }

    /// The targets that are not proved untestable, in ascending order.
    pub(super) fn detectable(&self) -> Vec<u32> {
        let numbers = 0..self.targets.len() as u32;
        numbers.filter(|&number| !matches!(self.answers[number as usize], Answer::Untestable)).collect()
    }
}
