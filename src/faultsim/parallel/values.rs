//! The value of every node under one block of patterns.

use super::bits::Bits;
use crate::kernel::{Gate, Lit, Node, Pins};

/// The patterns in which a line is 1, and those in which it is 0. In the rest it is unknown.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rails<const N: usize> {
    pub(super) one: Bits<N>,
    pub(super) zero: Bits<N>,
}

impl<const N: usize> Rails<N> {
    #[inline(always)]
    pub(super) fn known(one: Bits<N>) -> Self {
        Self { one, zero: !one }
    }

    #[inline(always)]
    pub(super) fn differs(self, other: Self) -> Bits<N> {
        (self.one ^ other.one) | (self.zero ^ other.zero)
    }

    #[inline(always)]
    pub(super) fn contradicts(self, other: Self) -> Bits<N> {
        (self.one & other.zero) | (self.zero & other.one)
    }
}

/// With unknowns (`X`), a word for each literal says where it is true. Without, a word for
/// each node is enough, and the compiler drops all work on the second rail.
pub(super) struct Values<'a, const N: usize, const X: bool>(pub(super) &'a mut [[u64; N]]);

impl<const N: usize, const X: bool> Values<'_, N, X> {
    #[inline(always)]
    pub(super) fn get(&self, lit: Lit) -> Rails<N> {
        if X {
            Rails { one: Bits(self.0[lit.index()]), zero: Bits(self.0[(!lit).index()]) }
        } else {
            Rails::known(Bits(self.0[lit.node().index()]) ^ Bits::splat(lit.is_inverted()))
        }
    }

    #[inline(always)]
    pub(super) fn of(&self, node: Node) -> Rails<N> {
        self.get(Lit::new(node, true))
    }

    #[inline(always)]
    pub(super) fn set(&mut self, node: Node, value: Rails<N>) {
        if X {
            self.0[Lit::new(node, true).index()] = value.one.0;
            self.0[Lit::new(node, false).index()] = value.zero.0;
        } else {
            self.0[node.index()] = value.one.0;
        }
    }

    #[inline(always)]
    pub(super) fn evaluate(&self, gate: Gate) -> Rails<N> {
        let a = self.get(gate.0[0]);
        let b = self.get(gate.0[1]);
        let (one, zero) = if gate.is_xor() {
            (a.contradicts(b), (a.one & b.one) | (a.zero & b.zero))
        } else {
            let c = self.get(gate.0[2]);
            let d = self.get(gate.0[3]);
            (a.one & b.one & c.one & d.one, a.zero | b.zero | c.zero | d.zero)
        };
        if X { Rails { one, zero } } else { Rails::known(one) }
    }

    /// The patterns in which flipping the one pin in `pin` flips the gate.
    #[inline(always)]
    pub(super) fn sensitised(&self, gate: Gate, pin: Pins) -> Bits<N> {
        if gate.is_xor() {
            let side = self.get(gate.0[usize::from(pin.contains(0))]);
            return side.one | side.zero;
        }
        let [a, b, c, d] = gate.without(pin);
        self.get(a).one & self.get(b).one & self.get(c).one & self.get(d).one
    }
}
