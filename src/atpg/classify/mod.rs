//! Fault classification: before any pattern is kept, each target gets a test or a proof.
//!
//! Random patterns answer for most targets, and deterministic search for those that resist them.
//! Compaction then spends nothing on untestable faults, and always has a test to fall back on.

mod classification;
mod deterministic;
mod mutation;
mod random;

pub(super) use classification::{Classification, KnownTest};

use super::job::Job;
use crate::faultsim::parallel::BlockGrader;

pub(super) fn classify(job: Job<'_>, grader: &mut BlockGrader<'_>) -> Classification {
    let mut classification = random::random_phase(job, grader);
    deterministic::deterministic_phase(job, grader, &mut classification);
    classification
}
