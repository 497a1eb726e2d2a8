//! A stem or a fanout branch.

use crate::netlist::NetId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Line {
    pub(crate) net: NetId,
    /// The index among the net's consumers, or `None` for the stem.
    pub(crate) branch: Option<u32>,
}
