//! The ports of the top module.

use super::Flattener;
use crate::diagnostic::{Code, quoted};
use crate::elaborate::checks;
use crate::elaborate::verilog::naming::{self, Style};
use crate::elaborate::verilog::template::{Void, Wire};
use crate::netlist::{NetId, Port, PortBit};
use crate::source::Span;
use crate::syntax::verilog::tree::Direction;

impl Flattener<'_> {
    /// An inout port that nothing touches is left out, as supplies often are.
    pub(super) fn mark_ports(&mut self) {
        for bit in self.ports().flat_map(|(_, wire)| wire.bits()) {
            let leader = self.joins.leader(bit.index());
            self.joins.is_used[leader] |= leader != bit.index() && !self.powers.contains_key(&leader);
        }
        for wanted in [Direction::Output, Direction::Input] {
            for bit in self
                .ports()
                .filter(|(_, wire)| wire.direction == Some(wanted))
                .flat_map(|(_, wire)| wire.bits())
            {
                let leader = self.joins.leader(bit.index());
                if wanted == Direction::Output {
                    self.powers.remove(&leader);
                }
                self.joins.is_used[leader] |= !self.powers.contains_key(&leader);
            }
        }
    }

    /// An inout port is an output if the circuit drives it, and an input if not.
    pub(super) fn add_ports(&mut self) {
        let top = &self.templates[self.templates.len() - 1];
        for (id, wire) in self.ports() {
            let mut bits = Vec::new();
            for bit in wire.bits() {
                let (leader, mut name) = (self.joins.leader(bit.index()), String::new());
                naming::bit(top, id, bit, &self.sources, Style::Shown, &mut name);
                let is_driven = |net: NetId| self.builder.design.driver(net).is_some();
                bits.push(match (self.voids.get(&leader), self.net(leader), wire.direction) {
                    (Some(&(void, cause)), ..) => {
                        self.report_void_port(void, cause, wire, &name);
                        PortBit::Open
                    }
                    (_, None, _) | (.., None) => {
                        self.powers.get(&leader).map_or(PortBit::Open, |&value| PortBit::Supply(value))
                    }
                    (_, Some(net), _) if wire.is_input() && leader != bit.index() => {
                        let other = self.builder.design.net_span(net);
                        checks::driven_input(&name, wire.span, other, &mut self.builder.log);
                        PortBit::Open
                    }
                    (_, Some(net), Some(direction))
                        if wire.is_input()
                            || (direction == Direction::Inout
                                && !is_driven(net)
                                && leader == bit.index()) =>
                    {
                        self.builder.add_input(net, wire.span);
                        PortBit::Input(net)
                    }
                    (_, Some(net), _) => {
                        self.builder.add_output(&name, net, wire.span);
                        PortBit::Output(self.builder.design.primary_outputs().len() - 1)
                    }
                });
            }
            let name = naming::unescaped(self.sources.text(wire.span)).to_owned();
            self.origin.ports.push(Port { name, bits });
        }
    }

    fn report_void_port(&mut self, void: Void, cause: Span, wire: &Wire, name: &str) {
        if matches!(void, Void::Unconnected(_)) || wire.is_input() {
            return self.report_void(void, cause, wire.span);
        }
        self.builder
            .log
            .report(
                Code::VoidOutput,
                cause,
                format!("output {} is always {}", quoted(name), if void == Void::X { "x" } else { "z" }),
            )
            .label("such bits are left out of the circuit")
            .also(wire.span, "declared here");
    }
}
