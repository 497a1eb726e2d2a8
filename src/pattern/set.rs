//! Pattern sets, packed 64 to a word.

use crate::logic::Value;
use crate::view::{Fixed, View};

/// One input's values in 64 consecutive patterns. No bit is set in both fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PackedValues {
    pub(crate) ones: u64,
    pub(crate) unknown: u64,
}

/// Random and exhaustive sets are computed on demand, so their size costs no memory.
#[derive(Clone, Debug)]
enum Content {
    /// Indexed by `word * width + input`.
    Stored {
        words: Vec<PackedValues>,
        has_unknown: bool,
    },
    Random {
        seed: u64,
    },
    Exhaustive,
    /// A computed set of the free columns, with the others put between them.
    Fixed {
        free: Box<Patterns>,
        fixed: Vec<(usize, Fixed)>,
    },
}

/// A list of stimuli, each with a value for every input column of a netlist.
#[derive(Clone, Debug)]
pub struct Patterns {
    width: usize,
    len: usize,
    content: Content,
}

impl Patterns {
    /// The most inputs that [`Self::exhaustive`] takes.
    pub(crate) const MAX_EXHAUSTIVE_WIDTH: usize = 30;

    /// An empty list of patterns with `width` inputs.
    pub(crate) fn new(width: usize) -> Self {
        Self { width, len: 0, content: Content::Stored { words: Vec::new(), has_unknown: false } }
    }

    /// Pseudo-random patterns. A longer list with the same seed starts with a shorter one.
    pub(crate) fn random(width: usize, len: usize, seed: u64) -> Self {
        Self { width, len, content: Content::Random { seed: mix(seed) } }
    }

    /// Every vector in counting order, with the first input as the highest bit.
    pub(crate) fn exhaustive(width: usize) -> Option<Self> {
        (width <= Self::MAX_EXHAUSTIVE_WIDTH).then(|| Self {
            width,
            len: 1 << width,
            content: Content::Exhaustive,
        })
    }

    pub(crate) fn from_rows<R: AsRef<[Value]>>(width: usize, rows: impl IntoIterator<Item = R>) -> Self {
        let mut patterns = Self::new(width);
        rows.into_iter().for_each(|row| patterns.push(row.as_ref()));
        patterns
    }

    /// `words` has every column's first 64 patterns, then every column's next 64, and so on.
    pub(crate) fn from_words(width: usize, len: usize, words: Vec<PackedValues>) -> Self {
        let has_unknown = words.iter().any(|word| word.unknown != 0);
        Self { width, len, content: Content::Stored { words, has_unknown } }
    }

    /// Appends to a list made by [`Self::new`].
    pub(crate) fn push(&mut self, stimulus: &[Value]) {
        assert_eq!(stimulus.len(), self.width, "a stimulus has a value for each input");
        let Content::Stored { words, has_unknown } = &mut self.content else {
            unreachable!("computed pattern sets are never extended")
        };
        let first = self.len / 64 * self.width;
        words.resize(first + self.width, PackedValues::default());
        for (word, &value) in words[first..].iter_mut().zip(stimulus) {
            word.ones |= u64::from(value == Value::One) << (self.len % 64);
            word.unknown |= u64::from(value == Value::X) << (self.len % 64);
        }
        *has_unknown |= stimulus.contains(&Value::X);
        self.len += 1;
    }

    /// Gives the columns that a view fixes their values. `fixed` is in ascending order.
    pub(crate) fn fix_columns(&mut self, fixed: &[(usize, Fixed)]) {
        match &mut self.content {
            _ if fixed.is_empty() => {}
            Content::Stored { words, has_unknown } => {
                for row in words.chunks_mut(self.width) {
                    for &(column, fixed) in fixed {
                        row[column] = PackedValues::of_fixed(fixed, |other| row[other]);
                    }
                }
                *has_unknown |= fixed.iter().any(|&(_, fixed)| fixed == Fixed::Value(Value::X));
            }
            Content::Fixed { .. } => {}
            _ => *self = Self { width: self.width - fixed.len(), ..self.clone() }.with_columns(fixed),
        }
    }

    /// Every vector that a view allows, once.
    pub(crate) fn exhaustive_in(view: &View<'_>) -> Option<Self> {
        let free = Self::exhaustive(view.free_column_count())?;
        Some(if view.fixed_columns().is_empty() { free } else { free.with_columns(view.fixed_columns()) })
    }

    fn with_columns(self, fixed: &[(usize, Fixed)]) -> Self {
        let width = self.width + fixed.len();
        Self { width, len: self.len, content: Content::Fixed { free: Box::new(self), fixed: fixed.to_vec() } }
    }

