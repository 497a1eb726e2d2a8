//! Finds the given patterns that contradict what a view fixes, such as the values of `--hold`.

use super::set::{PackedValues, Patterns};
use crate::diagnostic::{Code, Diagnostic, counted, quoted};
use crate::view::{Fixed, View};

/// Patterns that have the opposite value in a fixed column.
pub(crate) struct Contradiction {
    /// One of them, which the warning names.
    pub(super) pattern: usize,
    pub(crate) warning: Diagnostic,
}

/// `patterns` are as they were given, before [`Patterns::fix_columns`].
pub(crate) fn check_fixed(view: &View<'_>, patterns: &Patterns) -> Option<Contradiction> {
    let wrong_in = |word: usize, (column, fixed): (usize, Fixed)| {
        let expected = PackedValues::of_fixed(fixed, |earlier| patterns.word(word, earlier));
        patterns.word(word, column).differences(expected) & patterns.valid_bits(word)
    };
    let columns = || view.fixed_columns().iter().copied();
    let wrong: Vec<u64> = (0..patterns.len().div_ceil(64))
        .map(|word| columns().fold(0, |wrong, column| wrong | wrong_in(word, column)))
        .collect();
    let word = wrong.iter().position(|&bits| bits != 0)?;
    let bit = wrong[word].trailing_zeros() as usize;
    let (column, fixed) = columns().find(|&column| wrong_in(word, column) >> bit & 1 == 1)?;

    let pattern = word * 64 + bit;
    let name = quoted(&view.input_names()[column]);
    let (message, advice) = match fixed {
        Fixed::Value(value) => (
            format!("{name} is held at {value}, but pattern {} gives it {}", pattern + 1, !value),
            "leave out `--hold` to apply the patterns as they are",
        ),
        Fixed::SameAs(_) => (
            format!("{name} is held for both cycles, but pattern {} changes it", pattern + 1),
            "`--at-speed-pins` lets an input change between the cycles, unless `--hold` names it",
        ),
    };
    let count = wrong.iter().map(|bits| bits.count_ones() as usize).sum();
    let help = format!("the held values are used, which changes {}; {advice}", counted(count, "pattern"));
    Some(Contradiction { pattern, warning: Diagnostic::new(Code::HeldValue, message).help(help) })
}
