//! The random phase: fault simulation of random patterns, with dropping.
//!
//! It finds a test for each easy target, and from the number of patterns that detect it, its
//! difficulty. With few inputs it tries every vector, which proves the rest untestable.

use super::classification::{Classification, KnownTest};
use crate::atpg::answer::Answer;
use crate::atpg::job::Job;
use crate::atpg::options::Engine;
use crate::atpg::pattern::Pattern;
use crate::atpg::sat::Miter;
use crate::atpg::search::{Implication, Relaxer};
use crate::faultsim::parallel::{Block, BlockGrader, Detection};
use crate::kernel::Lit;
use crate::pattern::Patterns;

const RANDOM_PATTERNS: usize = 4 * Block::LEN;
const REQUIREMENT_CONFLICTS: u64 = 1000;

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
        if job.should_stop() {
            return classification;
        }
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
        _ if job.kernel().requirement() == Lit::TRUE => {
            Patterns::random(width, RANDOM_PATTERNS, job.options.seed)
        }
        _ => meeting_requirements(job, &Patterns::random(width, RANDOM_PATTERNS, job.options.seed)),
    }
}

/// Random patterns may seldom meet the requirements, as with many one-hot buses. So in each word,
/// the inputs that the requirements rest on take the values of a solution near its first pattern.
fn meeting_requirements(job: Job<'_>, random: &Patterns) -> Patterns {
    let kernel = job.kernel();
    let mut miter = Miter::new(kernel);
    let mut state = Implication::new(kernel);
    let mut relaxer = Relaxer::new(job.circuit);
    let mut words = Vec::new();
    for word in 0..random.len() / 64 {
        let first = words.len();
        words.extend((0..random.width()).map(|column| random.word(word, column)));
        let mut pattern = Pattern::unpack(random, word * 64);
        state.load(&pattern);
        miter.restart_near(|lit| state.holds(lit));
        let requirement = miter.good_value(kernel.requirement());
        if miter.solve(&[requirement], REQUIREMENT_CONFLICTS) != Some(true) {
            continue;
        }
        for input in miter.solution() {
            pattern.assign(kernel, input);
        }
        state.load(&pattern);
        for &input in relaxer.relax_requirement(&state) {
            words[first + kernel.column_of_input(input)].ones =
                if input.is_inverted() { 0 } else { u64::MAX };
        }
    }
    Patterns::from_words(random.width(), random.len(), words)
}
