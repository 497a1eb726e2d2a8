//! Wide words, with one pattern in each bit.

use std::ops::{BitAnd, BitOr, BitXor, Not};

/// `N` machine words. The loops over them become single vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bits<const N: usize>(pub(crate) [u64; N]);

impl<const N: usize> Bits<N> {
    pub(crate) const WORDS: usize = N;
    pub(crate) const LEN: usize = N * 64;
    pub(crate) const NONE: Self = Self([0; N]);
    pub(crate) const ALL: Self = Self([u64::MAX; N]);

    pub(crate) fn from_fn(word: impl FnMut(usize) -> u64) -> Self {
        Self(std::array::from_fn(word))
    }

    pub(crate) fn from_bits(bits: impl Iterator<Item = bool>) -> Self {
        let mut words = [0; N];
        for (place, bit) in bits.enumerate() {
            words[place / 64] |= u64::from(bit) << (place % 64);
        }
        Self(words)
    }

    #[inline(always)]
    pub(crate) fn splat(bit: bool) -> Self {
        Self([u64::from(bit).wrapping_neg(); N])
    }

    #[inline(always)]
    pub(crate) fn any(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) != 0
    }

    pub(crate) fn get(&self, bit: usize) -> bool {
        self.0[bit / 64] >> (bit % 64) & 1 == 1
    }

    pub(crate) fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// The lowest bit that is set.
    pub(crate) fn first(&self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(word * 64 + self.0[word].trailing_zeros() as usize)
    }
}

macro_rules! bitwise {
    ($operator:ident, $method:ident) => {
        impl<const N: usize> $operator for Bits<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for word in 0..N {
                    self.0[word] = self.0[word].$method(other.0[word]);
                }
                self
            }
        }
    };
}
bitwise!(BitAnd, bitand);
bitwise!(BitOr, bitor);
bitwise!(BitXor, bitxor);

impl<const N: usize> Not for Bits<N> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

/// Words that start on a cache line, so that no vector load straddles two.
#[derive(Debug)]
pub(super) struct AlignedBits<const N: usize> {
    words: Vec<u64>,
    start: usize,
}

impl<const N: usize> AlignedBits<N> {
    pub(super) fn new(len: usize) -> Self {
        let words = vec![0u64; len * N + 8];
        Self { start: words.as_ptr().addr().wrapping_neg() % 64 / 8, words }
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize, bit: usize) -> bool {
        self.words[self.start + index * N + bit / 64] >> (bit % 64) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn as_mut(&mut self) -> &mut [[u64; N]] {
        self.words[self.start..].as_chunks_mut().0
    }
}
