//! Scan chains: how a tester drives them, tracing them through a netlist, and inserting them.

mod clocking;
mod evaluation;
mod infer;
pub(crate) mod insert;
mod pattern;
mod protocol;
mod rules;
mod samples;
mod setup;
mod shift_cycles;
mod shift_faults;
mod symbol;
#[cfg(test)]
mod tester;
mod trace;

pub(crate) use clocking::Capture;
pub(crate) use pattern::{CaptureCycle, ScanPattern};
pub(crate) use protocol::{ChainEnds, Clock, Protocol};
pub(crate) use setup::ScanSetup;
pub(crate) use shift_faults::{ChainBreak, ShiftEffect};
pub(crate) use trace::{Cell, Chain};
