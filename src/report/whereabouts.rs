//! Where a line is in the user's design: its element, pin, instance and statement.

use crate::fault::{Consumer, FaultModel, LineId};
use crate::netlist::{Driver, ElementId, ScopeId};
use crate::source::Span;

fn consumer(model: &FaultModel<'_>, line: LineId) -> Option<Consumer> {
    let line = model.line(line);
    line.branch.map(|branch| model.consumers(line.net)[branch as usize])
}

/// The element that a line belongs to: the one that a branch enters, or else its net's driver.
fn owner(model: &FaultModel<'_>, line: LineId) -> Option<ElementId> {
    match (consumer(model, line), model.netlist().design().driver(model.line(line).net)) {
        (Some(Consumer::Pin(id, _)), _) | (_, Some(Driver::Element(id))) => Some(id),
        _ => None,
    }
}

pub(super) fn scope_of(model: &FaultModel<'_>, line: LineId) -> ScopeId {
    owner(model, line).map(|id| model.netlist().design().element(id).scope).unwrap_or_default()
}

pub(super) fn span_of(model: &FaultModel<'_>, line: LineId) -> Span {
    let design = model.netlist().design();
    owner(model, line).map_or(design.net_span(model.line(line).net), |id| design.element(id).span)
}
