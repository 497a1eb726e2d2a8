//! Lines, stuck-at faults, their names, and collapsing.

mod collapsing;
mod dominance;
mod equivalence;
mod lines;
mod list;
mod name;
mod spelling;
#[cfg(test)]
mod tests;

pub use collapsing::{Collapse, Collapsed, collapse};
pub use equivalence::Classes;
pub(crate) use lines::{Consumer, Line, LineId};
pub use lines::{Fault, FaultModel};