    /// The number of patterns.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no pattern.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn has_unknown(&self) -> bool {
        match &self.content {
            Content::Stored { has_unknown, .. } => *has_unknown,
            Content::Fixed { fixed, .. } => fixed.iter().any(|&(_, fixed)| fixed == Fixed::Value(Value::X)),
            Content::Random { .. } | Content::Exhaustive => false,
        }
    }

    pub(crate) fn is_exhaustive(&self) -> bool {
        match &self.content {
            Content::Fixed { free, .. } => free.is_exhaustive(),
            content => matches!(content, Content::Exhaustive),
        }
    }

    /// The stimuli, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Vec<Value>> {
        (0..self.len).map(|pattern| self.stimulus(pattern))
    }

    /// The patterns in batches of `64 * words`, for work whose memory grows with their number.
    pub(crate) fn batches(&self, words: usize) -> impl Iterator<Item = Self> {
        (0..self.len.div_ceil(64)).step_by(words).map(move |first| {
            let len = (self.len - first * 64).min(words * 64);
            let columns = |word| (0..self.width).map(move |input| self.word(word, input));
            Self::from_words(self.width, len, (first..first + len.div_ceil(64)).flat_map(columns).collect())
        })
    }

    pub(crate) fn stimulus(&self, pattern: usize) -> Vec<Value> {
        (0..self.width).map(|input| self.word(pattern / 64, input).get(pattern % 64)).collect()
    }

    pub(crate) fn are_same(&self, first: usize, second: usize) -> bool {
        let value = |pattern: usize, input| self.word(pattern / 64, input).get(pattern % 64);
        (0..self.width).all(|input| value(first, input) == value(second, input))
    }

    /// Patterns `64 * word..` of one input. Bits past the last pattern mean nothing.
    #[inline]
    pub(crate) fn word(&self, word: usize, input: usize) -> PackedValues {
        let ones = match &self.content {
            Content::Stored { words, .. } => {
                return words.get(word * self.width + input).copied().unwrap_or_default();
            }
            Content::Fixed { free, fixed } => {
                return match fixed.binary_search_by_key(&input, |&(column, _)| column) {
                    Ok(at) => PackedValues::of_fixed(fixed[at].1, |other| self.word(word, other)),
                    Err(fixed_before) => free.word(word, input - fixed_before),
                };
            }
            Content::Random { seed } => {
                mix(seed.wrapping_add(((word * self.width + input) as u64).wrapping_mul(GOLDEN_GAMMA)))
            }
            Content::Exhaustive => match self.width - 1 - input {
                // Runs of 2^bit zeros and ones, such as 0xF0F0… for bit 2.
                bit @ 0..6 => !(u64::MAX / ((1 << (1 << bit)) + 1)),
                bit => (word as u64 >> (bit - 6) & 1).wrapping_neg(),
            },
        };
        PackedValues { ones, unknown: 0 }
    }

    /// The bits of [`Self::word`] that are patterns.
    #[inline]
    pub(crate) fn valid_bits(&self, word: usize) -> u64 {
        match self.len.saturating_sub(word * 64) {
            64.. => u64::MAX,
            rest => (1 << rest) - 1,
        }
    }
}

impl PackedValues {
    /// The patterns in which both values are known, and differ.
    pub(crate) fn differences(self, other: Self) -> u64 {
        (self.ones ^ other.ones) & !(self.unknown | other.unknown)
    }

    pub(super) fn of_fixed(fixed: Fixed, column: impl FnOnce(usize) -> Self) -> Self {
        let all = |is_set: bool| u64::from(is_set).wrapping_neg();
        match fixed {
            Fixed::Value(value) => Self { ones: all(value == Value::One), unknown: all(value == Value::X) },
            Fixed::SameAs(other) => column(other),
        }
    }

    pub(crate) fn get(self, bit: usize) -> Value {
        if self.unknown >> bit & 1 == 1 { Value::X } else { Value::from(self.ones >> bit & 1 == 1) }
    }
}

const GOLDEN_GAMMA: u64 = 0x9E37_79B9_7F4A_7C15;

/// The SplitMix64 finaliser. Unlike a stream generator it gives any word without those before it.
#[inline]
pub(crate) fn mix(state: u64) -> u64 {
    let state = state.wrapping_add(GOLDEN_GAMMA);
    let state = (state ^ state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let state = (state ^ state >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    state ^ state >> 31
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::spell;

    #[test]
    fn exhaustive_patterns_count_up() {
        let patterns = Patterns::exhaustive(8).unwrap();
        let expected: Vec<String> = (0..256).map(|row| format!("{row:08b}")).collect();
        assert_eq!(patterns.iter().map(|row| spell(&row)).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn stored_patterns_read_back() {
        let mut rows: Vec<Vec<Value>> = Patterns::random(5, 130, 7).iter().collect();
        rows[129][2] = Value::X;
        let stored = Patterns::from_rows(5, &rows);
        assert_eq!(stored.iter().collect::<Vec<_>>(), rows);
        assert!(stored.has_unknown());
        assert_eq!([1, 2, 3].map(|word| stored.valid_bits(word)), [u64::MAX, 3, 0]);
    }
}
