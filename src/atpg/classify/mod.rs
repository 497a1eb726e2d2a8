//! Fault classification: before any pattern is kept, each target gets a test or a proof.
//!
//! Random patterns answer for most targets, deterministic search for those that resist them, and the
//! hard phase for what is left. Compaction then spends nothing on untestable faults, and always has a
//! test to fall back on.

mod classification;
mod deterministic;
mod hard;
mod mutation;
mod parts;
mod random;
mod report;
mod resume;
mod simulated;
mod top_up;

pub(super) use classification::{Classification, KnownTest};
pub(super) use report::offer_checkpoint;
pub(super) use top_up::top_up;

use super::earlier::Earlier;
use super::job::Job;
use super::options::Engine;
use super::prover::ProverPool;
use crate::faultsim::parallel::BlockGrader;

pub(super) fn classify(job: Job<'_>, earlier: &Earlier, grader: &mut BlockGrader<'_>) -> Classification {
    let mut provers = ProverPool::new(job.circuit, job.options, job.progress);
    let mut classification = random::random_phase(job, grader);
    let mut pending = resume::take_over(job, earlier, &mut provers, grader, &mut classification);
    let untried = match job.parts() {
        Some(parts) => parts::part_by_part(job, &parts, &pending, &mut classification),
        None => deterministic::deterministic_phase(
            job,
            pending.clone(),
            &mut provers,
            grader,
            &mut classification,
        ),
    };
    pending.retain(|&target| classification.is_open(target));
    if job.options.engine == Engine::Auto && !pending.is_empty() {
        hard::hard_phase(job, pending, untried, provers, grader, &mut classification);
    }
    classification
}
