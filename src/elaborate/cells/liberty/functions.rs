//! Turns the Boolean expressions of one Liberty cell into terms.

use rustc_hash::FxHashMap;

use super::pins::{Direction, Function, Pins};
use crate::diagnostic::{Code, Log, quoted};
use crate::elaborate::logic::Logic;
use crate::limits;
use crate::netlist::TermId;
use crate::source::{Sources, Span};
use crate::syntax::liberty::function::{self, Step};

/// Why a cell has no model.
pub(super) enum Unmodelled {
    /// The library says too little, or something that we cannot follow exactly: the cell is a black box.
    Opaque,
    /// An error has been reported.
    Wrong,
}

pub(super) struct Functions<'a> {
    pub(super) logic: Logic,
    pub(super) sources: &'a Sources,
    pins: &'a Pins<'a>,
    /// The cell's name, and where the design uses it.
    cell: [Span; 2],
    log: &'a mut Log,
    /// The names of the stored bit and of its complement.
    states: FxHashMap<&'a str, TermId>,
    /// What each pin stands for, as far as that has been asked.
    pin_terms: Vec<Option<TermId>>,
    /// How many pins' functions are being followed.
    depth: usize,
}

impl<'a> Functions<'a> {
    /// `inputs` are positions in `pins`.
    pub(super) fn new(
        cell: [Span; 2],
        pins: &'a Pins<'a>,
        inputs: &[usize],
        sources: &'a Sources,
        log: &'a mut Log,
    ) -> Self {
        let mut logic = Logic::default();
        let mut pin_terms = vec![None; pins.all.len()];
        for (input, &position) in inputs.iter().enumerate() {
            pin_terms[position] = Some(logic.pin(input));
        }
        Self { logic, sources, pins, cell, log, states: FxHashMap::default(), pin_terms, depth: 0 }
    }

    pub(super) fn name_state(&mut self, name: &'a str, term: TermId) {
        self.states.insert(name, term);
    }

    /// The input pin that has this name.
    pub(super) fn input(&self, name: &str) -> Result<TermId, Unmodelled> {
        self.pins.find(name, 0).and_then(|position| self.pin_terms[position]).ok_or(Unmodelled::Opaque)
    }

    /// The value of an output or an internal pin.
    pub(super) fn of_pin(&mut self, position: usize) -> Result<TermId, Unmodelled> {
        if let Some(term) = self.pin_terms[position] {
            return Ok(term);
        }
        // Pins that are functions of each other hold a state that no group declares.
        if self.depth >= limits::EXPANSION_NESTING {
            return Err(Unmodelled::Opaque);
        }
        let attribute = |name: &str| self.pins.all[position].function(name, self.sources);
        let function = ["function", "state_function", "internal_node"].into_iter().find_map(attribute);
        self.depth += 1;
        let term = function.ok_or(Unmodelled::Opaque).and_then(|function| self.term(function));
        self.depth -= 1;
        Ok(*self.pin_terms[position].insert(term?))
    }

    pub(super) fn term(&mut self, function: Function) -> Result<TermId, Unmodelled> {
        let mut stack = Vec::new();
        for step in function::parse(function.span, self.log).ok_or(Unmodelled::Wrong)? {
            let term = match step {
                Step::Not => self.logic.not(stack.pop().ok_or(Unmodelled::Wrong)?),
                Step::Gate(kind, count) => self.logic.gate(kind, stack.drain(stack.len() - count..)),
                Step::Name(span) => self.name(span, function.bit)?,
            };
            stack.push(term);
        }
        stack.pop().ok_or(Unmodelled::Wrong)
    }

    fn name(&mut self, span: Span, bit: usize) -> Result<TermId, Unmodelled> {
        let name = self.sources.text(span);
        if let "0" | "1" = name {
            return Ok(self.logic.constant(name == "1"));
        }
        if let Some(&term) = self.states.get(name) {
            return Ok(term);
        }
        let Some(position) = self.pins.find(name, bit) else {
            let [cell, used] = self.cell;
            let message = format!("cell {} has no input {}", quoted(self.sources.text(cell)), quoted(name));
            let known = self.pins.all.iter().map(|pin| pin.name.as_str()).chain(self.states.keys().copied());
            let entry = self.log.report(Code::UnknownPin, span, message).label("no such pin");
            entry.also(used, "the cell is used here").suggest(name, known);
            return Err(Unmodelled::Wrong);
        };
        let pin = &self.pins.all[position];
        match pin.direction(self.sources) {
            Direction::Supply(value) => Ok(self.logic.constant(value)),
            // As in a pad, the pin may have another driver's value.
            _ if pin.function("three_state", self.sources).is_some() => Err(Unmodelled::Opaque),
            _ => self.of_pin(position),
        }
    }
}
