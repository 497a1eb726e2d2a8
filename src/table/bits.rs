//! Sets as words of bits, and matrices of them.

pub(super) use crate::ids::members;

pub(super) fn common<'a>(left: &'a [u64], right: &'a [u64]) -> impl Iterator<Item = u64> + Clone + 'a {
    left.iter().zip(right).map(|(left, right)| left & right)
}

pub(super) fn count(words: impl IntoIterator<Item = u64>) -> usize {
    words.into_iter().map(|word| word.count_ones() as usize).sum()
}

pub(super) fn is_subset(part: &[u64], whole: &[u64]) -> bool {
    part.iter().zip(whole).all(|(part, whole)| part & !whole == 0)
}

pub(super) fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

pub(super) fn flip(set: &mut [u64], member: usize) {
    set[member / 64] ^= 1 << (member % 64);
}

pub(super) fn subtract(set: &mut [u64], other: &[u64]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word &= !other;
    }
}

/// The set of `0..len`.
pub(super) fn full(len: usize) -> Vec<u64> {
    (0..len.div_ceil(64)).map(|word| u64::MAX >> (64 * (word + 1)).saturating_sub(len)).collect()
}

/// Rows of bits. Those past the last column are 0.
#[derive(Clone, Debug)]
pub(super) struct BitMatrix {
    rows: usize,
    columns: usize,
    words: Vec<u64>,
}

impl BitMatrix {
    pub(super) fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, words: vec![0; rows * columns.div_ceil(64)] }
    }

    pub(super) fn rows(&self) -> usize {
        self.rows
    }

    pub(super) fn row_words(&self) -> usize {
        self.columns.div_ceil(64)
    }

    #[inline]
    pub(super) fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.row_words()..][..self.row_words()]
    }

    pub(super) fn row_mut(&mut self, row: usize) -> &mut [u64] {
        let words = self.row_words();
        &mut self.words[row * words..][..words]
    }

    #[inline]
    pub(super) fn members(&self, row: usize) -> impl Iterator<Item = usize> {
        members(self.row(row).iter().copied())
    }

    pub(super) fn count(&self, row: usize) -> usize {
        count(self.row(row).iter().copied())
    }

    /// The matrix whose columns are these rows, in this order.
    pub(super) fn transposed(&self, rows: &[usize]) -> Self {
        let mut result = Self::zeros(self.columns, rows.len());
        for (row_word, rows) in rows.chunks(64).enumerate() {
            for column_word in 0..self.row_words() {
                let mut block = [0; 64];
                for (word, &row) in block.iter_mut().zip(rows) {
                    *word = self.row(row)[column_word];
                }
                transpose_block(&mut block);
                for (column, word) in (column_word * 64..self.columns).zip(block) {
                    result.row_mut(column)[row_word] = word;
                }
            }
        }
        result
    }
}

/// Swaps the two off-diagonal quarters of the block, then those of each quarter, and so on.
fn transpose_block(block: &mut [u64; 64]) {
    for half in [32, 16, 8, 4, 2, 1] {
        let low_halves = u64::MAX / ((1 << half) + 1);
        for pair in block.chunks_exact_mut(2 * half) {
            let (upper, lower) = pair.split_at_mut(half);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = (*upper >> half ^ *lower) & low_halves;
                *upper ^= difference << half;
                *lower ^= difference;
            }
        }
    }
}
