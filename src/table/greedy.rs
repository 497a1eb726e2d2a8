//! The textbook way to choose tests: the essential ones, then always the one that detects the
//! most faults that are left.

use std::cmp::Reverse;

use super::fault_table::FaultTable;

/// A chosen test, and the classes that it takes off the table.
#[derive(Debug)]
pub(crate) struct Choice {
    pub(crate) pattern: usize,
    pub(crate) removes: Vec<usize>,
}

#[derive(Debug)]
pub(crate) struct Selection {
    /// Each is the only test of some fault. They are in the table's order.
    pub(crate) essential: Vec<Choice>,
    /// What the greedy choice adds to them, in its order.
    pub(crate) needed: Vec<Choice>,
}

impl Selection {
    pub(crate) fn choices(&self) -> impl Iterator<Item = &Choice> {
        self.essential.iter().chain(&self.needed)
    }
}

impl FaultTable<'_> {
    /// `weight` is the number of columns that a class has in the table as it is shown.
    pub(crate) fn select_greedily(&self, weight: impl Fn(usize) -> usize) -> Selection {
        let mut left: Vec<usize> =
            (0..self.classes.len()).filter(|&class| self.first_test(class).is_some()).collect();
        let choose = |pattern: usize, left: &mut Vec<usize>| Choice {
            pattern,
            removes: left.extract_if(.., |class| self.detects(pattern, *class)).collect(),
        };
        let mut essential: Vec<usize> = left.iter().filter_map(|&class| self.only_test(class)).collect();
        essential.sort_unstable();
        essential.dedup();
        let essential = essential.into_iter().map(|pattern| choose(pattern, &mut left)).collect();

        let mut gains = Gains::new(self.tests.row_words(), left.iter().map(|&class| weight(class)).sum());
        for &class in &left {
            gains.change(self.tests.row(class), weight(class), false);
        }
        let mut needed = Vec::new();
        while !left.is_empty() {
            let choice = choose(gains.first_greatest(), &mut left);
            for &class in &choice.removes {
                gains.change(self.tests.row(class), weight(class), true);
            }
            needed.push(choice);
        }
        Selection { essential, needed }
    }
}

/// A counter for each pattern. Bit `i` of 64 counters shares a word, so that one addition
/// serves 64 patterns.
struct Gains {
    digits: usize,
    words: Vec<u64>,
}

impl Gains {
    fn new(pattern_words: usize, greatest: usize) -> Self {
        let digits = greatest.max(1).ilog2() as usize + 1;
        Self { digits, words: vec![0; pattern_words * digits] }
    }

    /// Adds `amount` to the counters of `patterns`, or subtracts it.
    fn change(&mut self, patterns: &[u64], amount: usize, subtracts: bool) {
        let borrow = if subtracts { u64::MAX } else { 0 };
        for lowest in super::bits::members([amount as u64]) {
            for (counters, &patterns) in self.words.chunks_exact_mut(self.digits).zip(patterns) {
                let mut carry = patterns;
                for digit in &mut counters[lowest..] {
                    (*digit, carry) = (*digit ^ carry, (*digit ^ borrow) & carry);
                }
            }
        }
    }

    fn first_greatest(&self) -> usize {
        let best_in_word = |(word, counters): (usize, &[u64])| {
            let mut leaders = u64::MAX;
            let mut gain = 0usize;
            for digit in counters.iter().rev() {
                let is_set = leaders & digit != 0;
                leaders &= if is_set { *digit } else { u64::MAX };
                gain = gain * 2 + usize::from(is_set);
            }
            (Reverse(gain), word * 64 + leaders.trailing_zeros() as usize)
        };
        self.words
            .chunks_exact(self.digits)
            .enumerate()
            .map(best_in_word)
            .min()
            .map_or(0, |(_, pattern)| pattern)
    }
}
