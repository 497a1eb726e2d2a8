//! Turns detections by simulated patterns into known tests.

use super::classification::Classification;
use crate::atpg::answer::Answer;
use crate::atpg::job::Job;
use crate::atpg::pattern::Cube;
use crate::atpg::prover::ProverPool;
use crate::atpg::search::{GoodValues, Signal};
use crate::faultsim::parallel::{BlockGrader, Detection};
use crate::kernel::Lit;

/// Relaxes the pattern of each detection in the grader's loaded block to a cube, which it records
/// and returns. The detections may be guesses: a wrong one gives no cube.
pub(super) fn record_detections(
    job: Job<'_>,
    detections: &[Detection],
    provers: &mut ProverPool<'_>,
    grader: &BlockGrader<'_>,
    classification: &mut Classification,
) -> Vec<Cube> {
    let cubes = provers.map(detections, |prover, detection| {
        let bit = detection.patterns.first().filter(|_| !job.should_stop())?;
        prover.cube_from(&SimulatedPattern { grader, bit }, job.targets[detection.target])
    });
    for (detection, cube) in detections.iter().zip(&cubes) {
        if let Some(cube) = cube {
            classification.record(detection.target, Answer::Test(cube.clone()));
        }
    }
    cubes.into_iter().flatten().collect()
}

/// One pattern of the loaded block.
struct SimulatedPattern<'a, 'k> {
    grader: &'a BlockGrader<'k>,
    bit: usize,
}

impl GoodValues for SimulatedPattern<'_, '_> {
    #[inline(always)]
    fn get(&self, lit: Lit) -> Signal {
        Signal::known(self.grader.holds(lit, self.bit))
    }
}
