//! Connects the ports of the user's own module to the stimulus.

use super::unknowns::literal;
use crate::emit::instance::instantiate;
use crate::emit::statements::{Statements, wrapped};
use crate::logic::Value;
use crate::netlist::{Driver, ElementId, ElementKind, NetId, Netlist, VerilogOrigin};
use crate::view::View;

/// Writes the instance `dut`, and returns the wire of each primary output.
pub(super) fn connect(body: &mut Statements<'_>, view: &View<'_>, origin: &VerilogOrigin) -> Vec<String> {
    instantiate(body, view.netlist().design(), origin, |body, net, wire| drive_input(body, view, net, wire))
}

/// The tester gives way to the circuit's own drivers, but not to its pulls.
fn drive_input(body: &mut Statements<'_>, view: &View<'_>, net: NetId, wire: &str) {
    let design = view.netlist().design();
    let value = match view.column_of(net) {
        Some(column) => format!("stimulus[{column}]"),
        // Clocks and resets are forced where they reach a register.
        None => literal(view.settings().held_input(net).map_or(Value::Zero, |hold| hold.value)),
    };
    let elements = design.drivers(net).filter_map(|driver| match driver {
        Driver::Element(id) => Some(id),
        Driver::PrimaryInput => None,
    });
    let (pulls, gates): (Vec<ElementId>, Vec<ElementId>) =
        elements.partition(|&id| design.cell_of(id).is_some_and(|cell| cell.is_weak));
    if gates.is_empty() {
        return put!(body.text, "  assign {wire} = {value};");
    }
    if pulls.is_empty() {
        return put!(body.text, "  assign (weak0, weak1) {wire} = {value};");
    }
    // Verilog has no strength between a pull and a gate, so here the tester watches the enables.
    let enables: Vec<String> = gates.into_iter().map(|id| enable(body, view.netlist(), id, net)).collect();
    put!(body.text, "  assign {wire} = |{{{}}} === 1'b1 ? 1'bz : {value};", wrapped(enables));
}

/// 1 while an element of `dut` drives `net`.
fn enable(body: &mut Statements<'_>, netlist: &Netlist, id: ElementId, net: NetId) -> String {
    let design = netlist.design();
    let pin = design.outputs_of(id).iter().position(|&output| output == net);
    let Some((cell, enable)) = design.cell_of(id).and_then(|cell| Some((cell, cell.enable_of(pin?)?))) else {
        return literal(Value::One);
    };
    let pins: Vec<String> = design.inputs_of(id).iter().map(|&input| value_in_dut(netlist, input)).collect();
    body.expressions(cell, &[enable], &pins, &literal(Value::X)).concat()
}

/// A net that Verilog has no name for is a constant, or else taken as X.
fn value_in_dut(netlist: &Netlist, net: NetId) -> String {
    let design = netlist.design();
    let constant =
        || match design.combinational_driver(net).map(|id| (design.kind_of(id), design.inputs_of(id))) {
            Some((ElementKind::Gate(kind), [])) => kind.evaluate([]),
            _ => Value::X,
        };
    netlist.net_reference(net).map_or_else(|| literal(constant()), |path| format!("dut.{path}"))
}
