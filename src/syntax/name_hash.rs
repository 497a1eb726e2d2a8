//! A hash for names that keeps neighbours together.
//!
//! Netlists number their nets, and mention nets with close numbers close together. With an
//! ordinary hash, each first mention in a table of a million names is a cache miss. Here the
//! last digit only moves a name along in the table, so ten names share one miss.

use std::hash::{BuildHasherDefault, Hasher};

use rustc_hash::FxHasher;

pub(crate) type NameMap<'a, T> = std::collections::HashMap<&'a str, T, BuildHasherDefault<NameHasher>>;

/// A table takes its slot from the lowest bits and its tag from the highest. A digit moves both,
/// in a hash of 64 bits or in its lower half.
const DIGIT_STEP: u64 = 1 << 57 | 1 << 25 | 1;

#[inline]
pub(super) fn name_hash(name: &[u8]) -> u64 {
    let mut hasher = FxHasher::default();
    // One character may follow the number, as in `a[12]` and `_12_`.
    let (stem, digit, tail) = match *name {
        [ref stem @ .., digit @ b'0'..=b'9'] => (stem, digit, 0),
        [ref stem @ .., digit @ b'0'..=b'9', tail] => (stem, digit, tail),
        _ => (name, 0, 0),
    };
    hasher.write(stem);
    hasher.write_u8(tail);
    hasher.finish().wrapping_add(u64::from(digit) * DIGIT_STEP)
}

#[derive(Default)]
pub(crate) struct NameHasher(u64);

impl Hasher for NameHasher {
    fn write(&mut self, name: &[u8]) {
        self.0 ^= name_hash(name);
    }

    /// This is only the mark that ends a string.
    fn write_u8(&mut self, _: u8) {}

    fn finish(&self) -> u64 {
        self.0
    }
}
