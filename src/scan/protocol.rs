//! How a tester drives a chip's scan chains.

use crate::netlist::NetId;

/// Every pin here is a primary input, unless it says otherwise.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Protocol {
    /// The pins that are pulsed: clocks and resets.
    pub(crate) clocks: Vec<Clock>,
    pub(crate) chains: Vec<ChainEnds>,
    /// The pins with a fixed value while shifting, other than clocks. Any other pin may be anything.
    pub(crate) shift_values: Vec<(NetId, bool)>,
    /// The pins with a fixed value in every capture cycle. A clock that is here is never pulsed to capture.
    pub(crate) held: Vec<(NetId, bool)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Clock {
    pub(crate) pin: NetId,
    /// Its value between pulses.
    pub(crate) off: bool,
    /// Whether it is pulsed in every shift cycle.
    pub(crate) shifts: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ChainEnds {
    pub(crate) name: String,
    pub(crate) scan_in: NetId,
    /// An index into the primary outputs.
    pub(crate) scan_out: usize,
    /// The number of cells, if it is known.
    pub(crate) length: Option<usize>,
}
