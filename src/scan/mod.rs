//! Scan chains: how a tester drives them, tracing them through a netlist, and inserting them.

mod pattern;
mod protocol;

pub(crate) use pattern::{CaptureCycle, ScanPattern};
pub(crate) use protocol::{ChainEnds, Clock, Protocol};
