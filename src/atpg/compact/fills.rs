//! Completes cubes: many fills of each are simulated in one block, and the best is kept.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::Stimulus;
use crate::faultsim::parallel::{Block, Detection};
use crate::kernel::{Kernel, Lit};

/// Fills of up to eight cubes, with a whole number of words for each.
pub(crate) struct Fills {
    pub(crate) stimuli: Vec<Block>,
    pub(crate) valid: Block,
    words_each: usize,
}

impl Fills {
    /// Where a cube came from a pattern, most fills stay near that, to keep its chance detections.
    pub(crate) fn new(
        kernel: &Kernel,
        cubes: &[Vec<Lit>],
        origins: &[Option<&Stimulus>],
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
            u64::from(origin[column]).wrapping_neg() ^ (random & sparse & !1)
        };
        let mut stimuli: Vec<Block> =
            (0..kernel.input_count()).map(|column| Block::from_fn(|word| fill(column, word))).collect();
        for (lane, cube) in cubes.iter().enumerate() {
            for lit in cube {
                let column = kernel.column(lit.node()).expect("a cube holds inputs");
                stimuli[column].0[lane * words_each..][..words_each].fill(if lit.is_inverted() {
                    0
                } else {
                    u64::MAX
                });
            }
        }
        Self { stimuli, valid, words_each }
    }

    /// The fill of cube `lane` with the most weight of `detections`, as a bit of the block.
    pub(crate) fn best(&self, lane: usize, detections: &[Detection], weight: impl Fn(u32) -> u32) -> usize {
        let first_word = lane * self.words_each;
        let mut scores = vec![0i64; self.words_each * 64];
        let mut bases = [0i64; Block::WORDS];
        for (number, patterns) in detections {
            let weight = i64::from(weight(*number));
            if weight == 0 {
                continue;
            }
            for (offset, &word) in patterns.0[first_word..][..self.words_each].iter().enumerate() {
                if word == 0 {
                    continue;
                }
                // Counting whichever of the ones and the zeros are fewer halves the work.
                let (mut bits, mut weight) = (word, weight);
                if word.count_ones() > 32 {
                    bases[offset] += weight;
                    (bits, weight) = (!word, -weight);
                }
                while bits != 0 {
                    scores[offset * 64 + bits.trailing_zeros() as usize] += weight;
                    bits &= bits - 1;
                }
            }
        }
        let best = (0..scores.len()).max_by_key(|&bit| scores[bit] + bases[bit / 64]);
        first_word * 64 + best.expect("a cube has fills")
    }

    pub(crate) fn stimulus(&self, bit: usize) -> Stimulus {
        self.stimuli.iter().map(|column| column.get(bit)).collect()
    }
}
