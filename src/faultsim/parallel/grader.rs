//! Grades one block after another with all threads, for callers that choose each block from the
//! results of the last.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::bits::Bits;
use super::detection::Detection;
use super::simulator::Simulator;
use super::values::Rails;
use super::width::{TARGETS_AT_ONCE, WIDE, uses_wide_words};
use crate::kernel::{Kernel, Lit, Target, TargetId};
use crate::pattern::Patterns;

/// 512 fully specified patterns' values of one line, whatever the width of the machine.
pub(crate) type Block = Bits<WIDE>;

/// Fewer targets than this are not worth a thread's own simulation of the good circuit.
const TARGETS_FOR_A_THREAD: usize = 512;

enum Worker<'k> {
    Wide(Box<Simulator<'k, WIDE, false>>),
    Plain(Vec<Simulator<'k, 1, false>>),
}

#[derive(Clone, Copy)]
enum Method {
    Exact,
    Estimate,
}

/// Its methods take a block for each input column as `inputs`, and some targets
/// in ascending order as `chosen`.
pub(crate) struct BlockGrader<'k> {
    kernel: &'k Kernel,
    targets: &'k [Target],
    workers: Vec<Worker<'k>>,
    /// For few patterns, a narrow word is quicker.
    narrow: Vec<Simulator<'k, 1, false>>,
}

impl<'k> BlockGrader<'k> {
    pub(crate) fn new(kernel: &'k Kernel, targets: &'k [Target]) -> Self {
        Self { kernel, targets, workers: vec![Worker::new(kernel)], narrow: Vec::new() }
    }

    /// The targets that the `valid` patterns detect, in no fixed order.
    pub(crate) fn detect(&mut self, inputs: &[Block], valid: Block, chosen: &[TargetId]) -> Vec<Detection> {
        let Self { kernel, targets, .. } = *self;
        grade_in_parallel(
            &mut self.workers,
            || Worker::new(kernel),
            chosen,
            |worker| worker.load(inputs, valid),
            |worker, part, found| worker.grade(Method::Exact, targets, part, found),
        )
    }

    /// [`Self::detect`] for one block of `patterns`, which have no unknown value.
    pub(crate) fn detect_block(
        &mut self,
        patterns: &Patterns,
        block: usize,
        chosen: &[TargetId],
    ) -> Vec<Detection> {
        let (inputs, valid) = Self::block_of(patterns, block);
        self.detect(&inputs, valid, chosen)
    }

    /// One block of `patterns` as a block for each input, and the bits that are patterns.
    pub(crate) fn block_of(patterns: &Patterns, block: usize) -> (Vec<Block>, Block) {
        let first_word = block * Block::WORDS;
        let column = |input| Block::from_fn(|word| patterns.word(first_word + word, input).ones);
        (
            (0..patterns.width()).map(column).collect(),
            Block::from_fn(|word| patterns.valid_bits(first_word + word)),
        )
    }

    /// [`Self::detect`] for up to 64 of the patterns, whose `bits` are numbered anew from 0.
    pub(crate) fn detect_picked(
        &mut self,
        inputs: &[Block],
        bits: &[usize],
        chosen: &[TargetId],
    ) -> Vec<Detection<1>> {
        let Self { kernel, targets, .. } = *self;
        let picked = |column: &Block| Bits::from_bits(bits.iter().map(|&bit| column.get(bit)));
        let words: Vec<Bits<1>> = inputs.iter().map(picked).collect();
        grade_in_parallel(
            &mut self.narrow,
            || Simulator::new(kernel),
            chosen,
            |simulator| simulator.load(picked(&Block::ALL), |column| Rails::known(words[column])),
            |simulator, part, found| simulator.detect(targets, part, found),
        )
    }

    /// A much quicker [`Self::detect`] that is sometimes wrong either way. It is in ascending order.
    pub(crate) fn estimate(&mut self, inputs: &[Block], valid: Block, chosen: &[TargetId]) -> Vec<Detection> {
        let mut found = Vec::new();
        self.load(inputs, valid);
        self.workers[0].grade(Method::Estimate, self.targets, chosen, &mut found);
        found
    }

