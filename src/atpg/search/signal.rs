//! Muth's nine-valued logic: a line's value, 0, 1 or X, in both the good and the faulty machine, in one byte.

use std::ops::{BitAnd, BitOr, Not};

use crate::kernel::Gate;
use crate::logic::Value;

/// The good machine, the faulty machine, both or neither.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Machines(u8);

impl Machines {
    pub(crate) const NEITHER: Self = Self(0);
    pub(crate) const GOOD: Self = Self(1);
    pub(crate) const FAULTY: Self = Self(2);
    pub(crate) const BOTH: Self = Self(3);

    #[inline(always)]
    pub(crate) fn includes(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    #[inline(always)]
    pub(crate) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline(always)]
    pub(crate) fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline(always)]
    pub(crate) fn except(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// The low two bits are the circuits in which the line is 1, and the next two those in which it
/// may be. AND and OR of signals are then AND and OR of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Signal(u8);

impl Signal {
    pub(crate) const TRUE: Self = Self(0b1111);
    pub(crate) const UNKNOWN: Self = Self(0b1100);
    /// 1 in the good circuit and 0 in the faulty one.
    pub(crate) const D: Self = Self(0b0101);

    #[inline(always)]
    pub(crate) fn known(value: bool) -> Self {
        Self(u8::from(value) * Self::TRUE.0)
    }

    #[inline(always)]
    pub(crate) fn true_in(self) -> Machines {
        Machines(self.0 & 3)
    }

    #[inline(always)]
    pub(crate) fn false_in(self) -> Machines {
        Machines(!self.0 >> 2 & 3)
    }

    #[inline(always)]
    pub(crate) fn unknown_in(self) -> Machines {
        Machines(self.0 >> 2 & !self.0)
    }

    /// Whether it is X in neither machine.
    #[inline(always)]
    pub(crate) fn is_known(self) -> bool {
        self.0 >> 2 == self.0 & 3
    }

    /// Whether it is D or D'.
    #[inline(always)]
    pub(crate) fn is_error(self) -> bool {
        self == Self::D || self == !Self::D
    }

    /// Whether it is D or D', or could become so.
    #[inline(always)]
    pub(crate) fn may_differ(self) -> bool {
        self != Self::TRUE && self != !Self::TRUE
    }

    #[inline(always)]
    pub(crate) fn of_gate(gate: Gate, [a, b, c, d]: [Self; Gate::MAX_PINS]) -> Self {
        if gate.is_xor() { (a & !b) | (!a & b) } else { a & b & c & d }
    }

    /// The good value, with `value` in the faulty circuit.
    #[inline(always)]
    pub(crate) fn stuck_at(self, value: bool) -> Self {
        Self((self.0 & 0b0101) | (u8::from(value) * 0b1010))
    }

    /// The good value in both circuits.
    #[inline(always)]
    pub(crate) fn fault_free(self) -> Self {
        Self((self.0 & 0b0101) * 3)
    }

    /// A known good value, with its opposite in the faulty circuit.
    #[inline(always)]
    pub(crate) fn with_error(self) -> Self {
        Self(self.fault_free().0 ^ 0b1010)
    }

    #[inline(always)]
    pub(crate) fn value(self, machine: Machines) -> Value {
        if self.unknown_in().includes(machine) { Value::X } else { self.true_in().includes(machine).into() }
    }
}

impl Not for Signal {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(!(self.0 >> 2 | self.0 << 2) & 0b1111)
    }
}

impl BitAnd for Signal {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Signal {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
