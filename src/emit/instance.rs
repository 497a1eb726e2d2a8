//! The user's own module in a testbench, as the instance `dut`.

use super::statements::{Statements, constant, wrapped};
use crate::netlist::{Design, NetId, Port, PortBit, VerilogOrigin};
use crate::text::identifier;

/// Has `drive` write the driver of each input's wire, and returns the wire of each primary output.
pub(super) fn instantiate(
    body: &mut Statements<'_>,
    design: &Design,
    origin: &VerilogOrigin,
    drive: impl Fn(&mut Statements<'_>, NetId, &str),
) -> Vec<String> {
    let mut outputs = vec![String::new(); design.primary_outputs().len()];
    let mut connections = Vec::new();
    // A wire for each port suits inputs, outputs and inouts alike.
    for (index, Port { name, bits, .. }) in origin.ports.iter().enumerate() {
        put!(body.text, "  wire [0:{}] port{index};", bits.len().saturating_sub(1));
        connections.push(format!(".{}(port{index})", identifier(name)));
        for (position, bit) in bits.iter().enumerate() {
            let wire = format!("port{index}[{position}]");
            if let Some(net) = bit.input() {
                drive(body, net, &wire);
            }
            match *bit {
                PortBit::Supply(value) => put!(body.text, "  assign {wire} = {};", constant(value)),
                PortBit::Output(column) | PortBit::InputOutput(_, column) => outputs[column] = wire,
                PortBit::Input(_) | PortBit::Open => {}
            }
        }
    }
    put!(body.text, "  {} dut ({});", identifier(&origin.module), wrapped(connections));
    outputs
}
