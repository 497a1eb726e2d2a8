//! The ports of the top module.

use super::groups::Uses;
use super::hierarchy::{Hierarchy, Noted};
use super::nets::Nets;
use crate::diagnostic::{Code, quoted};
use crate::elaborate::verilog::naming::{self, Style};
use crate::elaborate::verilog::template::{Void, Wire};
use crate::elaborate::{Builder, checks};
use crate::netlist::{NetId, Port, PortBit};
use crate::syntax::verilog::tree::Direction;

pub(super) fn add(hierarchy: &mut Hierarchy<'_>, nets: &Nets, builder: &mut Builder) -> Vec<Port> {
    let top = hierarchy.top();
    let sources = builder.log.sources.clone();
    let mut ports = Vec::new();
    for &(_, id) in &top.template.ports {
        let wire = top.template.wire(id);
        let mut bits = Vec::new();
        for bit in wire.bits() {
            let leader = hierarchy.groups.find(top.flat(bit));
            let uses = hierarchy.groups.uses(leader);
            let mut name = String::new();
            naming::bit(top.template, id, bit, &sources, Style::Shown, &mut name);
            bits.push(match (nets.voids.get(&leader), nets.get(leader), wire.direction) {
                _ if top.template.assigned_inputs.contains(&bit) => PortBit::Open,
                (Some(void), ..) => leave_out(builder, void, wire, &name),
                (_, Some(net), Some(_)) => add_bit(builder, wire, &name, net, uses, leader == top.flat(bit)),
                _ => uses.supply().map_or(PortBit::Open, PortBit::Supply),
            });
        }
        ports.push(Port {
            name: naming::unescaped(sources.text(wire.span)).to_owned(),
            direction: wire.direction.unwrap_or(Direction::Inout),
            bounds: wire.bounds.map(|bounds| (bounds.left, bounds.right)),
            bits,
        });
    }
    ports
}

/// An inout port is an output if the circuit always drives it, an input if it never does, and
/// otherwise both. A port that does not lead its group is only another name for some net.
fn add_bit(
    builder: &mut Builder,
    wire: &Wire,
    name: &str,
    net: NetId,
    uses: Uses,
    is_leader: bool,
) -> PortBit {
    if wire.is_input() && !is_leader {
        checks::driven_input(name, wire.span, builder.design.net_span(net), &mut builder.log);
        return PortBit::Open;
    }
    let is_inout = wire.direction == Some(Direction::Inout) && is_leader && !uses.contains(Uses::ORDINARY);
    let output = builder.design.primary_outputs().len();
    if wire.is_input() || is_inout {
        builder.add_input(net, wire.span);
        if !(is_inout && uses.contains(Uses::THREE_STATE)) {
            return PortBit::Input(net);
        }
    }
    builder.add_output(name, net, wire.span);
    if is_inout { PortBit::InputOutput(net, output) } else { PortBit::Output(output) }
}

fn leave_out(builder: &mut Builder, void: &Noted<Void>, wire: &Wire, name: &str) -> PortBit {
    let value = if void.what == Void::X { "x" } else { "z" };
    builder
        .log
        .report(Code::VoidOutput, void.span, format!("output {} is always {value}", quoted(name)))
        .label("such bits are left out of the circuit")
        .also(wire.span, "declared here");
    PortBit::Open
}
