//! Fault list propagation: how a gate's list follows from those of its inputs.
//!
//! The classic rules hold for two values. To be exact with X, a line is two binary signals,
//! "is 1" and "is 0", each with its own list. Where no X can reach a line, one signal is the
//! complement of the other and they share a list, so the work is that of the classic method.

use std::ops::Not;

use super::lists::{List, ListStore, Operation};
use crate::logic::{GateKind, Value};

/// A binary value, and the faults that flip it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Signal {
    value: bool,
    flips: List,
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        Self { value: !self.value, ..self }
    }
}

/// Whether a line is 0, and whether it is 1.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rails([Signal; 2]);

impl Rails {
    fn binary(signal: Signal) -> Self {
        Self([!signal, signal])
    }

    pub(super) fn constant(value: Value) -> Self {
        Self([Value::Zero, Value::One].map(|rail| Signal { value: value == rail, flips: List::default() }))
    }

    fn is(self, value: bool) -> Signal {
        self.0[usize::from(value)]
    }

    fn is_binary(self) -> bool {
        self.is(false) == !self.is(true)
    }

    fn inverted_if(self, inverts: bool) -> Self {
        Self([self.is(inverts), self.is(!inverts)])
    }

    pub(super) fn value(self) -> Value {
        if self.is(false).value == self.is(true).value { Value::X } else { self.is(true).value.into() }
    }

    /// The faults that give the line the opposite known value.
    pub(super) fn list(self) -> List {
        self.value().known().map_or_else(List::default, |value| self.is(!value).flips)
    }
}

/// The rules of deduction, with their working space.
#[derive(Default)]
pub(super) struct Rules {
    pub(super) store: ListStore,
    /// The lists of a gate's inputs at 0, and of those at 1.
    by_value: [Vec<List>; 2],
}

impl Rules {
    /// With every input at 1, a fault flips an AND if it flips any input. Otherwise it must
    /// flip all that are at 0, and none that is at 1.
    fn and(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        for lists in &mut self.by_value {
            lists.clear();
        }
        for input in inputs {
            self.by_value[usize::from(input.value)].push(input.flips);
        }
        let all_zeros = self.store.combine_all(Operation::Intersection, &self.by_value[0]);
        if let Some(flips) = all_zeros.filter(|list| list.is_empty()) {
            return Signal { value: false, flips };
        }
        let any_one = self.store.combine_all(Operation::Union, &self.by_value[1]).unwrap_or_default();
        let flips = all_zeros.map_or(any_one, |all| self.store.combine(Operation::Difference, all, any_one));
        Signal { value: all_zeros.is_none(), flips }
    }

    /// A fault flips a parity if it flips an odd number of inputs.
    fn parity(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        let lists = &mut self.by_value[0];
        let mut value = false;
        lists.clear();
        for input in inputs {
            value ^= input.value;
            lists.push(input.flips);
        }
        Signal { value, flips: self.store.combine_all(Operation::OddParity, lists).unwrap_or_default() }
    }

    pub(super) fn gate(&mut self, kind: GateKind, inputs: &[Rails]) -> Rails {
        let is_binary = inputs.iter().all(|input| input.is_binary());
        let are = |value: bool| inputs.iter().map(move |input| input.is(value));
        let output = match (inputs, kind.controlling_value()) {
            _ if kind == GateKind::Unknown => Rails::constant(Value::X),
            (&[only], _) => only,
            (_, Some(controlling)) => {
                let passes = self.and(are(!controlling));
                let is_controlled =
                    !if is_binary { passes } else { self.and(are(controlling).map(Not::not)) };
                Rails([is_controlled, passes]).inverted_if(controlling)
            }
            (_, None) if is_binary => Rails::binary(self.parity(are(true))),
            (_, None) => {
                let known: Vec<Signal> = inputs.iter().map(|input| self.parity(input.0)).collect();
                let known = self.and(known);
                let odd = self.parity(are(true));
                Rails([self.and([known, !odd]), self.and([known, odd])])
            }
        };
        output.inverted_if(kind.inverts())
    }

    /// Adds one of a line's own faults to the signals that it flips.
    pub(super) fn add_fault(&mut self, line: Rails, fault: u32, stuck_at: bool) -> Rails {
        let mut add = |rail: bool| {
            let signal = line.is(rail);
            let is_flipped = signal.value != (stuck_at == rail);
            if is_flipped { Signal { flips: self.store.with(signal.flips, fault), ..signal } } else { signal }
        };
        if line.is_binary() { Rails::binary(add(true)) } else { Rails([add(false), add(true)]) }
    }
}
