//! The ports of a flat module.

use rustc_hash::FxHashSet;

use crate::emit::statements::{Statements, wrapped};
use crate::netlist::{Design, Driver, NetId, Port, PortBit, VerilogOrigin, Wiring};
use crate::syntax::verilog::tree::Direction;
use crate::text::identifier;

#[derive(Default)]
pub(super) struct Ports {
    /// The identifiers of the header.
    pub(super) listed: Vec<String>,
    /// The scalar inputs, outputs and inouts.
    scalars: [Vec<String>; 3],
    bus_declarations: String,
    /// The assignments to outputs that are second names of nets.
    pub(super) second_names: String,
    /// The name of each bit, as reports show it.
    bits: FxHashSet<String>,
    bus_nets: FxHashSet<NetId>,
}

/// How a module refers to one bit of its port.
pub(in crate::emit) fn bit_reference(port: &Port, position: usize) -> String {
    let name = identifier(&port.name);
    port.index(position).map_or_else(|| name.to_string(), |index| format!("{name}[{index}]"))
}

impl Ports {
    /// A port for each bit: the inputs, then the outputs.
    pub(super) fn scalar(design: &Design, body: &mut Statements<'_>) -> Self {
        let mut ports = Self::default();
        let is_input = |net: NetId| design.drivers(net).any(|driver| driver == Driver::PrimaryInput);
        let is_inout = |net: NetId| {
            let is_strong = |driver| matches!(driver, Driver::Element(id) if design.cell_of(id).is_none_or(|cell| !cell.is_weak));
            is_input(net) && design.drivers(net).any(is_strong)
        };
        for &net in design.primary_inputs() {
            ports.add_scalar(
                design.net_name(net),
                if is_inout(net) { Direction::Inout } else { Direction::Input },
            );
        }
        for port in design.primary_outputs() {
            let is_own_name = port.name == design.net_name(port.net);
            if is_own_name && is_inout(port.net) {
                continue;
            }
            // A Verilog port has one direction and is listed once.
            let name = if ports.has_bit(&port.name) {
                body.namer.fresh(&format!("{}_out", port.name))
            } else {
                port.name.clone()
            };
            if name != design.net_name(port.net) {
                put!(ports.second_names, "  assign {} = {};", identifier(&name), body.net(port.net));
            }
            ports.add_scalar(&name, Direction::Output);
        }
        ports
    }

    /// The ports that the Verilog source has. `body` learns how to refer to their nets.
    pub(super) fn as_declared(design: &Design, origin: &VerilogOrigin, body: &mut Statements<'_>) -> Self {
        let mut ports = Self::default();
        let mut second_names = Vec::new();
        for port in &origin.ports {
            let mut wiring = Wiring::Wire;
            for (position, &bit) in port.bits.iter().enumerate() {
                let shown = port
                    .index(position)
                    .map_or_else(|| port.name.clone(), |index| format!("{}[{index}]", port.name));
                let net = match bit {
                    PortBit::Output(index) => Some(design.primary_outputs()[index].net),
                    _ => bit.input(),
                };
                match net {
                    Some(net) if bit.input().is_none() && design.net_name(net) != shown => {
                        second_names.push((bit_reference(port, position), net))
                    }
                    Some(net) if port.bounds.is_some() => {
                        body.references.insert(net, bit_reference(port, position));
                        ports.bus_nets.insert(net);
                        wiring = design.wiring(net);
                    }
                    _ => {}
                }
                ports.bits.insert(shown);
            }
            ports.add_declared(port, wiring);
        }
        for (bit, net) in second_names {
            put!(ports.second_names, "  assign {bit} = {};", body.net(net));
        }
        ports
    }

    fn add_declared(&mut self, port: &Port, wiring: Wiring) {
        let Some((left, right)) = port.bounds else { return self.add_scalar(&port.name, port.direction) };
        let net_type = match wiring {
            Wiring::Wire => "",
            Wiring::And => " wand",
            Wiring::Or => " wor",
        };
        let name = identifier(&port.name);
        put!(
            self.bus_declarations,
            "  {}{net_type} [{left}:{right}] {name};",
            KEYWORDS[port.direction as usize]
        );
        self.listed.push(name.into_owned());
    }

    fn add_scalar(&mut self, name: &str, direction: Direction) {
        self.listed.push(identifier(name).into_owned());
        self.scalars[direction as usize].push(identifier(name).into_owned());
        self.bits.insert(name.to_owned());
    }

    /// The port for flip-flops that come without a clock goes first, unless the others must keep their places.
    pub(super) fn add_clock(&mut self, name: &str, goes_last: bool) {
        self.listed.insert(if goes_last { self.listed.len() } else { 0 }, name.to_owned());
        self.scalars[Direction::Input as usize].insert(0, name.to_owned());
    }

    pub(super) fn has_bit(&self, name: &str) -> bool {
        self.bits.contains(name)
    }

    pub(super) fn is_bit_of_bus(&self, net: NetId) -> bool {
        self.bus_nets.contains(&net)
    }

    pub(super) fn declarations(&self) -> String {
        let mut text = String::new();
        for (keyword, names) in KEYWORDS.iter().zip(&self.scalars).filter(|(_, names)| !names.is_empty()) {
            put!(text, "  {keyword} {};", wrapped(names));
        }
        text + &self.bus_declarations
    }
}

/// In the order of [`Direction`].
const KEYWORDS: [&str; 3] = ["input", "output", "inout"];
