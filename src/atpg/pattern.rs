//! Cubes and patterns, as test generation holds them.

use fixedbitset::FixedBitSet;

use crate::ids::members;
use crate::kernel::{Kernel, Lit};
use crate::logic::Value;
use crate::pattern::{PackedValues, Patterns};

const WORD: usize = usize::BITS as usize;

/// Values for some inputs, as the input literals that are true.
pub(super) type Cube = Box<[Lit]>;

/// A cube as a value for every input, with `unused` giving those that it leaves open.
pub(super) fn cube_values(kernel: &Kernel, cube: &[Lit], unused: impl FnMut() -> Value) -> Vec<Value> {
    let mut values: Vec<Value> = std::iter::repeat_with(unused).take(kernel.input_count()).collect();
    for &lit in cube {
        values[kernel.column_of_input(lit)] = Value::from(!lit.is_inverted());
    }
    values
}

/// A bit for every input column.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pattern(FixedBitSet);

impl Pattern {
    pub(super) fn from_fn(width: usize, mut bit: impl FnMut(usize) -> bool) -> Self {
        let word = |first: usize| {
            (first..width.min(first + WORD))
                .fold(0, |word, column| word | usize::from(bit(column)) << (column % WORD))
        };
        Self(FixedBitSet::with_capacity_and_blocks(width, (0..width).step_by(WORD).map(word)))
    }

    /// One of `patterns`, with 0 for X.
    pub(super) fn unpack(patterns: &Patterns, index: usize) -> Self {
        Self::from_fn(patterns.width(), |column| {
            patterns.word(index / 64, column).ones >> (index % 64) & 1 == 1
        })
    }

    #[inline(always)]
    pub(super) fn get(&self, column: usize) -> bool {
        self.0.contains(column)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, column: usize, value: bool) {
        self.0.set(column, value);
    }

    /// The columns in which two patterns differ.
    pub(super) fn differences(&self, other: &Self) -> impl Iterator<Item = usize> {
        let words = self.0.as_slice().iter().zip(other.0.as_slice()).map(|(left, right)| left ^ right);
        words.enumerate().flat_map(|(word, bits)| members([bits as u64]).map(move |bit| word * WORD + bit))
    }

    /// Makes the literal of an input true.
    pub(super) fn assign(&mut self, kernel: &Kernel, input: Lit) {
        self.set(kernel.column_of_input(input), !input.is_inverted());
    }

    /// The true literal of each input.
    pub(super) fn literals(&self, kernel: &Kernel) -> impl Iterator<Item = Lit> {
        (0..self.0.len()).map(|column| Lit::new(kernel.input(column), self.get(column)))
    }
}

/// Transposes patterns for simulation.
pub(super) fn pack<'a>(width: usize, patterns: impl IntoIterator<Item = &'a Pattern>) -> Patterns {
    let mut words = Vec::new();
    let mut count = 0;
    for pattern in patterns {
        let first = count / 64 * width;
        words.resize(first + width, PackedValues::default());
        for column in pattern.0.ones() {
            words[first + column].ones |= 1 << (count % 64);
        }
        count += 1;
    }
    Patterns::from_words(width, count, words)
}
