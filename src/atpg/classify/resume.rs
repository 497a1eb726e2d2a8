//! Takes over what earlier runs found. Their patterns are graded again, and their proofs trusted.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::classification::Classification;
use super::simulated::record_detections;
use crate::atpg::answer::Answer;
use crate::atpg::earlier::Earlier;
use crate::atpg::job::Job;
use crate::atpg::pattern::{Pattern, pack};
use crate::atpg::prover::ProverPool;
use crate::fault::Fault;
use crate::faultsim::parallel::{Block, BlockGrader};
use crate::kernel::TargetId;
use crate::logic::Value;

/// Returns the targets that are still to be searched, in ascending order.
pub(super) fn take_over(
    job: Job<'_>,
    earlier: &Earlier,
    provers: &mut ProverPool<'_>,
    grader: &mut BlockGrader<'_>,
    classification: &mut Classification,
) -> Vec<TargetId> {
    for target in open_targets_of(job, &earlier.no_test, classification) {
        classification.record(target, Answer::Untestable);
        classification.has_trusted_proofs = true;
    }
    let width = job.kernel().input_count();
    let mut rng = ChaCha8Rng::seed_from_u64(job.options.seed);
    let filled = |values: Vec<Value>| {
        Pattern::from_fn(width, |column| values[column].known().unwrap_or_else(|| rng.random()))
    };
    classification.earlier = earlier.patterns.iter().map(filled).collect();

    let mut pending = classification.open();
    let packed = pack(width, &classification.earlier);
    for block in (0..packed.len().div_ceil(Block::LEN)).take_while(|_| !job.should_stop()) {
        let detections = grader.detect_block(&packed, block, &pending);
        let (inputs, valid) = BlockGrader::block_of(&packed, block);
        grader.load(&inputs, valid);
        record_detections(job, &detections, provers, grader, classification);
        pending.retain(|&target| classification.is_open(target));
    }
    let aborted = open_targets_of(job, &earlier.aborted, classification);
    pending.retain(|target| aborted.binary_search(target).is_err());
    pending
}

/// In ascending order.
fn open_targets_of(job: Job<'_>, faults: &[Fault], classification: &Classification) -> Vec<TargetId> {
    let Some(accounts) = job.accounts.filter(|_| !faults.is_empty()) else { return Vec::new() };
    let mut is_listed = vec![false; accounts.classes.len()];
    for class in faults.iter().filter_map(|&fault| accounts.classes.class_of(fault)) {
        is_listed[class] = true;
    }
    let mut targets = classification.open();
    targets.retain(|&target| is_listed[accounts.list.fault_place(target)]);
    targets
}
