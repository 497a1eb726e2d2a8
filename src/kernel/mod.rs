//! The circuit in the form that the fast engines run on.
//!
//! Every gate is an AND of up to four literals or an XOR of two, so it is evaluated without a
//! loop. Inverters and most buffers are folded into literals, and logic that reaches no output
//! is left out. Each line of the [`Graph`](crate::view::Graph) is still a node or a pin here.
//!
//! Nodes are in topological order: the constant, the inputs, then one fanout-free region after
//! another, each ending in its stem. An observed node has no fanout.
//!
//! The kernel is two-valued: `dual_rail` encodes a graph's X sources. Logic that only the faults'
//! conditions and the graph's requirements read comes last, and no fault's effect enters it.

mod build;
mod circuit;
mod dominators;
mod dual_rail;
mod layout;
mod literal;
mod lower;
mod parts;
mod queue;
mod role;
mod target;

pub(crate) use circuit::Kernel;
pub(crate) use literal::{Gate, Lit, Node, Pins};
pub(crate) use lower::Shape;
pub(crate) use parts::{Part, Parts};
pub(crate) use queue::EventQueue;
pub(crate) use role::Role;
pub(crate) use target::{Target, TargetId, TargetList};
