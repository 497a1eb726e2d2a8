//! The pins view: a pattern loads the chains, sets the inputs, strobes the outputs, pulses clocks
//! and resets, and is seen at those outputs and in what the chains then hold.

mod build;
mod columns;
mod cycle;

pub(crate) use build::Pins;
pub(crate) use columns::Role;
