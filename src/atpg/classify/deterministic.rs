//! The deterministic phase: answers for the random-pattern-resistant targets.
//!
//! The prover takes a thin sample of them, then thicker ones. Between samples, mutations of the
//! tests that needed SAT are simulated against the rest, which saves most of the SAT calls.
//! A sample that takes too much work ends the phase, and leaves the rest to the hard phase.
//! A target leaves the pending list only with a test or a proof, or for that phase.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::classification::Classification;
use super::mutation::mutate;
use super::report::{offer_checkpoint, report_standing};
use super::simulated::record_detections;
use crate::atpg::answer::Answer;
use crate::atpg::job::Job;
use crate::atpg::options::Engine;
use crate::atpg::pattern::Cube;
use crate::atpg::prover::{Patience, ProverPool};

use crate::faultsim::parallel::{Block, BlockGrader};
use crate::kernel::{Lit, Target, TargetId};

pub(super) const PHASE: &str = "solving hard faults";
/// The first sample takes one in this many targets, and no more than so many.
const FIRST_STRIDE: usize = 256;
const FIRST_SAMPLE: usize = 8;
/// The SAT solver's work on one target is short while the samples are small, and the circuit may be a hard one.
const SMALL_SAMPLE: usize = 64;
const FIRST_PATIENCE: u64 = 250_000;
const LATER_PATIENCE: u64 = 2_000_000;
/// A circuit is hard if a sample takes this work for each target, and for so many more.
const HARD_WORK: u64 = 20_000;
const HARD_SLACK: u64 = 20;
/// Transition faults span two time frames, so a search is this many times the work on a circuit that is no harder.
const TWO_FRAMES_FACTOR: u64 = 4;
/// One in this many of the tests that mutation finds is mutated in its turn.
const TESTS_PER_PARENT: usize = 6;
/// Simulating a block costs about one SAT call for this many nodes of the circuit.
const NODES_PER_SAT_CALL: usize = 8000;

/// Returns the targets that it did not try.
pub(super) fn deterministic_phase<'k>(
    job: Job<'k>,
    pending: Vec<TargetId>,
    provers: &mut ProverPool<'k>,
    grader: &mut BlockGrader<'_>,
    classification: &mut Classification,
) -> Vec<TargetId> {
    report_standing(job, classification);
    let mut phase = Phase {
        job,
        classification,
        provers,
        rng: ChaCha8Rng::seed_from_u64(job.options.seed),
        total: pending.len(),
        pending,
    };
    let has_two_frames = job.targets.iter().all(|target| target.condition != Lit::TRUE);
    let hard_work = if has_two_frames { HARD_WORK * TWO_FRAMES_FACTOR } else { HARD_WORK };
    let mut stride = FIRST_STRIDE.max(phase.total / FIRST_SAMPLE);
    while !phase.pending.is_empty() && !job.should_stop() {
        let sample = phase.prove_sample(stride);
        phase.report();
        if sample.is_hard(hard_work) && job.options.engine == Engine::Auto {
            break;
        }
        // Mutation cannot help with untestable faults, whose proofs gain from being neighbours.
        stride = if sample.is_mostly_untestable() { 1 } else { stride.div_ceil(2) };
        phase.mutate_while_it_pays(sample, grader);
    }
    phase.pending
}

struct Phase<'a, 'k> {
    job: Job<'k>,
    classification: &'a mut Classification,
    provers: &'a mut ProverPool<'k>,
    rng: ChaCha8Rng,
    /// The targets that are still to be tried, in ascending order, and how many there were at first.
    pending: Vec<TargetId>,
    total: usize,
}

/// What came of proving some of the targets.
#[derive(Default)]
struct Sample {
    size: usize,
    untestable: usize,
    sat_tests: Vec<Cube>,
    work: u64,
}

impl Sample {
    fn is_hard(&self, work_per_target: u64) -> bool {
        self.work > (self.size as u64 + HARD_SLACK) * work_per_target
    }

    fn is_mostly_untestable(&self) -> bool {
        self.size >= 16 && self.untestable * 5 > self.size * 3
    }

    /// Of the targets that are not untestable, the share whose test needed SAT.
    fn sat_share(&self) -> f64 {
        self.sat_tests.len() as f64 / (self.size - self.untestable).max(1) as f64
    }
}

impl Phase<'_, '_> {
    /// Proves one in `stride` of the pending targets.
    fn prove_sample(&mut self, stride: usize) -> Sample {
        let settled = self.total - self.pending.len();
        let mut place = 0usize;
        let is_sampled = |_: &mut TargetId| {
            place += 1;
            place.is_multiple_of(stride)
        };
        let chosen: Vec<TargetId> = self.pending.extract_if(.., is_sampled).collect();
        let targets: Vec<Target> = chosen.iter().map(|&target| self.job.targets[target]).collect();
        let report = |done| self.job.progress.update(PHASE, settled + done, self.total);
        let patience = match self.job.options.engine {
            Engine::Auto if chosen.len() <= SMALL_SAMPLE => Patience::Work(FIRST_PATIENCE),
            Engine::Auto => Patience::Work(LATER_PATIENCE),
            Engine::Podem | Engine::Sat => Patience::Full,
        };
        let mut sample = Sample { size: chosen.len(), ..Sample::default() };
        for (target, proof) in chosen.into_iter().zip(self.provers.prove_all(&targets, patience, report)) {
            sample.work += proof.work;
            match &proof.answer {
                Answer::Test(cube) if proof.needed_sat => sample.sat_tests.push(cube.clone()),
                Answer::Untestable => sample.untestable += 1,
                _ => {}
            }
            self.classification.record(target, proof.answer);
        }
        sample
    }

    /// Mutates one generation of tests after another, while that costs less than the SAT calls that it saves.
    fn mutate_while_it_pays(&mut self, sample: Sample, grader: &mut BlockGrader<'_>) {
        let kernel = self.job.kernel();
        let sat_share = sample.sat_share();
        let mut parents = sample.sat_tests;
        while !parents.is_empty() && !self.pending.is_empty() {
            let before = self.pending.len();
            let mut offspring = Vec::new();
            let mut blocks = 0;
            parents.shuffle(&mut self.rng);
            while !parents.is_empty() {
                if self.job.should_stop() {
                    return;
                }
                let block = mutate(kernel, &mut parents, &mut self.rng);
                offspring.extend(self.simulate(&block, grader).into_iter().step_by(TESTS_PER_PARENT));
                blocks += 1;
                self.report();
            }
            let calls_saved = (before - self.pending.len()) as f64 * sat_share;
            if calls_saved * NODES_PER_SAT_CALL as f64 >= (blocks * kernel.node_count()) as f64 {
                parents = offspring;
            }
        }
    }

    /// Records and returns a cube for each pending target that a block detects.
    fn simulate(&mut self, inputs: &[Block], grader: &mut BlockGrader<'_>) -> Vec<Cube> {
        let guesses = grader.estimate(inputs, Block::ALL, &self.pending);
        let cubes = record_detections(self.job, &guesses, self.provers, grader, self.classification);
        self.pending.retain(|&target| self.classification.is_open(target));
        cubes
    }

    fn report(&self) {
        self.job.progress.update(PHASE, self.total - self.pending.len(), self.total);
        report_standing(self.job, self.classification);
        offer_checkpoint(self.job, self.classification, &[]);
    }
}
