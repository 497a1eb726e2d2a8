//! Turns rows of text into packed columns, and back.
//!
//! Both directions pass through one byte for each column, which holds eight rows. The loops
//! over a row then work on bytes alone and are vectorised, and the wide words are touched only
//! once in eight rows.

use super::set::{PackedValues, Patterns};

/// Packs rows of value characters.
pub(super) struct RowPacker {
    ones: Vec<u8>,
    unknown: Vec<u8>,
    words: Vec<PackedValues>,
    len: usize,
}

impl RowPacker {
    pub(super) fn new(width: usize) -> Self {
        Self { ones: vec![0; width], unknown: vec![0; width], words: Vec::new(), len: 0 }
    }

    /// Adds a row. Whatever is not `0` or `1` is unknown, as are the columns past its end.
    pub(super) fn push(&mut self, row: &[u8]) {
        let bit = 1 << (self.len % 8);
        for ((ones, unknown), &cell) in self.ones.iter_mut().zip(&mut self.unknown).zip(row) {
            *ones |= if cell == b'1' { bit } else { 0 };
            *unknown |= if cell | 1 == b'1' { 0 } else { bit };
        }
        self.unknown.iter_mut().skip(row.len()).for_each(|unknown| *unknown |= bit);
        self.len += 1;
        if self.len.is_multiple_of(8) {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let (width, last_row) = (self.ones.len(), self.len - 1);
        let (first, shift) = (last_row / 64 * width, last_row % 64 / 8 * 8);
        self.words.resize(first + width, PackedValues::default());
        for ((word, &ones), &unknown) in self.words[first..].iter_mut().zip(&self.ones).zip(&self.unknown) {
            word.ones |= u64::from(ones) << shift;
            word.unknown |= u64::from(unknown) << shift;
        }
        self.ones.fill(0);
        self.unknown.fill(0);
    }

    pub(super) fn finish(mut self) -> Patterns {
        if !self.len.is_multiple_of(8) {
            self.flush();
        }
        Patterns::from_words(self.ones.len(), self.len, self.words)
    }
}

/// Spells the rows of a pattern set, fastest when they are asked for in order.
pub(super) struct RowSpeller<'a> {
    patterns: &'a Patterns,
    /// Which eight rows `ones` and `unknown` hold.
    octet: Option<usize>,
    ones: Vec<u8>,
    unknown: Vec<u8>,
}

impl<'a> RowSpeller<'a> {
    pub(super) fn new(patterns: &'a Patterns) -> Self {
        Self { patterns, octet: None, ones: vec![0; patterns.width()], unknown: vec![0; patterns.width()] }
    }

    pub(super) fn append(&mut self, row: usize, text: &mut Vec<u8>) {
        if self.octet.replace(row / 8) != Some(row / 8) {
            let shift = row % 64 / 8 * 8;
            for (column, (ones, unknown)) in self.ones.iter_mut().zip(&mut self.unknown).enumerate() {
                let word = self.patterns.word(row / 64, column);
                (*ones, *unknown) = ((word.ones >> shift) as u8, (word.unknown >> shift) as u8);
            }
        }
        let bit = 1 << (row % 8);
        let cell = |(ones, unknown): (&u8, &u8)| {
            if unknown & bit == 0 { b'0' | u8::from(ones & bit != 0) } else { b'X' }
        };
        text.extend(self.ones.iter().zip(&self.unknown).map(cell));
    }
}
