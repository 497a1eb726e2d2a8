//! Exhaustive simulation: every vector against the last few targets.
//!
//! What no vector detects is untestable. For arithmetic on two dozen inputs this is much quicker than SAT.

use super::frontier::Frontier;
use crate::atpg::answer::Answer;
use crate::atpg::pattern::Pattern;
use crate::faultsim::parallel::{Block, first_detections_of};
use crate::kernel::Target;
use crate::pattern::Patterns;
use crate::progress::Silent;

/// The words of 64 vectors between two looks at whether to stop.
const WORDS_AT_ONCE: usize = 256;

/// What it would take, at `block_work` for each block. `None` if the inputs are too many.
pub(super) fn work(frontier: &Frontier<'_, '_>, block_work: u64) -> Option<u64> {
    let vectors = Patterns::exhaustive(frontier.job.kernel().input_count())?;
    Some(vectors.len().div_ceil(Block::LEN) as u64 * block_work)
}

/// Settles every open target, unless the run is stopped.
pub(super) fn simulate_every_vector(frontier: &mut Frontier<'_, '_>) {
    let job = frontier.job;
    let vectors = Patterns::exhaustive(job.kernel().input_count()).expect("its work is known");
    for batch in vectors.batches(WORDS_AT_ONCE) {
        if frontier.open.is_empty() || job.should_stop() {
            return;
        }
        let targets: Vec<Target> = frontier.open.iter().map(|&target| job.targets[target]).collect();
        for (&target, first) in
            frontier.open.iter().zip(first_detections_of(job.kernel(), &targets, &batch, &Silent))
        {
            if let Some(first) = first {
                frontier.classification.record_pattern(Pattern::unpack(&batch, first), [target]);
            }
        }
        frontier.drop_settled();
    }
    for target in frontier.open.drain(..) {
        frontier.classification.record(target, Answer::Untestable);
    }
}
