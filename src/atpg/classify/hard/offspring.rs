//! The genetic operators: 64 children of a pattern at once, one in each bit of a word.
//!
//! Each child takes a run of columns from a donor, and has a few more flipped. Neighbouring columns
//! are mostly the bits of one number, so a run of zeros or ones makes a small operand or a long
//! carry, and a shifted run moves a test to the next bit slice. The first child is always
//! the parent, so no generation is worse than the one before.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

/// A word for each of the columns that `parent` and `mate` have. The first child is `parent` itself.
pub(super) fn children(parent: &[bool], mate: &[bool], rng: &mut ChaCha8Rng) -> Vec<u64> {
    let width = parent.len();
    let runs = runs(width, rng);
    let donor = donor(parent, mate, width, rng);
    let child = |column: usize| word_of(parent, column) & !runs[column] | donor[column] & runs[column];
    let mut words: Vec<u64> = (0..width).map(child).collect();
    for _ in 0..16 << rng.random_range(0..5) {
        words[rng.random_range(0..width)] ^= 1 << rng.random_range(1..64);
    }
    words
}

fn word_of(pattern: &[bool], column: usize) -> u64 {
    u64::from(pattern[column]).wrapping_neg()
}

/// For each column, the children whose run holds it. Lengths of each order of magnitude are as likely.
fn runs(width: usize, rng: &mut ChaCha8Rng) -> Vec<u64> {
    let mut ends = vec![0u64; width + 1];
    for child in 1..64 {
        let scale = 2 << rng.random_range(0..=width.ilog2());
        let length = rng.random_range(scale / 2..=scale);
        let end = rng.random_range(1..width + length);
        ends[end.saturating_sub(length)] ^= 1 << child;
        ends[end.min(width)] ^= 1 << child;
    }
    toggled(0, ends[..width].iter().copied())
}

/// What a child's run is replaced by.
#[derive(Clone, Copy)]
enum Operator {
    Constant,
    WeightedRandom,
    LongRuns,
    BitFlips,
    Crossover,
    Rotation,
    Random,
}

impl Operator {
    const ALL: [Self; 7] = [
        Self::Constant,
        Self::WeightedRandom,
        Self::LongRuns,
        Self::BitFlips,
        Self::Crossover,
        Self::Rotation,
        Self::Random,
    ];
}

fn donor(parent: &[bool], mate: &[bool], width: usize, rng: &mut ChaCha8Rng) -> Vec<u64> {
    let columns = 0..width;
    let polarity: u64 = rng.random();
    let rarity = rng.random_range(2..=5);
    let operator = Operator::ALL[rng.random_range(0..Operator::ALL.len() as i32) as usize];
    let mut rare_bits = |_| (0..rarity).fold(u64::MAX, |bits, _| bits & rng.random::<u64>());
    match operator {
        Operator::Constant => vec![polarity; width],
        Operator::WeightedRandom => columns.map(|column| polarity ^ rare_bits(column)).collect(),
        Operator::LongRuns => toggled(polarity, columns.map(rare_bits)),
        Operator::BitFlips => columns.map(|column| word_of(parent, column) ^ rare_bits(column)).collect(),
        Operator::Crossover => columns.map(|column| word_of(mate, column)).collect(),
        Operator::Rotation => {
            let shifted = |column: usize, by: usize| word_of(parent, (column + by) % width);
            columns
                .map(|column| shifted(column, 1) & polarity | shifted(column, width - 1) & !polarity)
                .collect()
        }
        Operator::Random => columns.map(|_| rng.random()).collect(),
    }
}

/// Words in which each bit changes from one column to the next where `changes` says.
fn toggled(mut word: u64, changes: impl Iterator<Item = u64>) -> Vec<u64> {
    let toggle = |change| {
        word ^= change;
        word
    };
    changes.map(toggle).collect()
}
