//! Test mutation: patterns near known tests.
//!
//! Hard faults come in families, such as the bits of one comparator,
//! and a test of one with a few inputs flipped is often a test of another.
//! A mutation counts as a test only once fault simulation has seen it detect.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::atpg::pattern::Cube;
use crate::faultsim::parallel::Block;
use crate::kernel::{Kernel, Lit};

/// Among the mutations of one cube, about two for each.
const FLIPS: usize = 128;
/// A block counts as full once this many cubes did not fit.
const MOST_MISFITS: usize = 32;

/// A block with 64 mutations of each of some of the `cubes`, which it takes off the list.
/// Cubes that agree share a word, so a wide circuit needs no more blocks than a narrow one.
pub(super) fn mutate(kernel: &Kernel, cubes: &mut Vec<Cube>, rng: &mut ChaCha8Rng) -> Vec<Block> {
    let column = |lit: Lit| kernel.column_of_input(lit);
    let mut inputs: Vec<Block> =
        (0..kernel.input_count()).map(|_| Block::from_fn(|_| rng.random())).collect();
    // For each input literal, the words that hold it.
    let mut held = vec![0u8; (kernel.input_count() + 1) * 2];
    // A crowded word would flip too many of the inputs that its cubes share.
    let most = kernel.input_count() / 4;
    let mut loads = [0; Block::WORDS];
    let mut misfits = Vec::new();
    while misfits.len() < MOST_MISFITS
        && let Some(cube) = cubes.pop()
    {
        let opposed = cube.iter().fold(0, |words, &lit| words | held[(!lit).index()]);
        let open = (0..Block::WORDS).filter(|&word| opposed >> word & 1 == 0 && loads[word] <= most);
        let Some(word) = open.min_by_key(|&word| loads[word]) else {
            misfits.push(cube);
            continue;
        };
        for &lit in &cube {
            held[lit.index()] |= 1 << word;
            inputs[column(lit)].0[word] = if lit.is_inverted() { 0 } else { u64::MAX };
        }
        // The first few mutations differ only in their fill.
        for _ in 0..FLIPS.min(cube.len() * 16) {
            inputs[column(cube[rng.random_range(0..cube.len())])].0[word] ^= 1 << rng.random_range(8..64);
        }
        loads[word] += cube.len();
    }
    cubes.append(&mut misfits);
    inputs
}
