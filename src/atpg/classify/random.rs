//! The random phase: fault simulation of random patterns, with dropping.
//!
//! It finds a test for each easy target, and from the number of patterns that detect it, its
//! difficulty. With few inputs it tries every vector, which proves the rest untestable.

use super::classification::{Classification, KnownTest};
use crate::atpg::answer::Answer;
use crate::atpg::job::Job;
use crate::atpg::options::Engine;
use crate::faultsim::parallel::{Block, BlockGrader, Detection};
use crate::pattern::Patterns;

const RANDOM_PATTERNS: usize = 4 * Block::LEN;

pub(super) fn random_phase(job: Job<'_>, grader: &mut BlockGrader<'_>) -> Classification {
    let mut classification = Classification::new(job.targets.len(), patterns_to_try(job));
    let mut resistant = classification.open();
    let length = classification.random.len();
    for block in 0..length.div_ceil(Block::LEN) {
        let tried = length.min((block + 1) * Block::LEN);
        for Detection { target, patterns } in grader.detect_block(&classification.random, block, &resistant) {
            let first = block * Block::LEN + patterns.first().expect("a detection has a pattern");
            classification.answers[target] = Answer::Test(KnownTest::Random(first as u32));
            classification.difficulty[target] = (tried as f32 / patterns.count() as f32).log2();
        }
        resistant.retain(|&target| classification.is_open(target));
    }
    if classification.random.is_exhaustive() {
        for target in resistant {
            classification.record(target, Answer::Untestable);
        }
    }
    classification
}

fn patterns_to_try(job: Job<'_>) -> Patterns {
    let width = job.kernel().input_count();
    match job.options.engine {
        Engine::Sat => Patterns::new(width),
        Engine::Auto if width <= RANDOM_PATTERNS.ilog2() as usize => {
            Patterns::exhaustive(width).expect("they are few")
        }
        _ => Patterns::random(width, RANDOM_PATTERNS, job.options.seed),
    }
}
