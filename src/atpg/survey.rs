//! Learns, before any pattern is kept, whether each fault has a test and how rare its tests are.
//!
//! Random patterns answer for most faults. The prover takes those that resist them. Compaction
//! then spends nothing on untestable faults, and always has a test to fall back on.

use super::options::{AtpgOptions, Engine};
use super::prover::{Answer, Cube, prove_all};
use super::search::Scoap;
use crate::faultsim::parallel::{Block, BlockGrader};
use crate::kernel::{Kernel, Target};
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::progress::Progress;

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
        let blocks = if options.engine == Engine::Sat { 0 } else { super::knob("RB", 4) };
        let mut survey = Self {
            kernel,
            scoap,
            targets,
            answers: vec![Answer::Aborted; targets.len()],
            rarity: vec![f32::MAX; targets.len()],
            random: Patterns::random(kernel.input_count(), blocks * Block::LEN, options.seed),
        };
        let mut resistant: Vec<u32> = (0..targets.len() as u32).collect();
        for block in 0..blocks {
            survey.simulate_random_block(block, &resistant, grader);
            resistant.retain(|&number| matches!(survey.answers[number as usize], Answer::Aborted));
        }
        super::lap(&format!("random, resistant {}", resistant.len()));
        let hard: Vec<Target> = resistant.iter().map(|&number| targets[number as usize]).collect();
        let tried = ((blocks * Block::LEN).max(1) as f32).log2();
        for (number, answer) in
            resistant.into_iter().zip(prove_all((kernel, scoap), options, &hard, progress))
        {
            survey.answers[number as usize] = match answer {
                Answer::Test(cube) => {
                    survey.rarity[number as usize] = tried + cube.len() as f32;
                    Answer::Test(Witness::Cube(cube))
                }
                Answer::Untestable => Answer::Untestable,
                Answer::Aborted => Answer::Aborted,
            };
        }
        super::lap("proved");
        survey
    }

    fn simulate_random_block(&mut self, block: usize, chosen: &[u32], grader: &mut BlockGrader<'_>) {
        let column = |input| Block::from_fn(|word| self.random.word(block * Block::WORDS + word, input).ones);
        let stimuli: Vec<Block> = (0..self.kernel.input_count()).map(column).collect();
        for (number, patterns) in grader.detect(&stimuli, Block::ALL, self.targets, chosen) {
            let first = block * Block::LEN + patterns.first().expect("a detection has a pattern");
            self.answers[number as usize] = Answer::Test(Witness::Random(first as u32));
            self.rarity[number as usize] =
                (((block + 1) * Block::LEN) as f32 / patterns.count() as f32).log2();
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