    /// Simulates the good circuit, for [`Self::holds`].
    pub(crate) fn load(&mut self, inputs: &[Block], valid: Block) {
        self.workers[0].load(inputs, valid);
    }

    /// Whether a pattern of the block that was last loaded or estimated makes `lit` true.
    #[inline(always)]
    pub(crate) fn holds(&self, lit: Lit, bit: usize) -> bool {
        match &self.workers[0] {
            Worker::Wide(simulator) => simulator.holds(lit, bit),
            Worker::Plain(simulators) => simulators[bit / 64].holds(lit, bit % 64),
        }
    }
}

/// Has as many `workers` as are useful each `load` a block, then `grade` parts of `chosen`.
fn grade_in_parallel<W: Send, D: Send>(
    workers: &mut Vec<W>,
    new_worker: impl Fn() -> W,
    chosen: &[TargetId],
    load: impl Fn(&mut W) + Sync,
    grade: impl Fn(&mut W, &[TargetId], &mut Vec<D>) + Sync,
) -> Vec<D> {
    let threads = (chosen.len() / TARGETS_FOR_A_THREAD).clamp(1, rayon::current_num_threads());
    workers.resize_with(threads.max(workers.len()), new_worker);
    let share = (chosen.len() / (threads * 8)).clamp(TARGETS_FOR_A_THREAD / 2, TARGETS_AT_ONCE);
    let taken = AtomicUsize::new(0);
    let work = |worker: &mut W| {
        let mut found = Vec::new();
        let mut is_loaded = false;
        while let Some(part) = chosen.chunks(share).nth(taken.fetch_add(1, Ordering::Relaxed)) {
            if !std::mem::replace(&mut is_loaded, true) {
                load(worker);
            }
            grade(worker, part, &mut found);
        }
        found
    };
    workers[..threads].par_iter_mut().map(work).reduce(Vec::new, |mut all, mut more| {
        if all.len() < more.len() {
            std::mem::swap(&mut all, &mut more);
        }
        all.append(&mut more);
        all
    })
}

impl<'k> Worker<'k> {
    fn new(kernel: &'k Kernel) -> Self {
        match uses_wide_words() {
            true => Self::Wide(Box::new(Simulator::new(kernel))),
            false => Self::Plain((0..WIDE).map(|_| Simulator::new(kernel)).collect()),
        }
    }

    fn load(&mut self, inputs: &[Block], valid: Block) {
        match self {
            Self::Wide(simulator) => simulator.load(valid, |column| Rails::known(inputs[column])),
            Self::Plain(simulators) => {
                for (word, simulator) in simulators.iter_mut().enumerate() {
                    simulator
                        .load(Bits([valid.0[word]]), |column| Rails::known(Bits([inputs[column].0[word]])));
                }
            }
        }
    }

    fn grade(&mut self, method: Method, targets: &[Target], chosen: &[TargetId], found: &mut Vec<Detection>) {
        match self {
            Self::Wide(simulator) => method.apply(simulator, targets, chosen, found),
            Self::Plain(simulators) => {
                let mut blocks: Vec<Detection> =
                    chosen.iter().map(|&target| Detection { target, patterns: Block::NONE }).collect();
                let mut words = Vec::new();
                for (word, simulator) in simulators.iter_mut().enumerate() {
                    method.apply(simulator, targets, chosen, &mut words);
                    for Detection { target, patterns } in words.drain(..) {
                        blocks[chosen.partition_point(|&other| other < target)].patterns.0[word] =
                            patterns.0[0];
                    }
                }
                found.extend(blocks.into_iter().filter(|block| block.patterns.any()));
            }
        }
    }
}

impl Method {
    fn apply<const N: usize>(
        self,
        simulator: &mut Simulator<'_, N, false>,
        targets: &[Target],
        chosen: &[TargetId],
        found: &mut Vec<Detection<N>>,
    ) {
        match self {
            Self::Exact => simulator.detect(targets, chosen, found),
            Self::Estimate => simulator.estimate(targets, chosen, found),
        }
    }
}
