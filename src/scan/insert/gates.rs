//! Finds the library's cells for the few functions that test logic needs, by what they compute.

use rustc_hash::FxHashSet;

use super::matching::{permutations, truth_table};
use crate::elaborate::LibraryCell;
use crate::netlist::{Cofactor, Design};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Not,
    And,
    Nand,
    Or,
    Nor,
    Xor,
    /// Its inputs are the select, what it passes at 0, and what it passes at 1.
    Mux,
    InvertingMux,
    /// Its inputs are the enable, at whose given level it is open, and the data.
    Latch(bool),
}

impl Function {
    const ALL: [Self; 10] = {
        use Function::*;
        [Not, And, Nand, Or, Nor, Xor, Mux, InvertingMux, Latch(false), Latch(true)]
    };

    fn input_count(self) -> usize {
        match self {
            Self::Not => 1,
            Self::Mux | Self::InvertingMux => 3,
            _ => 2,
        }
    }

    /// The output of a gate, or of an open latch. The first input is the lowest bit of `row`.
    fn output(self, row: usize) -> bool {
        let [first, second, third] = [0, 1, 2].map(|bit| row >> bit & 1 == 1);
        let selected = if first { third } else { second };
        match self {
            Self::Not => !first,
            Self::And => first & second,
            Self::Nand => !(first & second),
            Self::Or => first | second,
            Self::Nor => !(first | second),
            Self::Xor => first ^ second,
            Self::Mux => selected,
            Self::InvertingMux => !selected,
            Self::Latch(_) => second,
        }
    }
}

#[derive(Clone)]
pub(crate) struct LibraryGate<'a> {
    pub(crate) cell: &'a LibraryCell,
    /// In the order of the function's inputs.
    pub(crate) inputs: Vec<&'a str>,
    pub(crate) output: &'a str,
}

/// The best cell for each function that the library has.
pub(super) struct Gates<'a>(Vec<(Function, LibraryGate<'a>)>);

impl<'a> Gates<'a> {
    pub(super) fn of(design: &Design, library: &'a [LibraryCell]) -> Self {
        let cells = by_preference(design, library);
        let best = |function| Some((function, cells.iter().find_map(|cell| as_gate(cell, function))?));
        Self(Function::ALL.into_iter().filter_map(best).collect())
    }

    pub(super) fn get(&self, function: Function) -> Option<&LibraryGate<'a>> {
        self.0.iter().find(|(other, _)| *other == function).map(|(_, gate)| gate)
    }
}

/// The cells that may be used, the smallest first, and of equals one that the design has.
pub(super) fn by_preference<'a>(design: &Design, library: &'a [LibraryCell]) -> Vec<&'a LibraryCell> {
    let used: FxHashSet<&str> = design.element_ids().map(|id| design.kind_name(design.kind_of(id))).collect();
    let is_new = |cell: &LibraryCell| !used.contains(cell.logic.name.as_str());
    let mut cells: Vec<&LibraryCell> =
        library.iter().filter(|cell| !cell.is_avoided || !is_new(cell)).collect();
    cells.sort_by(|one, other| one.area.total_cmp(&other.area).then(is_new(one).cmp(&is_new(other))));
    cells
}

fn as_gate(cell: &LibraryCell, function: Function) -> Option<LibraryGate<'_>> {
    let logic = &cell.logic;
    if logic.inputs.len() != function.input_count() {
        return None;
    }
    let fits = |pins: &[usize], output| match (function, &logic.latch) {
        (Function::Latch(level), Some(latch)) => {
            let opens = latch.clock.and_then(|enable| Cofactor::of(logic, enable).literal());
            let loads = Cofactor::of(logic, latch.next_state).literal();
            let shown = loads.and_then(|loads| Cofactor::of(logic, output).with_state(loads.value).value());
            opens.is_some_and(|opens| opens.pin == pins[0] && opens.value == level)
                && loads.is_some_and(|loads| loads.pin == pins[1])
                && shown == Some(true)
                && latch.controls().count() == 1
                && logic.three_state.is_empty()
                && !logic.is_clock_gate()
        }
        (Function::Latch(_), None) => false,
        _ => {
            let rows = || truth_table(logic, output, pins, None).into_iter().enumerate();
            logic.is_plain_logic() && rows().all(|(row, value)| value == Some(function.output(row)))
        }
    };
    let orders = permutations(&(0..logic.inputs.len()).collect::<Vec<_>>());
    logic.outputs.iter().find_map(|(output, term)| {
        let pins = orders.iter().find(|pins| fits(pins, *term))?;
        Some(LibraryGate {
            cell,
            inputs: pins.iter().map(|&pin| logic.inputs[pin].as_str()).collect(),
            output,
        })
    })
}
