//! The design as a test sees it.
//!
//! A view says what a test can set and see. It turns a design into one combinational [`Graph`] with
//! constant and unknown sources, and tells where each fault lies in it. The engines work on that
//! graph, and know no view. What is not modelled exactly is X.

mod base;
mod bus;
mod columns;
mod controls;
mod draft;
mod frame;
mod graph;
mod hold;
mod ideal;
#[cfg(feature = "cli")]
mod observer;
mod options;
mod pins;
mod reach;
#[cfg(test)]
mod tests;
mod treatment;
mod variables;

pub(crate) use base::View;
pub(crate) use graph::{Condition, Graph, Injection, NodeId, Site};
pub(crate) use hold::read_holds;
#[cfg(feature = "cli")]
pub(crate) use observer::Observer;
#[cfg(test)]
pub(crate) use options::Hold;
pub use options::Model;
pub(crate) use options::{Fixed, Settings};
pub(crate) use pins::{Pins, Role};
pub(crate) use reach::Reach;
#[cfg(feature = "cli")]
pub(crate) use treatment::Cause;
pub(crate) use treatment::Treatment;
pub(crate) use variables::SECOND_CYCLE;
