//! What each response column shows.

use super::base::View;
use crate::netlist::ElementId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Observer {
    /// An index into the primary outputs.
    Output(usize),
    /// What this flip-flop captures.
    FlipFlop(ElementId),
}

impl View<'_> {
    pub(crate) fn observer(&self, column: usize) -> Observer {
        let design = self.netlist.design();
        match column.checked_sub(design.primary_outputs().len()) {
            None => Observer::Output(column),
            Some(cell) => Observer::FlipFlop(self.observed_flip_flops()[cell]),
        }
    }
}
