//! Random fill, best of many: fills of each cube are simulated in one block, and the one that
//! detects the most by chance is kept.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::atpg::pattern::{Cube, Pattern};
use crate::faultsim::parallel::{Block, Detection};
use crate::kernel::{Kernel, TargetId};

/// Fills of up to eight cubes, with a whole number of words for each.
pub(crate) struct Fills {
    /// A block for each input column.
    pub(crate) inputs: Vec<Block>,
    pub(crate) valid: Block,
    words_each: usize,
}

impl Fills {
    /// Where a cube came from a pattern, most fills stay near that, to keep its chance detections.
    pub(crate) fn new(
        kernel: &Kernel,
        cubes: &[Cube],
        origins: &[Option<&Pattern>],
        rng: &mut ChaCha8Rng,
    ) -> Self {
        let words_each = Block::WORDS / cubes.len();
        let valid = Block::from_fn(|word| if word < words_each * cubes.len() { u64::MAX } else { 0 });
        let mut fill = |column: usize, word: usize| {
            let random: u64 = rng.random();
            let Some(Some(origin)) = origins.get(word / words_each) else { return random };
            // Changes to one input in 2, 4, 8 and 16, for a quarter of the fills each.
            let sparse = (random.rotate_left(7) | 0xFFFF << 48)
                & (random.rotate_left(21) | 0xFFFF_FFFF << 32)
                & (random.rotate_left(37) | !0xFFFF);
            u64::from(origin.get(column)).wrapping_neg() ^ (random & sparse & !1)
        };
        let mut inputs: Vec<Block> =
            (0..kernel.input_count()).map(|column| Block::from_fn(|word| fill(column, word))).collect();
        for (index, cube) in cubes.iter().enumerate() {
            for &lit in cube {
                let word = if lit.is_inverted() { 0 } else { u64::MAX };
                inputs[kernel.column_of_input(lit)].0[index * words_each..][..words_each].fill(word);
            }
        }
        Self { inputs, valid, words_each }
    }

    /// The fill of cube `index` with the most weight of `detections`, as a bit of the block.
    pub(crate) fn best(
        &self,
        index: usize,
        detections: &[Detection],
        weight: impl Fn(TargetId) -> u32,
    ) -> usize {
        let first_word = index * self.words_each;
        let mut scores = vec![0i64; self.words_each * 64];
        let mut bases = [0i64; Block::WORDS];
        for Detection { target, patterns } in detections {
            let weight = i64::from(weight(*target));
            if weight == 0 {
                continue;
            }
            for (offset, &word) in patterns.0[first_word..][..self.words_each].iter().enumerate() {
                if word == 0 {
                    continue;
                }
                // Counting whichever of the ones and the zeros are fewer halves the work.
                let (mut bits, weight) = if word.count_ones() > 32 {
                    bases[offset] += weight;
                    (!word, -weight)
                } else {
                    (word, weight)
                };
                while bits != 0 {
                    scores[offset * 64 + bits.trailing_zeros() as usize] += weight;
                    bits &= bits - 1;
                }
            }
        }
        let best = (0..scores.len()).max_by_key(|&bit| scores[bit] + bases[bit / 64]);
        first_word * 64 + best.expect("a cube has fills")
    }

    pub(crate) fn pattern(&self, bit: usize) -> Pattern {
        Pattern::from_fn(self.inputs.len(), |column| self.inputs[column].get(bit))
    }
}
