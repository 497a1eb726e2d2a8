//! Adds gates and test pins to an edit. A gate that the library lacks is built from those that it has.

use rustc_hash::FxHashMap;

use super::edit::{Edit, Gate, GateId, Signal};
use super::gates::Function::{self, And, InvertingMux, Latch, Mux, Nand, Nor, Not, Or, Xor};
use super::gates::Gates;
use super::test_pins::{InputPin, TestPins};
use crate::diagnostic::{Code, Diagnostic, counted};
use crate::elaborate::LibraryCell;
use crate::netlist::{Design, ElementId};

/// Where new gates go, and what they are for.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) purpose: &'static str,
    pub(super) beside: ElementId,
}

pub(super) struct TestLogic<'a, 'p> {
    pub(super) edit: Edit<'a>,
    pub(super) pins: &'p TestPins,
    gates: Gates<'a>,
    has_library: bool,
    used_pins: FxHashMap<&'p str, Signal<'a>>,
    inverses: FxHashMap<Signal<'a>, Signal<'a>>,
}

impl<'a, 'p> TestLogic<'a, 'p> {
    pub(super) fn new(design: &Design, library: &'a [LibraryCell], pins: &'p TestPins) -> Self {
        Self {
            edit: Edit::default(),
            pins,
            gates: Gates::of(design, library),
            has_library: !library.is_empty(),
            used_pins: FxHashMap::default(),
            inverses: FxHashMap::default(),
        }
    }

    /// A new pin is added when it is first asked for.
    pub(super) fn pin(&mut self, pin: &'p InputPin) -> Result<Signal<'a>, Diagnostic> {
        let existing = pin.existing.clone()?;
        Ok(*self.used_pins.entry(&pin.name).or_insert_with(|| {
            existing.map(Signal::PrimaryInput).unwrap_or_else(|| {
                self.edit.new_inputs.push(pin.name.clone());
                Signal::NewInput(self.edit.new_inputs.len() - 1)
            })
        }))
    }

    pub(super) fn uses(&self, pin: &InputPin) -> bool {
        self.used_pins.contains_key(pin.name.as_str())
    }

    pub(super) fn inverse(&mut self, signal: Signal<'a>, place: Place) -> Signal<'a> {
        if let Some(&known) = self.inverses.get(&signal) {
            return known;
        }
        let inverse = self.add(Not, &[signal], place);
        self.inverses.insert(signal, inverse);
        inverse
    }

    /// `signal`, but `value` while `control` is 1.
    pub(super) fn forced(
        &mut self,
        signal: Signal<'a>,
        value: bool,
        control: Signal<'a>,
        place: Place,
    ) -> Signal<'a> {
        if value {
            return self.gate(Or, &[signal, control], place);
        }
        let released = self.inverse(control, place);
        self.gate(And, &[signal, released], place)
    }

    pub(super) fn gate(&mut self, function: Function, inputs: &[Signal<'a>], place: Place) -> Signal<'a> {
        let has = |function| self.gates.get(function).is_some();
        let complement = [(And, Nand), (Or, Nor), (Mux, InvertingMux)]
            .into_iter()
            .find(|pair| pair.0 == function && has(pair.1));
        match (function, inputs, complement) {
            _ if has(function) || !has(Not) => self.add(function, inputs, place),
            (.., Some((_, complement))) => {
                let inverse = self.add(complement, inputs, place);
                self.add(Not, &[inverse], place)
            }
            (Latch(level), &[enable, data], _) if has(Latch(!level)) => {
                let enable = self.inverse(enable, place);
                self.add(Latch(!level), &[enable, data], place)
            }
            (Or, &[one, other], _) if has(Nand) => {
                let inverses = [self.inverse(one, place), self.inverse(other, place)];
                self.add(Nand, &inverses, place)
            }
            (Xor, &[one, other], _) if has(Nand) => {
                let inverse = self.inverse(other, place);
                self.gate(Mux, &[one, other, inverse], place)
            }
            (Mux, &[select, low, high], _) if has(Nand) => {
                let unselected = self.inverse(select, place);
                let halves =
                    [self.add(Nand, &[unselected, low], place), self.add(Nand, &[select, high], place)];
                self.add(Nand, &halves, place)
            }
            _ => self.add(function, inputs, place),
        }
    }

    fn add(
        &mut self,
        function: Function,
        inputs: &[Signal<'a>],
        Place { purpose, beside }: Place,
    ) -> Signal<'a> {
        let cell = self.gates.get(function).cloned();
        self.edit.gates.push(Gate { purpose, beside, function, cell, inputs: inputs.to_vec() });
        Signal::Gate(GateId::new(self.edit.gates.len() - 1))
    }

    pub(super) fn generic_gates_warning(&self) -> Option<Diagnostic> {
        let count = self.edit.gates.iter().filter(|gate| gate.cell.is_none()).count();
        let message = format!("the library has no cell for {} of the test logic", counted(count, "gate"));
        let warning = Diagnostic::new(Code::UnmappedTestLogic, message)
            .help("such gates are written as plain Verilog, which must be mapped");
        (self.has_library && count > 0).then_some(warning)
    }
}
