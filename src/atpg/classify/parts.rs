//! Partitioning: the deterministic phase runs on one independent part of the circuit after another.
//!
//! Each block that it simulates then covers one part alone, so its time grows in step with the circuit.

use super::classification::{Classification, KnownTest};
use super::deterministic::{PHASE, deterministic_phase};
use super::report::{offer_checkpoint, report_standing};
use crate::atpg::answer::Answer;
use crate::atpg::job::Job;
use crate::atpg::prover::ProverPool;
use crate::faultsim::parallel::BlockGrader;
use crate::kernel::{Lit, Parts, TargetId};

/// Returns the targets that it did not try. They are in ascending order, as the `pending` ones are.
pub(super) fn part_by_part(
    job: Job<'_>,
    parts: &Parts<'_>,
    pending: &[TargetId],
    classification: &mut Classification,
) -> Vec<TargetId> {
    let mut is_tried = vec![false; job.targets.len()];
    for index in (0..parts.len()).take_while(|_| !job.should_stop()) {
        job.progress.update(PHASE, index, parts.len());
        report_standing(job, classification);
        offer_checkpoint(job, classification, &[]);
        let part = parts.get(index);
        let is_pending = |&target: &TargetId| pending.binary_search(&part.target_ids[target]).is_ok();
        let own_pending: Vec<TargetId> = TargetId::all(part.targets.len()).filter(is_pending).collect();
        let mut own = classification.of_part(&part);
        let untried = job.on_part(&part, |job| {
            let provers = &mut ProverPool::new(job.circuit, job.options, job.progress);
            let grader = &mut BlockGrader::new(job.kernel(), job.targets);
            deterministic_phase(job, own_pending.clone(), provers, grader, &mut own)
        });
        let in_whole = |&input: &Lit| {
            Lit::new(
                job.kernel().input(part.columns[part.kernel.column_of_input(input)]),
                !input.is_inverted(),
            )
        };
        for target in own_pending {
            let answer = match &own.answers[target] {
                Answer::Test(KnownTest::Cube(cube)) => Answer::Test(cube.iter().map(in_whole).collect()),
                Answer::Untestable => Answer::Untestable,
                Answer::Aborted => Answer::Aborted,
                Answer::Test(KnownTest::Random(_)) => unreachable!("the phase finds only cubes"),
            };
            classification.record(part.target_ids[target], answer);
            is_tried[part.target_ids[target]] = untried.binary_search(&target).is_err();
        }
    }
    pending.iter().copied().filter(|&target| !is_tried[target]).collect()
}
