//! Answers for the targets that resist random patterns.
//!
//! The prover takes a thin sample of them, then thicker ones. Between samples, variations on the
//! tests that were costly to find are simulated against the rest.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::mutants::vary;
use crate::atpg::prover::{Answer, Cube, Provers};
use crate::atpg::search::{GoodValues, Signal};
use crate::faultsim::parallel::{Block, BlockGrader};
use crate::kernel::{Kernel, Lit, Target};
use crate::progress::Progress;

/// The first sample takes one in this many targets.
const FIRST_STRIDE: usize = 256;
/// One in this many of the tests that variation finds is varied in its turn.
const TESTS_FOR_A_SEED: usize = 6;
/// A block costs about one SAT call for this many nodes of the circuit.
const NODES_FOR_A_SAT_CALL: usize = 8000;

pub(super) struct HardTargets<'a, 'k> {
    pub(super) kernel: &'k Kernel,
    pub(super) targets: &'a [Target],
    pub(super) provers: Provers<'k>,
    /// Those with no answer yet, in ascending order.
    pub(super) pending: Vec<u32>,
    pub(super) answers: Vec<(u32, Answer<Cube>)>,
}

impl HardTargets<'_, '_> {
    pub(super) fn settle(&mut self, grader: &mut BlockGrader<'_>, seed: u64, progress: &dyn Progress) {
        let (mut rng, total, mut stride) =
            (ChaCha8Rng::seed_from_u64(seed), self.pending.len(), FIRST_STRIDE);
        while !self.pending.is_empty() {
            let mut places = 1..;
            let is_sampled =
                |_: &mut u32| places.next().is_some_and(|place: usize| place.is_multiple_of(stride));
            let sample: Vec<u32> = self.pending.extract_if(.., is_sampled).collect();
            let targets: Vec<Target> = sample.iter().map(|&number| self.targets[number as usize]).collect();
            let settled = self.answers.len();
            let report = |done| progress.update("solving hard faults", settled + done, total);
            let (mut seeds, mut untestable) = (Vec::new(), 0);
            for (number, proof) in sample.into_iter().zip(self.provers.prove_all(&targets, report)) {
                match &proof.answer {
                    Answer::Test(cube) if proof.was_costly => seeds.push(cube.clone()),
                    Answer::Untestable => untestable += 1,
                    _ => {}
                }
                self.answers.push((number, proof.answer));
            }
            let costly_share = seeds.len() as f64 / (targets.len() - untestable).max(1) as f64;
            // Variations cannot help with untestable faults, whose proofs gain from being neighbours.
            let is_mostly_untestable = targets.len() >= 16 && untestable * 5 > targets.len() * 3;
            stride = if is_mostly_untestable { 1 } else { stride.div_ceil(2) };
            while !seeds.is_empty() && !self.pending.is_empty() {
                let (mut offspring, mut blocks, before) = (Vec::new(), 0, self.pending.len());
                seeds.shuffle(&mut rng);
                while !seeds.is_empty() {
                    let first_new = self.answers.len();
                    self.simulate(&vary(self.kernel, &mut seeds, &mut rng), grader);
                    for (_, answer) in self.answers[first_new..].iter().step_by(TESTS_FOR_A_SEED) {
                        if let Answer::Test(cube) = answer {
                            offspring.push(cube.clone());
                        }
                    }
                    blocks += 1;
                    progress.update("solving hard faults", self.answers.len(), total);
                }
                let calls_saved = (before - self.pending.len()) as f64 * costly_share;
                if calls_saved * NODES_FOR_A_SAT_CALL as f64 >= (blocks * self.kernel.node_count()) as f64 {
                    seeds = offspring;
                }
            }
        }
    }

    /// Answers for what `stimuli` detect.
    fn simulate(&mut self, stimuli: &[Block], grader: &mut BlockGrader<'_>) {
        let guesses = grader.estimate(stimuli, Block::ALL, &self.pending);
        let cubes = self.provers.map(&guesses, |prover, (number, patterns)| {
            prover.cube_from(&Pattern { grader, bit: patterns.first()? }, self.targets[*number as usize])
        });
        let first_new = self.answers.len();
        let confirmed =
            guesses.iter().zip(cubes).filter_map(|(guess, cube)| Some((guess.0, Answer::Test(cube?))));
        self.answers.extend(confirmed);
        let mut found = self.answers[first_new..].iter().peekable();
        self.pending.retain(|&number| found.next_if(|found| found.0 == number).is_none());
    }
}

/// One pattern of the block that was last estimated.
struct Pattern<'a, 'k> {
    grader: &'a BlockGrader<'k>,
    bit: usize,
}

impl GoodValues for Pattern<'_, '_> {
    #[inline(always)]
    fn get(&self, lit: Lit) -> Signal {
        Signal::known(self.grader.holds(lit, self.bit))
    }
}
