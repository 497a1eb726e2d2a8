//! What writers of netlists and drawings ask about cells and their pins.

use super::{CellType, Design, ElementId, ElementKind, Storage, Term};
use crate::logic::Value;

impl CellType {
    /// The output pin of a flip-flop that carries its state uninverted.
    pub(crate) fn state_output(&self) -> Option<usize> {
        self.outputs.iter().position(|(_, term)| self.terms[term.index()] == Term::State)
    }

    /// The value of each term, given those of the pins and the state.
    pub(crate) fn term_values(&self, pin_value: impl Fn(u32) -> Value, state: Value) -> Vec<Value> {
        let mut values: Vec<Value> = Vec::new();
        for term in &self.terms {
            values.push(match term {
                Term::Pin(pin) => pin_value(*pin),
                Term::State => state,
                Term::Gate(kind, operands) => kind.evaluate(operands.iter().map(|id| values[id.index()])),
            });
        }
        values
    }

    /// The primitive that this cell is, if it is one gate that reads each pin once.
    pub(crate) fn as_gate(&self) -> Option<crate::logic::GateKind> {
        let ([(_, output)], None) = (self.outputs.as_slice(), &self.storage) else { return None };
        let (kind, operands) = match &self.terms[output.index()] {
            Term::Gate(kind, operands) => (*kind, operands.as_slice()),
            _ => (crate::logic::GateKind::Buf, std::slice::from_ref(output)),
        };
        let pin = |operand: &super::TermId| match self.terms[operand.index()] {
            Term::Pin(pin) => Some(pin as usize),
            _ => None,
        };
        let mut pins: Vec<usize> = operands.iter().map(pin).collect::<Option<_>>()?;
        pins.sort_unstable();
        pins.into_iter().eq(0..self.inputs.len()).then_some(kind)
    }
}

impl Design {
    /// `None` for a primitive gate.
    pub(crate) fn cell_of(&self, id: ElementId) -> Option<&CellType> {
        match self.kind_of(id) {
            ElementKind::Cell(cell) => Some(self.cell_type(cell)),
            ElementKind::Gate(_) => None,
        }
    }

    /// The flip-flops in column order, each with its cell type and what that stores.
    pub(crate) fn storage_cells(&self) -> impl Iterator<Item = (ElementId, &CellType, &Storage)> {
        self.flip_flops().iter().filter_map(|&id| {
            let cell = self.cell_of(id)?;
            Some((id, cell, cell.storage.as_ref()?))
        })
    }
}
