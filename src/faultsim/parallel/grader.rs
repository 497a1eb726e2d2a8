//! Grades one block after another with all threads, for callers that choose each block from the
//! results of the last.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::bits::Bits;
use super::simulator::{Detection, Simulator};
use super::values::Rails;
use super::{TARGETS_AT_ONCE, WIDE, uses_wide_words};
use crate::kernel::{Kernel, Target};

/// 512 fully specified patterns' values of one line, whatever the width of the machine.
pub(crate) type Block = Bits<WIDE>;

/// Fewer targets than this are not worth a thread's own simulation of the good circuit.
const TARGETS_FOR_A_THREAD: usize = 512;

enum Worker<'k> {
    Wide(Simulator<'k, WIDE, false>),
    Plain(Vec<Simulator<'k, 1, false>>),
}

pub(crate) struct BlockGrader<'k> {
    kernel: &'k Kernel,
    workers: Vec<Worker<'k>>,
}

impl<'k> BlockGrader<'k> {
    pub(crate) fn new(kernel: &'k Kernel) -> Self {
        Self { kernel, workers: Vec::new() }
    }

    /// Which of the `chosen` targets the `valid` patterns detect, in no fixed order. `chosen` is
    /// ascending, and `stimuli` has a block for each input column.
    pub(crate) fn detect(
        &mut self,
        stimuli: &[Block],
        valid: Block,
        targets: &[Target],
        chosen: &[u32],
    ) -> Vec<Detection<WIDE>> {
        let threads = (chosen.len() / TARGETS_FOR_A_THREAD).clamp(1, rayon::current_num_threads());
        while self.workers.len() < threads {
            self.workers.push(match uses_wide_words() {
                true => Worker::Wide(Simulator::new(self.kernel)),
                false => Worker::Plain((0..WIDE).map(|_| Simulator::new(self.kernel)).collect()),
            });
        }
        let share = (chosen.len() / (threads * 8)).clamp(TARGETS_FOR_A_THREAD / 2, TARGETS_AT_ONCE);
        let taken = AtomicUsize::new(0);
        let work = |worker: &mut Worker<'k>| {
            let (mut found, mut is_loaded) = (Vec::new(), false);
            while let Some(part) = chosen.chunks(share).nth(taken.fetch_add(1, Ordering::Relaxed)) {
                if !std::mem::replace(&mut is_loaded, true) {
                    worker.load(stimuli, valid);
                }
                worker.detect(targets, part, &mut found);
            }
            found
        };
        self.workers[..threads].par_iter_mut().map(work).reduce(Vec::new, |mut all, mut more| {
            if all.len() < more.len() {
                std::mem::swap(&mut all, &mut more);
            }
            all.append(&mut more);
            all
        })
    }
}

impl Worker<'_> {
    fn load(&mut self, stimuli: &[Block], valid: Block) {
        match self {
            Self::Wide(simulator) => simulator.load(valid, |column| Rails::known(stimuli[column])),
            Self::Plain(simulators) => {
                for (word, simulator) in simulators.iter_mut().enumerate() {
                    simulator
                        .load(Bits([valid.0[word]]), |column| Rails::known(Bits([stimuli[column].0[word]])));
                }
            }
        }
    }

    fn detect(&mut self, targets: &[Target], chosen: &[u32], found: &mut Vec<Detection<WIDE>>) {
        match self {
            Self::Wide(simulator) => simulator.detect(targets, chosen, found),
            Self::Plain(simulators) => {
                let (mut blocks, mut words) = (vec![Block::NONE; chosen.len()], Vec::new());
                for (word, simulator) in simulators.iter_mut().enumerate() {
                    simulator.detect(targets, chosen, &mut words);
                    for (number, bits) in words.drain(..) {
                        blocks[chosen.partition_point(|&other| other < number)].0[word] = bits.0[0];
                    }
                }
                found.extend(chosen.iter().copied().zip(blocks).filter(|(_, block)| block.any()));
            }
        }
    }
}
