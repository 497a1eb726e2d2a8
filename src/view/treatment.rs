//! What a view makes of a fault, and what can keep it from testing one.

use super::graph::Injection;
use crate::netlist::{ElementId, NetId};
use crate::scan::ChainBreak;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Treatment {
    /// The engines simulate it.
    Injected(Injection),
    /// It breaks a scan chain, so shifting through that chain detects it.
    Implied(ChainBreak),
    /// No pattern is credited with it, because its effect cannot be modelled exactly.
    Excluded(Cause),
    /// It lies where the graph does not reach.
    Absent,
}

/// What keeps a view from setting or seeing something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program uses it"))]
pub(crate) enum Cause {
    BlackBox(ElementId),
    /// A latch that is closed, or lies on a loop.
    Latch(ElementId),
    /// A net that was cut to open a loop of gates.
    Loop(NetId),
    /// An open pin, an undriven net, or an `x` in the netlist.
    Undriven(ElementId),
    /// A bus that floats or whose drivers disagree.
    Bus(NetId),
    Held(NetId),
    /// A flip-flop that is on no sound chain.
    Unscanned(ElementId),
    /// A flip-flop whose clock or reset can glitch, or races with its data.
    Race(ElementId),
    /// The fault lies on a clock or reset, or on a value that keeps one clean.
    Clocking,
    /// The fault may spoil a load without being sure to fail the chain test.
    Shifting,
    MaskedOutputs,
    /// No first cycle launches the transition.
    Launch,
    /// Every test lets drivers fight, or pulses clocks that race.
    Safety,
}
