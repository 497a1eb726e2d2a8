//! Builds a cell's logic from pins that are named as they are needed.

use crate::elaborate::logic::Logic;
use crate::netlist::{CellType, Storage, Term, TermId};

#[derive(Default)]
pub(super) struct Sketch {
    pub(super) logic: Logic,
    inputs: Vec<String>,
}

impl Sketch {
    pub(super) fn pin(&mut self, name: &str) -> TermId {
        self.inputs.push(name.to_owned());
        self.logic.pin(self.inputs.len() - 1)
    }

    /// A term that is 1 while the pin is active.
    pub(super) fn control(&mut self, name: &str, is_active_high: bool) -> TermId {
        let pin = self.pin(name);
        if is_active_high { pin } else { self.logic.not(pin) }
    }

    pub(super) fn state(&mut self) -> TermId {
        self.logic.term(Term::State)
    }

    pub(super) fn enabled(&mut self, enable: TermId, next: TermId) -> TermId {
        let state = self.state();
        self.logic.mux(enable, state, next)
    }

    pub(super) fn finish(
        self,
        name: &str,
        outputs: Vec<(String, TermId)>,
        storage: Option<Storage>,
    ) -> CellType {
        self.logic.into_cell(name, self.inputs, outputs, storage)
    }

    /// Gives `cell` its name, inputs and terms.
    pub(super) fn finish_as(self, name: &str, cell: CellType) -> CellType {
        self.logic.finish(CellType { name: name.to_owned(), inputs: self.inputs, ..cell })
    }
}
