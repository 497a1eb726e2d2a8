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

/// The pin at which a line is found: a stem at its driver, and a branch at its reader.
pub(super) struct Terminal<'a> {
    /// `None` for a port of the top module.
    pub(super) instance: Option<&'a str>,
    /// A primitive gate's pins are called `out`, `in1`, `in2` and so on.
    pub(super) pin: String,
}

impl<'a> Terminal<'a> {
    pub(super) fn of(model: &FaultModel<'a>, line: LineId) -> Self {
        let design = model.netlist().design();
        let net = model.line(line).net;
        let on = |id, pin| Self { instance: Some(design.element_label(id)), pin };
        let port = |name: &str| Self { instance: None, pin: name.to_owned() };
        match (consumer(model, line), design.driver(net)) {
            (Some(Consumer::Pin(id, pin)), _) => {
                let named = design.cell_of(id).map(|cell| cell.inputs[pin as usize].clone());
                on(id, named.unwrap_or_else(|| format!("in{}", pin + 1)))
            }
            (Some(Consumer::Output(index)), _) => port(&design.primary_outputs()[index as usize].name),
            (None, Some(Driver::Element(id))) => {
                let pin = design.outputs_of(id).iter().position(|&output| output == net);
                let named = design.cell_of(id).zip(pin).map(|(cell, pin)| cell.outputs[pin].0.clone());
                on(id, named.unwrap_or_else(|| "out".to_owned()))
            }
            (None, _) => port(design.net_name(net)),
        }
    }
}
