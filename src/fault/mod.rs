//! Lines, faults, their names, and collapsing.

mod collapsing;
mod dominance;
mod equivalence;
mod line;
mod lines;
mod list;
mod name;
mod name_tables;
mod spelling;
#[cfg(test)]
mod tests;

pub use collapsing::{Collapse, Collapsed, collapse};
pub use equivalence::Classes;
pub(crate) use line::Line;
pub(crate) use lines::{Consumer, LineId};
pub use lines::{Fault, FaultModel};
