//! Nodes, their literals, and the two kinds of gate.

use std::ops::Not;

use crate::ids::id_type;

id_type!(Node);

/// A node or its complement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(u32);

impl Lit {
    /// Node 0 is always true. It only pads gates: a constant of the design has a node of its own.
    pub(crate) const TRUE: Self = Self(0);
    const FALSE: Self = Self(1);

    /// The literal that is true when `node` has `value`.
    #[inline(always)]
    pub(crate) fn new(node: Node, value: bool) -> Self {
        Self((node.index() as u32) << 1 | u32::from(!value))
    }

    #[inline(always)]
    pub(crate) fn node(self) -> Node {
        Node::new(self.index() >> 1)
    }

    #[inline(always)]
    pub(crate) fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub(crate) fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }

    /// A node's two literals are adjacent, the plain one first.
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

/// A set of one gate's input pins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pins(u8);

impl Pins {
    pub(crate) const NONE: Self = Self(0);

    pub(crate) fn with(self, pin: usize) -> Self {
        Self(self.0 | 1 << pin)
    }

    #[inline(always)]
    pub(crate) fn contains(self, pin: usize) -> bool {
        self.0 >> pin & 1 == 1
    }
}

/// An AND, padded with true, or an XOR of the first two slots, marked by false in the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Gate(pub(crate) [Lit; Gate::MAX_PINS]);

impl Gate {
    pub(crate) const MAX_PINS: usize = 4;

    pub(super) fn xor(left: Lit, right: Lit) -> Self {
        Self([left, right, Lit::TRUE, Lit::FALSE])
    }

    #[inline(always)]
    pub(crate) fn is_xor(self) -> bool {
        self.0[Self::MAX_PINS - 1] == Lit::FALSE
    }

    #[inline(always)]
    pub(crate) fn fanins(self) -> impl Iterator<Item = Lit> + Clone {
        self.0.into_iter().take_while(|fanin| fanin.node() != Lit::TRUE.node())
    }

    /// The slots with `pins` made true, which for an AND leaves its side inputs.
    #[inline(always)]
    pub(crate) fn without(self, pins: Pins) -> [Lit; Self::MAX_PINS] {
        let slot = |pin: usize| if pins.contains(pin) { Lit::TRUE } else { self.0[pin] };
        [slot(0), slot(1), slot(2), slot(3)]
    }
}
