//! Dual-rail encoding: a three-valued function as two Boolean ones, "is 0" and "is 1".
//!
//! Where both are false the value is X. Where no X can arrive, each rail is the very negation of
//! the other, so a circuit without unknown values has the terms of plain Boolean logic.

use super::terms::{Literal, Terms};
use crate::logic::{GateKind, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rails {
    pub(super) zero: Literal,
    pub(super) one: Literal,
}

impl Rails {
    pub(super) fn binary(one: Literal) -> Self {
        Self { zero: !one, one }
    }

    pub(super) fn constant(value: Value) -> Self {
        let rail = |own: Value| Literal::FALSE.negated_if(value == own);
        Self { zero: rail(Value::Zero), one: rail(Value::One) }
    }

    pub(super) fn is(self, value: bool) -> Literal {
        if value { self.one } else { self.zero }
    }

    pub(super) fn is_binary(self) -> bool {
        self.zero == !self.one
    }

    fn inverted_if(self, inverts: bool) -> Self {
        Self { zero: self.is(inverts), one: self.is(!inverts) }
    }

    /// True where the value is X.
    pub(super) fn unknown(self, terms: &mut Terms) -> Literal {
        if self.is_binary() { Literal::FALSE } else { terms.and(!self.zero, !self.one) }
    }

    /// True where both values are known and differ.
    pub(super) fn differs_from(self, other: Self, terms: &mut Terms) -> Literal {
        if self.is_binary() && other.is_binary() {
            return terms.xor(self.one, other.one);
        }
        let falls = terms.and(self.one, other.zero);
        let rises = terms.and(self.zero, other.one);
        terms.or(falls, rises)
    }

    pub(super) fn of_gate(terms: &mut Terms, kind: GateKind, inputs: &[Self]) -> Self {
        let rails = |value: bool| inputs.iter().map(|input| input.is(value)).collect::<Vec<_>>();
        let output = match kind.controlling_value() {
            _ if kind == GateKind::Unknown => Self::constant(Value::X),
            Some(false) => Self { one: terms.all(&rails(true)), zero: terms.any(&rails(false)) },
            Some(true) => Self { one: terms.any(&rails(true)), zero: terms.all(&rails(false)) },
            None => {
                let odd = terms.parity(&rails(true));
                let known: Vec<Literal> = inputs.iter().map(|input| !input.unknown(terms)).collect();
                let known = terms.all(&known);
                Self { one: terms.and(known, odd), zero: terms.and(known, !odd) }
            }
        };
        output.inverted_if(kind.inverts())
    }
}
