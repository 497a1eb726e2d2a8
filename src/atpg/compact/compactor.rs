//! The tools that compaction and local search share, which are costly to set up.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::cubes::CubePipeline;
use crate::atpg::classify::Classification;
use crate::atpg::effort::Settings;
use crate::atpg::job::Job;
use crate::faultsim::parallel::{Block, BlockGrader};

pub(crate) struct Compactor<'k> {
    pub(crate) job: Job<'k>,
    pub(crate) settings: Settings,
    pub(crate) classification: &'k Classification,
    pub(crate) pipeline: CubePipeline<'k>,
    pub(crate) grader: BlockGrader<'k>,
    pub(crate) rng: ChaCha8Rng,
}

impl<'k> Compactor<'k> {
    pub(crate) fn new(job: Job<'k>, classification: &'k Classification, grader: BlockGrader<'k>) -> Self {
        Self {
            job,
            settings: Settings::of(job.options),
            classification,
            pipeline: CubePipeline::new(job, classification),
            grader,
            rng: ChaCha8Rng::seed_from_u64(job.options.seed),
        }
    }
}

/// How many patterns of a set may be rebuilt at once, without knowing of each other's fills.
pub(crate) fn batch_size(pattern_count: usize) -> usize {
    (pattern_count / 24).clamp(2, Block::WORDS)
}
