//! Random fill, best of many: fills of each cube are simulated in one block, and the one that
//! detects the most by chance is kept. Every fill agrees with its cube, so it detects that cube's targets.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::atpg::pattern::{Cube, Pattern};
use crate::faultsim::parallel::{Block, Detection};
use crate::kernel::{Kernel, TargetId};

/// A cube gets a whole number of lanes of this many fills.
const LANE: usize = u32::BITS as usize;
const LANES: usize = Block::LEN / LANE;

/// The fills of some cubes, side by side in one block.
pub(crate) struct Fills {
    /// A block for each input column.
    pub(crate) inputs: Vec<Block>,
    pub(crate) valid: Block,
    lanes_each: usize,
}

impl Fills {
    pub(crate) const MOST_CUBES: usize = LANES;

    /// Where a cube came from a pattern, most fills stay near that, to keep its chance detections.
    pub(crate) fn new(
        kernel: &Kernel,
        cubes: &[Cube],
        origins: &[Option<&Pattern>],
        rng: &mut ChaCha8Rng,
    ) -> Self {
        let lanes_each = LANES / cubes.len();
        // Most of the random numbers of a run are drawn here, so they come from a quicker generator.
        let mut rng = Xoshiro256PlusPlus::from_rng(rng);
        let mut columns: Vec<[u32; LANES]> =
            (0..kernel.input_count()).map(|_| lanes_of(&Block::from_fn(|_| rng.random()))).collect();
        for (index, (cube, origin)) in cubes.iter().zip(origins).enumerate() {
            let own = index * lanes_each..(index + 1) * lanes_each;
            if let Some(origin) = origin {
                for (column, lanes) in columns.iter_mut().enumerate() {
                    for lane in &mut lanes[own.clone()] {
                        *lane = u32::from(origin.get(column)).wrapping_neg() ^ sparse_changes(*lane);
                    }
                }
            }
            for &lit in cube {
                columns[kernel.column_of_input(lit)][own.clone()]
                    .fill(u32::from(!lit.is_inverted()).wrapping_neg());
            }
        }
        let valid = std::array::from_fn(|lane| u32::from(lane < lanes_each * cubes.len()).wrapping_neg());
        Self { inputs: columns.into_iter().map(block_of).collect(), valid: block_of(valid), lanes_each }
    }

    /// The fill of cube `index` with the most weight of `detections`, as a bit of the block.
    pub(crate) fn best(
        &self,
        index: usize,
        detections: &[Detection],
        weight: impl Fn(TargetId) -> u32,
    ) -> usize {
        let first_lane = index * self.lanes_each;
        let mut scores = vec![0i64; self.lanes_each * LANE];
        let mut bases = [0i64; LANES];
        for Detection { target, patterns } in detections {
            for offset in 0..self.lanes_each {
                let lane = lane_of(patterns, first_lane + offset);
                if lane == 0 {
                    continue;
                }
                let weight = i64::from(weight(*target));
                if weight == 0 {
                    break;
                }
                // Counting whichever of the ones and the zeros are fewer halves the work.
                let (mut bits, weight) = if lane.count_ones() > u32::BITS / 2 {
                    bases[offset] += weight;
                    (!lane, -weight)
                } else {
                    (lane, weight)
                };
                while bits != 0 {
                    scores[offset * LANE + bits.trailing_zeros() as usize] += weight;
                    bits &= bits - 1;
                }
            }
        }
        let best = (0..scores.len()).max_by_key(|&bit| scores[bit] + bases[bit / LANE]);
        first_lane * LANE + best.expect("a cube has fills")
    }

    pub(crate) fn pattern(&self, bit: usize) -> Pattern {
        Pattern::from_fn(self.inputs.len(), |column| self.inputs[column].get(bit))
    }
}

/// Changes to one input in 2, 4, 8 and 16, for a quarter of the fills each, but none to the first.
fn sparse_changes(random: u32) -> u32 {
    random
        & (random.rotate_left(7) | 0xFF00_0000)
        & (random.rotate_left(13) | 0xFFFF_0000)
        & (random.rotate_left(23) | 0xFFFF_FF00)
        & !1
}

#[inline(always)]
fn lane_of(block: &Block, lane: usize) -> u32 {
    (block.0[lane / 2] >> (lane % 2 * LANE)) as u32
}

fn lanes_of(block: &Block) -> [u32; LANES] {
    std::array::from_fn(|lane| lane_of(block, lane))
}

fn block_of(lanes: [u32; LANES]) -> Block {
    Block::from_fn(|word| u64::from(lanes[word * 2]) | u64::from(lanes[word * 2 + 1]) << LANE)
}
