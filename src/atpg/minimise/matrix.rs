//! The detection matrix: which patterns detect which targets, kept up to date as patterns change.
//!
//! Each entry is a true detection. Some may be missing, of a target that had several others.

use fixedbitset::FixedBitSet;

use crate::atpg::job::Job;
use crate::atpg::pattern::{Pattern, pack};
use crate::faultsim::parallel::{Block, BlockGrader, Detection};
use crate::ids::{Rows, members};
use crate::kernel::TargetId;

/// A *row* is a pattern's place in the list.
pub(super) struct DetectionMatrix {
    pub(super) patterns: Vec<Pattern>,
    /// For each row, the targets that it detects.
    detected: Vec<FixedBitSet>,
    /// For each target, how many rows detect it.
    counts: Vec<u32>,
    /// For each target, the XOR of those rows, which names a sole detector.
    detectors: Vec<u32>,
    /// The targets that the first patterns detected, in ascending order. A complete set detects them all.
    pub(super) to_cover: Vec<TargetId>,
}

impl DetectionMatrix {
    pub(super) fn new(job: Job<'_>, patterns: Vec<Pattern>, grader: &mut BlockGrader<'_>) -> Self {
        let packed = pack(job.kernel().input_count(), &patterns);
        let mut matrix = Self {
            detected: vec![FixedBitSet::with_capacity(job.targets.len()); patterns.len()],
            counts: vec![0; job.targets.len()],
            detectors: vec![0; job.targets.len()],
            to_cover: job.target_ids().collect(),
            patterns,
        };
        for block in 0..packed.len().div_ceil(Block::LEN) {
            for Detection { target, patterns } in grader.detect_block(&packed, block, &matrix.to_cover) {
                for bit in members(patterns.0) {
                    matrix.add(block * Block::LEN + bit, target);
                }
            }
        }
        matrix.to_cover.retain(|&target| matrix.counts[target] > 0);
        matrix
    }

    pub(super) fn len(&self) -> usize {
        self.patterns.len()
    }

    /// How many rows other than `row` detect the target.
    pub(super) fn other_detections(&self, row: usize, target: TargetId) -> u32 {
        self.counts[target] - u32::from(self.detected[row].contains(target.index()))
    }

    pub(super) fn uncovered(&self) -> Vec<TargetId> {
        self.to_cover.iter().copied().filter(|&target| self.counts[target] == 0).collect()
    }

    /// The targets that at most so many rows detect.
    pub(super) fn detected_at_most(&self, rows: usize) -> Vec<TargetId> {
        self.to_cover.iter().copied().filter(|&target| self.counts[target] as usize <= rows).collect()
    }

    /// For each row, the targets that no other detects.
    pub(super) fn essential_targets(&self) -> Rows<TargetId> {
        let essential = self.to_cover.iter().filter(|&&target| self.counts[target] == 1);
        let pairs: Vec<_> = essential.map(|&target| (self.detectors[target] as usize, target)).collect();
        Rows::group(self.len(), pairs.iter().copied())
    }

    pub(super) fn replace(&mut self, row: usize, pattern: Pattern, detected: impl Iterator<Item = TargetId>) {
        for target in self.detected[row].ones() {
            self.counts[target] -= 1;
            self.detectors[target] ^= row as u32;
        }
        self.detected[row].clear();
        for target in detected {
            self.add(row, target);
        }
        self.patterns[row] = pattern;
    }

    /// The last row takes the place of `row`.
    pub(super) fn remove(&mut self, row: usize) {
        self.replace(row, Pattern::default(), std::iter::empty());
        let last = self.len() - 1;
        for target in self.detected[last].ones() {
            self.detectors[target] ^= (last ^ row) as u32;
        }
        self.detected.swap_remove(row);
        self.patterns.swap_remove(row);
    }

    fn add(&mut self, row: usize, target: TargetId) {
        self.detected[row].insert(target.index());
        self.counts[target] += 1;
        self.detectors[target] ^= row as u32;
    }
}
