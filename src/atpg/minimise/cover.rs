//! Which patterns detect which targets, kept up to date as patterns change.

use fixedbitset::FixedBitSet;

use crate::atpg::compact::{Stimulus, pack};
use crate::faultsim::parallel::{Block, BlockGrader};
use crate::ids::{Rows, members};
use crate::kernel::Target;

pub(super) struct Cover {
    pub(super) stimuli: Vec<Stimulus>,
    /// For each pattern, the targets that it detects.
    detected: Vec<FixedBitSet>,
    /// For each target, how many patterns detect it.
    counts: Vec<u32>,
    /// For each target, the XOR of those patterns' places, which names a sole detector.
    detectors: Vec<u32>,
    /// The targets that the first patterns detected, in ascending order.
    pub(super) goals: Vec<u32>,
}

impl Cover {
    pub(super) fn new(stimuli: Vec<Stimulus>, targets: &[Target], grader: &mut BlockGrader<'_>) -> Self {
        let mut cover = Self {
            detected: vec![FixedBitSet::with_capacity(targets.len()); stimuli.len()],
            counts: vec![0; targets.len()],
            detectors: vec![0; targets.len()],
            goals: (0..targets.len() as u32).collect(),
            stimuli: Vec::new(),
        };
        let packed = pack(stimuli.first().map_or(0, Vec::len), stimuli.iter());
        for block in 0..stimuli.len().div_ceil(Block::LEN) {
            for (number, patterns) in grader.detect_block(&packed, block, &cover.goals) {
                members(patterns.0).for_each(|bit| cover.add(block * Block::LEN + bit, number));
            }
        }
        cover.goals.retain(|&number| cover.counts[number as usize] > 0);
        Self { stimuli, ..cover }
    }

    pub(super) fn len(&self) -> usize {
        self.stimuli.len()
    }

    /// How many patterns other than `host` detect the target.
    pub(super) fn others(&self, host: usize, number: u32) -> u32 {
        self.counts[number as usize] - u32::from(self.detected[host].contains(number as usize))
    }

    pub(super) fn uncovered(&self) -> Vec<u32> {
        self.goals.iter().copied().filter(|&number| self.counts[number as usize] == 0).collect()
    }

    /// For each pattern, the targets that no other detects.
    pub(super) fn essentials(&self) -> Rows<u32> {
        let sole = self.goals.iter().filter(|&&number| self.counts[number as usize] == 1);
        let pairs: Vec<_> = sole.map(|&number| (self.detectors[number as usize] as usize, number)).collect();
        Rows::group(self.len(), pairs.iter().copied())
    }

    pub(super) fn replace(&mut self, host: usize, stimulus: Stimulus, detected: impl Iterator<Item = u32>) {
        for number in self.detected[host].ones() {
            self.counts[number] -= 1;
            self.detectors[number] ^= host as u32;
        }
        self.detected[host].clear();
        detected.for_each(|number| self.add(host, number));
        self.stimuli[host] = stimulus;
    }

    /// The last pattern takes the place of `host`.
    pub(super) fn remove(&mut self, host: usize) {
        self.replace(host, Vec::new(), std::iter::empty());
        let last = self.len() - 1;
        self.detected[last].ones().for_each(|number| self.detectors[number] ^= (last ^ host) as u32);
        self.detected.swap_remove(host);
        self.stimuli.swap_remove(host);
    }

    fn add(&mut self, host: usize, number: u32) {
        self.detected[host].insert(number as usize);
        self.counts[number as usize] += 1;
        self.detectors[number as usize] ^= host as u32;
    }
}
