//! What writers of netlists and drawings ask about cells and their pins.

use super::{CellType, Design, Driver, ElementId, ElementKind, NetId, Storage, Term};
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

    /// Whether the outputs are always driven, and are a function of the pins alone.
    pub(crate) fn is_plain_logic(&self) -> bool {
        let stores = self.storage.is_some() || self.latch.is_some();
        !stores && self.three_state.is_empty() && !self.is_weak && !self.is_black_box
    }

    /// Whether an X is part of its logic.
    pub(crate) fn has_unknown(&self) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::Gate(crate::logic::GateKind::Unknown, _)))
    }

    /// The primitive that this cell is, if it is one gate that reads each pin once.
    pub(crate) fn as_gate(&self) -> Option<crate::logic::GateKind> {
        let ([(_, output)], true) = (self.outputs.as_slice(), self.is_plain_logic()) else { return None };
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

    /// The cell type of a flip-flop or latch, and what it stores.
    pub(crate) fn stored_bit(&self, id: ElementId) -> Option<(&CellType, &Storage)> {
        let cell = self.cell_of(id)?;
        Some((cell, cell.storage.as_ref().or(cell.latch.as_ref())?))
    }

    pub(crate) fn is_latch(&self, id: ElementId) -> bool {
        self.cell_of(id).is_some_and(|cell| cell.latch.is_some())
    }

    pub(crate) fn is_black_box(&self, id: ElementId) -> bool {
        self.cell_of(id).is_some_and(|cell| cell.is_black_box)
    }

    /// Whether `net` has several drivers, or one that is weak or can float.
    pub(crate) fn is_bus(&self, net: NetId) -> bool {
        let can_yield = |id| {
            self.cell_of(id).is_some_and(|cell| {
                cell.is_weak || cell.three_state.iter().any(|&(pin, _)| self.outputs_of(id)[pin] == net)
            })
        };
        !self.further_drivers(net).is_empty()
            || matches!(self.driver(net), Some(Driver::Element(id)) if can_yield(id))
    }

    /// Whether an element drives `net` at all times, and at full strength. A black box might not.
    pub(crate) fn always_drives(&self, id: ElementId, net: NetId) -> bool {
        self.cell_of(id).is_none_or(|cell| {
            let mut outputs = self.outputs_of(id).iter().enumerate();
            let is_firm = outputs.any(|(pin, &output)| output == net && cell.enable_of(pin).is_none());
            is_firm && !cell.is_weak && !cell.is_black_box
        })
    }

    /// The instance name, or else the name of the first net that it drives.
    pub(crate) fn element_label(&self, id: ElementId) -> &str {
        match (self.element(id).name, self.outputs_of(id)) {
            ("", [first, ..]) => self.net_name(*first),
            (name, _) => name,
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
