//! Compares cells by their truth tables, whatever their pins are called.

use crate::netlist::{CellType, Cofactor, Level, TermId};

/// The term's value for each combination of `pins` and the state. The first pin is the lowest bit.
pub(super) fn truth_table(
    cell: &CellType,
    term: TermId,
    pins: &[usize],
    fixed: Option<Level>,
) -> Vec<Option<bool>> {
    let row = |row: usize| {
        let levels = pins.iter().enumerate().map(|(bit, &pin)| Level { pin, value: row >> bit & 1 == 1 });
        Cofactor::of(cell, term).with(levels.chain(fixed)).with_state(row >> pins.len() == 1).value()
    };
    (0..2 << pins.len()).map(row).collect()
}

/// Every order of `items`, their own first.
pub(super) fn permutations(items: &[usize]) -> Vec<Vec<usize>> {
    if items.is_empty() {
        return vec![Vec::new()];
    }
    let starting_with = |first: &usize| {
        let rest: Vec<usize> = items.iter().copied().filter(|item| item != first).collect();
        permutations(&rest).into_iter().map(|rest| [vec![*first], rest].concat()).collect::<Vec<_>>()
    };
    items.iter().flat_map(starting_with).collect()
}
