//! The response bits in which a chip differs from the netlist.

#[cfg(feature = "cli")]
use crate::ids::members;
use crate::pattern::Patterns;

/// Some bits of one output under 64 consecutive patterns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Patch {
    /// An index into [`Failures::words`].
    pub(super) slot: usize,
    pub(super) bits: u64,
}

pub(crate) struct Failures {
    width: usize,
    /// The failing bits. Indexed by `word * width + column`, as packed patterns are.
    pub(super) words: Vec<u64>,
    /// The bits that have a good value, and that the tester looked at.
    pub(super) compared: Vec<u64>,
}

impl Failures {
    /// Where `observed` contradicts the `good` responses. An X in either tells nothing.
    pub(super) fn between(good: &Patterns, observed: &Patterns) -> Self {
        let mut failures = Self { width: good.width(), words: Vec::new(), compared: Vec::new() };
        for word in 0..good.len().div_ceil(64) {
            for column in 0..good.width() {
                let (expected, seen) = (good.word(word, column), observed.word(word, column));
                let compared = !(expected.unknown | seen.unknown) & good.valid_bits(word);
                failures.words.push((expected.ones ^ seen.ones) & compared);
                failures.compared.push(compared);
            }
        }
        failures
    }

    pub(super) fn compared_count(&self) -> usize {
        count(&self.compared)
    }

    /// `None` past the last pattern.
    pub(super) fn slot(&self, word: usize, column: usize) -> Option<usize> {
        Some(word * self.width + column).filter(|&slot| slot < self.words.len())
    }

    /// The first of the patterns in `patch`.
    pub(super) fn first_pattern(&self, patch: Patch) -> usize {
        patch.slot / self.width * 64 + patch.bits.trailing_zeros() as usize
    }

    pub(crate) fn bit_count(&self) -> usize {
        count(&self.words)
    }

    /// The patterns that fail, from 0.
    #[cfg(feature = "cli")]
    pub(crate) fn patterns(&self) -> impl Iterator<Item = usize> {
        members(
            self.words
                .chunks(self.width.max(1))
                .map(|columns| columns.iter().fold(0, |any, bits| any | bits)),
        )
    }

    /// The outputs that fail under `pattern`.
    #[cfg(feature = "cli")]
    pub(crate) fn columns_of(&self, pattern: usize) -> impl Iterator<Item = usize> {
        (0..self.width)
            .filter(move |column| self.words[pattern / 64 * self.width + column] >> (pattern % 64) & 1 == 1)
    }

    /// The outputs that fail under any pattern.
    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> {
        (0..self.width)
            .filter(|&column| self.words.iter().skip(column).step_by(self.width).any(|&bits| bits != 0))
    }
}

pub(super) fn count(words: &[u64]) -> usize {
    words.iter().map(|bits| bits.count_ones() as usize).sum()
}
