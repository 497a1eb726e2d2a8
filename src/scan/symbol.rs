//! Symbolic simulation of a shift cycle: which nets are constant, and which only pass on one signal.
//!
//! A claim holds at every moment of the cycle, since it rests only on controlling constants.

use super::evaluation::{Domain, Evaluation, StoragePins};
use super::protocol::Protocol;
use crate::logic::GateKind;
use crate::netlist::{ElementId, NetId, Netlist};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Origin {
    Input(NetId),
    /// 1 while a clock pin is pulsed.
    Pulse(NetId),
    /// The state of a flip-flop or latch.
    Stored(ElementId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Unknown,
    Constant(bool),
    Follows { origin: Origin, inverted: bool },
}

impl Symbol {
    pub(super) fn of(origin: Origin) -> Self {
        Self::Follows { origin, inverted: false }
    }

    pub(super) fn origin(self) -> Option<Origin> {
        match self {
            Self::Follows { origin, .. } => Some(origin),
            _ => None,
        }
    }

    /// The clock pin that it follows, and its value between pulses.
    pub(super) fn pulse(self) -> Option<(NetId, bool)> {
        match self {
            Self::Follows { origin: Origin::Pulse(pin), inverted } => Some((pin, inverted)),
            _ => None,
        }
    }

    fn inverted_if(self, invert: bool) -> Self {
        match self {
            Self::Unknown => self,
            Self::Constant(value) => Self::Constant(value ^ invert),
            Self::Follows { origin, inverted } => Self::Follows { origin, inverted: inverted ^ invert },
        }
    }
}

impl Domain for Symbol {
    const UNKNOWN: Self = Self::Unknown;

    fn gate(kind: GateKind, inputs: impl Iterator<Item = Self> + Clone) -> Self {
        let mut varying = inputs.clone().filter(|input| input.known().is_none());
        let mut constants = inputs.filter_map(Self::known);
        let result = match (kind.controlling_value(), varying.next()) {
            _ if kind == GateKind::Unknown => Self::Unknown,
            (Some(controlling), _) if constants.any(|value| value == controlling) => {
                Self::Constant(controlling)
            }
            (Some(controlling), None) => Self::Constant(!controlling),
            (Some(_), Some(first)) if varying.all(|other| other == first) => first,
            (None, first) if varying.next().is_none() => first
                .unwrap_or(Self::Constant(false))
                .inverted_if(constants.fold(false, |parity, bit| parity ^ bit)),
            _ => Self::Unknown,
        };
        result.inverted_if(kind.inverts())
    }

    fn latch(id: ElementId, pins: StoragePins<Self>) -> Self {
        if !pins.is_released() {
            return Self::Unknown;
        }
        match (pins.clock, pins.data) {
            (Self::Constant(true), data) => data,
            // It is open between pulses, as in a clock gate, so it never holds anything else.
            (enable, Self::Constant(_)) if matches!(enable.pulse(), Some((_, true))) => pins.data,
            _ => Self::of(Origin::Stored(id)),
        }
    }

    fn known(self) -> Option<bool> {
        match self {
            Self::Constant(value) => Some(value),
            _ => None,
        }
    }
}

impl StoragePins<Symbol> {
    /// Whether clear and preset are both off.
    pub(super) fn is_released(&self) -> bool {
        self.clear == Symbol::Constant(false) && self.preset == Symbol::Constant(false)
    }
}

impl<'n> Evaluation<'n, Symbol> {
    pub(super) fn shifting(netlist: &'n Netlist, protocol: &Protocol) -> Self {
        let input = |pin| match (protocol.shift_value(pin), protocol.clock(pin)) {
            (Some(value), _) => Some(Symbol::Constant(value)),
            (None, Some(clock)) => Some(Symbol::Follows { origin: Origin::Pulse(pin), inverted: clock.off }),
            (None, None) => {
                let is_driven = !netlist.design().is_bus(pin) || protocol.is_scan_in(pin);
                is_driven.then(|| Symbol::of(Origin::Input(pin)))
            }
        };
        Self::new(netlist, input, |id| Symbol::of(Origin::Stored(id)))
    }

    pub(super) fn pins_of(&self, id: ElementId) -> StoragePins<Symbol> {
        self.storage_pins(id, Symbol::of(Origin::Stored(id)))
    }
}
